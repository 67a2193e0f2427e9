"""Read labels for some nodes, in any of the forms in which users hold them, as a mapping."""

from collections.abc import Hashable, ItemsView, Iterable, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .._network.column_table import is_frame
from .._partitions.mappings import as_mapping, is_label_sequence, mapping_from_pairs
from .._result.community_result import CommunityResult
from .._result.result import FlowStabilityResult
from .._runtime.warn import warn
from .label_marks import LabelColumn
from .label_tables import labels_from_frame
from .partition_input import plain_partition, read_partition
from .vertices import is_clustering, is_igraph, vertex_names, vertex_names_among

_PAIR_TYPES = ItemsView | zip | enumerate | nx.classes.reportviews.NodeDataView


def read_labels_of_nodes(
    partition: Any, namings: Sequence[Sequence[Hashable]], name: str
) -> dict[Hashable, Any]:
    """A mapping from node to label, with None for a missing value.

    It is a ``LabelColumn`` if the partition was a column.

    Parameters
    ----------
    partition
        A mapping, a Series, a DataFrame or its records, (node, label) pairs, a list of sets, a
        sequence with the label of node 0, 1, …, an igraph clustering, or a result of ours.
    namings : sequence of sequences
        Each has a name for every node of the network, the likeliest first. They tell apart forms
        that look alike. There are none without a network.
    name : str
        What messages call the argument.
    """
    if isinstance(partition, LabelColumn):
        return partition
    if is_frame(partition):
        return LabelColumn(labels_from_frame(partition, namings, name))
    clustering = clustering_of(partition)
    if clustering is not None:
        return _labels_of_clustering(clustering, chain(*namings))
    if isinstance(partition, _PAIR_TYPES):
        return LabelColumn(mapping_from_pairs(partition))

    partition = plain_partition(partition)
    is_sequence = isinstance(partition, Iterable) and not isinstance(partition, str)
    if hasattr(partition, "items") or not is_sequence:
        labels, _ = read_partition(partition, name)
        return LabelColumn(labels) if isinstance(partition, pd.Series) else labels

    items = partition.to_pylist() if hasattr(partition, "to_pylist") else list(partition)
    if _are_records(items):
        return LabelColumn(labels_from_frame(pd.DataFrame(items), namings, name))
    if namings and _are_pairs(items, namings, name):
        rows = partition.tolist() if isinstance(partition, np.ndarray) else items
        return LabelColumn(mapping_from_pairs(rows))
    labels, _ = read_partition(items, name)
    if not is_label_sequence(items):
        return labels
    array = LabelColumn(labels)
    array.is_array = True
    return array


def attribute_labels(G: Any, nodes: Sequence[Hashable], attribute: str) -> LabelColumn:
    """Each node's value of a node attribute of ``G``, or None where it has none."""
    values = {}
    if isinstance(G, nx.Graph):
        values = {node: G.nodes[node].get(attribute) for node in nodes}
    elif is_igraph(G) and attribute in G.vs.attributes():
        values = dict(enumerate(G.vs[attribute]))
    return LabelColumn(as_mapping(values))


def clustering_of(partition: Any) -> Any:
    """The partition as an igraph clustering if it is one, or is a result for igraph. Else None."""
    if isinstance(partition, CommunityResult):
        partition = partition.communities
    elif isinstance(partition, FlowStabilityResult) and hasattr(partition, "clustering"):
        partition = partition.clustering()
    return partition if is_clustering(partition) else None


def _labels_of_clustering(clustering: Any, nodes: Iterable[Hashable]) -> dict[Hashable, int]:
    """Its vertices go by their names, preferably those among the ``nodes``, or else by index."""
    graph = clustering.graph
    names = vertex_names_among(graph, set(nodes))
    if names is None:
        names = next(iter(vertex_names(graph)), range(graph.vcount()))
    return {names[vertex]: label for label, members in enumerate(clustering) for vertex in members}


def _are_records(items: list[Any]) -> bool:
    """Whether the items are the rows of a table: dicts with the same keys."""
    are_dicts = len(items) > 1 and all(isinstance(item, dict) for item in items)
    return are_dicts and all(item.keys() == items[0].keys() for item in items)


def _are_pairs(items: list[Any], namings: Sequence[Sequence[Hashable]], name: str) -> bool:
    """Whether the items are (node, label) pairs.

    They might also be communities of two nodes, or for each node a label such as (0, 1).
    """
    are_twos = all(isinstance(item, tuple | list | np.ndarray) and len(item) == 2 for item in items)
    if not items or not are_twos:
        return False
    firsts, seconds = zip(*items, strict=True)
    if not all(isinstance(value, Hashable) for value in firsts + seconds):
        return True  # which gets the clearer error
    n_nodes = len(namings[0])

    # Pairs have a node once, and communities have all their values once.
    if len(set(firsts)) < len(items):
        are_tuple_labels = len(items) == n_nodes and isinstance(items[0], tuple)
        return not are_tuple_labels
    if len(set(firsts + seconds)) < 2 * len(items) or set(seconds).isdisjoint(chain(*namings)):
        return True
    if 2 * len(items) < n_nodes:
        warn(
            f"{name}: {items[0]!r} and the like are taken for communities of two nodes. Give sets "
            "if they are, and a dict if they are (node, label) pairs."
        )
    return False
