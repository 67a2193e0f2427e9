"""The partitions by time are those of Δ Flow Stability, and the block model is the one stated."""

from itertools import pairwise

import cases
import literal
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.special import softmax, xlogy

from nx_flowstability import generators
from nx_flowstability._communities import time_sweep
from nx_flowstability._network.convert import to_network
from nx_flowstability._partitions.labels import count_labels, renumber
from nx_flowstability._sbm.block_state import BlockState
from nx_flowstability._sbm.count_graph import to_count_graph
from nx_flowstability._sbm.planted_partition import move_nodes_planted, own_community_probability


def both_covariances(graph, t, method):
    errors = {
        "error": graph.lost_out,
        "in_error": graph.lost_in if graph.lost_in.any() else None,
    }
    return sum(
        literal.covariance(graph.adjacency.toarray(), t, way, method, dangling="stay", **errors)[1]
        for way in ("forward", "backward")
    )


def without_diagonal(matrix):
    return matrix - np.diag(matrix.diagonal())


@given(cases.networks(), cases.times, st.integers(0, 99))
def test_the_sweep_clusters_the_sum_of_both_covariances(network, t, seed):
    graph = to_count_graph(to_network(network[0], **network[1]))
    assume(graph.total_weight > 0)
    walks = time_sweep._build_walks(graph)
    chain, copies = time_sweep.LumpedWalks(walks), 2 / len(walks)
    found = chain.exact_covariance(t).toarray() * copies
    assert found == pytest.approx(both_covariances(graph, t, "exact"), abs=1e-12)

    groups = renumber(np.random.default_rng(seed).integers(graph.n_nodes, size=graph.n_nodes))
    H = np.eye(count_labels(groups))[groups]
    chain.lump(groups)
    found = chain.first_order_covariance(t).toarray() * t * copies
    expected = H.T @ both_covariances(graph, t, "first_order") @ H
    assert without_diagonal(found) == pytest.approx(without_diagonal(expected), abs=1e-12)


@given(cases.networks(), st.integers(0, 99))
def test_a_lumped_walk_averages_the_rows_of_each_state(network, seed):
    graph = to_count_graph(to_network(network[0], **network[1]))
    assume(graph.total_weight > 0)
    in_error = graph.lost_in if graph.lost_in.any() else None
    _, M, _ = literal.walk(graph.adjacency.toarray(), "forward", graph.lost_out, in_error, "stay")
    groups = renumber(np.random.default_rng(seed).integers(3, size=graph.n_nodes))
    H = np.eye(count_labels(groups))[groups]
    walk = time_sweep._lump_walk(time_sweep._build_walks(graph)[0], groups)
    found = walk.links.toarray() + np.outer(walk.alpha, walk.q)
    assert found == pytest.approx((H / H.sum(axis=0)).T @ M @ H, abs=1e-12)
    assert walk.p0 == pytest.approx(H.mean(axis=0))


def test_each_partition_beats_the_one_before_at_its_own_time():
    graph = to_count_graph(to_network(cases.incomplete_block_model(), error="error"))
    found = list(time_sweep.sweep_markov_times(graph, 0))
    assert count_labels(found[0].labels) > 10 > count_labels(found[-1].labels)
    for before, partition in pairwise(found):
        S = both_covariances(graph, partition.time, "exact")
        assert literal.quality(S, partition.labels) >= literal.quality(S, before.labels) - 1e-12


def test_a_moved_node_is_in_its_most_probable_community():
    G = generators.planted_groups(60, 500, 4, mixing=0.4, seed=0)
    graph, rng = to_count_graph(to_network(G)), np.random.default_rng(0)
    start = np.array([block for _, block in G.nodes(data="block")])
    start[::4] = rng.integers(4, size=15)
    labels, A = move_nodes_planted(BlockState(graph, start), rng), graph.adjacency.toarray()
    chance, same = np.outer(A.sum(1), A.sum(0)) / A.sum(), start[:, None] == start
    inside, outside = ((A[x].sum() + 1) / (chance[x].sum() + 1) for x in (same, ~same))

    def log_posterior(i, k, labels=labels):
        moved = np.where(np.arange(60) == i, k, labels)
        rates = chance * np.where(moved[:, None] == moved, inside, outside)
        return (xlogy(A, rates) - rates).sum() + np.log(np.sum(moved == k) - 1)

    assert (labels != start).any()
    assert [max(range(4), key=lambda k: log_posterior(i, k)) for i in range(60)] == labels.tolist()
    for i, found in enumerate(own_community_probability(BlockState(graph, start))):
        options = [start[i], *set(start[A[i] + A[:, i] > 0]) - {start[i]}]
        assert found == pytest.approx(softmax([log_posterior(i, k, start) for k in options])[0])
