"""Products by uniformization equal those with the matrix exponential."""

import cases
import literal
import networkx as nx
import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from nx_flowstability._network.convert import to_network
from nx_flowstability._walks import uniformization
from nx_flowstability._walks.uniformization import Uniformization, poisson_probabilities
from nx_flowstability._walks.walk import build_walk


def uniformization_of(G, **errors):
    return Uniformization.of(build_walk(to_network(G, **errors), "forward", "stay", "uniform"))


@pytest.mark.parametrize("t", [1e-12, 0.03, 1, 32, 2000])
def test_the_numbers_of_jumps_are_poisson(t):
    probabilities = poisson_probabilities(t)
    expected = stats.poisson.pmf(np.arange(probabilities.size), t)
    np.testing.assert_allclose(probabilities, expected, rtol=1e-10, atol=1e-300)
    assert stats.poisson.sf(probabilities.size - 1, t) < 1e-14


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-13), (np.float32, 2e-5)])
@pytest.mark.parametrize("columns", [1, 16, 37, 85])
@pytest.mark.parametrize("t", [0.1, 9])
def test_products_with_any_block_are_those_of_the_matrix_exponential(dtype, tolerance, columns, t):
    rng = np.random.default_rng(0)
    A = cases.random_matrix(rng, 50, 0.08)
    error = cases.random_errors(rng, 50, 0.4)
    _, M, _ = literal.walk(A, error=error, dangling="stay")
    T = expm(t * (M - np.eye(50)))
    series = uniformization_of(A, error=error)
    block = rng.random((50, columns)).astype(dtype)
    np.testing.assert_allclose(series.expected_values(t, block), T @ block, rtol=tolerance)
    np.testing.assert_allclose(series.propagate(t, block), T.T @ block, atol=10 * tolerance)


def test_the_walkers_that_never_teleported_follow_the_links_alone():
    G = nx.cycle_graph(5, nx.DiGraph)
    series = uniformization_of(G, error=dict.fromkeys(G, 1))
    np.testing.assert_allclose(series.distribution_without_teleportation(3), np.exp(-3 / 2) / 5)


def test_a_long_time_is_cut_to_one_at_which_the_walk_has_converged():
    series = uniformization_of(nx.path_graph(12))
    identity = np.eye(12)
    converged = series.convergence_time(1e300)
    assert converged < 1e4
    np.testing.assert_allclose(
        series.expected_values(converged, identity),
        series.expected_values(2e4, identity),
        atol=1e-11,
    )
    assert series.convergence_time(100) == 100


def test_a_time_that_needs_too_many_terms_is_refused(monkeypatch):
    monkeypatch.setattr(uniformization, "MAX_UNIFORMIZATION_TIME", 100)
    with pytest.raises(ValueError, match=r'1e\+09 is too long to sample.*method="linear"'):
        uniformization_of(nx.path_graph(100)).convergence_time(1e9)
