"""Times as they are given (numbers, datetimes or text), as arrays that have lost no digit."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.arrays import Bools
from .._runtime.checks import as_float
from .dates import DAY, SECOND, Time, read_time, unpacked

Owner = Callable[[int], str]  # says whose the i-th value is, as in "The time of row 3"

NUMBER, NAIVE, ZONED = "a number", "a date without a time zone", "a date with a time zone"
ELAPSED = "a time of day or a timedelta"


class Moments(NamedTuple):
    """The times that are ``given``, all of one ``kind``. Dates are nanoseconds, zoned ones UTC."""

    values: np.ndarray  # floats, or Python's integers, which cannot overflow
    given: Bools
    kind: str
    owner: Owner  # of each of the values

    def shown(self, i: Any) -> str:
        if self.kind == NUMBER:
            return str(self.values[i])
        time = np.array(self.values[i] // 1000, f"{'Mm'[self.kind == ELAPSED]}8[us]").item()
        return str(time).replace(" ", "T", self.kind != ELAPSED) + "Z" * (self.kind == ZONED)

    def beside(self, other: "Moments") -> "Moments":
        """These times on the other's axis, or a ValueError."""
        self = self.as_packed_dates() if other.kind == NAIVE else self
        if self.values.size and other.values.size and self.kind != other.kind:
            raise _mixed(self.owner(0), self.kind, other.owner(0), other.kind)
        return self

    def as_packed_dates(self) -> "Moments":
        """The dates that numbers such as 20240313093000 stand for, if all are such."""
        if self.kind != NUMBER or any(unpacked(x) == x for x in map(str, self.values)):
            return self
        dates = as_timestamps([unpacked(str(value)) for value in self.values], self.owner)
        return dates._replace(given=self.given)

    def as_lengths(self, kind: str) -> np.ndarray:
        """To add to moments of this ``kind``. With dates, a number is seconds."""
        fits = self.kind == NUMBER or (self.kind == ELAPSED and kind != NUMBER)
        for bad in np.flatnonzero((self.values < 0) | (not fits))[:1].tolist():
            allowed = "a number ≥ 0 or, with dates, a timedelta"
            raise ValueError(f"{self.owner(bad)} is {self.shown(bad)}: it must be {allowed}.")
        if kind == NUMBER or self.kind == ELAPSED:
            return self.values
        return np.array([round(SECOND * seconds) for seconds in self.values.tolist()], object)


def as_timestamps(
    values: Any, owner: Owner, *, required: bool = True, day_first: bool | None = None
) -> Moments:
    """Read a list, an array or :class:`Moments`. None, NaN, NaT and "" are missing."""
    if not isinstance(values, Moments):
        values = _read(values, owner, day_first)
    if required and not values.given.all():
        raise ValueError(f"{owner(int(np.argmin(values.given)))} is missing.")
    return values._replace(owner=lambda i: owner(int(np.flatnonzero(values.given)[i])))


def _read(values: Any, owner: Owner, day_first: bool | None) -> Moments:
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iufMm":
        values = np.fromiter(values, dtype=object, count=len(values))
        values[[isinstance(value, str) and not value.strip() for value in values]] = None
    given = ~pd.isna(values)
    values, rows, kind = values[given], np.flatnonzero(given), NUMBER
    if values.dtype.kind == "O":
        values, kind = _from_objects(values.tolist(), lambda i: owner(int(rows[i])), day_first)
    elif values.dtype.kind in "Mm":
        kind, values = NAIVE if values.dtype.kind == "M" else ELAPSED, pd.Series(values).to_numpy()
        tick = np.array(1, values.dtype).astype(f"{values.dtype.kind}8[ns]").view(np.int64)
        values = values.view(np.int64).astype(object) * int(tick)
    if values.dtype.kind == "f":
        for bad in np.flatnonzero(~np.isfinite(values))[:1]:
            raise ValueError(f"{owner(int(rows[bad]))} is {values[bad]}: it must be finite.")
        if (values % 1).any() or np.abs(values).max(initial=0) >= 2**53:  # which has been rounded
            return Moments(values.astype(float), given, kind, owner)
        values = values.astype(np.int64)
    return Moments(values.astype(object), given, kind, owner)


def _from_objects(values: list[Any], owner: Owner, day_first: bool | None) -> tuple[Any, str]:
    """Dates that end in their year are read the one way that suits them all."""

    def unreadable(i: int) -> ValueError:
        cause = f"{owner(i)} is {values[i]!r:.70}, which is not a time, or is in an unknown zone"
        return ValueError(f"{cause}. Give numbers, datetimes, or text such as 2024-03-01T09:30Z.")

    times: list[Any] = [_time(x) if (n := _number(x)) is None else n for x in values]
    for i, time in enumerate(times):
        if time is None or (isinstance(time, Time) and time[:2] == (None, None)):
            raise unreadable(i)
        if _kind(time) != _kind(times[0]):
            raise _mixed(owner(i), _kind(time), owner(0), _kind(times[0]))
    if not times or (kind := _kind(times[0])) == NUMBER:
        return np.array(times, float if float in map(type, times) else object), NUMBER
    orders = [[t[at] for t in times] for at in (0, 1) if day_first in (None, at == 0)]
    if not (whole := [days for days in orders if None not in days]):
        raise unreadable(max(days.index(None) for days in orders))
    for i in np.flatnonzero(np.not_equal(whole[0], whole[-1]))[:1].tolist():
        raise ValueError(
            f"{owner(i)} is {values[i]!r}, which reads as day-first and as month-first. Give "
            "--day-first or --month-first, write year-month-day, or convert it with pandas."
        )
    ticks = [d * DAY + (t.clock or 0) - (t.zone or 0) for d, t in zip(whole[0], times, strict=True)]
    return np.array(ticks, object), kind


def _number(value: Any) -> int | float | None:
    """Whole numbers stay whole: nanoseconds since 1970 have more digits than a float."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = int(value) if value.strip().lstrip("+-").isdigit() else float(value)
    if isinstance(value, bool | np.bool_ | np.timedelta64):
        return None
    if isinstance(value, Integral) and abs(int(value)) <= 2**63:
        return int(value)
    return None if np.isnan(number := as_float(value, np.nan)) else number


def _time(value: Any) -> Time | None:
    value = pd.Timestamp(value) if isinstance(value, np.datetime64) else value
    if isinstance(value, str | datetime.date | datetime.time) and (time := read_time(str(value))):
        return time
    if isinstance(value, str | datetime.timedelta | np.timedelta64) and len(str(value)) < 40:
        with suppress(ValueError, OverflowError):  # what is left may be such as 5min
            if re.search("[a-zA-Z]", repr(value)) and (length := pd.Timedelta(value)) is not pd.NaT:
                return Time(0, 0, "elapsed", length.value)
    return None


def _kind(time: Time | float) -> str:
    if not isinstance(time, Time):
        return NUMBER
    return ELAPSED if time.kind == "elapsed" else NAIVE if time.zone is None else ZONED


def _mixed(one: str, kind: str, other: str, other_kind: str) -> ValueError:
    cause = f"{one} is {kind}, but {other[0].lower()}{other[1:]} is {other_kind}"
    zones = "all with a zone, as in 2024-03-01T09:30+01:00, or all without"
    way = zones if {kind, other_kind} == {NAIVE, ZONED} else "all in one way"
    return ValueError(f"{cause}. Give the times {way}.")
