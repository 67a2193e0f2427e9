"""The exact covariances of events are those of the literal equations."""

import pickle

import literal
import numpy as np
import pytest
from event_cases import DIRECTIONS, ERRORS, Case, random_case

from nx_flowstability._covariance.temporal import interval_components, propagation
from nx_flowstability._covariance.temporal.exact_average import TemporalExactMethod
from nx_flowstability._covariance.temporal.interval_components import find_interval_components
from nx_flowstability._covariance.temporal.propagation import exact_temporal_quality

SHAPES = {
    "overlapping": {},
    "snapshots": {"n": 30, "count": 200, "span": 4, "longest": 2},
    "one by one": {"n": 5, "count": 40, "span": 200, "longest": 1},
}


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("shape", SHAPES)
def test_covariances_and_qualities_equal_the_literal_ones(shape, error, directed, direction):
    case = random_case(1, error, directed, **SHAPES[shape])
    walk = case.walk(direction)
    labels = np.arange(case.n) % 3
    method = TemporalExactMethod(walk)
    components = find_interval_components(walk)
    for t in (0.01, 1.0, 32.0, 1e5):
        S = case.literal(t, direction)
        assert np.abs(method.at(t).S - S).sum() < 1e-9
        assert exact_temporal_quality(components, t, labels) == pytest.approx(
            literal.quality(S, labels), abs=1e-9
        )


@pytest.mark.parametrize("t", [10.0, 30.0, 100.0, 1000.0])
def test_a_node_with_almost_no_mass_does_not_spoil_the_others(t):
    events = [(1, 0, 0, 1, 1), (2, 3, 1, 2, 1), (0, 1, 2, 9, 1), (3, 2, 15, 30, 1)]
    case = Case(events, 4, None, True)
    S = TemporalExactMethod(case.walk("forward")).at(t).S
    assert np.abs(S - case.literal(t, "forward")).sum() < 1e-10


def test_batches_and_blocks_of_any_size_give_the_same(monkeypatch):
    walk = random_case(2, "totals").walk("forward")
    labels = np.arange(9) % 4
    whole = TemporalExactMethod(walk).at(2.0)
    monkeypatch.setattr(interval_components, "_MAX_BATCH_WORK", 50)
    monkeypatch.setattr(propagation, "_MAX_BLOCK_ENTRIES", 27)
    np.testing.assert_array_equal(TemporalExactMethod(walk).at(2.0).S, whole.S)
    quality = exact_temporal_quality(find_interval_components(walk), 2.0, labels)
    assert quality == pytest.approx(whole.quality(labels), abs=1e-12)


@pytest.mark.parametrize("error", ERRORS)
def test_any_markov_time_gives_a_finite_covariance(error):
    method = TemporalExactMethod(random_case(3, error).walk("forward"))
    np.testing.assert_allclose(method.at(1e-300).S, np.eye(9) / 9 - 1 / 81, atol=1e-15)
    np.testing.assert_allclose(method.at(1e300).S, method.at(1e9).S, atol=1e-9)


def test_a_copy_for_a_worker_makes_the_same_covariance():
    method = TemporalExactMethod(random_case(4, "totals").walk("forward"))
    S = method.at(1.0).S
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(method)).at(1.0).S, S)
