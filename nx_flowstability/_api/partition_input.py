"""A graph and any partition of it, ours or another library's, as a network and labels."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._network.convert import to_network
from .._network.network import Network
from .._partitions.mappings import as_mapping, labels_for
from .._runtime.arrays import Ints
from .vertices import is_igraph, nodes_of_vertices, vertex_names


class PartitionedNetwork(NamedTuple):
    """A network with its communities, in the user's order and under the user's names."""

    network: Network
    labels: Ints  # 0, 1, … without gaps
    names: list[Hashable]  # of each label: its place in a list, or its value in a mapping
    listed: int  # the length of a list or a clustering, with any empty communities; else 0


def read_partitioned_network(
    G: Any, communities: Any, weight: Any = "weight", error: Any = None, in_error: Any = None
) -> PartitionedNetwork:
    """Validate a networkx graph, an igraph graph or a matrix, with a partition of its nodes.

    The nodes of an igraph graph are its indices, or its names if the partition uses those.
    """
    if is_igraph(G):
        from .._network.convert_igraph import to_network as from_igraph

        network = from_igraph(G, weight, error, in_error)
    else:
        network = to_network(G, weight, error, in_error)
    if is_igraph(getattr(communities, "graph", None)):
        nodes = nodes_of_vertices(communities.graph, G, network)
        mapping, listed = dict(zip(nodes, communities.membership, strict=True)), len(communities)
    else:
        mapping, listed = read_partition(communities)
        if is_igraph(G) and mapping.keys() != set(network.nodes):
            names = [names for names in vertex_names(G) if not mapping.keys().isdisjoint(names)]
            network = replace(network, nodes=tuple(names[0])) if names else network
    return PartitionedNetwork(network, *_numbered(network.nodes, mapping), listed)


def read_partition(communities: Any, name: str = "communities") -> tuple[dict[Hashable, Any], int]:
    """Node → label, and the length of a list of sets."""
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
    are_sets = all(isinstance(part, set | frozenset | list) for part in parts)
    for part in (part for part in parts if are_sets and isinstance(part, list)):
        if repeated := [node for node, times in Counter(part).items() if times > 1]:
            raise ValueError(f"Node {repeated[0]!r} is in the partition twice.")
    return as_mapping(parts), len(parts) if are_sets else 0


def _numbered(
    nodes: Sequence[Hashable], mapping: dict[Hashable, Any]
) -> tuple[Ints, list[Hashable]]:
    """Labels in the order of the communities' names, or of the nodes if those have no order."""
    for node, name in mapping.items():
        if pd.isna(name) is True:
            raise ValueError(f"Node {node!r} is in no community: its label is {name!r}.")
    labels = labels_for(nodes, mapping)
    names = [mapping[nodes[i]] for i in np.unique(labels, return_index=True)[1]]
    order = list(range(len(names)))
    with suppress(TypeError):
        order = sorted(order, key=names.__getitem__)
    return np.argsort(order)[labels], [names[i] for i in order]
