"""Small work needs no compiler, and its results do not show whether it had one."""

import gc
import math

import networkx as nx
import numba
import numpy as np
import pandas as pd
import pytest

import nx_flowstability as fs
from nx_flowstability._covariance.linear import LinearMethod
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise.multilevel import move_nodes
from nx_flowstability._runtime import compiled
from nx_flowstability._runtime.compiled import Kernel, kernel, subroutine
from nx_flowstability._walks.walk import build_walk

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def fresh(monkeypatch):
    """Makes kernels that no cache knows, and that have a fiftieth of a second."""
    monkeypatch.setattr(compiled, "cache_on_disk", lambda *args: False)
    monkeypatch.setattr(compiled, "_TO_COMPILE", (0.02, 0.0))
    monkeypatch.setattr(Kernel, "patience", 1.0)
    return kernel


@subroutine
def bump(values, amount):
    values[0] += amount


def draw(values, rng, times):
    for _ in range(times):
        bump(values, rng.random())
    return values[0]


def test_many_small_calls_end_up_compiled(fresh):
    drawn, rng = fresh(draw), np.random.default_rng(0)
    assert type(drawn(np.zeros(1), rng, 1)) is float
    assert not drawn.dispatcher.signatures
    for _ in range(1000):
        drawn(np.zeros(1), rng, 100)
    assert drawn.dispatcher.signatures


def test_large_arguments_are_compiled_for_at_once(fresh):
    drawn = fresh(draw)
    drawn(np.zeros(10**6), np.random.default_rng(0), 1)
    assert drawn.dispatcher.signatures


def test_a_call_that_proves_long_is_taken_back_and_compiled(fresh):
    drawn = fresh(draw)
    total = drawn(np.zeros(1), np.random.default_rng(0), 10**6)
    assert drawn.dispatcher.signatures
    assert total == np.random.default_rng(0).random(10**6).cumsum()[-1]


def test_arithmetic_that_python_refuses_is_left_to_the_machine(fresh):
    assert fresh(lambda x: math.log(x))(0.0) == -math.inf


def test_what_numba_cannot_compile_runs_as_python_with_one_warning(fresh):
    median = fresh(lambda values: pd.Series(values).median())
    with pytest.warns(UserWarning, match="could not compile") as caught:
        assert [median(np.ones(10**6)) for _ in range(2)] == [1, 1]
    assert len(caught) == 1


G = fs.generators.remove_edges(
    nx.planted_partition_graph(3, 8, 0.7, 0.08, seed=0, directed=True), 0.2, seed=0
)
EVENTS = [(u, v, float(k % 7)) for k, (u, v) in enumerate(G.edges)]


def scanned(result):
    return [(dict(result[t]), tuple(result.quality[t])) for t in result]


def scan(**options):
    return scanned(fs.delta_flow_stability(G, [0.5, 2], seed=0, tries=3, n_jobs=1, **options))


def factored():
    walk = build_walk(to_network(nx.wheel_graph(40)), "forward", "stay", "uniform")
    covariance = LinearMethod.up_to(walk, 1, 10, whole=False).at(0.5)
    labels = move_nodes(covariance, np.arange(40), np.random.default_rng(0))
    return labels.tolist(), covariance.quality(labels)


@pytest.mark.parametrize(
    "job",
    [
        lambda: scan(refine="all", select="mdl"),
        lambda: scan(method="sampled"),
        lambda: scan(method="linear"),
        factored,
        lambda: list(fs.flow_stability_partitions(G, seed=0)),
        lambda: fs.confidence(G, [range(12), range(12, 24)], seed=0),
        lambda: fs.missing_links(G, seed=0).to_numpy().tolist(),
        lambda: scanned(fs.temporal_flow_stability(EVENTS, times=[2], duration=1, seed=0)),
    ],
    ids=["exact", "sampled", "linear", "factored", "one line", "confidence", "links", "events"],
)
def test_a_seed_gives_the_same_bits_either_way(job, monkeypatch):
    monkeypatch.setattr(Kernel, "patience", 0.0)
    by_machine = job()
    for each in gc.get_objects():
        if type(each) is Kernel:
            monkeypatch.setitem(vars(each), "dispatcher", each._function)
            monkeypatch.setattr(each, "_is_compiled", False)
    assert job() == by_machine
