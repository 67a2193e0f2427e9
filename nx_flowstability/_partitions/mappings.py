"""Converting between arrays of labels and the forms in which users hold a partition.

Those are a mapping from node to label, a list of sets of nodes as in networkx, and a sequence of
labels for the nodes 0, 1, …
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._runtime.arrays import Ints, Labels
from .._runtime.checks import is_absent


def as_sets(nodes: Sequence[Hashable], labels: Ints | Labels) -> list[set[Any]]:
    """The set of nodes for each label from 0, where ``labels[i]`` is the label of ``nodes[i]``."""
    by_label = np.argsort(labels, kind="stable").tolist()
    sorted_nodes = [nodes[i] for i in by_label]
    bounds = [0, *np.bincount(labels).cumsum().tolist()]
    return [set(sorted_nodes[start:end]) for start, end in pairwise(bounds)]


def as_mapping(partition: Any) -> dict[Hashable, Hashable]:
    """A dict from node to label, for a partition in any of the three forms.

    Nodes whose label is None, NaN, masked or ``pandas.NA`` are one community, with the label None.
    """
    return mapping_from_pairs(_node_label_pairs(partition))


def mapping_from_pairs(pairs: Iterable[tuple[Hashable, Any]]) -> dict[Hashable, Hashable]:
    """A dict from (node, label) pairs, with None for a missing label. A pair may be repeated."""
    mapping: dict[Hashable, Hashable] = {}
    for node, label in pairs:
        if type(label) is not int:  # the usual case needs no check
            label = _normalise_label(node, label)
        first_label = mapping.setdefault(node, label)
        if first_label != label:
            raise ValueError(f"Node {node!r} is in two communities: {first_label!r} and {label!r}.")
    return mapping


def labels_for(nodes: Sequence[Hashable], partition: Any) -> Ints:
    """The labels of ``nodes`` in order of first appearance, for a partition in any form.

    Raises a ValueError unless the partition has exactly these nodes.
    """
    mapping = as_mapping(partition)
    node_set = set(nodes)
    for node in (*nodes, *mapping):
        if node not in mapping or node not in node_set:
            raise ValueError(
                f"Node {node!r} is in only one of the two: a partition and its network must have "
                "the same nodes."
            )

    # A label that is seen for the first time gets the next number.
    number_of: dict[Hashable, int] = {}
    numbers = [number_of.setdefault(mapping[node], len(number_of)) for node in nodes]
    return np.array(numbers, dtype=np.int64)


def is_label_sequence(partition: Any) -> bool:
    """Whether a partition, which is no iterator, has the form of a label for node 0, 1, …"""
    return not hasattr(partition, "items") and not _are_communities(list(partition))


def _node_label_pairs(partition: Any) -> Iterable[tuple[Hashable, Any]]:
    """Each node with its label, for a partition in any of the three forms."""
    if hasattr(partition, "items"):
        return partition.items()
    items = list(partition)
    if _are_communities(items):
        return ((node, label) for label, nodes in enumerate(items) for node in nodes)
    return enumerate(items)


def _are_communities(items: list[Any]) -> bool:
    """Whether the items of a sequence are collections of nodes, and not labels."""
    are_collections = all(
        isinstance(item, Iterable) and not isinstance(item, str | bytes) for item in items
    )
    if not are_collections:
        return False

    # Tuples of one length may also be labels, such as (forward, backward). Those repeat their
    # values, while communities share no node.
    are_equally_long_tuples = all(
        isinstance(item, tuple) and len(item) == len(items[0]) for item in items
    )
    if not are_equally_long_tuples:
        return True
    distinct_values = {value for item in items for value in item}
    return len(distinct_values) == sum(map(len, items))


def _normalise_label(node: Hashable, label: Any) -> Hashable:
    """The ``label`` of ``node``, or None if it is missing. One that is unhashable is refused."""
    if is_absent(label):
        return None
    if not isinstance(label, Hashable):
        raise TypeError(
            f"The community of node {node!r} is a {type(label).__name__}, not a label. A partition "
            "is a mapping from node to label, a list of sets of nodes, or a sequence of labels."
        )
    equals_itself = label == label  # NaN does not
    return label if equals_itself else None
