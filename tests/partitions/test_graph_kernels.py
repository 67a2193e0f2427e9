from itertools import permutations

import cases
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from nx_flowstability._network.csr import as_csr
from nx_flowstability._partitions import graph_kernels
from nx_flowstability._partitions.information import variation_matrix
from nx_flowstability._partitions.labels import renumber, visiting_order


@given(cases.networks(12), st.integers(0, 99))
def test_the_kernels_agree_with_dense_sums_and_networkx(network, seed):
    A = network[0] - np.diag(network[0].diagonal())
    labels = renumber(np.random.default_rng(seed).integers(3, size=len(A)))
    H = np.eye(labels.max() + 1)[labels]
    members = [np.flatnonzero(column) for column in H.T]
    signed = A - 2 * np.eye(len(A))
    aggregated = graph_kernels.aggregate_matrix(sparse.csr_array(signed), labels)
    assert aggregated.toarray() == pytest.approx(H.T @ signed @ H)

    weights, counts = graph_kernels.sum_internal_edges(
        as_csr(sparse.csr_array(A)), labels, len(members)
    )
    assert weights == pytest.approx((H.T @ A @ H).diagonal())
    assert counts.tolist() == (H.T @ (A > 0) @ H).diagonal().tolist()

    both_ways = A + A.T
    edges = as_csr(sparse.csr_array(both_ways))
    cliques = [len(m) > 2 and all(both_ways[p] for p in permutations(m, 2)) for m in members]
    assert graph_kernels.find_cliques(edges, labels).tolist() == cliques

    parts = graph_kernels.split_disconnected(edges, labels)
    expected = nx.connected_components(nx.from_numpy_array(both_ways * (H @ H.T)))
    assert [set(np.flatnonzero(parts == k)) for k in range(parts.max() + 1)] == list(expected)


@given(st.integers(0, 99), st.integers(1, 30), st.integers(1, 4))
def test_the_overlap_is_the_geometric_mean_of_each_nodes_own(seed, n, n_partitions):
    rng = np.random.default_rng(seed)
    partitions = [rng.integers(rng.integers(1, 8), size=n) for _ in range(n_partitions)]

    def overlap(one, other):
        A, B = one[:, None] == one, other[:, None] == other
        return np.prod((A & B).sum(axis=1) / np.sqrt(A.sum(axis=1) * B.sum(axis=1))) ** (1 / n)

    expected = np.array([[overlap(one, other) for other in partitions] for one in partitions])
    assert np.exp(-variation_matrix(partitions) / 2) == pytest.approx(expected)


@pytest.mark.parametrize("n", [0, 1, 7, 4001, 200_003])
def test_a_visiting_order_has_each_node_once(n):
    assert np.array_equal(np.sort(visiting_order(n, np.random.default_rng(0))), np.arange(n))
