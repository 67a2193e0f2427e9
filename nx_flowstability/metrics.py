"""Comparing partitions and rankings."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._partitions import information
from ._runtime.arrays import Ints

__all__ = ["nmi", "nvi"]


def nmi(one: Any, other: Any) -> float:
    """Normalised mutual information: mutual information over the larger entropy.

    This is the paper's measure. scikit-learn divides by the mean entropy unless told otherwise,
    and so gives higher values.

    Parameters
    ----------
    one, other : partition
        Of the same nodes. Each is a mapping or Series from node to community, a list of sets
        of nodes, or a sequence with the community of node 0, 1, …

    Returns
    -------
    float
        From 0 for independent partitions to 1 for equal ones.

    Examples
    --------
    >>> round(nmi({"a": 0, "b": 0, "c": 1, "d": 1}, [{"a"}, {"b"}, {"c"}, {"d"}]), 3)
    0.5
    """
    return information.nmi(*_aligned(one, other))


def nvi(one: Any, other: Any) -> float:
    """Normalised variation of information: the variation of information over log N.

    Parameters
    ----------
    one, other : partition
        As for :func:`nmi`.

    Returns
    -------
    float
        From 0 for equal partitions to 1 for one community against single nodes.

    Examples
    --------
    >>> nvi([0, 0, 1, 1], [0, 0, 0, 0])
    0.5
    """
    return float(information.nvi_matrix(_aligned(one, other))[0, 1])


def _as_mapping(partition: Any) -> dict[Hashable, Hashable]:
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


def _labels_of(partition: Mapping[Hashable, Hashable], nodes: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(partition[v], len(numbers)) for v in nodes], dtype=np.int64)


def _aligned(one: Any, other: Any) -> tuple[Ints, Ints]:
    one, other = _as_mapping(one), _as_mapping(other)
    for node in (*one, *other):
        if node not in one or node not in other:
            raise ValueError(f"Node {node!r} is in only one of the two partitions.")
    return _labels_of(one, one), _labels_of(other, one)
