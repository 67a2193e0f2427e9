"""Cutting time into intervals at every beginning and end, whatever its unit and origin."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.arrays import Bools, Floats, Ints
from .moments import ZONED, Moments, as_length, as_moments

_ROUNDING = 4  # units in the last place, within which two times that are floats are the same


class Timed(NamedTuple):
    """The times of a table's rows. Only the rows that ``count`` cut the time."""

    begins: Moments
    ends: Moments
    counts: Bools


class Spans(NamedTuple):
    """The ``rows`` that are left, each present from interval ``first`` until before ``after``."""

    rows: Ints
    first: Ints
    after: Ints


@dataclass(frozen=True, eq=False)
class _Axis:
    """Times since the first event: whole numbers if all that was given is whole."""

    origin: Any
    dtype: np.dtype[Any]
    noise: float

    def since(self, values: NDArray[Any]) -> NDArray[Any]:
        return self.length(values - self.origin if values.size else np.zeros(0))

    def length(self, values: NDArray[Any]) -> NDArray[Any]:
        values = values.astype(self.dtype)
        return values.view(np.int64) if self.dtype.kind == "m" else values


def cut(tables: list[Timed], duration: Any, start: Any, stop: Any) -> tuple[Floats, list[Spans]]:
    """The intervals' shares of the span, and each table's rows. The first table is the events."""
    times = tables[0].begins
    start, stop = _limit(start, "start", -np.inf), _limit(stop, "stop", np.inf)
    moments = [column for table in tables for column in (table.begins, table.ends)] + [start, stop]
    for column in moments:
        column.require_kind_of(times)
    if not tables[0].counts.any():
        return np.zeros(0), [Spans(*np.zeros((3, 0), np.int64))] * len(tables)
    length = None if duration is None else as_length(duration, "duration", times.kind)
    axis = _axis([column.values for column in moments if column.values.size], length)
    spans = [_given_span(table, axis) for table in tables]
    lasts = _least_gap(spans, axis) if length is None else axis.length(length)[0]
    if lasts <= axis.noise:
        raise ValueError(
            f"duration={duration!r} is lost in the rounding of times as large as these."
        )
    for begins, ends in spans:
        ends[:] = np.where(ends - begins > axis.noise, ends, begins + lasts)
        for limit, clip in ((start, np.maximum), (stop, np.minimum)):
            if limit.values.size:
                begins[:], ends[:] = clip(
                    [begins, ends], axis.since(_near(limit.values, times.values))
                )
    left = [ends - begins > axis.noise for begins, ends in spans]
    if not left[0].any():
        raise _nothing_left(tables[0], start, stop)
    spans = [span[:, kept] for span, kept in zip(spans, left, strict=True)]
    cuts = _distinct(np.concatenate(spans, axis=None), axis.noise)
    return _shares(np.diff(cuts), axis.noise), [
        Spans(np.flatnonzero(table.counts)[kept], *_places(cuts, span))
        for table, span, kept in zip(tables, spans, left, strict=True)
    ]


def _limit(value: Any, name: str, boundless: float) -> Moments:
    value = None if isinstance(value, float) and value == boundless else value
    return as_moments([value], lambda _: name, required=value is not None)


def _near(limit: NDArray[Any], times: NDArray[Any]) -> NDArray[Any]:
    """A date such as 9999-12-31 stands for no limit, and would overflow in nanoseconds."""
    if limit.dtype.kind != "M":
        return limit
    seconds, century = times.astype("M8[s]"), np.timedelta64(36_500, "D")
    return np.minimum(np.maximum(limit, seconds.min() - century), seconds.max() + century)


def _axis(columns: list[NDArray[Any]], length: NDArray[Any] | None) -> _Axis:
    origin = columns[0].min()
    dtypes = [(column[:1] - origin).dtype for column in columns]
    dtype = np.result_type(*dtypes, *([] if length is None else [length.dtype]))
    if dtype.kind != "f":
        return _Axis(origin, dtype, 0)
    # Floats were rounded where they stood, and whole numbers only once the origin was gone.
    sizes = [np.abs(c if c.dtype.kind == "f" else c - origin).max() for c in columns[:2]]
    return _Axis(origin, dtype, _ROUNDING * float(np.spacing(float(max(sizes)))))


def _given_span(table: Timed, axis: _Axis) -> NDArray[Any]:
    """The beginnings and the ends of the rows that count. With no end, it is the beginning."""
    span = np.tile(axis.since(table.begins.values), (2, 1))
    given = table.ends.given
    span[1, given] = axis.since(table.ends.values)
    if (is_early := (span[0] - span[1])[given] > axis.noise).any():
        bad = int(np.argmax(is_early))
        raise ValueError(
            f"{table.ends.owner(bad)} is {_shown(table.ends, bad)}, before its beginning at "
            f"{_shown(table.begins, np.flatnonzero(given)[bad])}."
        )
    return span[:, table.counts]


def _least_gap(spans: list[NDArray[Any]], axis: _Axis) -> Any:
    """Between two events' times or, if they all begin at one moment, between any two times."""
    for times in (spans[0][0], np.concatenate(spans, axis=None)):
        if (gaps := np.diff(_distinct(times, axis.noise))).size:
            return gaps.min()
    return 1 + 2 * axis.noise


def _distinct(times: NDArray[Any], noise: float) -> NDArray[Any]:
    times = np.unique(times)
    return times[np.r_[True, np.diff(times) > noise]]


def _places(cuts: NDArray[Any], span: NDArray[Any]) -> tuple[Ints, Ints]:
    """A row keeps one interval even if times within rounding of each other bridge it."""
    first, after = np.searchsorted(cuts, span, "right") - 1
    first = np.minimum(first, cuts.size - 2)
    return first, np.maximum(after, first + 1)


def _shares(lengths: NDArray[Any], noise: float) -> Floats:
    """In ticks of the clock where there is one, so that no unit can decide an exact tie."""
    if lengths.dtype.kind == "i":
        lengths = lengths // np.gcd.reduce(lengths)
    else:
        least = lengths[lengths <= lengths.min() + 2 * noise].mean()
        ticks = np.rint(lengths / least)
        if (np.abs(lengths - ticks * least) <= noise * (ticks + 1)).all():
            lengths = ticks
    return lengths / lengths.sum(dtype=np.float64)


def _shown(moments: Moments, i: Any) -> str:
    return str(moments.values[i]) + ("Z" if moments.kind == ZONED else "")


def _nothing_left(events: Timed, start: Moments, stop: Moments) -> ValueError:
    limits = [f"{m.owner(0)}={_shown(m, 0)}" for m in (start, stop) if m.values.size]
    begins, ends = events.begins, events.ends
    last = ends if ends.values.size and ends.values.max() > begins.values.max() else begins
    return ValueError(
        f"No event is left by {' and '.join(limits)}: the events run from "
        f"{_shown(begins, begins.values.argmin())} to {_shown(last, last.values.argmax())}."
    )
