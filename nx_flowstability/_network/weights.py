"""Weights and errors: any kind of real number, finite and not negative."""

from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from typing import Any

import numpy as np

from .._runtime.arrays import Floats, sum_by
from .._runtime.checks import as_float, is_absent
from .._runtime.warn import warn


def as_amounts(values: Any, missing: float, owner: Callable[[int], str]) -> Floats:
    """Convert a list or an array, with ``missing`` for None, ``pandas.NA`` and masked entries.

    ``owner(i)`` says whose the i-th value is, if it is bad.
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        amounts = np.ma.filled(values.astype(np.float64), missing)
    elif set(map(type, values)) <= {float, np.float64}:
        amounts = np.array(values, dtype=np.float64)
    else:
        amounts = np.array([as_float(value, missing) for value in values], dtype=np.float64)
    bad = np.flatnonzero(~(np.isfinite(amounts) & (amounts >= 0)))
    if bad.size:
        shown = value.item() if isinstance(value := values[bad[0]], np.generic) else value
        raise ValueError(f"{owner(int(bad[0]))} is {shown!r}: it must be a finite number ≥ 0.")
    return amounts


def node_amounts(
    given: Any, name: str, nodes: Sequence[Hashable], data: Iterable, by_position: bool = False
) -> Floats:
    """One amount for each node, from the argument called ``name``, 0 where there is none.

    ``given`` is None, a key of each node's ``data``, a mapping or a Series from nodes, or, where
    nodes have positions, a sequence. A Series may repeat a node, whose values add up.
    """
    if given is None:
        return np.zeros(len(nodes))
    values: Any
    if isinstance(given, str):
        values = [attributes.get(given) for attributes in data]
        if nodes and all(map(is_absent, values)):
            if not given == name == "error":
                raise ValueError(f"{name}={given!r}, but no node has that attribute.")
            warn(
                "No node has an 'error' attribute, so no outgoing link counts as missing, as in "
                "flow_stability. Set the attribute or pass error=."
            )
    elif hasattr(given, "items"):
        return _summed_by_node(list(given.items()), name, nodes)
    elif by_position and np.iterable(given) and not isinstance(given, Set):
        values = given if isinstance(given, np.ndarray) and given.ndim == 1 else list(given)
        if len(values) != len(nodes):
            raise ValueError(f"{name} has {len(values)} values for {len(nodes)} nodes.")
    else:
        other = "a sequence with one value for each node" if by_position else "an attribute name"
        kind = type(given).__name__
        raise TypeError(f"{name} must be a mapping from nodes or {other}, not {kind}.")
    return as_amounts(values, 0.0, lambda i: f"The {name} of node {nodes[i]!r}")


def _summed_by_node(pairs: list[tuple[Any, Any]], name: str, nodes: Sequence[Hashable]) -> Floats:
    known = {node: place for place, node in enumerate(nodes)}
    for key, _ in pairs:
        if key not in known:
            hint = type_mismatch_hint(key, nodes)
            raise ValueError(f"{name} has the key {key!r}, which is not a node.{hint}")
    keys, values = [key for key, _ in pairs], [value for _, value in pairs]
    amounts = as_amounts(values, 0.0, lambda i: f"The {name} of node {keys[i]!r}")
    sums = sum_by(np.array([known[key] for key in keys], dtype=np.int64), amounts, len(nodes))
    return as_amounts(sums, 0.0, lambda i: f"The total {name} of node {nodes[i]!r}")


def no_such_weight(weight: Any, existing: Any) -> ValueError:
    """The error for a ``weight`` that names no edge attribute."""
    names = ", ".join(sorted(map(repr, existing))) or "none"
    return ValueError(f"No edge has the attribute {weight!r}. The edge attributes are: {names}.")


def type_mismatch_hint(name: Any, names: Iterable[Any], what: str = "node") -> str:
    """A sentence for an error about ``"7"`` where there is ``7``, or else nothing."""
    alike = [other for other in names if str(other) == str(name)]
    return f" There is a {what} {alike[0]!r}, of another type." if alike else ""
