"""What a caller already knows, as labels for the nodes of a network."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._network.weights import type_mismatch_hint
from .._runtime.arrays import Ints
from .partition_input import read_partition
from .vertices import is_igraph, vertex_names

Attribute = Callable[[str], Sequence[Any]]  # each node's value, or None


def known_labels(known: Any, nodes: Sequence[Hashable], attribute: Attribute) -> Ints | None:
    """From a mapping, a list of sets or the name of a node attribute. None if none is known."""
    if isinstance(known, str):
        mapping = labels_by_node(dict(zip(nodes, attribute(known), strict=True)), "known")
        if not mapping:
            raise ValueError(f"known={known!r} names an attribute that no node has.")
    else:
        mapping = {} if known is None else labels_by_node(known, "known")
    present = set(nodes)
    for node in (node for node in mapping if node not in present):
        hint = type_mismatch_hint(node, nodes)
        raise ValueError(f"known has a label for {node!r}, which is not in the graph.{hint}")
    return _numbered(mapping, nodes) if mapping else None


def previous_labels(previous: Any, nodes: Sequence[Hashable]) -> Ints | None:
    """Nodes that have gone since are ignored."""
    if previous is None:
        return None
    mapping = labels_by_node(previous, "previous")
    check_shared(mapping, nodes, "the graph")
    return _numbered(mapping, nodes)


def labels_by_node(partition: Any, name: str) -> dict[Hashable, Hashable]:
    """Node → label, for the nodes that have one. A clustering's are its names, or else indices."""
    if is_igraph(getattr(partition, "graph", None)):
        nodes = next(iter(vertex_names(partition.graph)), range(partition.graph.vcount()))
        partition = {nodes[i]: label for label, part in enumerate(partition) for i in part}
    mapping = read_partition(partition, name)[0]
    return {node: label for node, label in mapping.items() if label is not None}


def check_shared(previous: Mapping[Hashable, Any], nodes: Sequence[Hashable], what: str) -> None:
    """Raise a ValueError if an earlier partition is of altogether other nodes."""
    if nodes and previous.keys().isdisjoint(nodes):
        hints = (type_mismatch_hint(node, nodes) for node in list(previous)[:20])
        cause = next(filter(None, hints), "" if previous else " It is empty: give None.")
        raise ValueError(f"previous shares no node with {what}.{cause}")


def _numbered(mapping: Mapping[Hashable, Hashable], nodes: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    labels = [numbers.setdefault(mapping[v], len(numbers)) if v in mapping else -1 for v in nodes]
    return np.array(labels, dtype=np.int64)
