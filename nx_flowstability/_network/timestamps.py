"""Columns of times as users give them (numbers, datetimes or text), converted with no digit lost.

Nanoseconds since 1970 have more digits than a float, and distant dates overflow int64. So whole
numbers are held as Python's integers, in arrays of objects.
"""

import datetime
import math
import re
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.arrays import Bools
from .._runtime.checks import as_float
from .dates import DAY, SECOND, ParsedTime, expand_compact_date, read_time
from .weights import Describe

# The kinds of time, which cannot be mixed. Their values are the words for them in error messages.
NUMBER = "a number"
NAIVE_DATE = "a date without a time zone"
AWARE_DATE = "a date with a time zone"
ELAPSED = "a time of day or a timedelta"

_MAX_EXACT_FLOAT = 2**53  # from here on, a whole float may be an integer that was rounded
_MAX_INTEGER_TIME = 2**63  # the range of int64; a larger number is read as a float
_MAX_TIMEDELTA_CHARS = 39  # a choice: room for any real duration, but not for long free text


class Timestamps(NamedTuple):
    """A column of m times, of which some may be missing.

    Attributes
    ----------
    values : array of shape (is_given.sum(),)
        The times that are not missing, as floats or as Python's integers. A date is nanoseconds
        since 1970, in UTC if it has a time zone, and an elapsed time is nanoseconds.
    is_given : array of shape (m,)
        Whether each row has a time.
    kind : str
        ``NUMBER``, ``NAIVE_DATE``, ``AWARE_DATE`` or ``ELAPSED``.
    describe : callable
        ``describe(i)`` names ``values[i]`` in an error message.
    """

    values: np.ndarray
    is_given: Bools
    kind: str
    describe: Describe

    def format(self, i: Any) -> str:
        """Return ``values[i]`` as text for a message. A date is in ISO 8601."""
        if self.kind == NUMBER:
            return str(self.values[i])
        microseconds = self.values[i] // 1000
        if self.kind == ELAPSED:
            return str(np.array(microseconds, "timedelta64[us]").item())
        date = np.array(microseconds, "datetime64[us]").item()
        text = str(date).replace(" ", "T")
        return text + "Z" if self.kind == AWARE_DATE else text

    def match_kind(self, other: "Timestamps") -> "Timestamps":
        """Return these times as the same kind as the other's, or raise a ValueError."""
        times = self.parse_compact_dates() if other.kind == NAIVE_DATE else self
        if times.values.size and other.values.size and times.kind != other.kind:
            raise _mixed_kinds_error(times.describe(0), times.kind, other.describe(0), other.kind)
        return times

    def parse_compact_dates(self) -> "Timestamps":
        """Return dates if all values are numbers such as 20240313093000, and else these times."""
        if self.kind != NUMBER:
            return self
        texts = []
        for digits in map(str, self.values):
            text = expand_compact_date(digits)
            if text == digits:
                return self
            texts.append(text)
        return as_timestamps(texts, self.describe)._replace(is_given=self.is_given)

    def as_durations(self, kind: str) -> np.ndarray:
        """Return the values as lengths to add to times of this ``kind``, or raise a ValueError.

        A number that is to be added to dates or elapsed times counts seconds.
        """
        is_allowed_kind = self.kind == NUMBER or (self.kind == ELAPSED and kind != NUMBER)
        invalid = np.flatnonzero(self.values < 0) if is_allowed_kind else range(self.values.size)
        if len(invalid) > 0:
            i = int(invalid[0])
            allowed = "a number ≥ 0 or, with dates, a timedelta"
            raise ValueError(f"{self.describe(i)} is {self.format(i)}: it must be {allowed}.")
        if kind == NUMBER or self.kind == ELAPSED:
            return self.values
        return np.array([round(SECOND * seconds) for seconds in self.values.tolist()], object)


def as_timestamps(
    values: Any, describe: Describe, *, required: bool = True, day_first: bool | None = None
) -> Timestamps:
    """Validate a column of times.

    Parameters
    ----------
    values : list, array of shape (m,), or Timestamps
        None, NaN, NaT and blank text are missing.
    describe : callable
        ``describe(row)`` names a row's time in an error message.
    required : bool
        Whether a missing time is a ValueError.
    day_first : bool, optional
        Whether a date such as 03/04/2024 begins with its day. By default the column must be valid
        in only one of the two orders, or mean the same in both.

    Returns
    -------
    Timestamps
    """
    times = values if isinstance(values, Timestamps) else _read_column(values, describe, day_first)
    is_given = times.is_given
    if required and not is_given.all():
        raise ValueError(f"{describe(int(np.argmin(is_given)))} is missing.")
    return times._replace(describe=_given_value_describer(describe, is_given))


def _given_value_describer(describe_row: Describe, is_given: Bools) -> Describe:
    """Turn a function that names a row's time into one that names the i-th time that is given."""
    return lambda i: describe_row(int(np.flatnonzero(is_given)[i]))


def _read_column(values: Any, describe_row: Describe, day_first: bool | None) -> Timestamps:
    """Convert a list or an array, with the arguments of ``as_timestamps``."""
    # Set the missing values aside. The dtype kinds M and m are datetime64 and timedelta64.
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iufMm":
        values = np.fromiter(values, dtype=object, count=len(values))
        is_blank = [isinstance(value, str) and not value.strip() for value in values]
        values[is_blank] = None
    is_given = ~pd.isna(values)
    values = values[is_given]
    describe = _given_value_describer(describe_row, is_given)

    # Turn the rest into numbers.
    kind = NUMBER
    if values.dtype.kind == "O":
        values, kind = _parse_objects(values.tolist(), describe, day_first)
    elif values.dtype.kind in "Mm":
        kind = NAIVE_DATE if values.dtype.kind == "M" else ELAPSED
        values = _numpy_nanoseconds(values)

    # Floats that are all exact whole numbers are treated as integers.
    if values.dtype.kind == "f":
        infinite = np.flatnonzero(~np.isfinite(values))
        if infinite.size:
            i = int(infinite[0])
            raise ValueError(f"{describe(i)} is {values[i]}: it must be finite.")
        has_fractions = (values % 1 != 0).any()
        if has_fractions or np.abs(values).max(initial=0) >= _MAX_EXACT_FLOAT:
            return Timestamps(values.astype(float), is_given, kind, describe)
        values = values.astype(np.int64)
    return Timestamps(values.astype(object), is_given, kind, describe)


def _numpy_nanoseconds(values: np.ndarray) -> np.ndarray:
    """Convert a datetime64 or timedelta64 array of any unit to nanoseconds, as Python integers."""
    values = pd.Series(values).to_numpy()  # pandas turns months and years, which vary, to seconds
    nanosecond_dtype = f"{values.dtype.kind}8[ns]"
    nanoseconds_per_unit = np.array(1, values.dtype).astype(nanosecond_dtype).view(np.int64)
    return values.view(np.int64).astype(object) * int(nanoseconds_per_unit)


def _parse_objects(
    values: list[Any], describe: Describe, day_first: bool | None
) -> tuple[np.ndarray, str]:
    """Return an array with the numbers or nanoseconds that objects stand for, and their kind."""
    times: list[Any] = []
    for value in values:
        number = _parse_number(value)
        times.append(_parse_time(value) if number is None else number)

    # Every value must be readable, and of the same kind as the first.
    kind = _kind_of(times[0]) if times else NUMBER
    for i, time in enumerate(times):
        if time is None or (isinstance(time, ParsedTime) and not time.is_valid):
            raise _unreadable_error(describe(i), values[i])
        if _kind_of(time) != kind:
            raise _mixed_kinds_error(describe(i), _kind_of(time), describe(0), kind)

    if kind == NUMBER:
        has_floats = float in map(type, times)
        return np.array(times, float if has_floats else object), NUMBER

    days = _resolve_days(times, values, describe, day_first)
    nanoseconds = [
        day * DAY + (time.clock or 0) - (time.utc_offset or 0)
        for day, time in zip(days, times, strict=True)
    ]
    return np.array(nanoseconds, object), kind


def _resolve_days(
    times: list[ParsedTime], values: list[Any], describe: Describe, day_first: bool | None
) -> list[int]:
    """Return each time's day since 1970, in the one order of day and month that suits them all.

    ``values`` are the times as they were given, for error messages.
    """
    readings: list[list[Any]] = []
    if day_first in (None, True):
        readings.append([time.day_if_day_first for time in times])
    if day_first in (None, False):
        readings.append([time.day_if_month_first for time in times])

    valid_readings = [days for days in readings if None not in days]
    if not valid_readings:
        # Report the row at which the last of the readings fails.
        i = max(days.index(None) for days in readings)
        raise _unreadable_error(describe(i), values[i])

    ambiguous = np.flatnonzero(np.not_equal(valid_readings[0], valid_readings[-1]))
    if ambiguous.size:
        i = int(ambiguous[0])
        raise ValueError(
            f"{describe(i)} is {values[i]!r}, which reads as day-first and as month-first. Give "
            "--day-first or --month-first, write year-month-day, or convert it with pandas."
        )
    return valid_readings[0]


def _parse_number(value: Any) -> int | float | None:
    """Return the number that a value is or spells, or else None. An integer stays an integer."""
    if isinstance(value, str):
        with suppress(ValueError):
            is_integer = value.strip().lstrip("+-").isdigit()
            value = int(value) if is_integer else float(value)
    if isinstance(value, bool | np.bool_ | np.timedelta64):  # these would pass for integers
        return None
    if isinstance(value, Integral) and abs(int(value)) <= _MAX_INTEGER_TIME:
        return int(value)
    number = as_float(value, math.nan)
    return None if math.isnan(number) else number


def _parse_time(value: Any) -> ParsedTime | None:
    """Return the date, time of day or duration that a value is or spells, or else None."""
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, str | datetime.date | datetime.time):
        time = read_time(str(value))
        if time is not None:
            return time

    # What is left may be a duration, such as "5min". Text needs a letter, for its unit.
    if not isinstance(value, str | datetime.timedelta | np.timedelta64):
        return None
    if len(str(value)) > _MAX_TIMEDELTA_CHARS or not re.search("[a-zA-Z]", repr(value)):
        return None
    with suppress(ValueError, OverflowError):
        duration = pd.Timedelta(value)
        if duration is not pd.NaT:
            return ParsedTime(0, 0, "elapsed", clock=duration.value)
    return None


def _kind_of(time: ParsedTime | float) -> str:
    """Return ``NUMBER``, ``ELAPSED``, ``NAIVE_DATE`` or ``AWARE_DATE``."""
    if not isinstance(time, ParsedTime):
        return NUMBER
    if time.kind == "elapsed":
        return ELAPSED
    return NAIVE_DATE if time.utc_offset is None else AWARE_DATE


def _unreadable_error(cell: str, value: Any) -> ValueError:
    """Return the error for a value that is no time. ``cell`` says where it is."""
    return ValueError(
        f"{cell} is {value!r:.70}, which is not a time, or is in an unknown zone. "
        "Give numbers, datetimes, or text such as 2024-03-01T09:30Z."
    )


def _mixed_kinds_error(cell: str, kind: str, other_cell: str, other_kind: str) -> ValueError:
    """Return the error for two times that cannot be compared."""
    if {kind, other_kind} == {NAIVE_DATE, AWARE_DATE}:
        advice = "all with a zone, as in 2024-03-01T09:30+01:00, or all without"
    else:
        advice = "all in one way"
    other_cell = other_cell[0].lower() + other_cell[1:]
    return ValueError(
        f"{cell} is {kind}, but {other_cell} is {other_kind}. Give the times {advice}."
    )
