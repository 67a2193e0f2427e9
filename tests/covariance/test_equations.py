import itertools

import cases
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_flowstability import covariance, covariance_graph

ROUNDING = 1e-14  # what is left of the literal version when its two terms cancel


def assert_literal(A, t, direction, **options):
    expected_nodes, expected = literal.covariance(A, t, direction, **options)
    nodes, S = covariance(A, t, direction, **options)
    assert nodes == expected_nodes
    assert S.dtype == np.float64
    tolerance = 1e-10 * np.abs(expected).max(initial=0) + ROUNDING
    np.testing.assert_allclose(S, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize("errors", [0, 1, 2])
@pytest.mark.parametrize("density", [0.03, 0.15])
def test_every_option_agrees_with_the_literal_equations(method, errors, density):
    rng = np.random.default_rng(errors)
    A = cases.random_matrix(rng, 40, density)
    options = {name: cases.random_errors(rng, 40, 0.3) for name in ["error", "in_error"][:errors]}
    for t, direction, dangling, initial in itertools.product(
        [0.02, 1, 3.3, 11], ["forward", "backward"], ["prune", "stay"], ["uniform", "stationary"]
    ):
        assert_literal(
            A, t, direction, method=method, dangling=dangling, initial=initial, **options
        )


@given(cases.networks(), cases.times, cases.directions, cases.walk_options)
def test_any_small_network_agrees_with_the_literal_equations(network, t, direction, options):
    assert_literal(network[0], t, direction, **network[1], **options)


@pytest.mark.parametrize("dangling", ["prune", "stay"])
def test_the_linear_method_is_literal_where_its_limit_is_found_by_iteration(dangling):
    A = cases.random_matrix(np.random.default_rng(0), 900, 4 / 900)
    assert_literal(A, 3, "forward", method="linear", stationary_time=5, dangling=dangling)


@given(cases.networks(), cases.times, cases.directions, cases.walk_options)
def test_the_covariance_is_symmetric_with_rows_that_sum_to_zero(network, t, direction, options):
    _, S = covariance(network[0], t, direction, **network[1], **options)
    np.testing.assert_allclose(S, S.T, rtol=0, atol=1e-16)
    np.testing.assert_allclose(S.sum(axis=1), 0, atol=1e-13)
    if options["method"] != "first_order" and S.size:
        assert np.linalg.eigvalsh(S).min() > -ROUNDING


@given(cases.networks(), cases.times, cases.walk_options, st.sampled_from([1e-12, 7.0, 1e12]))
def test_the_unit_of_weights_and_errors_changes_nothing(network, t, options, unit):
    A, errors = network
    scaled = {name: None if e is None else e * unit for name, e in errors.items()}
    np.testing.assert_allclose(
        covariance(A * unit, t, **scaled, **options)[1],
        covariance(A, t, **errors, **options)[1],
        atol=1e-12,
    )


@given(cases.networks(), cases.times, cases.directions, cases.walk_options)
def test_zero_errors_give_the_covariance_without_errors(network, t, direction, options):
    A, _ = network
    zeros = np.zeros(len(A))
    with_zeros = covariance(A, t, direction, error=zeros, in_error=zeros, **options)
    np.testing.assert_array_equal(with_zeros[1], covariance(A, t, direction, **options)[1])


def test_the_covariance_of_a_nearly_mixed_walk_keeps_its_digits():
    # On two nodes that swap walkers, S[0, 0] is exp(−4t)/4: far below the terms' rounding.
    _, S = covariance(nx.DiGraph(["ab", "ba"]), 10)
    assert S[0, 0] == pytest.approx(np.exp(-40) / 4, rel=1e-6, abs=0)


def test_the_covariance_graph_holds_the_first_term_and_p0():
    G = cases.incomplete_block_model(30)
    nodes, S = covariance(G, 0.7, error="error", initial="stationary")
    graph = covariance_graph(G, 0.7, error="error", initial="stationary")
    p0 = np.array([graph.nodes[v]["p0"] for v in nodes])
    assert list(graph) == nodes
    assert p0.sum() == pytest.approx(1)
    np.testing.assert_allclose(nx.to_numpy_array(graph) - np.outer(p0, p0), S, atol=1e-15)


def test_a_sparse_first_term_makes_a_sparse_graph():
    graph = covariance_graph(nx.cycle_graph(30, nx.DiGraph), 0.5, method="linear")
    assert graph.number_of_edges() == 60


def test_an_unknown_direction_is_refused():
    with pytest.raises(ValueError, match="'forward', 'backward'"):
        covariance(cases.two_triangles(), 1, "sideways")
