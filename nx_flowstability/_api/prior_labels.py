"""Convert the ``known`` and ``previous`` arguments to an array with a label for each node.

Both are partial partitions. Their labels become 0, 1, …, and a node without one gets −1. The
networkx functions, the igraph adapter and the command all resolve them here, in three steps:

1. Read the form that the user holds as a mapping (``label_forms.py``).
2. Drop the labels that mean "unknown" (``label_marks.py``).
3. Match the mapping's keys to the nodes. A *naming* is one way to: a key for each node. The
   vertices of an igraph graph have their indices and their names, and the entries of an array may
   stand for the nodes 0, 1, … or for a networkx graph's nodes in order.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._network.weights import type_mismatch_hint
from .._runtime.arrays import Ints
from .label_forms import attribute_labels, clustering_of, read_labels_of_nodes
from .label_marks import warn_of_lookalike_labels, without_unknown
from .vertices import is_igraph, vertex_names

_NO_LABEL = -1
_MAX_NODES_FOR_HINT = 20  # each node that is tried for an error's hint may cost a pass over all

Naming = Sequence[Hashable]


def known_labels(known: Any, nodes: Sequence[Hashable], G: Any = None) -> Ints | None:
    """The known labels of the ``nodes``, of shape (n,), or None if no label is known.

    ``known`` is None, any form of ``read_labels_of_nodes``, or the name of a node attribute of the
    user's graph ``G``. A node that is not in the graph raises a ValueError.
    """
    if known is None:
        return None
    if isinstance(known, str):
        labels = without_unknown(attribute_labels(G, nodes, known), nodes, "known")
        if not labels:
            raise ValueError(f"known={known!r} names an attribute that no node has.")
        namings = [nodes]
    else:
        labels, namings = _read_with_namings(known, nodes, G, "known")
    if not labels:
        return None
    warn_of_lookalike_labels(labels.values(), "known")

    naming = max(namings, key=lambda naming: len(labels.keys() & set(naming)))
    keys = set(naming)
    for node in labels:
        if node not in keys:
            hint = type_mismatch_hint(node, naming)
            raise ValueError(f"known has a label for {node!r}, which is not in the graph.{hint}")
    return _label_array(labels, naming)


def previous_labels(previous: Any, nodes: Sequence[Hashable], G: Any = None) -> Ints | None:
    """The labels of the ``nodes`` in an earlier partition, of shape (n,), or None without one.

    Nodes that have left the network since are ignored. If several namings fit, as when an igraph
    graph's names are 0, 1, … out of order, the edges decide.
    """
    if previous is None:
        return None
    labels, namings = _read_with_namings(previous, nodes, G, "previous")
    warn_of_lookalike_labels(labels.values(), "previous")
    namings = [naming for naming in namings if not labels.keys().isdisjoint(naming)] or namings
    check_shares_nodes(labels, namings[0], "the graph")

    best, *rivals = (_label_array(labels, naming) for naming in namings)
    for rival in rivals:
        if _fits_edges_better(rival, best, _edge_positions(G, nodes)):
            best = rival
    return best


def labels_by_node(
    partition: Any, name: str, nodes: Sequence[Hashable] | None = None
) -> dict[Hashable, Hashable]:
    """A mapping from node to label, for the nodes that have one. Messages call it ``name``.

    With the ``nodes`` that it is to be matched to, the partition is read as ``previous`` is.
    Without them, only None means "no label".
    """
    labels = read_labels_of_nodes(partition, [] if nodes is None else [nodes], name)
    if nodes is not None:
        return without_unknown(labels, nodes, name)
    return {node: label for node, label in labels.items() if label is not None}


def _read_with_namings(
    partition: Any, nodes: Sequence[Hashable], G: Any, name: str
) -> tuple[dict[Hashable, Hashable], list[Naming]]:
    """The labels that a partition gives, and the namings that its keys may be in, likeliest first.

    ``name`` is "known" or "previous".
    """
    namings: list[Naming] = [nodes]
    if is_igraph(G):
        partition, namings = _vertex_namings(partition, nodes, G, name)
    labels = read_labels_of_nodes(partition, namings, name)

    is_array = getattr(labels, "is_array", False)
    if is_array and is_igraph(G):
        namings = [nodes]
        if name == "known" and len(labels) != len(nodes):
            raise ValueError(
                f"known has {len(labels):,} labels for {len(nodes):,} vertices. Give None "
                "for those that are not known, or a mapping."
            )
    elif is_array and isinstance(G, nx.Graph) and len(labels) == len(nodes):
        position = {node: i for i, node in enumerate(G)}
        positions = [position[node] for node in nodes]
        if positions != list(nodes):
            namings = [nodes, positions] if labels.keys() == position.keys() else [positions, nodes]

    fullest = max(namings, key=lambda naming: sum(key in labels for key in naming))
    return without_unknown(labels, fullest, name), namings


def _vertex_namings(
    partition: Any, indices: Sequence[Hashable], graph: Any, name: str
) -> tuple[Any, list[Naming]]:
    """The partition, and the namings of the vertices of an igraph ``graph`` that it may use."""
    names: list[Naming] = list(vertex_names(graph))
    clustering = clustering_of(partition)
    if clustering is None:
        # Known vertices are of this graph. An earlier graph's indices shift as vertices go.
        return partition, [indices, *names] if name == "known" else [*names, indices]
    if names and vertex_names(clustering.graph):
        return clustering, names
    return dict(enumerate(clustering.membership)), [indices]


def _edge_positions(G: Any, nodes: Sequence[Hashable]) -> Ints:
    """The edges of a networkx or igraph graph as positions in ``nodes``, of shape (m, 2)."""
    if is_igraph(G):
        edges = G.get_edgelist()
    else:
        position = {node: i for i, node in enumerate(nodes)}
        edges = [(position[source], position[target]) for source, target in G.edges()]
    return np.array(edges, dtype=np.int64).reshape(-1, 2)


def _fits_edges_better(rival: Ints, labels: Ints, edges: Ints) -> bool:
    """Whether ``rival`` has more ``edges`` within communities, among the nodes that both label."""
    is_labelled = (rival != _NO_LABEL) & (labels != _NO_LABEL)
    sources, targets = edges[is_labelled[edges].all(axis=1)].T
    n_within_rival = np.count_nonzero(rival[sources] == rival[targets])
    return bool(n_within_rival > np.count_nonzero(labels[sources] == labels[targets]))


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
