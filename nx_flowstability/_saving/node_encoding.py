"""Nodes as JSON values that come back equal."""

import json
import math
import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np

_MAX_TUPLE_DEPTH = 32  # far beyond any real node, and far below Python's recursion limit
MAX_EXACT_INTEGER = 2**53  # many JSON readers hold numbers as float64, and round larger ones


def encode_node(node: Hashable) -> Any:
    """The JSON value of a node, or a ValueError if none would come back equal to it."""
    try:
        value = _to_json_value(node, _MAX_TUPLE_DEPTH)
        # The two are one member of a set only if they are equal and have the same hash.
        if len({node, decode_node(value)}) == 1:
            return value
    except TypeError:
        pass
    raise ValueError(
        f"The node {reprlib.repr(node)}, of type {type(node).__name__}, cannot be saved: nodes "
        f"must be strings, integers, floats other than NaN, or tuples of them up to "
        f"{_MAX_TUPLE_DEPTH} deep. Relabel the nodes, or pickle the result."
    )


def decode_node(value: Any, max_depth: int = _MAX_TUPLE_DEPTH) -> Hashable:
    """The node that a JSON value stands for. A TypeError says that there is none."""
    match value:
        case str() | int():
            return value
        case float() if not math.isnan(value):
            return value
        case list() if max_depth > 0:
            return tuple(decode_node(part, max_depth - 1) for part in value)
        case {"float": "inf" | "-inf" as text}:
            return float(text)
    return decode_integer(value)


def encode_integer(number: int) -> int | dict[str, str]:
    """An integer's JSON value. A large one is in hexadecimal, as Python limits decimal digits."""
    return number if abs(number) <= MAX_EXACT_INTEGER else {"int": hex(number)}


def decode_integer(value: Any) -> int:
    """The inverse of :func:`encode_integer`, with a TypeError for anything else."""
    if type(value) is int:
        return value
    try:
        return int(value["int"], 16)
    except (KeyError, ValueError):
        raise TypeError from None


def _to_json_value(node: Any, max_depth: int) -> Any:
    """The JSON value for a node, or a TypeError if its type has none."""
    if isinstance(node, str):
        if type(node) is str and node.isascii():
            return node
        # Give the string as it would be read back: without its subclass, and with any pair of
        # surrogates joined into one character.
        return json.loads(json.dumps(node))
    if isinstance(node, bool | np.bool_):
        return bool(node)
    if isinstance(node, int | np.integer) and not isinstance(node, np.timedelta64):
        return encode_integer(int(node))
    if isinstance(node, float | np.floating):
        return float(node) if math.isfinite(node) else {"float": str(float(node))}
    if isinstance(node, tuple) and max_depth > 0:
        return [_to_json_value(part, max_depth - 1) for part in node]
    raise TypeError
