"""Parsing a file's amounts and whole numbers, and detecting their decimal mark."""

import math
import re
from collections.abc import Iterable
from typing import Any

from .._network.columns.number_syntax import NUMBER_PATTERNS, TO_PYTHON_SYNTAX, is_number
from .._network.quoting import quote
from .messages import BadFile, option_hint


def detect_decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that is valid under only one, or None."""
    for text in texts:
        if "." in text or "," in text:
            valid_marks = [mark for mark in ".," if NUMBER_PATTERNS[mark].fullmatch(text)]
            if len(valid_marks) == 1:
                return valid_marks[0]
    return None


def parse_amount(text: str, decimal_mark: str | None, delimiter: str, role: str) -> float:
    """Parse a table's cell as a weight or an error. ``role`` says which, for messages.

    An unknown decimal mark is taken to be a point, unless that could be wrong by a factor of 1000.
    """
    if not decimal_mark:
        # Semicolons are the delimiter in the countries that write a thousand as 1.000.
        is_ambiguous = "," in text or (delimiter == ";" and "." in text)
        if is_ambiguous and is_number(text):
            with_point = float(text.translate(TO_PYTHON_SYNTAX["."]))
            with_comma = float(text.translate(TO_PYTHON_SYNTAX[","]))
            cause = f"{quote(text)} could be {with_point:.15g} or {with_comma:.15g}"
            raise BadFile(f"{cause}; give {option_hint('decimal', '.', ',')}", settled_by="decimal")
        decimal_mark = "."

    if NUMBER_PATTERNS[decimal_mark].fullmatch(text):
        return to_amount(text.translate(TO_PYTHON_SYNTAX[decimal_mark]), role)
    cause = f"the {role} {quote(text)} is not a number"
    if is_number(text):
        cause += f" where the decimal mark is {decimal_mark!r}"
        cause += "; write all numbers with the same mark"
    raise BadFile(cause)


def to_amount(value: Any, role: str, line: int | None = None) -> float:
    """Convert a value with ``float``, and refuse it unless it is finite and not negative."""
    try:
        amount = float(value)
    except (TypeError, ValueError, OverflowError):
        raise BadFile(f"the {role} {quote(value)} is not a number", line) from None
    if not 0 <= amount < math.inf:
        cause = f"the {role} {quote(value)} must be finite and not negative"
        if role == "weight" and amount < 0:
            cause += ". To leave such edges out, delete them or set their weights to 0"
        raise BadFile(cause, line)
    return amount


def parse_whole_number(token: str) -> int:
    """Parse a count or a node's number. Up to 18 digits are allowed, which fit an int64."""
    if not re.fullmatch(r"[0-9]{1,18}", token):
        raise BadFile(f"{quote(token)} should be a whole number")
    return int(token)
