import tracemalloc
from dataclasses import replace

import cases
import literal
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from nx_flowstability import delta_flow_stability
from nx_flowstability._covariance.absorption import approximate_absorption
from nx_flowstability._covariance.registry import prepare_method
from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.walk import build_walk


@given(cases.networks(), cases.times, cases.walk_options)
def test_quality_and_aggregation_are_sums_of_the_literal_covariance(network, t, options):
    A, errors = network
    nodes, S = literal.covariance(A, t, **errors, **options)
    if not nodes:
        return
    walk = build_walk(to_network(A, **errors), "forward", options["dangling"], options["initial"])
    covariance = prepare_method(options["method"], t, 10, walk).at(t)
    labels = np.arange(len(nodes)) % 3
    groups = np.eye(labels.max() + 1)[labels]
    assert covariance.quality(labels) == pytest.approx(literal.quality(S, labels), abs=1e-12)
    if options["method"] != "exact":
        np.testing.assert_allclose(covariance.diagonal(), S.diagonal(), atol=1e-12)
    np.testing.assert_allclose(
        covariance.aggregate(labels).toarray(), groups.T @ S @ groups, atol=1e-12
    )


def test_qualities_stay_exact_when_the_search_holds_only_part_of_the_limit():
    rng = np.random.default_rng(0)
    A = cases.random_matrix(rng, 120, 0.04)
    A[:30] = 0
    A[[0, 1, 2, 3, 4], [1, 0, 3, 4, 2]] = 1
    options = {"error": cases.random_errors(rng, 120, 0.3) * A[:, 5:].any(axis=1)}
    walk = build_walk(to_network(A, **options), "forward", "stay", "uniform")
    exact = prepare_method("linear", 12, 10, walk)
    truncated = replace(
        exact, absorption=approximate_absorption(exact.limit, walk.p0, row_entries=8)
    )
    times = [0.5, 4, 12]
    labels = rng.integers(7, size=120)
    found = [truncated.at(t).quality(labels) for t in times]
    expected = [
        literal.quality(
            literal.covariance(A, t, method="linear", dangling="stay", **options)[1], labels
        )
        for t in times
    ]
    assert np.diff(truncated.absorption.stored.indptr).max() <= 8
    assert found[2] != pytest.approx(expected[2], rel=1e-5)
    assert found == pytest.approx(expected, rel=0.01)
    assert truncated.true_qualities(times, [labels] * 3, found) == pytest.approx(
        expected, rel=1e-10
    )


def hub(n, rng):
    return np.r_[np.arange(n), np.arange(n)], np.r_[rng.permutation(n), np.zeros(n, int)]


def ring(n, rng):
    return np.arange(n), (np.arange(n) + 1) % n


def many_classes(n, rng):
    """A third of the nodes are in closed pairs, and the others lead to two of these."""
    pairs = np.arange(n // 3)
    others = np.repeat(np.arange(n // 3, n), 2)
    return np.r_[pairs, others], np.r_[pairs ^ 1, rng.integers(n // 3, size=others.size)]


@pytest.mark.parametrize("shape", [hub, ring, many_classes])
@pytest.mark.parametrize("method", ["linear", "first_order"])
@pytest.mark.parametrize("error", [0, 0.2])
def test_sparse_methods_hold_no_array_of_nodes_by_nodes_or_communities(shape, method, error):
    n = 12_000
    edges = shape(n, np.random.default_rng(0))
    A = sparse.coo_array((np.ones(edges[0].size), edges), shape=(n, n))
    options = {
        "error": np.where(np.arange(n) >= n // 2, error, 0),
        "method": method,
        "tries": 1,
        "n_jobs": 1,
    }
    delta_flow_stability(A, 2, **options)  # compiling takes memory too
    tracemalloc.start()
    result = delta_flow_stability(A, [0.1, 2], **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(result.best) == n
    assert peak < 8 * n * 1000
