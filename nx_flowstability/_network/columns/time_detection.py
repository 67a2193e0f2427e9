"""Recognising a column of times from a sample of its cells.

Dates and times of day are told by their syntax. Numeric timestamps are harder, since long ids and
large weights look like them.
"""

import re

from ..dates import expand_compact_date, read_time
from .number_syntax import is_number

# The badges of the SocioPatterns collection record face-to-face contacts at this interval.
SOCIOPATTERNS_STEP_SECONDS = 20

# From 1980 to 2040, in seconds, milliseconds, microseconds or nanoseconds
_UNIX_TIME = re.compile(
    r"(3[1-9]\d|[4-9]\d\d|1\d{3}|2[01]\d\d)\d{6}(\d{3}){0,3}(\.\d*)?|1\.\d+e\+(09|12|15|18)"
)
_ROUND_NUMBER = re.compile(r"\d{1,4}0+(\.0*)?|1\.\d{1,3}0*e.*")  # up to four significant digits
# 1.2.10 is a version number, but 01.02.10 is a date.
_VERSION_NUMBER = re.compile(r"(?!\d\d.\d\d.)\d\d?[.-]\d\d?[.-]\d\d")
_MAX_INTEGER_DIGITS = 19  # those of a Unix time in nanoseconds
_CELLS_PER_OUTLIER = 20  # one cell in so many may be another number, in a column of Unix times
_SMALL_ID_LIMIT = 10**7  # below any timestamp


def _time_kind(cell: str) -> str | None:
    """The kind of time in a cell: "date", perhaps with a time of day, "time of day", or None."""
    if cell.isdecimal() or _VERSION_NUMBER.fullmatch(cell):
        return None
    time = read_time(cell)
    if time is None or (time.clock is None and time.kind != "date"):
        return None
    return "time of day" if time.kind == "elapsed" else "date"


def _are_mostly(kind: str, cells: list[str]) -> bool:
    """Whether over half are of this kind. A mistyped time is then reported later, as a time."""
    return 2 * sum(_time_kind(cell) == kind for cell in cells) > len(cells)


def are_mostly_dates(cells: list[str]) -> bool:
    """Whether most cells are dates, with or without a time of day."""
    return _are_mostly("date", cells)


def are_mostly_times_of_day(cells: list[str]) -> bool:
    """Whether most cells are times of day without a date."""
    return _are_mostly("time of day", cells)


def is_number_or_time(cell: str) -> bool:
    """Whether the cell is a number, a date or a time of day, and so hardly a title."""
    return is_number(cell) or _time_kind(cell) is not None


def are_compact_dates(cells: list[str]) -> bool:
    """Whether the cells that are not blank are all dates without separators, such as 20240301."""
    return any(cells) and all(
        cell.isdecimal() and expand_compact_date(cell) != cell for cell in cells if cell
    )


def are_timestamps(cells: list[str]) -> bool:
    """Whether the cells are Unix times or compact dates.

    Weights that are as large as Unix times tend to be round, or to differ widely in size.
    """
    if are_compact_dates(cells):
        return True
    unix_times = [cell for cell in cells if _UNIX_TIME.fullmatch(cell)]
    n_outliers = len(cells) - len(unix_times) - cells.count("0")  # 0 stands for an unknown time
    n_non_numbers = sum(not is_number(cell) for cell in cells)
    max_outliers = min(len(cells) // _CELLS_PER_OUTLIER + n_non_numbers, len(unix_times))
    return n_outliers <= max_outliers and not all(map(_ROUND_NUMBER.fullmatch, unix_times))


def _are_integers(cells: list[str]) -> bool:
    """Whether every cell is a whole number without a sign, and no longer than a timestamp."""
    return all(cell.isdecimal() and len(cell) <= _MAX_INTEGER_DIGITS for cell in cells)


def are_sorted_integers(cells: list[str]) -> bool:
    """Whether there are cells, and they are whole numbers that never decrease."""
    if not cells or not _are_integers(cells):
        return False
    numbers = [int(cell) for cell in cells]
    return numbers == sorted(numbers)


def _are_sociopatterns_times(cells: list[str]) -> bool:
    """Whether the cells rise through at least three multiples of SocioPatterns' interval."""
    if not are_sorted_integers(cells):
        return False
    times = {int(cell) for cell in cells}
    return len(times) > 2 and all(time % SOCIOPATTERNS_STEP_SECONDS == 0 for time in times)


def are_time_and_two_nodes(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether three columns are "time, source, target" rather than "source, target, weight"."""
    # The first column must look like times.
    has_timestamps = are_timestamps(first)
    has_own_timestamps = has_timestamps and set(first).isdisjoint(second)
    if not (has_own_timestamps or _are_sociopatterns_times(first)):
        return False

    # The other two must look like names of one kind: both text, or both integers.
    if not any(map(is_number, third)):
        return bool(third) and not all(map(is_number, second))
    if not second or not _are_integers(second + third):
        return False

    # Multiples of 20 are weak evidence, since ids may be round numbers too.
    share_ids = not set(second).isdisjoint(third)
    if not has_timestamps and (not share_ids or all(cell.endswith("0") for cell in second)):
        return False

    # Ids from one pool are of one size, whereas weights are mostly far smaller than ids.
    ids = [int(cell) for cell in second]
    largest_third = max(int(cell) for cell in third)
    are_of_one_size = largest_third >= max(min(ids), max(ids) / 2)
    return are_of_one_size and (share_ids or max(ids) < _SMALL_ID_LIMIT)
