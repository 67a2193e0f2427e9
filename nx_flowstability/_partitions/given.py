"""A partition as a user gives it: a mapping, a list of sets, or a sequence of labels."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._runtime.arrays import Ints


def as_mapping(partition: Any) -> dict[Hashable, Hashable]:
    """Node → community. In a sequence of labels the nodes are 0, 1, …"""
    if hasattr(partition, "items"):
        return dict(partition.items())
    parts = list(partition)
    if not all(isinstance(part, set | frozenset | list) for part in parts):
        return dict(enumerate(parts))
    mapping: dict[Hashable, Hashable] = {}
    for label, nodes in enumerate(parts):
        for node in nodes:
            if mapping.setdefault(node, label) != label:
                raise ValueError(f"Node {node!r} is in two communities.")
    return mapping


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
