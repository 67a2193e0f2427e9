"""Nodes as JSON values that come back equal."""

import json
import math
import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np

_DEEPEST = 32  # tuples within tuples
_EXACT = 2**53  # beyond this, many JSON readers round an integer


def encode_node(node: Hashable) -> Any:
    """The JSON value of a node, or a ValueError if none would come back equal to it."""
    try:
        value = _encoded(node, _DEEPEST)
        # Two of the same in a set are one: this tests the hash as well.
        if len({node, decode_node(value)}) == 1:
            return value
    except TypeError:
        pass
    raise ValueError(
        f"The node {reprlib.repr(node)}, of type {type(node).__name__}, cannot be saved: nodes "
        f"must be strings, integers, floats other than NaN, or tuples of them up to {_DEEPEST} "
        "deep. Relabel the nodes, or pickle the result."
    )


def decode_node(value: Any, depth: int = _DEEPEST) -> Hashable:
    """The node that a JSON value stands for. A TypeError says that there is none."""
    match value:
        case str() | int():
            return value
        case float() if not math.isnan(value):
            return value
        case list() if depth:
            return tuple(decode_node(part, depth - 1) for part in value)
        case {"float": "inf" | "-inf" as text}:
            return float(text)
    return decode_integer(value)


def encode_integer(number: int) -> int | dict[str, str]:
    """Large ones in hexadecimal, on which Python sets no limit of length."""
    return number if abs(number) <= _EXACT else {"int": hex(number)}


def decode_integer(value: Any) -> int:
    """The inverse of :func:`encode_integer`, with a TypeError for anything else."""
    if type(value) is int:
        return value
    try:
        return int(value["int"], 16)
    except (KeyError, ValueError):
        raise TypeError from None


def _encoded(node: Any, depth: int) -> Any:
    if isinstance(node, str):
        # A trip through JSON drops a subclass, and shows surrogates that it would join.
        return node if type(node) is str and node.isascii() else json.loads(json.dumps(node))
    if isinstance(node, bool | np.bool_):
        return bool(node)
    if isinstance(node, int | np.integer) and not isinstance(node, np.timedelta64):
        return encode_integer(int(node))
    if isinstance(node, float | np.floating):
        return float(node) if math.isfinite(node) else {"float": str(float(node))}
    if isinstance(node, tuple) and depth:
        return [_encoded(part, depth - 1) for part in node]
    raise TypeError
