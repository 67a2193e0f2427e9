import random

import cases
import networkx as nx
import numpy as np
import pytest

from nx_flowstability import delta_flow_stability, flow_stability
from nx_flowstability._covariance import registry
from nx_flowstability._runtime import memory


@pytest.mark.parametrize(
    ("times", "expected"),
    [([2, 1, 2.0], [1, 2]), (np.array([3, 0.5]), [0.5, 3]), (np.float32(2), [2]), (iter([1]), [1])],
)
def test_times_are_sorted_once_each(times, expected):
    assert flow_stability(cases.two_triangles(), times).times == expected


def test_default_times_end_where_the_method_stops_changing():
    G = cases.two_triangles()
    assert flow_stability(G).times == pytest.approx(2 ** (np.arange(-10, 11) / 2))
    assert flow_stability(G, method="linear").times[-1] == 8


@pytest.mark.parametrize("times", [0, -1, float("nan"), float("inf"), [], "1", [1, None]])
def test_bad_times_are_refused(times):
    with pytest.raises(ValueError, match="positive, finite number"):
        flow_stability(cases.two_triangles(), times)


@pytest.mark.parametrize(
    ("options", "allowed"),
    [
        ({"method": "fast"}, "'auto', 'exact', 'sampled', 'linear', 'first_order'"),
        ({"initial": None}, "'uniform', 'stationary'"),
        ({"dangling": "drop"}, "'prune', 'stay'"),
        ({"optimizer": "louvain"}, "'auto', 'leidenalg'"),
        ({"tries": 0}, "at least 1"),
        ({"tries": 2.5}, "whole number"),
        ({"stationary_time": 1}, "above 1"),
        ({"n_jobs": 0}, "other than 0"),
        ({"seed": "x"}, "an integer"),
        ({"progress": "yes"}, "True or False"),
    ],
)
def test_a_bad_option_is_told_what_is_allowed(options, allowed):
    with pytest.raises(ValueError, match=allowed):
        flow_stability(cases.two_triangles(), **options)


def test_auto_is_exact_until_the_walks_are_large(monkeypatch):
    monkeypatch.setattr(registry, "MAX_EXACT_NODES", 6)
    assert flow_stability(nx.cycle_graph(6), 1).method == "exact"
    assert flow_stability(nx.cycle_graph(7), 1).method == "sampled"
    assert flow_stability(nx.cycle_graph(7), 1, stationary_time=5).method == "linear"
    assert flow_stability(nx.cycle_graph(7), [1, 1e9]).method == "linear"


@pytest.mark.parametrize("make", [int, random.Random, np.random.RandomState, np.random.default_rng])
def test_any_networkx_seed_repeats_a_result(make):
    G = nx.cycle_graph(40)
    one, again, other = (flow_stability(G, [1, 3], seed=make(seed)) for seed in (1, 1, 2))
    assert one == again != other


def test_a_given_seed_spares_the_global_state():
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    flow_stability(nx.cycle_graph(40), [1, 3], seed=0)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002


def test_without_a_seed_one_is_drawn_from_random_and_repeats_the_result():
    G = nx.cycle_graph(40)
    random.seed(1)
    result = flow_stability(G, [1, 3])
    following = flow_stability(G, 1)
    random.seed(1)
    assert flow_stability(G, 1).seed == result.seed != following.seed
    assert flow_stability(G, [1, 3], seed=result.seed) == result


@pytest.mark.parametrize("G", [nx.cycle_graph(30), nx.complete_graph(20), nx.hypercube_graph(5)])
@pytest.mark.parametrize("optimizer", ["auto", "leidenalg"])
def test_the_search_ends_despite_exact_ties(G, optimizer):
    result = flow_stability(G, optimizer=optimizer, tries=2, seed=0)
    assert min(min(quality) for quality in result.quality.values()) >= -1e-12


def test_zero_errors_give_flow_stability():
    G = cases.incomplete_block_model()
    assert delta_flow_stability(G, error={}, seed=0) == flow_stability(G, seed=0)


def test_a_dense_job_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 2**30)
    with pytest.raises(MemoryError, match=r'20,000 nodes needs about [\d.]+ GiB.*method="linear"'):
        flow_stability(nx.cycle_graph(20_000), method="exact")


def test_progress_is_shown_on_request_and_not_in_a_pipe(capsys):
    flow_stability(cases.two_triangles(), progress=True)
    assert "100%" in capsys.readouterr().err
    flow_stability(cases.two_triangles())
    assert capsys.readouterr() == ("", "")
