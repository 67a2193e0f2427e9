"""Convert a graph and a partition of it, from this library or another, to a network and labels.

A partition may be a list of sets, a mapping from node to label, a table of nodes, an igraph
``VertexClustering``, or a result of ours.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._analysis.partition_tables import NamedPartition
from .._network.column_table import is_frame
from .._network.convert import is_edge_table, to_network
from .._network.network import Network
from .._partitions.mappings import as_mapping, labels_for
from .._result.community_result import CommunityResult
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Ints
from .label_tables import labels_from_frame
from .vertices import is_clustering, is_igraph, nodes_of_vertices, vertex_names, vertex_names_among


class PartitionedNetwork(NamedTuple):
    """A network with its communities, in the user's order and under the user's names."""

    network: Network
    labels: Ints  # (n,): each node's community, numbered 0, 1, … without gaps
    names: list[Hashable]  # the user's name for each label: an index in a list, or a mapped value
    n_listed: int  # the length of a list or a clustering, empty communities included; else 0

    def named_partition(self) -> NamedPartition:
        return NamedPartition(self.network, self.labels, self.names)


def read_partitioned_network(
    G: Any, communities: Any, weight: Any = "weight", error: Any = None, in_error: Any = None
) -> PartitionedNetwork:
    """Validate a networkx graph, an igraph graph or a matrix, with a partition of its nodes.

    The arguments are as the user gave them. The nodes of an igraph graph are its indices, or its
    names if the partition uses those.
    """
    if is_igraph(G):
        # This import loads igraph, so it waits until there is an igraph graph.
        from .._network.convert_igraph import igraph_to_network

        network = igraph_to_network(G, weight, error, in_error)
    else:
        network = to_network(G, weight, error, in_error)

    communities = plain_partition(communities)
    if is_frame(communities):
        namings = [network.nodes, *(vertex_names(G) if is_igraph(G) else [])]
        communities = labels_from_frame(communities, namings, "communities")
    labels = _labels_of_sets(network.nodes, communities)
    if labels is not None:
        return PartitionedNetwork(network, labels, list(range(len(communities))), len(communities))

    if is_clustering(communities):
        nodes = nodes_of_vertices(communities.graph, G, network)
        label_of_node = dict(zip(nodes, communities.membership, strict=True))
        n_listed = len(communities)
    else:
        label_of_node, n_listed = read_partition(communities)
        if is_igraph(G) and label_of_node.keys() != set(network.nodes):
            network = _with_vertex_names(network, G, label_of_node)
        elif is_edge_table(G):
            network = _with_nodes_without_rows(network, label_of_node)

    labels, names = _number_communities(network.nodes, label_of_node)
    return PartitionedNetwork(network, labels, names, n_listed)


def plain_partition(communities: Any) -> Any:
    """The selected communities of a result of ours, as a list of sets. Others stay as they are."""
    if isinstance(communities, CommunityResult):
        return list(communities)
    if isinstance(communities, FlowStabilityResult):
        return communities.communities()
    return communities


def _labels_of_sets(nodes: Sequence[Hashable], communities: Any) -> Ints | None:
    """The quick way for a sound list of sets, none of them empty. It gives None for all else."""
    if not isinstance(communities, list):
        return None
    if not all(isinstance(part, set | frozenset) and part for part in communities):
        return None
    sizes = [len(part) for part in communities]
    if sum(sizes) != len(nodes):
        return None
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    positions: list[Any] = list(map(position.get, chain.from_iterable(communities)))
    if None in positions:
        return None
    labels = np.full(len(nodes), -1)
    labels[positions] = np.repeat(np.arange(len(sizes)), sizes)
    return labels if (labels >= 0).all() else None


def _with_vertex_names(network: Network, graph: Any, label_of_node: dict[Hashable, Any]) -> Network:
    """The network of an igraph ``graph``, with the vertex names that a partition uses, if any."""
    names = vertex_names_among(graph, label_of_node.keys())
    return network if names is None else replace(network, nodes=tuple(names))


def _with_nodes_without_rows(network: Network, label_of_node: dict[Hashable, Any]) -> Network:
    """The network of a table of edges, with the further nodes of a partition that has all its own.

    A node without edges has no row, but is in a partition if it had an error.
    """
    own_nodes = set(network.nodes)
    if not own_nodes < label_of_node.keys():
        return network
    nodes = (*network.nodes, *(node for node in label_of_node if node not in own_nodes))
    adjacency = network.adjacency.copy()
    adjacency.resize(len(nodes), len(nodes))
    padding = (0, len(nodes) - len(own_nodes))
    in_error = None if network.in_error is None else np.pad(network.in_error, padding)
    return Network(nodes, adjacency, np.pad(network.error, padding), in_error)


def read_partition(communities: Any, name: str = "communities") -> tuple[dict[Hashable, Any], int]:
    """Read a partition without its graph. Error messages call the argument ``name``.

    Returns
    -------
    label_of_node : dict
    n_listed : int
        The length of a list of sets or of lists, and 0 for any other form.
    """
    communities = plain_partition(communities)
    if hasattr(communities, "items"):
        if isinstance(communities, pd.Series) and communities.index.has_duplicates:
            repeated = communities.index[communities.index.duplicated()].tolist()[0]
            raise ValueError(f"Node {repeated!r} is in the partition twice.")
        return as_mapping(communities), 0
    if isinstance(communities, str) or not isinstance(communities, Iterable):
        raise TypeError(
            f"{name} must be a list of sets, a mapping from nodes to labels or an igraph "
            f"VertexClustering, not {type(communities).__name__}."
        )

    parts = list(communities)
    if not all(isinstance(part, set | frozenset | list) for part in parts):
        return as_mapping(parts), 0
    for part in parts:
        if isinstance(part, list):
            _check_no_repeats(part)
    return as_mapping(parts), len(parts)


def _check_no_repeats(community: list[Hashable]) -> None:
    """Raise a ValueError if a community lists a node twice."""
    for node, occurrences in Counter(community).items():
        if occurrences > 1:
            raise ValueError(f"Node {node!r} is in the partition twice.")


def _number_communities(
    nodes: Sequence[Hashable], name_of_node: dict[Hashable, Any]
) -> tuple[Ints, list[Hashable]]:
    """Each node's label 0, 1, …, of shape (n,), and the user's name for each label.

    The labels follow the sorted names, or the order of the nodes if the names cannot be sorted.
    """
    for name in dict.fromkeys(name_of_node.values()):
        if pd.isna(name) is True:  # for a name that is a sequence, isna may give an array
            node = next(node for node, own in name_of_node.items() if own is name)
            raise ValueError(f"Node {node!r} is in no community: its label is {name!r}.")
    labels = labels_for(nodes, name_of_node)
    _, first_members = np.unique(labels, return_index=True)
    names = [name_of_node[nodes[i]] for i in first_members]

    order = list(range(len(names)))
    with suppress(TypeError):
        order = sorted(order, key=names.__getitem__)
    new_label = np.argsort(order)
    return new_label[labels], [names[label] for label in order]
