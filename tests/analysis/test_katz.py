import cases
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_flowstability._analysis.katz import katz_centrality
from nx_flowstability._network.convert import to_network


@given(cases.networks(20), st.sampled_from([1e-200, 1, 1e200]))
def test_katz_agrees_with_networkx_at_a_safe_attenuation_in_any_unit(network, unit):
    A, _ = network
    if A.any() and len(A) > 1:  # networkx fails on one node
        G = nx.DiGraph(A)
        blocks = (np.ix_(list(c), list(c)) for c in nx.strongly_connected_components(G))
        radius = max(np.abs(np.linalg.eigvals(A[block])).max() for block in blocks)
        alpha = 0.85 / max(radius, A[A > 0].mean())
        by_node = nx.katz_centrality_numpy(G, alpha, weight="weight")
        expected = np.array(list(by_node.values()))
        centrality = katz_centrality(to_network(A * unit).adjacency)
        assert centrality == pytest.approx(expected / expected.max(), rel=1e-5)


def test_katz_stays_finite_where_walks_multiply_without_a_cycle():
    G = nx.DiGraph((i, j) for i in range(900) for j in range(i + 1, min(i + 40, 900)))
    centrality = katz_centrality(to_network(G).adjacency)
    assert centrality[-1] == 1
    assert (np.diff(centrality) >= 0).all()
