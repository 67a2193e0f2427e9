from math import comb, factorial, log, prod

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_flowstability import flow_stability, generators, metrics
from nx_flowstability._network.convert import to_network
from nx_flowstability._sbm.count_graph import to_count_graph
from nx_flowstability._sbm.description_length import description_length


def multisets(bins, items):
    return comb(bins + items - 1, items)


def literal_length(A, labels):
    """The logarithms of whole numbers of configurations, for a simple directed graph."""
    members = np.eye(labels.max() + 1, dtype=int)[labels]
    E, sizes = (members.T @ A @ members), members.sum(axis=0).tolist()
    N, B, total, within = len(A), len(sizes), int(E.sum()), int(E.trace())
    length = log(factorial(N) // prod(map(factorial, sizes)) * comb(N - 1, B - 1))
    if B > 1:
        apart = (total + 1) * multisets(B, within) * multisets(B * B - B, total - within)
        length += log(2 * min(multisets(B * B, total), apart))
    for totals in (E.sum(axis=0).tolist(), E.sum(axis=1).tolist()):
        length += log(prod(map(multisets, sizes, totals)) * prod(map(factorial, totals)))
    return length - log(prod(map(factorial, E.ravel().tolist())))


@given(st.integers(0, 999), st.integers(1, 8), st.sampled_from([0.02, 0.5]))
def test_the_length_is_that_of_the_counted_configurations(seed, blocks, between):
    rng = np.random.default_rng(seed)
    labels = rng.permutation(24) % blocks
    A = (rng.random((24, 24)) < np.where(labels[:, None] == labels, 0.7, between)).astype(int)
    A[np.arange(24), np.arange(24) - 1] = 1  # so that every node has an edge
    np.fill_diagonal(A, 0)
    found = description_length(to_count_graph(to_network(A)), labels)
    assert found == pytest.approx(literal_length(A, labels), rel=1e-10)


def test_mdl_picks_the_planted_scale_among_the_same_partitions():
    G = generators.block_model(seed=0)
    truth = dict(G.nodes(data="block"))
    by_mdl, by_nvi = (flow_stability(G, select=rule, seed=0) for rule in ("mdl", "nvi"))
    assert dict(by_mdl) == dict(by_nvi)
    assert metrics.nmi(by_mdl.best, truth) > 0.9


def test_mdl_keeps_the_cliques_of_a_ring_apart():
    result = flow_stability(nx.ring_of_cliques(30, 5), select="mdl", seed=0)
    assert sorted(map(len, result.communities())) == [5] * 30
