"""A partition as networkx gives it."""

from collections.abc import Hashable, Sequence
from typing import Any

from .._runtime.arrays import Ints, Labels


def as_sets(nodes: Sequence[Hashable], labels: Ints | Labels) -> list[set[Any]]:
    """The nodes with each label, from 0."""
    communities: list[set[Any]] = [set() for _ in range(labels.max(initial=-1) + 1)]
    for node, label in zip(nodes, labels.tolist(), strict=True):
        communities[label].add(node)
    return communities
