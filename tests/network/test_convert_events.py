"""Events in every form become the same value, and bad ones are refused by their row."""

import datetime as dt
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from nx_flowstability._network.column_table import ColumnTable
from nx_flowstability._network.convert_events import EventColumns, to_events

pytestmark = pytest.mark.filterwarnings("ignore:.*the gap decides")

ROWS = [("a", "b", 0), ("b", "c", 1), ("c", "a", 1), ("a", "b", 3), ("c", "b", 700_000)]
TICKS = np.array([row[2] for row in ROWS])
FIRST_DATE = dt.datetime(2024, 3, 25, 6)
DATES = [FIRST_DATE + dt.timedelta(seconds=20 * int(tick)) for tick in TICKS]


def frame(**columns):
    return pd.DataFrame(ROWS, columns=["source", "target", "time"]).assign(**columns)


def rows_at(times):
    return [(*row[:2], time) for row, time in zip(ROWS, times, strict=True)]


def assert_same(one, other):
    assert one.nodes == other.nodes
    arrays = (one.lengths, *one.seen, *one.lost)
    other_arrays = (other.lengths, *other.seen, *other.lost)
    for array, other_array in zip(arrays, other_arrays, strict=True):
        np.testing.assert_array_equal(array, other_array)


def test_beginnings_and_ends_cut_the_span_into_intervals_with_the_empty_ones():
    events = to_events([("a", "b", 10), ("b", "c", 12), ("a", "b", 18)])
    np.testing.assert_allclose(events.lengths, [0.2, 0.2, 0.4, 0.2])
    assert (events.seen.first.tolist(), events.seen.after.tolist()) == ([0, 1, 3], [1, 2, 4])
    assert events.network.adjacency.toarray().tolist() == [[0, 2, 0], [0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize(
    "given",
    [
        frame(),
        frame().iloc[::-1],
        frame().convert_dtypes(),
        frame(end=TICKS, weight=None),
        frame(end=[1, None, 2, None, None]),
        frame().astype({"source": "category"}),
        pl.DataFrame(ROWS, schema=["source", "target", "time"], orient="row"),
        pl.LazyFrame(rows_at(DATES), schema=["source", "target", "time"], orient="row"),
        pl.from_pandas(frame(time=pd.DatetimeIndex(DATES, tz="UTC").tz_convert("Europe/Rome"))),
        iter(ROWS),
        nx.MultiDiGraph([(u, v, {"time": time}) for u, v, time in ROWS]),
        [*ROWS[2:], *ROWS[:2]],
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_container_and_order_gives_the_same_events(given):
    assert_same(to_events(given), to_events(ROWS))


@pytest.mark.parametrize(
    "times",
    [
        1_700_000_000 + TICKS,
        1_700_000_000_000 + 1000 * TICKS,
        1_700_000_000_123_456_789 + 10**9 * TICKS,
        1_700_000_000_123_456_789 + TICKS,
        [str(1_700_000_000_123_456_789 + tick) for tick in TICKS],
        TICKS.astype(np.uint64),
        np.iinfo(np.int64).max - 700_000 + TICKS,
        np.iinfo(np.int64).min + TICKS,
        [-(9 * 10**18) + 25 * 10**12 * int(tick) for tick in TICKS],
        pd.to_timedelta(TICKS, unit="s"),
        [str(length) for length in pd.to_timedelta(TICKS, unit="ms")],
        [dt.timedelta(minutes=int(tick)) for tick in TICKS],
        [(FIRST_DATE + dt.timedelta(milliseconds=int(tick))).time() for tick in TICKS],
        [int(f"{date:%Y%m%d%H%M%S}") for date in DATES],
        [f"{date:%Y%m%dT%H%M%SZ}" for date in DATES],
        [f"{date:%m/%d/%y %H:%M:%S}" for date in DATES],
        [f"{date:%A, %B %dth, %Y at %I:%M:%S %p}" for date in DATES],
        TICKS * 0.1 - 5,
        TICKS / 86400,
        TICKS * 1e-30,
        DATES,
        np.array(DATES, dtype="datetime64[ns]"),
        pd.to_datetime(1_700_000_000_123_456_789 + TICKS),
        [date.isoformat() for date in DATES],
        [f"{date:%d/%m/%Y %H:%M:%S}" for date in DATES],
        [f"{date:%m/%d/%Y %I:%M:%S %p}" for date in DATES],
        [f"{date:%a %b %d %H:%M:%S +0000 %Y}" for date in DATES],
        pd.DatetimeIndex(DATES, tz="UTC").tz_convert("Europe/London"),  # the clocks change
        [f"{DATES[0]}Z", *(f"{date + dt.timedelta(hours=2)}+02:00" for date in DATES[1:])],
    ],
    ids=lambda times: str(times[1]),
)
def test_the_unit_and_the_origin_of_time_change_nothing(times):
    assert_same(to_events(rows_at(times)), to_events(ROWS))
    assert_same(to_events(frame(time=times)), to_events(ROWS))


@pytest.mark.parametrize("duration", [50, 50.0, "50s", dt.timedelta(seconds=50)])
def test_a_duration_of_dates_is_a_timedelta_or_seconds(duration):
    assert_same(to_events(rows_at(DATES), duration=duration), to_events(ROWS, duration=2.5))


def test_events_at_one_moment_are_one_interval():
    for moment in (5, 0.3, 1e300, "2024-03-01"):
        assert to_events(rows_at([moment] * 5)).lengths.tolist() == [1.0]


def test_start_and_stop_clip_the_events_and_drop_nodes_without_any():
    events = to_events([("a", "b", 0), ("b", "c", 10), ("d", "e", 20)], start=5, stop=20)
    assert events.nodes == ("a", "b", "c")
    np.testing.assert_allclose(events.lengths, [1 / 3, 2 / 3])
    assert_same(
        to_events(rows_at(DATES), start="2024-03-25T06:00:10", stop=dt.date(2024, 3, 26)),
        to_events(ROWS, start=0.5, stop=100),
    )


def test_limits_far_outside_the_events_clip_nothing():
    dates = pd.to_datetime(1_700_000_000_123_456_789 + TICKS)
    assert_same(to_events(rows_at(dates), start="1678-01-01", stop="2262-01-01"), to_events(ROWS))
    assert_same(to_events(ROWS, start=-np.inf, stop=np.inf), to_events(ROWS))


def test_nanosecond_ends_that_pandas_rounded_to_floats_are_not_before_their_beginnings():
    times = 1_700_000_000_000_000_001 + 10**9 * TICKS
    assert_same(to_events(frame(time=times, end=[np.nan, *times[1:]])), to_events(ROWS))


def test_an_event_of_weight_zero_is_no_event():
    more = pd.concat([frame(weight=1), frame(weight=0, time=TICKS + 0.5)])
    assert_same(to_events(more), to_events(ROWS))


def test_an_undirected_event_counts_both_ways_and_a_loop_once():
    rows = [("a", "b", 0), ("b", "b", 1)]
    graph = nx.MultiGraph([(u, v, {"time": time}) for u, v, time in rows])
    assert_same(to_events(graph), to_events([*rows, ("b", "a", 0)]))
    assert_same(to_events(rows, directed=False), to_events(graph))


def test_columns_may_have_other_names_and_nodes_any_type():
    table = pd.DataFrame({"i": [(1, 2), "x"], "j": [frozenset("y"), 3], "t": [0, 1], "w": [2, 5]})
    events = to_events(table, EventColumns("i", "j", "t", None, "w"))
    assert set(events.nodes) == {(1, 2), "x", frozenset("y"), 3}
    assert events.seen.weights.tolist() == [2, 5]


def test_total_errors_are_distributed_over_a_nodes_outgoing_events():
    events = to_events(frame(weight=[1, 1, 1, 3, 1]), error=pd.Series({"a": 8.0}))
    assert events.lost.weights.tolist() == [2, 6]
    assert events.network.error.tolist() == [8, 0, 0]


def test_a_table_of_errors_cuts_the_intervals_too():
    rows = [("a", "b", 0), ("b", "a", 4)]
    errors = [("b", 1, 2.0), ("b", 9, 3.0)]
    events = to_events(rows, error=errors)
    np.testing.assert_allclose(13 * events.lengths, [1, 3, 1, 3, 1, 4])
    assert events.network.error.tolist() == [0, 5]
    table = pl.DataFrame(errors, schema=["node", "time", "error"], orient="row")
    assert_same(to_events(rows, error=table), events)


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (frame(time=[0, 1, None, 3, 4]), {}, "time of row 2 is missing"),
        (frame(time=[*DATES[:4], pd.NaT]).set_axis(list("vwxyz")), {}, "time of row z is missing"),
        (rows_at([0, " ", 2, 3, 4]), {}, "time of row 1 is missing"),
        (rows_at([0, 1, np.inf, 3, 4]), {}, "time of row 2 is inf"),
        (rows_at([0, 1, 2, "soon", 4]), {}, "time of row 3 is 'soon', which is not a time"),
        (rows_at([0, 1, 2, True, 4]), {}, "time of row 3 is True, which is not a time"),
        (rows_at(["2024-01-01"] * 4 + ["2024-13-01"]), {}, "row 4 is '2024-13-01', which is not"),
        (rows_at([0, 1, 2, "2024-01-01", 4]), {}, "row 3.*a date.*row 0 is a number"),
        (rows_at(["01/01/2024"] + ["03/04/2024"] * 4), {}, "row 1.*day-first.*year-month-day"),
        (rows_at(["13/01/2024"] + ["01/13/2024"] * 4), {}, "row 1.*not a time"),
        (
            rows_at([*DATES[:4], "2024-05-01T10:00Z"]),
            {},
            "row 4.*with a time zone.*all with a zone",
        ),
        (rows_at(DATES), {"stop": "2024-05-01T10:00+01:00"}, "stop is a date with a time zone"),
        (rows_at(["2024-03-01 10:00 IST"] * 5), {}, "row 0.*unknown zone"),
        (rows_at(["Mar 1 10:00"] * 5), {}, "row 0.*not a time"),
        (rows_at(["1:11" * 25_000] * 5), {}, "^The time of row 0 is .{50,80}, which is not a time"),
        (frame(duration=[1, 2, -3, 4, 5]), {}, "duration of row 2 is -3"),
        (ROWS, {"start": "2024-05-01"}, "start is a date.*is a number"),
        (frame(end=[None, 2, 0, 4, None]), {}, "end of row 2 is 0, before its beginning at 1"),
        (ROWS, {"start": 5, "stop": 9}, "start=5 and stop=9: the events run from 0 to 700000"),
        (ROWS, {"start": 3, "stop": 1}, "No event is left"),
        (ROWS, {"duration": 0}, "duration must be a positive number"),
        (ROWS, {"duration": "5s"}, "duration must be a positive number"),
        (rows_at(DATES), {"duration": "-5s"}, "duration must be a positive timedelta"),
        (rows_at(TICKS + 0.5), {"duration": 1e-20}, "lost in the rounding"),
        (frame(weight=[1, -2, 1, 1, 1]), {}, "weight of row 1 is -2"),
        (frame(weight=[1, 1, np.nan, 1, 1]), {}, "weight of row 2 is nan"),
        (frame(source=["a", None, "b", "c", "a"]), {}, "source of row 1 is missing"),
        ([("a", ["b"], 0)], {}, "target of row 0 is .* is no node"),
        ([*ROWS, ("a", "b")], {}, r"Row 5 is \('a', 'b'\), and not \(source, target, time\)"),
        (frame().rename(columns={"time": "x"}), {}, "which column is the time.*time='x'"),
        (frame(), {"columns": EventColumns(weight="count")}, "'count', for the weight"),
        (nx.MultiDiGraph([(1, 2, {"time": 0}), (1, 2)]), {}, r"edge \(1, 2, 1\) is missing"),
        (ROWS, {"directed": "no"}, "directed must be"),
        (ROWS, {"error": {"z": 1}}, "key 'z', which is not a node"),
        ([(1, 2, 0)], {"error": [("1", 0, 1)]}, "node of row 0 of the errors is '1'.*another type"),
        (ROWS, {"error": [("a", 0, 1), ("a", 0, -1)]}, "error of row 1 of the errors is -1"),
        (ROWS, {"error": [("a", FIRST_DATE, 1)]}, "row 0 of the errors is a date"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_events_are_refused_with_the_row_and_the_cause(given, options, message):
    with pytest.raises(ValueError, match=message):
        to_events(given, **options)


def test_a_table_names_its_rows_in_its_own_way():
    table = ColumnTable(
        {"source": "ab", "target": "ba", "time": ["1", ""]}, lambda i: f"line {i + 2}"
    )
    with pytest.raises(ValueError, match="The time of line 3 is missing"):
        to_events(table)


@pytest.mark.parametrize("given", ["events.csv", {"a": "b"}, 3])
def test_what_is_no_kind_of_events_is_a_type_error(given):
    with pytest.raises(TypeError, match="events must be a DataFrame"):
        to_events(given)


def test_a_duration_may_be_a_column():
    expected = to_events(frame(end=TICKS + np.arange(1, 6)))
    assert_same(to_events(frame(duration=np.arange(1, 6))), expected)
    assert_same(to_events(frame(ended_at=TICKS + np.arange(1, 6), duration="long")), expected)
    assert_same(
        to_events(frame(time=DATES, talk=np.arange(20, 120, 20)), duration="talk"), expected
    )
    assert_same(to_events(frame(duration=9), duration=1), to_events(ROWS))


@pytest.mark.parametrize(
    ("column", "outlier", "message"),
    [("time", "1970-01-01", "row 7 .*--start"), ("end", "9999-12-31", "row 7 .*--stop")],
)
def test_an_outlying_time_gets_a_warning(column, outlier, message):
    times = [f"2024-03-13T10:{minute}:00.000000001" for minute in range(10, 40)]
    table = pd.DataFrame({"source": "a", "target": "b", "time": times, "end": ""})
    table.loc[7, column] = outlier
    with pytest.warns(UserWarning, match=message):
        to_events(table)
    with warnings.catch_warnings(action="error"):
        to_events(table, start="2024-03-13T10:00", stop="2024-03-13T11:00")
