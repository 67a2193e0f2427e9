"""One table gives the options to every signature, docstring and flag."""

import inspect
import pickle

import networkx as nx
import pytest

import igraph_adapter
import nx_flowstability as fs
from nx_flowstability._cli.parser import build_parser

WALK = {"method": "auto", "stationary_time": 10, "initial": "uniform", "dangling": "prune"}
SCAN = WALK | {"landing": "strength", "refine": None, "select": "nvi", "optimizer": "auto"}
SCAN |= dict.fromkeys(["tries", "seed", "n_jobs", "progress", "checkpoint"])
FUNCTIONS = [
    (fs.delta_flow_stability, SCAN),
    (fs.flow_stability, SCAN),
    (fs.covariance, WALK),
    (fs.covariance_graph, WALK),
    (igraph_adapter.delta_flow_stability, SCAN),
    (igraph_adapter.flow_stability, SCAN),
    (igraph_adapter.covariance_graph, WALK),
]


@pytest.mark.parametrize(("function", "defaults"), FUNCTIONS)
def test_a_signature_ends_with_the_options_and_their_defaults(function, defaults):
    parameters = list(inspect.signature(function).parameters.values())[-len(defaults) :]
    assert [(p.name, p.default) for p in parameters] == list(defaults.items())
    assert {p.kind for p in parameters} == {inspect.Parameter.KEYWORD_ONLY}
    assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize("module", [fs, igraph_adapter])
def test_the_docstring_has_an_entry_for_each_option(module):
    text = inspect.getdoc(module.delta_flow_stability)
    assert all(f"\n{name} : " in text for name in SCAN)
    assert "\nstationary_time : float, default 10\n    The time at which" in text
    assert '\nrefine : {None, "pruned", "all"}, optional\n' in text


def test_help_gives_the_defaults(capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args(["run", "--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert "--initial {uniform,stationary} where walkers start (default: uniform)" in text
    assert "reaches its limit (default: 10)" in text
    assert "--tries N restarts of the optimiser at each Markov time (default: until they" in text


@pytest.mark.parametrize(
    ("function", "name"), [(fs.flow_stability, "error"), (fs.covariance, "tries")]
)
def test_a_keyword_of_another_function_is_refused(function, name):
    with pytest.raises(TypeError, match=f"keyword argument '{name}'.* are: G, .*dangling"):
        function(nx.path_graph(3), 1, **{name: 1})


def test_a_covariance_is_never_sampled():
    with pytest.raises(ValueError, match="'exact', 'linear', 'first_order', not 'sampled'"):
        fs.covariance(nx.path_graph(3), 1, method="sampled")
