"""Times as they are given (numbers, datetimes or text), as arrays that have lost no digit."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._runtime.arrays import Bools
from .._runtime.checks import as_float

Owner = Callable[[int], str]  # says whose the i-th value is, as in "The time of row 3"

NUMBER, NAIVE, ZONED = "a number", "a date without a time zone", "a date with a time zone"

_ZONE = re.compile(r"\d(:\d\d|T\d\d).*?(Z\b|UTC|GMT|[+-]\d\d)")
_YEAR_FIRST = re.compile(r"\d{4}(?!\d)|\d{8}T")
_YEAR_LAST = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})\b,?")
_MONTH_NAME = re.compile(r"(?i)(?=.*\b\d{4}\b).*(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)")
_ADVICE = "Give numbers, datetimes, or ISO text such as 2024-03-01T09:30"


@dataclass(frozen=True, eq=False)
class Moments:
    """The times that are ``given``, all of one ``kind``. Zoned dates are held in UTC."""

    values: NDArray[Any]  # int64, float64 or datetime64, one for each that is given
    given: Bools
    kind: str
    owner: Owner  # of each of the values

    def require_kind_of(self, other: "Moments") -> None:
        """Raise a ValueError unless the two lie on one axis."""
        if self.values.size and other.values.size and self.kind != other.kind:
            raise _mixed(self.owner(0), self.kind, other.owner(0), other.kind)


def as_moments(values: Any, owner: Owner, *, required: bool = True) -> Moments:
    """Read a list, an array or :class:`Moments`. None, NaN, NaT and "" are missing."""
    if not isinstance(values, Moments):
        values = _read(values, owner)
    if required and not values.given.all():
        raise ValueError(f"{owner(int(np.argmin(values.given)))} is missing.")
    rows = np.flatnonzero(values.given)
    return replace(values, owner=lambda i: owner(int(rows[i])))


def in_utc(values: NDArray[np.datetime64]) -> Moments:
    """Dates that had a zone, and were converted."""
    return replace(_read(values, str), kind=ZONED)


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
        raise ValueError(f"{name} must be a positive {allowed}, not {value!r}.")
    return np.array([length])


def _read(values: Any, owner: Owner) -> Moments:
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iufM":
        values = np.fromiter(values, dtype=object, count=len(values))
        values[[isinstance(value, str) and not value.strip() for value in values]] = None
    given = ~pd.isna(values)
    values, rows = values[given], np.flatnonzero(given)

    def whose(i: int) -> str:
        return owner(int(rows[i]))

    kind = NUMBER
    if values.dtype.kind == "O":
        values, kind = _from_objects(values.tolist(), whose)
    elif values.dtype.kind == "M":
        kind = NAIVE
    if kind != NUMBER:
        return Moments(_coarsest(values), given, kind, whose)
    if not (finite := np.isfinite(values)).all():
        bad = int(np.argmin(finite))
        raise ValueError(f"{whose(bad)} is {values[bad]}: it must be finite.")
    largest = 2.0**53 if values.dtype.kind == "f" else 2.0**63  # a larger float has been rounded
    is_whole = (values % 1 == 0).all() and np.abs(values.astype(float)).max(initial=0) < largest
    return Moments(values.astype(np.int64 if is_whole else np.float64), given, kind, whose)


def _coarsest(values: NDArray[Any]) -> NDArray[Any]:
    """Dates or lengths in the coarsest unit that holds them, where sums overflow last."""
    units = (values.astype(f"{values.dtype.kind}8[{unit}]") for unit in ("s", "ms", "us"))
    return next((coarse for coarse in units if (coarse == values).all()), values)


def _from_objects(values: list[Any], owner: Owner) -> tuple[NDArray[Any], str]:
    numbers = [_number(value) for value in values]
    kinds = [
        NUMBER if n is not None else _date_kind(v) for n, v in zip(numbers, values, strict=True)
    ]
    for i, kind in enumerate(kinds):
        if kind is None:
            raise _unreadable(owner(i), values[i])
        if kind != kinds[0]:
            raise _mixed(f"{owner(i)}, {values[i]!r},", kind, owner(0), str(kinds[0]))
    if not values or kinds[0] == NUMBER:
        return np.array(numbers), NUMBER
    return _dates(values, owner), str(kinds[0])


def _number(value: Any) -> int | float | None:
    """Whole numbers stay whole: nanoseconds since 1970 have more digits than a float."""
    if isinstance(value, str):
        try:
            value = int(value) if value.strip().lstrip("+-").isdigit() else float(value)
        except ValueError:
            return None
    if isinstance(value, bool | np.bool_ | np.timedelta64):
        return None
    if isinstance(value, Integral) and abs(int(value)) < 2**63:
        return int(value)
    number = as_float(value, np.nan)
    return None if np.isnan(number) else number


def _date_kind(value: Any) -> str | None:
    if isinstance(value, str):
        text = value.strip()
        if _YEAR_FIRST.match(text) or _YEAR_LAST.match(text) or _MONTH_NAME.match(text):
            return ZONED if _ZONE.search(text) else NAIVE
    elif isinstance(value, datetime.date | np.datetime64):
        return NAIVE if getattr(value, "tzinfo", None) is None else ZONED
    return None


def _dates(values: list[Any], owner: Owner) -> NDArray[np.datetime64]:
    """Dates that end in their year are read the one way that suits them all."""
    values = [value.strip() if isinstance(value, str) else value for value in values]
    day_first, month_first = (
        [_year_first(value, order) for value in values] for order in (r"\3-\2-\1", r"\3-\1-\2")
    )
    readings = [_parsed(day_first)] + ([] if day_first == month_first else [_parsed(month_first)])
    whole = [dates for dates in readings if not np.isnat(dates).any()]
    if not whole:
        bad = max(int(np.argmax(np.isnat(dates))) for dates in readings)
        raise _unreadable(owner(bad), values[bad])
    if (differ := whole[0] != whole[-1]).any():
        bad = int(np.argmax(differ))
        raise ValueError(
            f"{owner(bad)} is {values[bad]!r}, which reads as day-first and as month-first. Write "
            "the dates as year-month-day, or convert them with pandas.to_datetime(dayfirst=...)."
        )
    return whole[0]


def _year_first(value: Any, order: str) -> Any:
    found = _YEAR_LAST.match(value) if isinstance(value, str) else None
    return value if found is None else found.expand(order) + value[found.end() :]


def _parsed(values: Sequence[Any]) -> NDArray[np.datetime64]:
    """NaT where there is no such date. Only what is not ISO goes to the slow, lenient parser."""

    def parse(some: Sequence[Any], form: str) -> NDArray[np.datetime64]:
        dates = pd.to_datetime(pd.Index(some, dtype=object), format=form, utc=True, errors="coerce")
        return dates.tz_localize(None).to_numpy()

    dates = parse(values, "ISO8601")
    others = [i for i in np.flatnonzero(np.isnat(dates)).tolist() if not _swaps_month(values[i])]
    if others:
        lenient = parse([values[i] for i in others], "mixed")
        dates = dates.astype(np.result_type(dates, lenient))
        dates[others] = lenient
    return dates


def _swaps_month(value: Any) -> bool:
    """Whether the lenient parser would take a 13th month for the day."""
    found = re.match(r"\d{4}\D(\d+)", str(value))
    return found is not None and int(found[1]) > 12


def _unreadable(owner: str, value: Any) -> ValueError:
    return ValueError(f"{owner} is {value!r}, which is not a time. {_ADVICE}.")


def _mixed(one: str, kind: str, other: str, other_kind: str) -> ValueError:
    way = "all as numbers or all as dates"
    if NUMBER not in (kind, other_kind):
        way = "all with a zone, as in 2024-03-01T09:30+01:00, or all without"
    return ValueError(
        f"{one} is {kind}, but {other[0].lower()}{other[1:]} is {other_kind}. Give the times {way}."
    )
