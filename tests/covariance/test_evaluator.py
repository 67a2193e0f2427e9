"""The quality evaluator, and the two approximate covariances whose partitions it scores."""

from dataclasses import replace

import cases
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from nx_flowstability import flow_stability, generators
from nx_flowstability._covariance import exact
from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._covariance.exact import ExactMethod, SinglePrecisionMethod
from nx_flowstability._covariance.registry import prepare_method
from nx_flowstability._covariance.sampled import SampledMethod
from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import build_walk


def forward_walk(G, **errors):
    return build_walk(to_network(G, **errors), "forward", "stay", "uniform")


def walk_with_errors(t, n=150):
    """A walk with teleportation and dead ends, and its literal covariance at time t."""
    A = nx.to_numpy_array(generators.planted_groups(n, 5 * n, 6, seed=0))
    A[:5] = 0
    error = cases.random_errors(np.random.default_rng(0), n, 0.5)
    _, S = literal.covariance(A, t, error=error, dangling="stay")
    return forward_walk(A, error=error), S


def single_precision_method(walk):
    return SinglePrecisionMethod(Uniformization.of(walk), ExactMethod(walk))


@given(cases.networks(), cases.times, cases.walk_options)
def test_the_evaluator_gives_sums_of_the_literal_covariance(network, t, options):
    A, errors = network
    dangling = options["dangling"]
    initial = options["initial"]
    nodes, S = literal.covariance(A, t, **errors, dangling=dangling, initial=initial)
    if not nodes:
        return
    walk = build_walk(to_network(A, **errors), "forward", dangling, initial)
    evaluator = QualityEvaluator(Uniformization.of(walk), t)
    old = np.arange(len(nodes)) % 4
    new = np.minimum(old, 2)
    before = literal.quality(S, old)
    after = literal.quality(S, new)
    assert evaluator.quality(old) == pytest.approx(before, abs=1e-13)
    assert evaluator.gain(old, new) == pytest.approx(after - before, abs=1e-13)
    H = np.eye(old.max() + 1)[old]
    np.testing.assert_allclose(
        evaluator.node_community_covariance(old, np.float64), S @ H, atol=1e-13
    )
    np.testing.assert_allclose(
        evaluator.community_covariance(old, np.float64), H.T @ S @ H, atol=1e-13
    )


def test_communities_that_no_walker_leaves_are_scored_in_one_column(monkeypatch):
    widths = []
    onward = Uniformization.propagate

    def record_width(uniformization, t, columns):
        widths.append(columns.shape[1])
        return onward(uniformization, t, columns)

    monkeypatch.setattr(Uniformization, "propagate", record_width)
    A = nx.to_numpy_array(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (0, 4), (0, 5), (6, 5)]))
    labels = np.array([0, 0, 1, 1, 2, 3, 3])
    evaluator = QualityEvaluator(Uniformization.of(forward_walk(A)), 2.0)
    _, S = literal.covariance(A, 2.0, dangling="stay")
    assert evaluator.quality(labels) == pytest.approx(literal.quality(S, labels), abs=1e-14)
    assert max(widths) == 2


@pytest.mark.parametrize("t", [0.1, 1, 6])
def test_independent_samples_score_many_communities_without_bias(t):
    walk, S = walk_with_errors(t)
    labels = np.arange(walk.n) % 40
    evaluators = [
        replace(SampledMethod.up_to(walk, t, seed).evaluator(t), max_exact_communities=10)
        for seed in range(12)
    ]
    estimates = np.array([evaluator.quality(labels) for evaluator in evaluators])
    errors = estimates - literal.quality(S, labels)
    assert 0 < errors.std() < 2e-3
    assert abs(errors.mean()) < errors.std()
    weights = 1 / walk.p0
    assert evaluators[0].diagonal @ weights == pytest.approx(S.diagonal() @ weights, 0.3)


def test_a_gain_within_the_sampling_noise_is_no_gain():
    walk = forward_walk(nx.complete_graph(60))
    labels = np.arange(60) % 20
    for seed in range(5):
        evaluator = replace(
            SampledMethod.up_to(walk, 5, seed).evaluator(5), max_exact_communities=2
        )
        assert evaluator.gain(labels, np.random.default_rng(seed).permutation(labels)) < 0


@pytest.mark.parametrize("t", [0.1, 1, 6])
def test_sampled_covariances_average_to_the_exact_one_off_the_diagonal(t):
    walk, S = walk_with_errors(t)
    samples = [SampledMethod.up_to(walk, t, seed).at(t).toarray() for seed in range(64)]
    off_diagonal = ~np.eye(walk.n, dtype=bool)
    error_of_one = np.linalg.norm((samples[0] - S)[off_diagonal])
    error_of_mean = np.linalg.norm((np.mean(samples, axis=0) - S)[off_diagonal])
    assert error_of_mean < 0.4 * error_of_one
    assert error_of_mean < 0.1 * np.linalg.norm(S[off_diagonal])


@pytest.mark.parametrize("t", [0.03, 2, 20])
def test_single_precision_has_four_digits_of_the_exact_covariance(t):
    walk, S = walk_with_errors(t, n=400)
    found = single_precision_method(walk).at(t).S
    assert found.dtype == np.float32
    np.testing.assert_array_equal(found, found.T)
    np.testing.assert_allclose(found, S, atol=1e-4 * np.abs(S).max())


def test_a_nearly_mixed_walk_falls_back_to_double_precision():
    walk = forward_walk(nx.hypercube_graph(9))
    found = single_precision_method(walk).at(45).S
    S = ExactMethod(walk).at(45).S
    np.testing.assert_allclose(found, S, atol=1e-6 * np.abs(S).max())


def test_a_single_precision_scan_reports_exact_qualities_as_good_as_by_squaring(monkeypatch):
    A = nx.to_numpy_array(generators.planted_groups(720, 2500, 12, seed=0))
    options = {"times": [0.25, 0.5, 1, 1e4], "dangling": "stay", "seed": 0, "n_jobs": 1}
    result = flow_stability(A, **options)
    assert isinstance(prepare_method("exact", 1e4, 10, forward_walk(A)), SinglePrecisionMethod)
    for t in (0.5, 1e4):
        _, S = literal.covariance(A, t, dangling="stay")
        labels = list(result.forward[t].values())
        assert result.quality[t].forward == pytest.approx(literal.quality(S, labels), rel=1e-10)
    monkeypatch.setattr(exact, "_MAX_NODES_ALWAYS_SQUARED", 1000)
    by_squaring = flow_stability(A, **options).quality
    np.testing.assert_allclose(
        list(result.quality.values()), list(by_squaring.values()), rtol=3e-3, atol=1e-12
    )
