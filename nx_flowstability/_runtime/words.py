"""Counts with their nouns, for messages."""

from typing import SupportsInt


def count_phrase(number: SupportsInt, noun: str) -> str:
    """The number and its noun, as in ``1 node``, ``2,000 nodes`` and ``3 communities``."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"
