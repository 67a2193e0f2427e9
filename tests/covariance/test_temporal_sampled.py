"""Walkers that follow events estimate the literal covariance, and the qualities are true ones."""

import literal
import numpy as np
import pytest
from event_cases import DIRECTIONS, ERRORS, Case, random_case

from nx_flowstability._covariance.shares import covariance_of_shares
from nx_flowstability._covariance.temporal import cost
from nx_flowstability._covariance.temporal.sampled_average import TemporalSampledMethod
from nx_flowstability._walks.event_walkers import shares_at
from nx_flowstability._walks.timetable import timetable_of, way_taken


@pytest.mark.parametrize("t", [0.1, 3.0])
@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("error", ERRORS)
def test_many_walkers_at_every_interval_give_the_literal_covariance(error, direction, t):
    case = random_case(1, error, longest=20)
    walk = case.walk(direction)
    stops = np.arange(walk.lengths.size), walk.lengths
    shares = shares_at(timetable_of(walk), t, stops, 3000, np.random.default_rng(0))
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    S = covariance_of_shares(shares, walk.p0).toarray()
    assert np.abs(S - case.literal(t, direction)).sum() < 0.015


def test_a_way_is_drawn_by_its_weight_among_those_that_are_there():
    events = [(0, j, j, 40 - 2 * j, float(j)) for j in range(1, 12)]
    table = timetable_of(Case(events, 12, None, True).walk("forward"))
    cuts, draws = sorted({time for e in events for time in e[2:4]}), np.arange(0.5, 660) / 660
    for stint, time in enumerate(cuts[:-1]):
        weights = np.array([0] + [w * (begin <= time < end) for *_, begin, end, w in events])
        drawn = np.bincount([way_taken(table, stint, draw) for draw in draws], minlength=12)
        np.testing.assert_allclose(drawn / draws.size, weights / weights.sum(), atol=0.002)


def test_events_that_all_overlap_need_far_less_than_their_square_in_memory():
    events = [(0, 1 + j % 5, j, 5000 + j, 1.0) for j in range(2000)]
    table = timetable_of(Case(events, 6, None, True).walk("forward"))
    assert table.targets.size < 24 * len(events)


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize(("affordable", "tolerance"), [(np.inf, 1e-9), (0, 0.02)])
def test_qualities_are_exact_or_from_fresh_walkers(monkeypatch, error, affordable, tolerance):
    monkeypatch.setattr(cost, "_AFFORDABLE", affordable)
    case = random_case(2, error, n=40, count=200)
    times, partitions = [0.5, 4.0, 4.0], [np.arange(40) % 5, np.arange(40), np.zeros(40, int)]
    method = TemporalSampledMethod(case.walk("forward"), 0)
    expected = [
        literal.quality(case.literal(t, "forward"), labels)
        for t, labels in zip(times, partitions, strict=True)
    ]
    assert method.true_qualities(times, partitions, [9, 9, 9]) == pytest.approx(
        expected, abs=tolerance
    )
