"""Weights and errors: finite numbers, zero or more, with either decimal mark."""

import math
import re
from collections.abc import Iterable
from typing import Any

from .problems import BadFile, setting, shown

_SPACES = "' ’\u00a0\u202f\u2009"


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
TO_PYTHON = {m: str.maketrans(m, ".", group + _SPACES) for m, group in (".,", ",.")}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def evident_decimal(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    fits = ([m for m in ".," if _NUMBER[m].fullmatch(x)] for x in texts if "." in x or "," in x)
    return next((marks[0] for marks in fits if len(marks) == 1), None)


def parse_amount(text: str, decimal: str | None, delimiter: str, what: str) -> float:
    """Read a table's cell. An unknown mark is a point, unless that could be 1000 times off."""
    # Semicolons come from the countries that write a thousand as 1.000.
    if not decimal and ("," in text or (delimiter == ";" and "." in text)) and is_number(text):
        point, comma = (float(text.translate(TO_PYTHON[mark])) for mark in ".,")
        cause = f"{shown(text)} could be {point:.15g} or {comma:.15g}"
        raise BadFile(f"{cause}; give {setting('decimal', '.', ',')}")
    decimal = decimal or "."
    if _NUMBER[decimal].fullmatch(text):
        return checked_amount(text.translate(TO_PYTHON[decimal]), what)
    cause = f"the {what} {shown(text)} is not a number"
    if is_number(text):
        cause += f" where the decimal mark is {decimal!r}; write all numbers with the same mark"
    raise BadFile(cause)


def checked_amount(value: Any, what: str, line: int | None = None) -> float:
    """Convert a value to a float that is finite and not negative."""
    try:
        amount = float(value)
    except (TypeError, ValueError, OverflowError):
        raise BadFile(f"the {what} {shown(value)} is not a number", line) from None
    if not 0 <= amount < math.inf:
        raise BadFile(f"the {what} {shown(value)} must be finite and not negative", line)
    return amount
