"""The syntax of numbers that have a decimal point or a decimal comma, and perhaps digit grouping.

Whichever of the two is not the decimal mark may separate thousands, as in 1,234.5 and 1.234,5.
"""

import re

# Apostrophes and spaces of several widths separate thousands under either decimal mark.
_GROUP_SEPARATORS = "' ’\u00a0\u202f\u2009"


def _number_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    """The pattern of a number with these marks."""
    integer = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands_mark}{_GROUP_SEPARATORS}]\d{{3}})+)"
    mantissa = rf"(?:{integer}(?:[{decimal_mark}]\d*)?|[{decimal_mark}]\d+)"
    return re.compile(rf"[+-]?{mantissa}(?:[eE][+-]?\d+)?", re.ASCII)


# Both are keyed by the decimal mark. The second holds tables for str.translate.
NUMBER_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
TO_PYTHON_SYNTAX = {
    ".": str.maketrans(".", ".", "," + _GROUP_SEPARATORS),
    ",": str.maketrans(",", ".", "." + _GROUP_SEPARATORS),
}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(text) for pattern in NUMBER_PATTERNS.values())
