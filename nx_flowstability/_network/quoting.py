"""Quoting a user's data in a message, which stays within a few lines whatever the data hold."""

from collections.abc import Iterable
from itertools import islice

MAX_QUOTED_CHARS = 60
_MAX_QUOTED_VALUES = 20


def quote(value: object) -> str:
    """Quote a value for a message: shortened, with control characters escaped."""
    text = str(value)
    if len(text) > MAX_QUOTED_CHARS:
        text = text[:MAX_QUOTED_CHARS] + "..."
    return repr(text)


def quote_all(values: Iterable[object]) -> str:
    """Quote the first few of several values, with commas between them."""
    return ", ".join(quote(value) for value in islice(values, _MAX_QUOTED_VALUES))
