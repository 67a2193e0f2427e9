"""Cutting time into intervals at every beginning and end, whatever its unit and origin."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .events import Present
from .timestamps import NUMBER, Moments, as_timestamps

_ROUNDING = 4  # units in the last place, within which two times that are floats are the same
_WIDEST = 2**61  # of a span in int64, to which a duration is still to be added


class Timed(NamedTuple):
    """A table's rows, with their times. Only those with some weight cut the time."""

    begins: Moments
    ends: Moments
    lengths: Moments  # which count where there is no end
    edges: tuple[Ints, Ints, Floats]  # the sources, the targets and the weights


def cut(tables: list[Timed], duration: Any, start: Any, stop: Any) -> tuple[Floats, list[Present]]:
    """The intervals' shares of the span, and each table's rows. The first table is the events."""
    times = tables[0].begins
    start, stop = _limit(start, "start", -np.inf, times), _limit(stop, "stop", np.inf, times)
    tables = [t._replace(begins=t.begins.beside(times), ends=t.ends.beside(times)) for t in tables]
    if not tables[0].edges[2].any():
        return np.zeros(0), [Present._make([*np.zeros((4, 0), int), np.zeros(0)])] * len(tables)
    origin, limits = times.values.min(), [start.values, stop.values]
    spans = [_given_span(table, origin) for table in tables]
    length = np.zeros(0, object) if duration is None else _length(duration, times.kind)
    given = [m.values for table in tables for m in table[:2]] + limits + [length]
    given += [table.lengths.values for table in tables if times.kind == NUMBER]
    dtype, noise = _precision(given, [*spans, length, *(x - origin for x in limits)], origin)
    spans = [_counted(t, span, noise).astype(dtype) for t, span in zip(tables, spans, strict=True)]
    lasts = length[0] if length.size else _least_gap(spans, noise)
    if lasts <= noise:
        raise ValueError(f"duration={duration!r} is lost in the rounding of such large times.")
    for span in spans:
        span[1] = np.where(span[1] - span[0] > noise, span[1], span[0] + lasts)
        for limit, clip in zip(limits, (np.maximum, np.minimum), strict=True):
            span[:] = clip(span, limit[0] - origin) if limit.size else span
    left = [ends - begins > noise for begins, ends in spans]
    if not left[0].any():
        raise _nothing_left(tables[0], start, stop)
    spans = [span[:, kept] for span, kept in zip(spans, left, strict=True)]
    cuts = _distinct(np.concatenate(spans, axis=None), noise)
    shares, placed = _shares(np.diff(cuts), noise), list[Present]()
    for table, span, kept in zip(tables, spans, left, strict=True):
        rows, (first, after) = np.flatnonzero(table.edges[2])[kept], _places(cuts, span)
        if not placed:
            _warn_of_strays(shares, rows[[first.argmin(), after.argmax()]], times)
        placed.append(Present(first, after, *(column[rows] for column in table.edges)).in_order())
    return shares, placed


def _limit(value: Any, name: str, boundless: float, times: Moments) -> Moments:
    value = None if isinstance(value, float) and value == boundless else value
    values = value if isinstance(value, Moments) else [value]
    return as_timestamps(values, lambda _: name, required=value is not None).beside(times)


def _length(duration: Any, kind: str) -> np.ndarray:
    with suppress(ValueError):
        if (length := as_timestamps([duration], str).as_lengths(kind))[0] > 0:
            return length
    allowed = "number, as the times are" if kind == NUMBER else "timedelta or number of seconds"
    raise ValueError(f"duration must be a positive {allowed}, or name a column, not {duration!r}.")


def _given_span(table: Timed, origin: Any) -> np.ndarray:
    """The beginnings and the ends since the origin. With no end, it is the beginning."""
    span = np.tile((table.begins.values - origin).astype(object), (2, 1))
    span[1, table.lengths.given] += table.lengths.as_lengths(table.begins.kind)
    span[1, table.ends.given] = table.ends.values - origin
    return span


def _precision(given: list, offsets: list, origin: Any) -> tuple[Any, float]:
    """Whole numbers stay exact, however large. Floats have the noise of the events' times."""
    if all(values.dtype == object for values in given):
        return np.int64 if max(np.abs(x).max(initial=0) for x in offsets) < _WIDEST else object, 0
    # Floats were rounded where they stood, and whole numbers only once the origin was gone.
    sizes = [np.abs(x - origin * (x.dtype == object)).max(initial=0) for x in given[:2]]
    return float, _ROUNDING * float(np.spacing(float(max(sizes))))


def _counted(table: Timed, span: np.ndarray, noise: float) -> np.ndarray:
    for row in np.flatnonzero(span[0] - span[1] > noise)[:1]:
        at = np.count_nonzero(table.ends.given[:row])
        cause = f"before its beginning at {table.begins.shown(row)}"
        raise ValueError(f"{table.ends.owner(int(at))} is {table.ends.shown(at)}, {cause}.")
    return span[:, table.edges[2] > 0]


def _least_gap(spans: list[np.ndarray], noise: float) -> Any:
    """Between two events' times or, if they all begin at one moment, between any two times."""
    for times in (spans[0][0], np.concatenate(spans, axis=None)):
        if (gaps := np.diff(_distinct(times, noise))).size:
            return gaps.min()
    return 1 + 2 * noise


def _distinct(times: np.ndarray, noise: float) -> np.ndarray:
    times = np.unique(times)
    return times[np.r_[True, np.diff(times) > noise]]


def _places(cuts: np.ndarray, span: np.ndarray) -> tuple[Ints, Ints]:
    """A row keeps one interval even if times within rounding of each other bridge it."""
    first, after = np.searchsorted(cuts, span, "right") - 1
    first = np.minimum(first, cuts.size - 2)
    return first, np.maximum(after, first + 1)


def _shares(lengths: np.ndarray, noise: float) -> Floats:
    """In ticks of the clock where there is one, so that no unit can decide an exact tie."""
    if lengths.dtype.kind != "f":
        lengths = (lengths // np.gcd.reduce(lengths)).astype(float)
    else:
        least = lengths[lengths <= lengths.min() + 2 * noise].mean()
        ticks = np.rint(lengths / least)
        if (np.abs(lengths - ticks * least) <= noise * (ticks + 1)).all():
            lengths = ticks
    return lengths / lengths.sum()


def _warn_of_strays(shares: Floats, outermost: Ints, times: Moments) -> None:
    """S averages over time, so one far time, such as 1970 or 9999, drowns out all the others."""
    few = max(2, shares.size // 20)
    first, last = int(shares[:few].argmax()), shares.size - 1 - int(shares[::-1][:few].argmax())
    rest = 1 - shares[list({first, last})].sum()
    # Evenly scattered times leave so little to the rest with a chance of about rest ** size.
    if shares.size > 4 and rest < 0.5 and max(rest, 0) ** shares.size < 1e-12:
        is_early = shares[first] > shares[last]
        row = outermost[0 if is_early else 1]
        side, limit = ("begins long before", "start") if is_early else ("ends long after", "stop")
        warn(
            f"{times.owner(row)} is {times.shown(row)}, and that event {side} most others, so "
            f"the gap decides the result. Correct it, or clip the events with {limit}= (--{limit})."
        )


def _nothing_left(events: Timed, start: Moments, stop: Moments) -> ValueError:
    limits = [f"{m.owner(0)}={m.shown(0)}" for m in (start, stop) if m.values.size]
    begins, ends = events.begins, events.ends
    last = ends if ends.values.size and ends.values.max() > begins.values.max() else begins
    span = f"from {begins.shown(begins.values.argmin())} to {last.shown(last.values.argmax())}"
    return ValueError(f"No event is left by {' and '.join(limits)}: the events run {span}.")
