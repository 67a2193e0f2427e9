"""The one grammar of dates and times of day, for the columns of a file and for events."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

SECOND, DAY = 10**9, 86_400 * 10**9  # in nanoseconds

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:n]: at for at, name in enumerate(_MONTHS.split(), 1) for n in (3, 4, 9)}
# CST, IST and BST each name several zones, and so are not here.
_HOURS_EAST = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2}
_HOURS_EAST |= {"eet": 2, "eest": 3, "jst": 9, "edt": -4, "est": -5, "mdt": -6, "mst": -7}
_HOURS_EAST |= {"pdt": -7, "pst": -8}
_PACKED = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
    r"(?:[t _]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?|(?=t)|$)(?!\d)"
)
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?::(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d|60)(?:[.,](?P<part>\d+))?)?"
    r"|(?= ?[ap]\.?m)|(?<=\dt\d\d)(?:(?P<mm>[0-5]\d)(?P<ss>[0-5]\d)?)?)(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?!sat|oct|sept)(?P<zone>z|utc|msk|[a-z]{1,4}t)\b)?"
    r"(?: ?(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?::(?P<zs>\d\d))?(?!\d)(?: [a-z]{2,5}$)?)?"
)
_BARE_HOUR = re.compile(r"(.{7,}\d) ([012]\d)h?([0-5]\d)?")  # after a date: 09, 0930 or 09h30
_FILLER = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|(?<=\d)(st|nd|rd|th|t)\b|\b(at|of)\b|[(\[].*[)\]]$"
)
_YEAR_FIRST = re.compile(r"([012]\d{3}|9999)(?:([-/. ])(\d\d?)(?:\2(\d\d?))?|-?q([1-4]))")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2([012]\d{3}|9999|\d\d)")
_LONGEST = 100  # characters
_EPOCH = date(1970, 1, 1).toordinal()


class Time(NamedTuple):
    """Days since 1970 by each order of day and month; None where there is no such day."""

    day_first: int | None
    month_first: int | None
    kind: str = "date"  # or "period", such as a month, or "elapsed", counted from 0
    clock: int | None = None  # nanoseconds since midnight
    zone: int | None = None  # nanoseconds east of UTC


def unpacked(text: str) -> str:
    """``20240313093000`` as ``2024-03-13 09:30:00``, and any other text as it is."""
    if not (found := _PACKED.match(text)):
        return text
    clock = ":".join(filter(None, found.groups()[3:]))
    return f"{'-'.join(found.groups()[:3])} {clock}".strip() + text[found.end() :]


def read_time(text: str) -> Time | None:
    """None if the text has not the look of a date, a time of day, or both."""
    if len(text) > _LONGEST:
        return None
    text = unpacked(" ".join(text.lower().split()))
    if not (found := _CLOCK.search(text)):
        day, bare = _day(text) if any(map(str.isdigit, text)) else None, _BARE_HOUR.fullmatch(text)
        return read_time(f"{bare[1]} {bare[2]}:{bare[3] or '00'}") if bare and not day else day
    if not (day := _day(f"{text[: found.start()]} {text[found.end() :]}")):
        return None
    hours = int(found["h"]) % 12 + 12 * (found["half"] == "p") if found["half"] else int(found["h"])
    seconds = 3600 * hours + 60 * int(found["m"] or found["mm"] or 0)
    seconds += int(found["s"] or found["ss"] or 0)
    clock, zone = seconds * SECOND + int((found["part"] or "").ljust(9, "0")[:9]), None
    if found["sign"]:  # GMT+2 is east of Greenwich, whatever POSIX says
        east = 3600 * int(found["zh"]) + 60 * int(found["zm"] or 0) + int(found["zs"] or 0)
        zone = int(f"{found['sign']}{east}") * SECOND
    elif found["zone"] in _HOURS_EAST:
        zone = _HOURS_EAST[found["zone"]] * 3600 * SECOND
    if (found["zone"] and zone is None) or (hours > 24 and day.kind != "elapsed"):
        day = Time(None, None, day.kind)
    return Time(*day[:3], clock, zone)


@lru_cache(maxsize=2**14)
def _day(text: str) -> Time | None:
    text = _FILLER.sub(" ", text).strip(" ,-:_")
    if found := re.fullmatch(r"(?:(\d+) days?)?", text):
        return Time(days := int(found[1] or 0), days, "elapsed")
    if found := _YEAR_LAST.fullmatch(text):
        first, _, second, year = found.groups()
        return Time(_days(year, second, first), _days(year, first, second))
    if found := _YEAR_FIRST.fullmatch(text):
        year, day, month = found[1], found[4], found[3] or 3 * int(found[5]) - 2
    else:
        words, numbers = re.findall(r"[^\d ,./-]+", text), re.findall(r"\d+", text)
        if len(words) != 1 or words[0] not in _MONTH or not 0 < len(numbers) < 3:
            return None
        month, numbers = _MONTH[words[0]], sorted(numbers, key=lambda number: len(number) == 4)
        if len(numbers) == 1 and len(numbers[0]) != 4:
            return Time(None, None, "period")  # the year is left out
        year, day = numbers.pop(), next(iter(numbers), None)
    number = _days(year, month, day or 1)
    return Time(number, number, "date" if day else "period")


def _days(year: str, month: str | int, day: str | int) -> int | None:
    century = 0 if len(year) > 2 else 1900 if int(year) > 68 else 2000
    try:
        return date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None
