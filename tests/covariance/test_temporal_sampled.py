"""Walkers that follow events estimate the literal covariance, and the qualities are true ones."""

import literal
import numpy as np
import pytest
from event_cases import DIRECTIONS, ERRORS, Case, random_case

from nx_flowstability._covariance.sparse_transition import covariance_of_sparse_transition
from nx_flowstability._covariance.temporal import cost
from nx_flowstability._covariance.temporal.sampled_average import TemporalSampledMethod
from nx_flowstability._walks.event_walkers import (
    Observations,
    draw_event_target,
    index_outgoing_events,
    sample_event_transitions,
)


@pytest.mark.parametrize("t", [0.1, 3.0])
@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("error", ERRORS)
def test_many_walkers_at_every_interval_give_the_literal_covariance(error, direction, t):
    case = random_case(1, error, longest=20)
    walk = case.walk(direction)
    observations = Observations(np.arange(walk.lengths.size), walk.lengths)
    rng = np.random.default_rng(0)
    sample = sample_event_transitions(index_outgoing_events(walk), t, observations, 3000, rng)
    np.testing.assert_allclose(sample.sum(axis=1), 1)
    S = covariance_of_sparse_transition(sample, walk.p0).toarray()
    assert np.abs(S - case.literal(t, direction)).sum() < 0.015


def test_an_event_is_drawn_by_its_weight_among_those_that_are_present():
    events = [(0, j, j, 40 - 2 * j, float(j)) for j in range(1, 12)]
    outgoing = index_outgoing_events(Case(events, 12, None, True).walk("forward"))
    cuts = sorted({time for event in events for time in event[2:4]})
    draws = np.arange(0.5, 660) / 660
    for period, time in enumerate(cuts[:-1]):
        weights = np.array([0] + [w if begin <= time < end else 0 for *_, begin, end, w in events])
        drawn = np.bincount(
            [draw_event_target(outgoing, period, draw) for draw in draws], minlength=12
        )
        np.testing.assert_allclose(drawn / draws.size, weights / weights.sum(), atol=0.002)


def test_events_that_all_overlap_need_far_less_than_their_square_in_memory():
    events = [(0, 1 + j % 5, j, 5000 + j, 1.0) for j in range(2000)]
    outgoing = index_outgoing_events(Case(events, 6, None, True).walk("forward"))
    assert outgoing.targets.size < 24 * len(events)


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize(("affordable", "tolerance"), [(np.inf, 1e-9), (0, 0.02)])
def test_qualities_are_exact_or_from_new_walkers(monkeypatch, error, affordable, tolerance):
    monkeypatch.setattr(cost, "_MAX_NUMBERS_READ", affordable)
    case = random_case(2, error, n=40, count=200)
    times = [0.5, 4.0, 4.0]
    partitions = [np.arange(40) % 5, np.arange(40), np.zeros(40, int)]
    method = TemporalSampledMethod(case.walk("forward"), 0)
    expected = [
        literal.quality(case.literal(t, "forward"), labels)
        for t, labels in zip(times, partitions, strict=True)
    ]
    assert method.true_qualities(times, partitions, [9, 9, 9]) == pytest.approx(
        expected, abs=tolerance
    )
