"""Cutting time into intervals at every beginning and end, whatever its unit and origin."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.warn import warn
from .moments import ELAPSED, NUMBER, ZONED, Moments, as_length, as_moments

_ROUNDING = 4  # units in the last place, within which two times that are floats are the same
_WIDEST = 2.0**61  # of a span in whole numbers, to which a duration is still to be added


class Timed(NamedTuple):
    """The times of a table's rows. Only the rows that ``count`` cut the time."""

    begins: Moments
    ends: Moments
    lengths: Moments  # which count where there is no end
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
        if not values.size:
            return self.length(np.zeros(0))
        if self.dtype.kind == "f":
            return _offsets(values, self.origin)
        return self.length(values.astype(self.origin.dtype) - self.origin)

    def length(self, values: NDArray[Any]) -> NDArray[Any]:
        if self.dtype.kind != "m":
            return values.astype(self.dtype)
        if values.dtype.kind != "m":
            values = np.rint(1e6 * values).astype("m8[us]")  # with dates, a number is seconds
        return values.astype(self.dtype).view(np.int64)


def cut(tables: list[Timed], duration: Any, start: Any, stop: Any) -> tuple[Floats, list[Spans]]:
    """The intervals' shares of the span, and each table's rows. The first table is the events."""
    times = tables[0].begins
    start = _limit(start, "start", -np.inf).beside(times)
    stop = _limit(stop, "stop", np.inf).beside(times)
    tables = [t._replace(begins=t.begins.beside(times), ends=t.ends.beside(times)) for t in tables]
    if not tables[0].counts.any():
        return np.zeros(0), [Spans(*np.zeros((3, 0), np.int64))] * len(tables)
    length = None if duration is None else as_length(duration, "duration", times.kind)
    limits = [_near(limit.values, times.values) for limit in (start, stop)]
    moments = [column.values for table in tables for column in table[:2]]
    axis = _axis([*moments, *limits], _checked_lengths(tables[0]), length)
    spans = [_given_span(table, axis) for table in tables]
    lasts = _least_gap(spans, axis) if length is None else axis.length(length)[0]
    if lasts <= axis.noise:
        raise ValueError(
            f"duration={duration!r} is lost in the rounding of times as large as these."
        )
    for begins, ends in spans:
        ends[:] = np.where(ends - begins > axis.noise, ends, begins + lasts)
        for limit, clip in zip(limits, (np.maximum, np.minimum), strict=True):
            if limit.size:
                begins[:], ends[:] = clip([begins, ends], axis.since(limit))
    left = [ends - begins > axis.noise for begins, ends in spans]
    if not left[0].any():
        raise _nothing_left(tables[0], start, stop)
    spans = [span[:, kept] for span, kept in zip(spans, left, strict=True)]
    cuts = _distinct(np.concatenate(spans, axis=None), axis.noise)
    shares = _shares(np.diff(cuts), axis.noise)
    placed = [
        Spans(np.flatnonzero(table.counts)[kept], *_places(cuts, span))
        for table, span, kept in zip(tables, spans, left, strict=True)
    ]
    _warn_of_strays(shares, placed[0], times)
    return shares, placed


def _limit(value: Any, name: str, boundless: float) -> Moments:
    value = None if isinstance(value, float) and value == boundless else value
    values = value if isinstance(value, Moments) else [value]
    return as_moments(values, lambda _: name, required=value is not None)


def _near(limit: NDArray[Any], times: NDArray[Any]) -> NDArray[Any]:
    """A date such as 9999-12-31 stands for no limit, and would overflow in nanoseconds."""
    if limit.dtype.kind != "M":
        return limit
    seconds, reach = times.astype("M8[s]"), np.timedelta64(36_500, "D")
    return np.minimum(np.maximum(limit, seconds.min() - reach), seconds.max() + reach)


def _checked_lengths(table: Timed) -> NDArray[Any]:
    values, kind = table.lengths.values, table.lengths.kind
    fits = kind == NUMBER or (kind == ELAPSED and table.begins.kind != NUMBER)
    for bad in np.flatnonzero(values.astype(float) < 0 if fits else np.ones(values.size))[:1]:
        allowed = "a number ≥ 0 or, with dates, a timedelta"
        raise ValueError(f"{table.lengths.owner(int(bad))} is {values[bad]}: it must be {allowed}.")
    return values


def _offsets(values: NDArray[Any], origin: Any) -> Floats:
    """Rounded only after the subtraction, unless that would overflow."""
    rough = values.astype(float) - float(origin)
    return np.where(np.abs(rough) < 2 * _WIDEST, values - origin, rough)


def _axis(columns: list[NDArray[Any]], each: NDArray[Any], usual: NDArray[Any] | None) -> _Axis:
    columns, origin = [column for column in columns if column.size], columns[0].min()
    lengths = [length for length in (each, usual) if length is not None and length.size]
    if origin.dtype.kind in "Mm":
        units = [c.dtype.str.replace("M", "m") for c in columns + lengths if c.dtype.kind in "Mm"]
        dtype = np.result_type(*units, "m8[us]" if each.size else "m8[s]")
        seconds = [c.astype(f"{origin.dtype.kind}8[s]").astype(float) for c in columns]
        if dtype == "m8[ns]" and np.ptp(np.concatenate([*seconds, [0]])) > 9e9:
            dtype = np.dtype("m8[us]")  # an open end, such as 9999-12-31
        return _Axis(origin.astype(dtype.str.replace("m8", f"{origin.dtype.kind}8")), dtype, 0)
    reach = max(np.abs(c).max() for c in [*(_offsets(c, origin) for c in columns), *lengths])
    if np.result_type(*columns, *lengths).kind != "f" and reach < _WIDEST:
        return _Axis(origin, np.dtype(np.int64), 0)
    # Floats were rounded where they stood, and whole numbers only once the origin was gone.
    sizes = [np.abs(c if c.dtype.kind == "f" else _offsets(c, origin)).max() for c in columns[:2]]
    return _Axis(origin, np.dtype(float), _ROUNDING * float(np.spacing(float(max(sizes)))))


def _given_span(table: Timed, axis: _Axis) -> NDArray[Any]:
    """The beginnings and the ends of the rows that count. With no end, it is the beginning."""
    span = np.tile(axis.since(table.begins.values), (2, 1))
    span[1, table.lengths.given] += axis.length(table.lengths.values)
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


def _warn_of_strays(shares: Floats, events: Spans, times: Moments) -> None:
    """S averages over time, so one far time, such as 1970 or 9999, drowns out all the others."""
    few = max(2, shares.size // 20)
    first, last = int(shares[:few].argmax()), shares.size - 1 - int(shares[::-1][:few].argmax())
    rest = 1 - shares[list({first, last})].sum()
    # Evenly scattered times leave so little to the rest with a chance of about rest ** size.
    if shares.size > 4 and rest < 0.5 and max(rest, 0) ** shares.size < 1e-12:
        is_early = shares[first] > shares[last]
        row = events.rows[events.first.argmin() if is_early else events.after.argmax()]
        side, limit = ("begins long before", "start") if is_early else ("ends long after", "stop")
        warn(
            f"{times.owner(row)} is {_shown(times, row)}, and that event {side} most others, so "
            f"the gap decides the result. Correct it, or clip the events with {limit}= (--{limit})."
        )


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
