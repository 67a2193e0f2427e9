"""A kernel gives the same bits in the interpreter as in machine code."""

import gc
import math

import networkx as nx
import numba
import numpy as np
import pytest

import nx_flowstability as fs
from nx_flowstability._covariance.linear import LinearMethod
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise.louvain import move_nodes
from nx_flowstability._runtime.compiled import Kernel, kernel, subroutine
from nx_flowstability._runtime.interpreted import run_interpreted, with_ieee_floats
from nx_flowstability._walks.walk import build_walk

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

ZERO = 0.0


@subroutine
def log_of_ratio(count):
    total = 0.0
    return math.log(total / count)


def arithmetic(x, count):
    """Each of these raises in plain Python, for some of the arguments below."""
    return (
        math.log(x),
        math.log1p(x),
        math.sqrt(x),
        math.exp(x),
        math.ldexp(x, 2000),
        x**400.0,
        x / count,
        1.0 / count,
        count / ZERO,
        float(count) / count,
        log_of_ratio(count),
    )


@pytest.mark.filterwarnings("error")
def test_arithmetic_that_python_refuses_follows_ieee_754():
    machine_code = kernel(arithmetic).dispatcher
    interpreted = with_ieee_floats(arithmetic)
    for args in [(0.0, 0), (-1.0, 0), (1000.0, 1), (0.3, 7)]:
        np.testing.assert_array_equal(run_interpreted(interpreted, args), machine_code(*args))


G = fs.generators.remove_edges(
    nx.planted_partition_graph(3, 8, 0.7, 0.08, seed=0, directed=True), 0.2, seed=0
)
EVENTS = [(u, v, float(k % 7)) for k, (u, v) in enumerate(G.edges)]


def partitions_and_qualities(result):
    return [(dict(result[t]), tuple(result.quality[t])) for t in result]


def scan(**options):
    return partitions_and_qualities(
        fs.delta_flow_stability(G, [0.5, 2], seed=0, tries=3, n_jobs=1, **options)
    )


def move_on_factored_covariance():
    walk = build_walk(to_network(nx.wheel_graph(40)), "forward", "stay", "uniform")
    covariance = LinearMethod.up_to(walk, 1, 10, full_accuracy=False).at(0.5)
    labels = move_nodes(covariance, np.arange(40), np.random.default_rng(0))
    return labels.tolist(), covariance.quality(labels)


@pytest.mark.parametrize(
    "job",
    [
        lambda: scan(refine="all", select="mdl"),
        lambda: scan(method="sampled"),
        lambda: scan(method="linear"),
        move_on_factored_covariance,
        lambda: list(fs.flow_stability_partitions(G, seed=0)),
        lambda: fs.confidence(G, [range(12), range(12, 24)], seed=0),
        lambda: fs.missing_links(G, seed=0).to_numpy().tolist(),
        lambda: partitions_and_qualities(
            fs.temporal_flow_stability(EVENTS, times=[2], duration=1, seed=0)
        ),
    ],
    ids=["exact", "sampled", "linear", "factored", "multilevel", "confidence", "links", "events"],
)
def test_a_seed_gives_the_same_bits_either_way(job, monkeypatch):
    monkeypatch.setattr(Kernel, "always_compile", True)
    compiled_result = job()
    for each in gc.get_objects():
        if type(each) is Kernel:
            monkeypatch.setattr(each, "_can_compile", False)
            monkeypatch.setattr(each, "_is_compiled", False)
    assert job() == compiled_result
