from dataclasses import replace

import cases
import literal
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from nx_flowstability import flow_stability, generators
from nx_flowstability._covariance import single_precision
from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._covariance.exact import ExactMethod
from nx_flowstability._covariance.sampled import SampledMethod
from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import build_walk


def damaged(n=150):
    """A walk with teleportation and dead ends, and how to get its literal covariance."""
    rng = np.random.default_rng(0)
    A = nx.to_numpy_array(generators.planted_groups(n, 5 * n, 6, seed=0))
    A[:5] = 0
    options = {"error": cases.random_errors(rng, n, 0.5), "dangling": "stay"}
    walk = build_walk(to_network(A, error=options["error"]), "forward", "stay", "uniform")
    return walk, lambda t: literal.covariance(A, t, **options)[1]


@given(cases.networks(), cases.times, cases.walk_options)
def test_qualities_gains_and_pulls_are_sums_of_the_literal_covariance(network, t, options):
    (A, errors), dangling, initial = network, options["dangling"], options["initial"]
    nodes, S = literal.covariance(A, t, **errors, dangling=dangling, initial=initial)
    if not nodes:
        return
    evaluator = QualityEvaluator(
        Uniformization.of(build_walk(to_network(A, **errors), "forward", dangling, initial)), t
    )
    old = np.arange(len(nodes)) % 4
    new = np.minimum(old, 2)
    before, after = literal.quality(S, old), literal.quality(S, new)
    assert evaluator.quality(old) == pytest.approx(before, abs=1e-13)
    assert evaluator.gain(old, new) == pytest.approx(after - before, abs=1e-13)
    H = np.eye(old.max() + 1)[old]
    np.testing.assert_allclose(evaluator.pulls(old, np.float64), S @ H, atol=1e-13)
    np.testing.assert_allclose(evaluator.between(old, np.float64), H.T @ S @ H, atol=1e-13)


def test_communities_that_no_walker_leaves_are_scored_in_one_column(monkeypatch):
    A = nx.to_numpy_array(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (0, 4), (0, 5), (6, 5)]))
    labels, widths, onward = np.array([0, 0, 1, 1, 2, 3, 3]), [], Uniformization.onward
    evaluator = QualityEvaluator(
        Uniformization.of(build_walk(to_network(A), "forward", "stay", "uniform")), 2.0
    )
    monkeypatch.setattr(
        Uniformization, "onward", lambda *a: widths.append(a[2].shape[1]) or onward(*a)
    )
    S = literal.covariance(A, 2.0, dangling="stay")[1]
    assert evaluator.quality(labels) == pytest.approx(literal.quality(S, labels), abs=1e-14)
    assert max(widths) == 2


@pytest.mark.parametrize("t", [0.1, 1, 6])
def test_fresh_walkers_score_many_communities_without_bias(t):
    walk, covariance = damaged()
    labels, S = np.arange(walk.n) % 40, covariance(t)
    judges = [
        replace(SampledMethod.up_to(walk, t, seed).evaluator(t), most=10) for seed in range(12)
    ]
    errors = np.array([evaluator.quality(labels) for evaluator in judges]) - literal.quality(
        S, labels
    )
    assert 0 < errors.std() < 2e-3
    assert abs(errors.mean()) < errors.std()
    assert judges[0].diagonal @ (1 / walk.p0) == pytest.approx(S.diagonal() @ (1 / walk.p0), 0.3)


def test_a_gain_that_walkers_cannot_tell_from_their_noise_is_none():
    walk = build_walk(to_network(nx.complete_graph(60)), "forward", "stay", "uniform")
    labels = np.arange(60) % 20
    for seed in range(5):
        evaluator = replace(SampledMethod.up_to(walk, 5, seed).evaluator(5), most=2)
        assert evaluator.gain(labels, np.random.default_rng(seed).permutation(labels)) < 0


@pytest.mark.parametrize("t", [0.1, 1, 6])
def test_sampled_covariances_average_to_the_exact_one_off_the_diagonal(t):
    walk, covariance = damaged()
    S, samples = (
        covariance(t),
        [SampledMethod.up_to(walk, t, seed).at(t).toarray() for seed in range(64)],
    )
    off = ~np.eye(walk.n, dtype=bool)
    one, mean = (np.linalg.norm((sample - S)[off]) for sample in (samples[0], np.mean(samples, 0)))
    assert mean < 0.4 * one
    assert mean < 0.1 * np.linalg.norm(S[off])


@pytest.mark.parametrize("t", [0.03, 2, 20])
def test_a_draft_has_four_digits_of_the_exact_covariance(t):
    walk, covariance = damaged(400)
    draft, S = (
        single_precision.Drafted(Uniformization.of(walk), ExactMethod(walk)).at(t).S,
        covariance(t),
    )
    assert draft.dtype == np.float32
    np.testing.assert_array_equal(draft, draft.T)
    np.testing.assert_allclose(draft, S, atol=1e-4 * np.abs(S).max())


def test_a_faded_draft_is_made_in_double_precision():
    walk = build_walk(to_network(nx.hypercube_graph(9)), "forward", "stay", "uniform")
    draft, S = (
        single_precision.Drafted(Uniformization.of(walk), ExactMethod(walk)).at(45),
        ExactMethod(walk).at(45).S,
    )
    np.testing.assert_allclose(draft.S, S, atol=1e-6 * np.abs(S).max())


def test_a_scan_on_drafts_reports_exact_qualities_as_good_as_those_on_arrays(monkeypatch):
    A = nx.to_numpy_array(generators.planted_groups(720, 2500, 12, seed=0))
    options = {"times": [0.25, 0.5, 1, 1e4], "dangling": "stay", "seed": 0, "n_jobs": 1}
    result = flow_stability(A, **options)
    walk = build_walk(to_network(A), "forward", "stay", "uniform")
    assert isinstance(single_precision.quickest_exact(walk), single_precision.Drafted)
    for t in (0.5, 1e4):
        S, labels = literal.covariance(A, t, dangling="stay")[1], list(result.forward[t].values())
        assert result.quality[t].forward == pytest.approx(literal.quality(S, labels), rel=1e-10)
    monkeypatch.setattr(single_precision, "_SMALL", 1000)
    on_arrays = flow_stability(A, **options).quality
    np.testing.assert_allclose(list(result.quality.values()), list(on_arrays.values()), 3e-3, 1e-12)
