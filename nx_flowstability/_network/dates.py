"""The parser of dates and times of day in text, for the columns of a file and for events.

It never guesses whether 03/04/2024 is in March or in April. It returns both readings, and the
caller chooses the one that suits the whole column. All patterns are for text in lower case.
"""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

# In nanoseconds.
SECOND = 10**9
DAY = 86_400 * SECOND

_EPOCH_ORDINAL = date(1970, 1, 1).toordinal()
_MAX_TIME_CHARS = 100  # a choice: room for any real date, but no slow search through free text
_MAX_CACHED_DATES = 2**14  # about 45 years of days
_LAST_YEAR_IN_2000S = 68  # as in POSIX's strptime, the year 68 is 2068 and the year 69 is 1969

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
# A month is written in full, or by its first three or four letters.
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name[:3], name[:4], name)
}
# CST, IST and BST each name several zones, and so are not here.
_UTC_OFFSET_HOURS = {
    "z": 0,
    "ut": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "jst": 9,
    "edt": -4,
    "est": -5,
    "mdt": -6,
    "mst": -7,
    "pdt": -7,
    "pst": -8,
}

# A date without separators, perhaps with a time of day: 20240313 or 20240313t093000.
_COMPACT_DATE = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"  # year, month and day
    r"(?:[t _]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?|(?=t)|$)"  # hour, minute and second
    r"(?!\d)"
)
_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d\d?)"
    # The digits are an hour only in one of three settings. Minutes follow, as in 9:30:15.25,
    r"(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d|60)(?:[.,](?P<fraction>\d+))?)?"
    # or am or pm follows,
    r"|(?= ?[ap]\.?m)"
    # or they come after ISO 8601's letter t, as in 2024-03-13t0930.
    r"|(?<=\dt\d\d)(?:(?P<compact_minute>[0-5]\d)(?P<compact_second>[0-5]\d)?)?)"
    r"(?: ?(?P<am_pm>[ap])\.?m\.?)?"
    # A zone's name. Most end in t, but so do one weekday and two months.
    r"(?: ?(?!sat|oct|sept)(?P<zone_name>z|utc|msk|[a-z]{1,4}t)\b)?"
    # An offset from UTC, after which a zone's name is ignored, as in +0100 cet.
    r"(?: ?(?P<offset_sign>[+-])(?P<offset_hour>\d\d?):?(?P<offset_minute>\d\d)?"
    r"(?::(?P<offset_second>\d\d))?(?!\d)(?: [a-z]{2,5}$)?)?"
)
# A date followed by a time of day without a colon: 09, 0930 or 09h30.
_DATE_AND_BARE_HOUR = re.compile(r"(.{7,}\d) ([012]\d)h?([0-5]\d)?")
_IGNORED_WORDS = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"  # a weekday
    r"|(?<=\d)(st|nd|rd|th|t)\b"  # an ordinal's ending, or ISO 8601's letter t
    r"|\b(at|of)\b"
    r"|[(\[].*[)\]]$"  # a closing remark in brackets
)
_ELAPSED_DAYS = re.compile(r"(?:(\d+) days?)?")  # "3 days" as in a timedelta, or nothing
# 2024-03-13, the month 2024-03, or the quarter 2024-q1.
_YEAR_FIRST = re.compile(r"([012]\d{3}|9999)(?:([-/. ])(\d\d?)(?:\2(\d\d?))?|-?q([1-4]))")
# 13/03/2024 or 03/13/24.
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2([012]\d{3}|9999|\d\d)")


class ParsedTime(NamedTuple):
    """What a text says of a date, a time of day, or both.

    Attributes
    ----------
    day_if_day_first, day_if_month_first : int or None
        The day since 1970 in each reading of a date such as 03/04/2024, or None if the calendar
        has no such day. For a date in any other form the two are equal.
    kind : str
        ``"date"``; ``"period"`` for a month or a quarter, which stands for its first day; or
        ``"elapsed"`` for a time of day alone or a duration, whose days count from 0.
    clock : int or None
        The nanoseconds since midnight.
    utc_offset : int or None
        The nanoseconds by which the time zone is ahead of UTC.
    """

    day_if_day_first: int | None
    day_if_month_first: int | None
    kind: str = "date"
    clock: int | None = None
    utc_offset: int | None = None

    @property
    def is_valid(self) -> bool:
        """Whether it is a real time in at least one of the two readings."""
        return self.day_if_day_first is not None or self.day_if_month_first is not None


def expand_compact_date(text: str) -> str:
    """Return ``20240313093000`` as ``2024-03-13 09:30:00``, and any other text as it is."""
    match = _COMPACT_DATE.match(text)
    if match is None:
        return text
    year, month, day, *clock_parts = match.groups()
    clock = ":".join(filter(None, clock_parts))
    return f"{year}-{month}-{day} {clock}".strip() + text[match.end() :]


def read_time(text: str) -> ParsedTime | None:
    """Parse a date, a time of day, or both.

    The result is None if the text does not look like one. If it looks like one but cannot be
    placed in time, as with 31 February or an unknown zone, the result is not ``is_valid``.
    """
    if len(text) > _MAX_TIME_CHARS:
        return None
    text = expand_compact_date(" ".join(text.lower().split()))

    # Find the time of day. The text around it must be the date.
    match = _TIME_OF_DAY.search(text)
    if match is None:
        return _parse_without_clock(text)
    parsed_date = _parse_date(f"{text[: match.start()]} {text[match.end() :]}")
    if parsed_date is None:
        return None

    hour = int(match["hour"])
    if match["am_pm"] == "a":
        hour = hour % 12
    elif match["am_pm"] == "p":
        hour = hour % 12 + 12
    minute = int(match["minute"] or match["compact_minute"] or 0)
    second = int(match["second"] or match["compact_second"] or 0)
    clock = (3600 * hour + 60 * minute + second) * SECOND
    if match["fraction"]:
        clock += int(match["fraction"].ljust(9, "0")[:9])  # nine digits are nanoseconds
    utc_offset = _utc_offset(match)

    day_if_day_first, day_if_month_first, kind, _, _ = parsed_date
    has_unknown_zone = utc_offset is None and match["zone_name"] is not None
    if has_unknown_zone or (hour > 24 and kind != "elapsed"):
        return ParsedTime(None, None, kind, clock, utc_offset)
    return ParsedTime(day_if_day_first, day_if_month_first, kind, clock, utc_offset)


def _utc_offset(match: re.Match[str]) -> int | None:
    """Return the offset in nanoseconds of a match of ``_TIME_OF_DAY``, if it has a known zone."""
    if match["offset_sign"]:
        seconds = 3600 * int(match["offset_hour"])
        seconds += 60 * int(match["offset_minute"] or 0)
        seconds += int(match["offset_second"] or 0)
        # GMT+2 is east of Greenwich, as people mean it, although POSIX has the opposite sign.
        if match["offset_sign"] == "-":
            seconds = -seconds
        return seconds * SECOND
    if match["zone_name"] in _UTC_OFFSET_HOURS:
        return _UTC_OFFSET_HOURS[match["zone_name"]] * 3600 * SECOND
    return None


def _parse_without_clock(text: str) -> ParsedTime | None:
    """Parse a text that ``_TIME_OF_DAY`` does not match: a date, perhaps with a bare hour."""
    if any(map(str.isdigit, text)):
        parsed_date = _parse_date(text)
        if parsed_date is not None:
            return parsed_date
    match = _DATE_AND_BARE_HOUR.fullmatch(text)
    if match is None:
        return None
    date_text, hour, minute = match.groups(default="00")
    return read_time(f"{date_text} {hour}:{minute}")


@lru_cache(maxsize=_MAX_CACHED_DATES)
def _parse_date(text: str) -> ParsedTime | None:
    """Parse a date without a time of day, or return None. An empty text is 0 elapsed days."""
    text = _IGNORED_WORDS.sub(" ", text).strip(" ,-:_")

    if match := _ELAPSED_DAYS.fullmatch(text):
        days = int(match[1] or 0)
        return ParsedTime(days, days, "elapsed")

    if match := _YEAR_LAST.fullmatch(text):
        first, _, second, year = match.groups()
        return ParsedTime(
            day_if_day_first=_days_since_epoch(year, month=second, day=first),
            day_if_month_first=_days_since_epoch(year, month=first, day=second),
        )

    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day, quarter = match.groups()
        if quarter:
            return _unambiguous_date(year, month=3 * int(quarter) - 2, day=None)
        return _unambiguous_date(year, month, day)

    return _parse_date_with_month_name(text)


def _parse_date_with_month_name(text: str) -> ParsedTime | None:
    """Parse such dates as "13 mar 2024", "march 13, 24" and "march 2024", or return None."""
    words = re.findall(r"[^\d ,./-]+", text)
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or words[0] not in _MONTH_NUMBERS or len(numbers) not in (1, 2):
        return None
    month = _MONTH_NUMBERS[words[0]]

    if len(numbers) == 1:
        if len(numbers[0]) != 4:  # the year is left out
            return ParsedTime(None, None, "period")
        return _unambiguous_date(numbers[0], month, day=None)

    # The year comes last, unless only the first number has four digits.
    day, year = numbers
    if len(day) == 4 and len(year) != 4:
        day, year = year, day
    return _unambiguous_date(year, month, day)


def _unambiguous_date(year: str, month: str | int, day: str | None) -> ParsedTime:
    """Return a date whose month is certain. Without a day it is the period that begins then."""
    if day is None:
        days = _days_since_epoch(year, month, 1)
        return ParsedTime(days, days, "period")
    days = _days_since_epoch(year, month, day)
    return ParsedTime(days, days, "date")


def _days_since_epoch(year: str, month: str | int, day: str | int) -> int | None:
    """Return the days since 1 January 1970, or None if the calendar has no such day."""
    if len(year) > 2:
        century = 0
    elif int(year) > _LAST_YEAR_IN_2000S:
        century = 1900
    else:
        century = 2000
    try:
        return date(century + int(year), int(month), int(day)).toordinal() - _EPOCH_ORDINAL
    except (ValueError, OverflowError):
        return None
