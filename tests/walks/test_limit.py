import cases
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.walk import build_walk


def limit_of(G, **errors):
    return build_walk(to_network(G, **errors), "forward", "stay", "uniform").limit()


@given(cases.networks(25))
def test_the_limit_is_that_of_the_averaged_powers(network):
    A, errors = network
    _, M, p0 = literal.walk(A, dangling="stay", **errors)
    limit = limit_of(A, **errors)
    H = sparse.hstack([block for _, block in limit.absorption_blocks()])
    np.testing.assert_allclose((H @ limit.stationary).toarray(), literal.limit(M), atol=1e-11)
    np.testing.assert_allclose(limit.distribution, p0 @ literal.limit(M), atol=1e-11)


@pytest.mark.parametrize(
    "G",
    [
        nx.path_graph(5000),
        nx.grid_2d_graph(60, 60),
        nx.compose(nx.random_regular_graph(6, 3000, seed=0), nx.path_graph(range(2999, 6000))),
    ],
    ids=["path", "grid", "expander with a tail"],
)
def test_slow_undirected_walks_settle_in_proportion_to_degree(G):
    degrees = np.array([degree for _, degree in G.degree()])
    np.testing.assert_allclose(limit_of(G).distribution, degrees / degrees.sum(), rtol=1e-7)


@pytest.mark.parametrize("flip", [False, True])
def test_a_long_drift_whose_masses_span_more_than_floats_do(flip):
    n = 3000
    A = sparse.diags_array(
        [np.ones(n - 1), np.full(n - 1, 3.0)], offsets=[1, -1] if flip else [-1, 1]
    )
    p = limit_of(A).distribution[:: 1 if flip else -1]
    np.testing.assert_allclose(p[:3], [1 / 3, 4 / 9, 4 / 27], rtol=1e-10)


def test_walkers_on_a_long_path_end_at_each_side_as_a_gambler_does():
    G = nx.path_graph(2001).to_directed()
    G.remove_edges_from([(0, 1), (2000, 1999)])
    H = next(limit_of(G).absorption_blocks())[1].toarray()
    np.testing.assert_allclose(H[:, H[-1].argmax()], np.arange(2001) / 2000, atol=1e-11)
