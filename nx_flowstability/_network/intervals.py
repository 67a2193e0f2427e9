"""Cutting time into intervals at every beginning and end of an event.

The network is static within each interval. The result does not depend on the unit or the origin
of time: lengths are shares of the whole span, and they are computed exactly if all times are
integers. If any time is a float, times within a *tolerance* of each other count as equal.

Throughout, a table's *spans* are an array of shape (2, m): the beginnings of its m rows and their
ends, both counted from the *origin*, which is the beginning of the earliest event.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .events import IntervalEdges
from .timestamps import NUMBER, Timestamps, as_timestamps

# Two float times are equal within this many units in the last place. That allows for the rounding
# of a few operations, such as a change of unit, and merges no times that floats tell well apart.
_TOLERANCE_ULPS = 4
# Integer times below this are held as int64, whose limit of 2**63 leaves room to add a duration.
_MAX_INT64_OFFSET = 2**61

# The warning about an outlying time needs this many intervals, and a gap that uniformly random
# times would leave with less than this probability. Both are chosen to make false alarms rare.
_MIN_INTERVALS_FOR_OUTLIER = 5
_MAX_OUTLIER_PROBABILITY = 1e-12


class TimedEdges(NamedTuple):
    """The m validated rows of a table of events or of errors. Rows of weight 0 cut no interval."""

    begins: Timestamps
    ends: Timestamps
    durations: Timestamps  # used for the rows that have no end
    sources: Ints
    targets: Ints
    weights: Floats


def cut_into_intervals(
    tables: list[TimedEdges], duration: Any, start: Any, stop: Any
) -> tuple[Floats, list[IntervalEdges]]:
    """Cut time into k intervals, and find the range of intervals that each row covers.

    Parameters
    ----------
    tables : list of TimedEdges
        The events, followed by the errors if those have times.
    duration : number, timedelta or None
        How long a row lasts that has no length of its own. By default it is the smallest gap
        between the beginnings of two events.
    start, stop : time or None
        The rows are clipped to these limits.

    Returns
    -------
    lengths : array of shape (k,)
        The length of each interval, as a share of the whole span.
    edge_lists : list of IntervalEdges
        For each table, the rows of positive weight that lie within the limits, sorted by time.
    """
    # All times must be of the same kind as the events' beginnings.
    event_begins = tables[0].begins
    start = _read_limit(start, "start", -np.inf, event_begins)
    stop = _read_limit(stop, "stop", np.inf, event_begins)
    tables = [
        table._replace(
            begins=table.begins.match_kind(event_begins), ends=table.ends.match_kind(event_begins)
        )
        for table in tables
    ]
    if not tables[0].weights.any():
        return np.zeros(0), [_empty_edge_list() for _ in tables]

    # Find when each row begins and ends, and drop the rows that the limits leave no time.
    all_spans, tolerance = _clipped_spans(tables, duration, start, stop)
    masks = [ends - begins > tolerance for begins, ends in all_spans]
    if not masks[0].any():
        raise _no_event_left_error(tables[0], start, stop)
    all_spans = [spans[:, is_kept] for spans, is_kept in zip(all_spans, masks, strict=True)]

    # Every distinct beginning or end is the boundary of an interval.
    boundaries = _distinct_times(np.concatenate(all_spans, axis=None), tolerance)
    lengths = _relative_lengths(np.diff(boundaries), tolerance)

    edge_lists = []
    for table, spans, is_kept in zip(tables, all_spans, masks, strict=True):
        rows = np.flatnonzero(table.weights)[is_kept]
        first, after = _interval_ranges(boundaries, spans)
        if table is tables[0]:
            _warn_of_outlier(lengths, rows[first.argmin()], rows[after.argmax()], event_begins)
        edges = IntervalEdges(
            first, after, table.sources[rows], table.targets[rows], table.weights[rows]
        )
        edge_lists.append(edges.sort_by_time())
    return lengths, edge_lists


def _empty_edge_list() -> IntervalEdges:
    """Return a list of no edges."""
    no_indices = np.zeros(0, np.int64)
    return IntervalEdges(no_indices, no_indices, no_indices, no_indices, weights=np.zeros(0))


def _read_limit(value: Any, argument: str, infinity: float, event_begins: Timestamps) -> Timestamps:
    """Return ``start`` or ``stop`` as one timestamp, or as none if it is None or ``infinity``."""
    if isinstance(value, float) and value == infinity:
        value = None
    values = value if isinstance(value, Timestamps) else [value]
    limit = as_timestamps(values, lambda _: argument, required=value is not None)
    return limit.match_kind(event_begins)


def _read_duration(duration: Any, kind: str) -> np.ndarray:
    """Return the user's duration for times of this ``kind``, as an array of one value or none."""
    if duration is None:
        return np.zeros(0, object)
    with suppress(ValueError):
        values = as_timestamps([duration], str).as_durations(kind)
        if values[0] > 0:
            return values
    allowed = "number, as the times are" if kind == NUMBER else "timedelta or number of seconds"
    raise ValueError(f"duration must be a positive {allowed}, or name a column, not {duration!r}.")


def _clipped_spans(
    tables: list[TimedEdges], duration: Any, start: Timestamps, stop: Timestamps
) -> tuple[list[np.ndarray], float]:
    """Return the spans of each table's rows of positive weight, and the tolerance of their times.

    A row that lies outside the limits ends where it begins.
    """
    event_begins = tables[0].begins
    origin = event_begins.values.min()
    all_spans = [_given_spans(table, origin) for table in tables]
    given_duration = _read_duration(duration, event_begins.kind)

    # Choose the arithmetic. Integers stay exact, as Python's own if they are too large for int64.
    dtype: type
    if _are_all_integers(tables, [start.values, stop.values, given_duration]):
        offsets = [*all_spans, given_duration, start.values - origin, stop.values - origin]
        largest = max(np.abs(values).max(initial=0) for values in offsets)
        dtype = np.int64 if largest < _MAX_INT64_OFFSET else object
        tolerance: float = 0
    else:
        dtype = float
        tolerance = _float_tolerance(tables[0], origin)

    for i, table in enumerate(tables):
        _check_ends_follow_begins(table, all_spans[i], tolerance)
        all_spans[i] = all_spans[i][:, table.weights > 0].astype(dtype)

    # Give the default duration to the rows that have no length yet, and then clip all rows.
    if given_duration.size:
        default_duration = given_duration[0]
    else:
        default_duration = _smallest_gap(all_spans, tolerance)
    if default_duration <= tolerance:
        raise ValueError(f"duration={duration!r} is lost in the rounding of such large times.")
    for spans in all_spans:
        begins, ends = spans
        spans[1] = np.where(ends - begins > tolerance, ends, begins + default_duration)
        if start.values.size:
            spans[:] = np.maximum(spans, start.values[0] - origin)
        if stop.values.size:
            spans[:] = np.minimum(spans, stop.values[0] - origin)
    return all_spans, tolerance


def _given_spans(table: TimedEdges, origin: Any) -> np.ndarray:
    """Return the spans as Python numbers. A row with no end or duration ends where it begins."""
    spans = np.tile((table.begins.values - origin).astype(object), (2, 1))
    spans[1, table.durations.is_given] += table.durations.as_durations(table.begins.kind)
    spans[1, table.ends.is_given] = table.ends.values - origin
    return spans


def _are_all_integers(tables: list[TimedEdges], other_times: list[np.ndarray]) -> bool:
    """Whether no time is a float. ``Timestamps`` hold integers in arrays of objects."""
    arrays = list(other_times)
    for table in tables:
        arrays += [table.begins.values, table.ends.values]
        if tables[0].begins.kind == NUMBER:  # with dates, durations become whole nanoseconds
            arrays.append(table.durations.values)
    return all(values.dtype == object for values in arrays)


def _float_tolerance(events: TimedEdges, origin: Any) -> float:
    """Return the rounding error to allow for, which the largest of the events' times decides."""
    magnitudes = []
    for values in (events.begins.values, events.ends.values):
        # Floats were rounded as they were given. Integers are rounded only after the origin has
        # been subtracted.
        if values.dtype == object:
            values = values - origin
        magnitudes.append(np.abs(values).max(initial=0))
    return _TOLERANCE_ULPS * float(np.spacing(float(max(magnitudes))))


def _check_ends_follow_begins(table: TimedEdges, spans: np.ndarray, tolerance: float) -> None:
    """Raise a ValueError for the first row that ends before it begins."""
    begins, ends = spans
    reversed_rows = np.flatnonzero(begins - ends > tolerance)
    if reversed_rows.size:
        row = reversed_rows[0]
        end_index = int(np.count_nonzero(table.ends.is_given[:row]))  # not every row has an end
        raise ValueError(
            f"{table.ends.describe(end_index)} is {table.ends.format(end_index)}, "
            f"before its beginning at {table.begins.format(row)}."
        )


def _smallest_gap(all_spans: list[np.ndarray], tolerance: float) -> Any:
    """Return the smallest gap between two events' beginnings, or else between any two times."""
    event_begins = all_spans[0][0]
    for times in (event_begins, np.concatenate(all_spans, axis=None)):
        gaps = np.diff(_distinct_times(times, tolerance))
        if gaps.size:
            return gaps.min()
    # Everything happens at one instant, so any length above the tolerance gives the same result.
    return 1 + 2 * tolerance


def _distinct_times(times: np.ndarray, tolerance: float) -> np.ndarray:
    """Return the times sorted, without those that are within the tolerance of the one before."""
    times = np.unique(times)
    is_distinct = np.r_[True, np.diff(times) > tolerance]
    return times[is_distinct]


def _interval_ranges(boundaries: np.ndarray, spans: np.ndarray) -> tuple[Ints, Ints]:
    """Return each row's first interval and the one after its last, both of shape (m,).

    ``boundaries`` has the shape (k + 1,). Every row gets at least one interval, even if a chain of
    nearly equal times has merged its beginning with its end.
    """
    first, after = np.searchsorted(boundaries, spans, "right") - 1
    last_interval = boundaries.size - 2
    first = np.minimum(first, last_interval)
    after = np.maximum(after, first + 1)
    return first, after


def _relative_lengths(lengths: np.ndarray, tolerance: float) -> Floats:
    """Return the intervals' lengths, of shape (k,), as shares of their sum.

    Lengths that are all multiples of one tick are first counted in ticks. The shares are then the
    same to the last bit in any unit of time, so that the unit cannot decide an exact tie.
    """
    if lengths.dtype.kind == "f":
        # The tick is the shortest length, averaged over all that equal it but for rounding.
        tick = lengths[lengths <= lengths.min() + 2 * tolerance].mean()
        n_ticks = np.rint(lengths / tick)
        residuals = np.abs(lengths - n_ticks * tick)
        if (residuals <= tolerance * (n_ticks + 1)).all():
            lengths = n_ticks
    else:
        tick = np.gcd.reduce(lengths)
        lengths = (lengths // tick).astype(float)
    return lengths / lengths.sum()


def _warn_of_outlier(lengths: Floats, first_row: int, last_row: int, begins: Timestamps) -> None:
    """Warn if long intervals near the two ends take up most of the span.

    The covariance is an average over time, so one outlying time, such as the year 1970 or 9999,
    outweighs all others. ``lengths`` are the k intervals' shares of the span. The event in
    ``first_row`` begins first, and the one in ``last_row`` ends last.
    """
    k = lengths.size
    if k < _MIN_INTERVALS_FOR_OUTLIER:
        return

    # Find the longest interval in the first twentieth of them, and in the last.
    n_outer = max(2, k // 20)
    early_gap = int(lengths[:n_outer].argmax())
    late_gap = k - 1 - int(lengths[::-1][:n_outer].argmax())
    remainder = 1 - lengths[list({early_gap, late_gap})].sum()

    # Uniformly random times leave so small a remainder with about this probability.
    probability = max(remainder, 0) ** k
    if remainder >= 0.5 or probability >= _MAX_OUTLIER_PROBABILITY:
        return

    if lengths[early_gap] > lengths[late_gap]:
        row = first_row
        relation = "begins long before"
        limit = "start"
    else:
        row = last_row
        relation = "ends long after"
        limit = "stop"
    warn(
        f"{begins.describe(row)} is {begins.format(row)}, and that event {relation} most others, "
        f"so the gap decides the result. Correct it, or clip the events with {limit}= (--{limit})."
    )


def _no_event_left_error(events: TimedEdges, start: Timestamps, stop: Timestamps) -> ValueError:
    """Return the error for limits that exclude every event."""
    limits = " and ".join(
        f"{limit.describe(0)}={limit.format(0)}" for limit in (start, stop) if limit.values.size
    )
    earliest = events.begins.format(events.begins.values.argmin())
    if events.ends.values.size and events.ends.values.max() > events.begins.values.max():
        latest = events.ends.format(events.ends.values.argmax())
    else:
        latest = events.begins.format(events.begins.values.argmax())
    return ValueError(f"No event is left by {limits}: the events run from {earliest} to {latest}.")
