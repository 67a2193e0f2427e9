"""Telling a column of times by its looks."""

import re

from ..._network.dates import expand_compact_date, read_time
from ..weight_text import is_number

# From 1980 to 2040, in seconds, milliseconds, microseconds or nanoseconds.
_UNIX = re.compile(
    r"(3[1-9]\d|[4-9]\d\d|1\d{3}|2[01]\d\d)\d{6}(\d{3}){0,3}(\.\d*)?|1\.\d+e\+(09|12|15|18)"
)
_ROUND = re.compile(r"\d{1,4}0+(\.0*)?|1\.\d{1,3}0*e.*")
_VERSION = re.compile(r"(?!\d\d.\d\d.)\d\d?[.-]\d\d?[.-]\d\d")  # 1.2.10 is no date, but 01.02.10 is
TICK = 20  # seconds between the readings of SocioPatterns' badges


def look(cell: str) -> str | None:
    """Whether the cell is a "date", with or without a time of day, or a "clock" alone."""
    if cell.isdecimal() or _VERSION.fullmatch(cell) or not (time := read_time(cell)):
        return None
    if time.clock is None and time.kind != "date":
        return None
    return "clock" if time.kind == "elapsed" else "date"


def are_mostly(kind: str, cells: list[str]) -> bool:
    """Most will do, so that a mistyped one is reported as that."""
    return 2 * sum(look(cell) == kind for cell in cells) > len(cells)


def is_figure(cell: str) -> bool:
    return is_number(cell) or bool(look(cell))


def are_packed(cells: list[str]) -> bool:
    """Dates such as 20240301."""
    return any(cells) and all(x.isdecimal() and expand_compact_date(x) != x for x in cells if x)


def are_stamps(cells: list[str]) -> bool:
    """Unix times, or packed dates. Amounts as large are round, or differ in size."""
    stamps = [cell for cell in cells if _UNIX.fullmatch(cell)]
    others = len(cells) - len(stamps) - cells.count("0")  # 0 is how an unknown time is written
    allowed = min(len(cells) // 20 + sum(not is_number(cell) for cell in cells), len(stamps))
    return are_packed(cells) or (others <= allowed and not all(map(_ROUND.fullmatch, stamps)))


def rising(cells: list[str]) -> list[int]:
    """The cells as whole numbers if they are such and never fall, and else none."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    return numbers if len(numbers) == len(cells) and numbers == sorted(numbers) else []


def leads_with_time(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether three columns are a time and two nodes, and not two nodes and a weight."""
    times = set(rising(first))
    is_ticks = len(times) > 2 and not any(time % TICK for time in times)
    if not is_ticks and not (are_stamps(first) and set(first).isdisjoint(second)):
        return False
    if not any(map(is_number, third)):
        return bool(third) and not all(map(is_number, second))
    if not all(cell.isdecimal() and len(cell) < 20 for cell in second + third) or not second:
        return False
    is_shared = not set(second).isdisjoint(third)
    if not are_stamps(first) and (not is_shared or all(cell.endswith("0") for cell in second)):
        return False
    # Ids from one pool are of one size, where weights are mostly far smaller than ids.
    ids, largest = list(map(int, second)), max(map(int, third))
    return largest >= max(min(ids), max(ids) / 2) and (is_shared or max(ids) < 10**7)
