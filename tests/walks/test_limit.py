"""The Cesàro limit of a walk, and the solvers for absorbing chains that it rests on."""

import cases
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from nx_flowstability._network.convert import to_network
from nx_flowstability._walks import absorbing_chain
from nx_flowstability._walks.absorbing_chain import fundamental_matrix
from nx_flowstability._walks.walk import build_walk


def limit_of(G, **errors):
    return build_walk(to_network(G, **errors), "forward", "stay", "uniform").limit()


@given(cases.networks(25))
def test_the_limit_is_the_cesaro_limit_of_the_powers(network):
    A, errors = network
    _, M, p0 = literal.walk(A, dangling="stay", **errors)
    limit = limit_of(A, **errors)
    H = limit.absorption_probabilities()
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
def test_slowly_mixing_undirected_walks_converge_in_proportion_to_degree(G):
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


def test_absorption_on_a_long_path_is_the_gamblers_ruin():
    G = nx.path_graph(2001).to_directed()
    G.remove_edges_from([(0, 1), (2000, 1999)])
    H = limit_of(G).absorption_probabilities().toarray()
    np.testing.assert_allclose(H[:, H[-1].argmax()], np.arange(2001) / 2000, atol=1e-11)


def weakly_joined_parts(parts, size, weak):
    """Well-mixed parts of different degrees, each joined to the next by an edge of ``weak(i)``."""
    G = nx.disjoint_union_all(
        nx.random_regular_graph(4 + 2 * (i % 3), size, i) for i in range(parts)
    )
    G.add_weighted_edges_from((i * size, (i + 1) * size + 1, weak(i)) for i in range(parts - 1))
    return G


@pytest.mark.parametrize("weak", [1e-7, 1e-18, 1e-100])
@pytest.mark.parametrize(("parts", "size"), [(2, 10), (60, 10), (3, 1500)])
def test_parts_joined_by_very_weak_links_converge_in_proportion_to_strength(parts, size, weak):
    G = weakly_joined_parts(parts, size, lambda i: weak ** (1 + i % 2 / 5))
    strengths = np.array([strength for _, strength in G.degree(weight="weight")])
    np.testing.assert_allclose(limit_of(G).distribution, strengths / strengths.sum(), rtol=1e-6)


@pytest.mark.parametrize("weak", [1e-9, 1e-18, 1e-100])
@pytest.mark.parametrize("size", [10, 1500])
def test_very_weak_exits_absorb_the_walkers_by_their_weights(size, weak):
    G = weakly_joined_parts(2, size, lambda i: weak).to_directed()
    G.add_weighted_edges_from([(3, "near", weak), (size + 3, "far", 2 * weak)])
    limit = limit_of(G)
    H = limit.absorption_probabilities().toarray()
    near = H[:, H[-2].argmax()]  # a = (1 + b)/2 and b = a/3
    np.testing.assert_allclose(near[:-2], np.repeat([0.6, 0.2], size), rtol=1e-6)
    np.testing.assert_allclose(limit.distribution[-2], near.mean(), rtol=1e-6)


@pytest.mark.parametrize("size", [10, 1500])
def test_a_very_small_error_joins_components(size):
    G = nx.disjoint_union_all([nx.random_regular_graph(4, size, 0)] * 2)
    p = limit_of(G, error={0: 1e-20, size: 3e-20}).distribution
    assert p[:size].sum() == pytest.approx(0.75, rel=1e-9)


def test_too_many_nearly_closed_sets_to_solve_for_bring_a_warning(monkeypatch):
    monkeypatch.setattr(absorbing_chain, "_MAX_DENSE_ENTRIES", 1000)
    with pytest.warns(UserWarning, match="59 parts .* imprecise"):
        limit_of(weakly_joined_parts(60, 10, lambda i: 1e-9))


def test_gth_elimination_gives_the_fundamental_matrix():
    Q = np.random.default_rng(0).random((37, 37)) / 37
    np.testing.assert_allclose(
        fundamental_matrix(Q, 1 - Q.sum(axis=1)), np.linalg.inv(np.eye(37) - Q)
    )


def test_a_gaussian_kernel_whose_weights_span_all_floats_converges_in_proportion_to_strength():
    points = np.random.default_rng(0).normal(size=(600, 2)) + np.repeat([0, 9, 20], 200)[:, None]
    A = np.exp(-((points[:, None] - points) ** 2).sum(axis=2))
    np.testing.assert_allclose(limit_of(A).distribution, A.sum(axis=1) / A.sum(), rtol=1e-6)
