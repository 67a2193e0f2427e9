"""Convert the ``known`` and ``previous`` arguments to an array with a label for each node.

Both are partial partitions. Their labels become 0, 1, …, and a node without one gets −1. The
networkx functions, the igraph adapter and the command all resolve them here.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._network.weights import type_mismatch_hint
from .._runtime.arrays import Ints
from .partition_input import read_partition
from .vertices import is_clustering, is_igraph, vertex_names

_NO_LABEL = -1
_MAX_NODES_FOR_HINT = 20  # each node that is tried for an error's hint may cost a pass over all


def known_labels(known: Any, nodes: Sequence[Hashable], G: Any = None) -> Ints | None:
    """The known labels of the ``nodes``, of shape (n,), or None if no label is known.

    ``known`` is None, a mapping, a list of sets, or the name of a node attribute of the user's
    graph ``G``. For an igraph graph it may also be a sequence with a label for each vertex, and
    it may call the vertices by their names. A node that is not in the graph raises a ValueError.
    """
    if known is None:
        return None
    if isinstance(known, str):
        known = _attribute_values(G, nodes, known)
    elif is_igraph(G) and _is_membership(known):
        if len(known) != len(nodes):
            raise ValueError(
                f"known has {len(known):,} labels for {len(nodes):,} vertices. Give None "
                "for those that are not known, or a mapping."
            )
        known = dict(enumerate(known))
    label_of_node = labels_by_node(known, "known")
    if not label_of_node:
        return None

    # Vertices go by their indices, unless some key is not one.
    if is_igraph(G) and not label_of_node.keys() <= set(nodes):
        nodes = next(iter(vertex_names(G)), nodes)

    graph_nodes = set(nodes)
    for node in label_of_node:
        if node not in graph_nodes:
            hint = type_mismatch_hint(node, nodes)
            raise ValueError(f"known has a label for {node!r}, which is not in the graph.{hint}")
    return _label_array(label_of_node, nodes)


def previous_labels(previous: Any, nodes: Sequence[Hashable], G: Any = None) -> Ints | None:
    """The labels of the ``nodes`` in an earlier partition, of shape (n,), or None without one.

    Nodes that have left the network since are ignored. The vertices of an igraph graph ``G`` are
    matched by name where that is possible, since indices shift as vertices go.
    """
    if previous is None:
        return None
    namings = vertex_names(G) if is_igraph(G) else []
    if is_igraph(G):
        if is_clustering(previous) and not namings:
            previous = previous.membership
        if _is_membership(previous):
            previous = dict(enumerate(previous))
    label_of_node = labels_by_node(previous, "previous")
    if namings and not label_of_node.keys().isdisjoint(namings[0]):
        nodes = namings[0]
    check_shares_nodes(label_of_node, nodes, "the graph")
    return _label_array(label_of_node, nodes)


def _attribute_values(G: Any, nodes: Sequence[Hashable], name: str) -> dict[Hashable, Any]:
    """Each node's value of the attribute that ``known`` names, or None where it has none."""
    values = {}
    if isinstance(G, nx.Graph):
        values = {node: G.nodes[node].get(name) for node in nodes}
    elif is_igraph(G) and name in G.vs.attributes():
        return dict(enumerate(G.vs[name]))
    if not labels_by_node(values, "known"):
        raise ValueError(f"known={name!r} names an attribute that no node has.")
    return values


def _is_membership(partition: Any) -> bool:
    """Whether it is a sequence with a label for each vertex, and not one of communities."""
    if not isinstance(partition, list | tuple | np.ndarray):
        return False
    return not any(isinstance(item, set | frozenset | list) for item in partition)


def labels_by_node(partition: Any, name: str) -> dict[Hashable, Hashable]:
    """A mapping from node to label, for the nodes whose label is not None.

    The nodes of an igraph clustering are its vertices' names, or else their indices. Error
    messages call the argument ``name``.
    """
    if is_clustering(partition):
        namings = vertex_names(partition.graph)
        nodes = namings[0] if namings else range(partition.graph.vcount())
        partition = {
            nodes[vertex]: label
            for label, community in enumerate(partition)
            for vertex in community
        }
    label_of_node, _ = read_partition(partition, name)
    return {node: label for node, label in label_of_node.items() if label is not None}


def check_shares_nodes(
    previous: Mapping[Hashable, Any], nodes: Sequence[Hashable], description: str
) -> None:
    """Raise a ValueError if ``previous`` has none of the ``nodes``, which are ``description``'s."""
    if not nodes or not previous.keys().isdisjoint(nodes):
        return
    hint = "" if previous else " It is empty: give None."
    for node in list(previous)[:_MAX_NODES_FOR_HINT]:
        hint = type_mismatch_hint(node, nodes)
        if hint:
            break
    raise ValueError(f"previous shares no node with {description}.{hint}")


def _label_array(label_of_node: Mapping[Hashable, Hashable], nodes: Sequence[Hashable]) -> Ints:
    """The labels of the ``nodes``, of shape (n,), numbered in the order of first appearance."""
    number_of_label: dict[Hashable, int] = {}
    numbers = []
    for node in nodes:
        if node in label_of_node:
            numbers.append(number_of_label.setdefault(label_of_node[node], len(number_of_label)))
        else:
            numbers.append(_NO_LABEL)
    return np.array(numbers, dtype=np.int64)
