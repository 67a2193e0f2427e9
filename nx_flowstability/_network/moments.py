"""Times as they are given (numbers, datetimes or text), as arrays that have lost no digit."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from reprlib import Repr
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._runtime.arrays import Bools
from .._runtime.checks import as_float
from .dates import DAY, Day, Time, read_time, unpacked

Owner = Callable[[int], str]  # says whose the i-th value is, as in "The time of row 3"

NUMBER, NAIVE, ZONED = "a number", "a date without a time zone", "a date with a time zone"
ELAPSED = "a time of day or a timedelta"

_BRIEF = Repr()
_BRIEF.maxstring = _BRIEF.maxother = 70


@dataclass(frozen=True, eq=False)
class Moments:
    """The times that are ``given``, all of one ``kind``. Zoned dates are held in UTC."""

    values: NDArray[Any]  # int64, float64, datetime64 or timedelta64, one for each that is given
    given: Bools
    kind: str
    owner: Owner  # of each of the values

    def beside(self, other: "Moments") -> "Moments":
        """These times on the other's axis, or a ValueError."""
        if self.kind == NUMBER and other.kind == NAIVE:
            self = self.as_packed_dates()
        if self.values.size and other.values.size and self.kind != other.kind:
            raise _mixed(self.owner(0), self.kind, other.owner(0), other.kind)
        return self

    def as_packed_dates(self) -> "Moments":
        """The dates that numbers such as 20240313093000 stand for, if all are such."""
        if not (self.values.size and all(unpacked(x) != x for x in map(str, self.values))):
            return self
        dates = as_moments([unpacked(str(value)) for value in self.values], self.owner)
        return replace(dates, given=self.given)


def as_moments(
    values: Any, owner: Owner, *, required: bool = True, day_first: bool | None = None
) -> Moments:
    """Read a list, an array or :class:`Moments`. None, NaN, NaT and "" are missing."""
    if not isinstance(values, Moments):
        values = _read(values, owner, day_first)
    if required and not values.given.all():
        raise ValueError(f"{owner(int(np.argmin(values.given)))} is missing.")
    rows = np.flatnonzero(values.given)
    return replace(values, owner=lambda i: owner(int(rows[i])))


def as_length(value: Any, name: str, kind: str) -> NDArray[Any]:
    """A positive length of time, to add to moments of this ``kind``. With dates, 1 is a second."""
    number = _number(value)
    length: Any = None
    if kind == NUMBER:
        length = number
    elif number is not None or isinstance(value, str | datetime.timedelta | np.timedelta64):
        with suppress(ValueError, OverflowError):
            given = pd.Timedelta(value) if number is None else pd.Timedelta(seconds=number)
            length = _coarsest(np.array(given.to_timedelta64()))
    if length is None or not (np.isfinite(length) and length > 0 * length):
        allowed = "number, as the times are" if kind == NUMBER else "timedelta or number of seconds"
        raise ValueError(f"{name} must be a positive {allowed}, or name a column, not {value!r}.")
    return np.array([length])


def _read(values: Any, owner: Owner, day_first: bool | None) -> Moments:
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iufMm":
        values = np.fromiter(values, dtype=object, count=len(values))
        values[[isinstance(value, str) and not value.strip() for value in values]] = None
    given = ~pd.isna(values)
    values, rows = values[given], np.flatnonzero(given)

    def whose(i: int) -> str:
        return owner(int(rows[i]))

    kind = {"M": NAIVE, "m": ELAPSED}.get(values.dtype.kind, NUMBER)
    if values.dtype.kind == "O":
        values, kind = _from_objects(values.tolist(), whose, day_first)
    if kind != NUMBER:
        return Moments(_coarsest(values), given, kind, whose)
    for bad in np.flatnonzero(~np.isfinite(values))[:1].tolist():
        raise ValueError(f"{whose(bad)} is {values[bad]}: it must be finite.")
    largest = 2**53 if values.dtype.kind == "f" else 2**63  # a larger float has been rounded
    low, high = int(values.min(initial=0)), int(values.max(initial=0))
    is_whole = (values % 1 == 0).all() and -largest <= low and high < largest
    return Moments(values.astype(np.int64 if is_whole else np.float64), given, kind, whose)


def _coarsest(values: NDArray[Any]) -> NDArray[Any]:
    """Dates or lengths in the coarsest unit that holds them, where sums overflow last."""
    units = (values.astype(f"{values.dtype.kind}8[{unit}]") for unit in ("s", "ms", "us"))
    return next((coarse for coarse in units if (coarse == values).all()), values)


def _from_objects(values: list[Any], owner: Owner, day_first: bool | None) -> tuple[Any, str]:
    """Dates that end in their year are read the one way that suits them all."""

    def place(i: int) -> str:
        return f"{owner(i)} is {_BRIEF.repr(values[i])}"

    def unreadable(i: int) -> ValueError:
        advice = "Give numbers, datetimes, or ISO text such as 2024-03-01T09:30+01:00"
        return ValueError(f"{place(i)}, which is not a time, or is in an unknown zone. {advice}.")

    times: list[Any] = [_time(x) if (n := _number(x)) is None else n for x in values]
    for i, time in enumerate(times):
        if time is None or (isinstance(time, Time) and time.day[:2] == (None, None)):
            raise unreadable(i)
        if _kind(time) != _kind(times[0]):
            raise _mixed(f"{place(i)}, which", _kind(time), owner(0), _kind(times[0]))
    if not times or (kind := _kind(times[0])) == NUMBER:
        return np.array(times), NUMBER
    orders = [[t.day[at] for t in times] for at in (0, 1) if day_first in (None, at == 0)]
    if not (whole := [days for days in orders if None not in days]):
        raise unreadable(max(days.index(None) for days in orders))
    for i in np.flatnonzero(np.not_equal(whole[0], whole[-1]))[:1].tolist():
        raise ValueError(
            f"{place(i)}, which reads as day-first and as month-first. Give --day-first or "
            "--month-first, write year-month-day, or convert with pandas.to_datetime(dayfirst=...)."
        )
    ticks = [d * DAY + (t.clock or 0) - (t.zone or 0) for d, t in zip(whole[0], times, strict=True)]
    unit, size = ("ns", 1) if max(map(abs, ticks)) < 2**63 else ("us", 1000)
    return np.array([tick // size for tick in ticks], f"{'Mm'[kind == ELAPSED]}8[{unit}]"), kind


def _number(value: Any) -> int | float | None:
    """Whole numbers stay whole: nanoseconds since 1970 have more digits than a float."""
    if isinstance(value, str):
        try:
            value = int(value) if value.strip().lstrip("+-").isdigit() else float(value)
        except ValueError:
            return None
    if isinstance(value, bool | np.bool_ | np.timedelta64):
        return None
    if isinstance(value, Integral) and -(2**63) <= int(value) < 2**63:
        return int(value)
    number = as_float(value, np.nan)
    return None if np.isnan(number) else number


def _time(value: Any) -> Time | None:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, str | datetime.date | datetime.time) and (time := read_time(str(value))):
        return time
    if isinstance(value, str | datetime.timedelta | np.timedelta64) and len(str(value)) < 40:
        with suppress(ValueError, OverflowError):  # what is left may be such as 5min
            if re.search("[a-zA-Z]", repr(value)) and (length := pd.Timedelta(value)) is not pd.NaT:
                return Time(Day(0, 0, "elapsed"), length.value, None)
    return None


def _kind(time: Time | float) -> str:
    if not isinstance(time, Time):
        return NUMBER
    return ELAPSED if time.day.kind == "elapsed" else NAIVE if time.zone is None else ZONED


def _mixed(one: str, kind: str, other: str, other_kind: str) -> ValueError:
    way = "all in one way"
    if {kind, other_kind} == {NAIVE, ZONED}:
        way = "all with a zone, as in 2024-03-01T09:30+01:00, or all without"
    return ValueError(
        f"{one} is {kind}, but {other[0].lower()}{other[1:]} is {other_kind}. Give the times {way}."
    )
