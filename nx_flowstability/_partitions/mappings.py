"""A partition as a user gives it: a mapping, a list of sets, or a sequence of labels."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._runtime.arrays import Ints
from .._runtime.checks import is_absent


def as_mapping(partition: Any) -> dict[Hashable, Hashable]:
    """Node → community. In a sequence of labels the nodes are 0, 1, …

    Nodes whose label is None, NaN, masked or ``pandas.NA`` are one community.
    """
    if hasattr(partition, "items"):
        pairs = partition.items()
    elif _are_communities(parts := list(partition)):
        pairs = ((node, label) for label, nodes in enumerate(parts) for node in nodes)
    else:
        pairs = enumerate(parts)
    mapping: dict[Hashable, Hashable] = {}
    for node, label in pairs:
        if type(label) is not int:
            label = _checked_label(node, label)
        if mapping.setdefault(node, label) != label:
            raise ValueError(f"Node {node!r} is in two communities.")
    return mapping


def _are_communities(parts: list[Any]) -> bool:
    """Tuples may also be labels, such as (forward, backward). Those are alike, and share items."""
    if not all(isinstance(part, Iterable) and not isinstance(part, str | bytes) for part in parts):
        return False
    if not all(isinstance(part, tuple) and len(part) == len(parts[0]) for part in parts):
        return True
    return len({item for part in parts for item in part}) == sum(map(len, parts))


def _checked_label(node: Hashable, label: Any) -> Hashable:
    if is_absent(label):
        return None
    if not isinstance(label, Hashable):
        raise TypeError(
            f"The community of node {node!r} is a {type(label).__name__}, not a label. A partition "
            "is a mapping from node to label, a list of sets of nodes, or a sequence of labels."
        )
    return label if label == label else None


def labels_for(nodes: Sequence[Hashable], partition: Any) -> Ints:
    """Labels 0, 1, … for ``nodes``, which must be just those of the partition."""
    mapping, known = as_mapping(partition), set(nodes)
    for node in (*nodes, *mapping):
        if node not in mapping or node not in known:
            raise ValueError(
                f"Node {node!r} is in only one of the two. Partitions that are compared, and "
                "their network, must have the same nodes."
            )
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(mapping[v], len(numbers)) for v in nodes], dtype=np.int64)
