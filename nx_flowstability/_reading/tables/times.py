"""Telling a column of times by its looks."""

import re

from ..amounts import is_number

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?"
_DATE = re.compile(
    r"((19|20)\d\d([-/.])\d\d?\3\d\d?|\d\d?([-/.])\d\d?\4(19|20)\d\d|\d\d?/\d\d?/\d\d)([t ,].*)?"
    r"|(19|20)\d{6}t\d{4}.*"
    rf"|(\w{{3}},? )?(\d\d?[ -]{_MONTH}[ -]\d\d|{_MONTH} \d\d?(,? \d{{4}}| {_CLOCK})).*",
    re.IGNORECASE,
)
_PACKED_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
# From 1980 to 2040, in seconds, milliseconds, microseconds or nanoseconds.
_UNIX = re.compile(
    r"(3[1-9]\d|[4-9]\d\d|1\d{3}|2[01]\d\d)\d{6}(\d{3}){0,3}(\.\d*)?|1\.\d+e\+(09|12|15|18)"
)
_ROUND = re.compile(r"\d{1,4}0+(\.0*)?|1\.\d{1,3}0*e.*")
_TICK = 20  # seconds between the readings of SocioPatterns' badges


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def are_dates(cells: list[str]) -> bool:
    """Most will do, so that a mistyped one is reported as that."""
    return 2 * sum(map(is_date, cells)) > len(cells)


def are_clocks(cells: list[str]) -> bool:
    return bool(cells) and all(re.fullmatch(_CLOCK, cell, re.IGNORECASE) for cell in cells)


def are_stamps(cells: list[str]) -> bool:
    """Unix times, or dates such as 20240301. Amounts as large are round, or differ in size."""
    if are_packed_dates(cells):
        return True
    stamps = [cell for cell in cells if _UNIX.fullmatch(cell)]
    others = len(cells) - len(stamps) - cells.count("0")  # 0 is how an unknown time is written
    allowed = len(cells) // 20 + sum(not is_number(cell) for cell in cells)
    return others <= min(allowed, len(stamps)) and not all(map(_ROUND.fullmatch, stamps))


def are_packed_dates(cells: list[str]) -> bool:
    return bool(cells) and all(map(_PACKED_DATE.fullmatch, cells))


def rising(cells: list[str]) -> list[int]:
    """The cells as whole numbers if they are such and never fall, and else none."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    return numbers if len(numbers) == len(cells) and numbers == sorted(numbers) else []


def are_ticks(cells: list[str]) -> bool:
    """The rising multiples of 20 s with which SocioPatterns' files begin their rows."""
    times = set(rising(cells))
    return len(times) > 2 and not any(time % _TICK for time in times)


def could_be_times(cells: list[str]) -> bool:
    """Seconds since the first event rise, and seldom repeat."""
    return len(set(rising(cells))) > max(len(cells) // 2, 20)
