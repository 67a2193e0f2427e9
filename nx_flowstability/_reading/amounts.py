"""Weights and errors: finite numbers, zero or more, with either decimal mark."""

import math
import re
from collections.abc import Iterable

from .problems import Ambiguous, BadFile, setting, shown

_SPACES = "' ’\u00a0\u202f\u2009"


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", "," + _SPACES),
    ",": str.maketrans(",", ".", "." + _SPACES),
}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def evident_decimal(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    for text in texts:
        if "." in text or "," in text:
            fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
            if len(fits) == 1:
                return fits[0]
    return None


def parse_amount(text: str, decimal: str | None, delimiter: str, what: str) -> float:
    """Read a table's cell. An unknown mark is a point, unless that could be 1000 times off."""
    # Semicolons come from the countries that write a thousand as 1.000.
    if not decimal and ("," in text or (delimiter == ";" and "." in text)) and is_number(text):
        point, comma = (float(text.translate(_TO_PYTHON[mark])) for mark in ".,")
        raise Ambiguous(
            "decimal",
            f"{shown(text)} is {point:.15g} with {setting('decimal', '.')} and "
            f"{comma:.15g} with {setting('decimal', ',')}; give one of them",
        )
    decimal = decimal or "."
    if _NUMBER[decimal].fullmatch(text):
        return checked_amount(text.translate(_TO_PYTHON[decimal]), what)
    cause = f"the {what} {shown(text)} is not a number"
    if is_number(text):
        cause += f" where the decimal mark is {decimal!r}; write all numbers with the same mark"
    raise BadFile(cause)


def checked_amount(value: object, what: str) -> float:
    """Convert a value to a float that is finite and not negative."""
    try:
        amount = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise BadFile(f"the {what} {shown(value)} is not a number") from None
    if not 0 <= amount < math.inf:
        raise BadFile(f"the {what} {shown(value)} must be finite and not negative")
    return amount
