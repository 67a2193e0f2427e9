"""Hot-deck imputation gives a lost event the target of one of its source's own events."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score as ami

from nx_flowstability import load, temporal_flow_stability
from nx_flowstability._link_prediction.event_imputation import impute_events
from nx_flowstability._network.convert_events import to_events

# Node 0 writes to 1 and 2 in turn, and from time 100 to 3 and 4. Nodes 5 and 6 talk all along.
EVENTS = [(0, 1 + k % 2 + 2 * (k >= 50), 2 * k) for k in range(100)]
EVENTS += [(5, 6, 2 * k) for k in range(100)]


def imputed_rows(error, events=EVENTS, seed=0, **options):
    """The rows that imputation adds, as (source, target, begin, end, weight)."""
    before = to_events(events, error=error, duration=1, **options)
    after = impute_events(before, np.random.default_rng(seed))
    rows = list(zip(*after.seen, strict=True))
    for row in zip(*before.seen, strict=True):
        rows.remove(row)
    assert after.lost.first.size == 0
    clock = np.rint(np.r_[0, np.cumsum(after.lengths)] / after.lengths.min())
    return [(i, j, clock[first], clock[last], weight) for first, last, i, j, weight in rows]


def test_a_lost_event_goes_to_a_partner_of_its_time():
    rows = [row for seed in range(20) for row in imputed_rows([(0, 21, 1), (0, 181, 1)], seed=seed)]
    assert set(rows) == {(0, j, t, t + 1, 1) for j, t in [(1, 21), (2, 21), (3, 181), (4, 181)]}


@pytest.mark.parametrize("unit", [1e-12, 0.1, 1e19])
def test_the_unit_of_the_weights_changes_no_lost_event(unit):
    def lost_events(unit):
        events = pd.DataFrame(EVENTS, columns=["source", "target", "time"]).assign(weight=2 * unit)
        rows = imputed_rows([(0, 21, 5 * unit), (0, 181, 7 * unit)], events)
        return np.array(rows) / [1, 1, 1, 1, unit]

    np.testing.assert_allclose(lost_events(unit), lost_events(1))


def test_the_more_are_lost_in_a_row_the_further_their_partners_come_from():
    few = [(0, 81, 1)] * 8
    many = [(0, 81, 1)] * 80
    assert {row[1] for row in imputed_rows(few)} <= {1, 2}
    assert {row[1] for row in imputed_rows(many)} == {1, 2, 3, 4}


def test_a_node_that_never_wrote_answers_those_who_wrote_to_it():
    assert imputed_rows([(6, 21, 1)]) == [(6, 5, 21, 22, 1)]


def test_a_node_that_only_sends_is_sent_nothing():
    events = [*EVENTS, *((7, 5, 2 * k) for k in range(100))]
    assert {row[1] for row in imputed_rows([(5, 2 * k + 1, 1) for k in range(50)], events)} == {6}


def test_an_undirected_event_is_imputed_both_ways():
    assert sorted(imputed_rows([(5, 21, 1)], directed=False)) == [
        (5, 6, 21, 22, 0.5),
        (6, 5, 21, 22, 0.5),
    ]


def test_an_outage_becomes_events_of_the_usual_weight_and_length():
    rows = imputed_rows(pd.DataFrame({"node": [0], "time": [10], "end": [60], "error": [12]}))
    assert len(rows) == 12 and len({row[2] for row in rows}) > 5
    assert all(10 <= t < 60 and (end, w) == (t + 1, 1) and j in (1, 2) for _, j, t, end, w in rows)


def test_a_huge_error_adds_few_events_and_gets_a_warning():
    rows = imputed_rows([(0, 21, 1e12)])
    assert len(rows) <= 10 and sum(row[-1] for row in rows) == pytest.approx(1e12)
    with pytest.warns(UserWarning, match="times the weight seen"):
        temporal_flow_stability(EVENTS, 1, error={0: 1e6}, seed=0)


@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_a_table_of_errors_recovers_the_groups_after_an_outage(method, tmp_path):
    rng = np.random.default_rng(0)
    groups = np.arange(36) // 12
    pairs = [(i, j) for i, j in rng.integers(36, size=(6000, 2)).tolist() if i // 12 == j // 12]
    events = [(i, j, time) for time, (i, j) in enumerate(pairs)]
    lost = {e for e in events if (e[0] % 3 == 0 or e[1] % 3 == 0) and e[2] < 0.9 * len(events)}
    seen = [event for event in events if event not in lost]
    table = [(node, time, 1) for *ends, time in sorted(lost) for node in ends]
    options = {"directed": False, "method": method, "seed": 0}
    with_errors = temporal_flow_stability(seen, 4, error=table, **options)
    without_errors = temporal_flow_stability(seen, 4, error=None, **options)
    assert ami(groups, list(with_errors.forward[4].values())) == 1
    assert ami(groups, list(without_errors.forward[4].values())) < 0.9
    assert temporal_flow_stability(seen[::-1], 4, error=table[::-1], **options) == with_errors
    with_errors.save(tmp_path / "result.json")
    assert load(tmp_path / "result.json").landing == "learned"
