"""``export``: a network with its communities, as a file for a spreadsheet or for Gephi."""

import os
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import networkx as nx
from scipy import sparse

from .._analysis import partition_tables as tables
from .._network.network import Network
from .._network.weights import checked_weights
from .._result.community_result import CommunityResult
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .._saving import graph_xml
from .._saving.atomic_write import check_writable, write_file
from .._saving.csv_text import format_csv
from .node_values import checked_confidence, display_names, node_attributes
from .partition_input import read_partitioned_network
from .vertices import is_igraph

_SUFFIXES = (".csv", ".gexf", ".graphml")


class EdgeList(NamedTuple):
    """The last fields of ``AttributedGraph``."""

    sources: list[int]
    targets: list[int]
    weights: list[float]
    attributes: dict[Hashable, list[Any]]
    is_directed: bool


def export(
    G: Any,
    communities: Any,
    path: str | os.PathLike[str],
    *,
    confidence: Any = None,
    label: Hashable | None = None,
    weight: str | None = "weight",
) -> None:
    """Write a network with its communities, for a spreadsheet, Gephi or another library.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`roles`.
    path : str or path-like
        Its suffix gives the format, and a further ``.gz`` compresses it. A file that is there
        already is replaced only once the new one is whole.

        - ``.csv``: the :func:`node_table`.
        - ``.graphml``: the graph, with those columns and its edges' own attributes. A
          :class:`CommunityResult` adds ``level_0``, ``level_1``, … for the rows of its ``levels``,
          and a scan ``time_0.5`` and so on for its times.
        - ``.gexf``: the same, with the positions, sizes and colours of :func:`plotting.network`.
          Those need matplotlib, and without it are left out with a warning.
    confidence : mapping or pandas.Series, optional
        As in :func:`node_table`.
    label : str, optional
        The node attribute for Gephi to show in place of the ids. By default ``label``, if the
        nodes have that.

    Raises
    ------
    ValueError
        If the suffix is unknown, the partition is not one of `G`, or no node has `label`.
    OSError
        Before any work, if the file cannot be written.

    Examples
    --------
    >>> import networkx as nx, pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "karate.graphml")
    >>> G = nx.karate_club_graph()
    >>> export(G, nx.community.flow_stability_communities(G, seed=0), path)
    >>> nx.read_graphml(path).nodes["33"]["community"]
    0
    """
    file_format = export_format(path)
    check_writable(path)
    given = read_partitioned_network(G, communities, weight)
    nodes = given.network.nodes
    content = format_export(
        file_format,
        given.named_partition(),
        confidence=None if confidence is None else checked_confidence(confidence, nodes),
        attributes=node_attributes(G, nodes),
        names=None if label is None else display_names(G, nodes, label),
        levels={} if file_format == ".csv" else level_columns(communities, given.network),
        edges=None if file_format == ".csv" else _own_edges(G, given.network, weight),
    )
    write_file(path, content)


def export_format(path: Any) -> str:
    """The suffix of ``path`` that names its format, or an error that lists those that do."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    name = os.fspath(path).lower().removesuffix(".gz")
    for suffix in _SUFFIXES:
        if name.endswith(suffix):
            return suffix
    raise ValueError(f"{os.fspath(path)}: the name must end in one of {', '.join(_SUFFIXES)}")


def format_export(
    file_format: str,
    partition: tables.NamedPartition,
    *,
    confidence: Floats | None,
    attributes: tables.Attributes,
    levels: Mapping[str, Ints],
    names: list[Any] | None = None,
    edges: EdgeList | None = None,
    raw_names: bool = False,
) -> bytes:
    """The content of a file. Without ``edges``, they are the entries of the network's matrix."""
    network = partition.network
    ours = tables.node_columns(partition, confidence)
    if file_format == ".csv":
        ids = graph_xml.distinct_texts(network.nodes)
        columns = tables.beside_attributes({"node": ids, **ours}, attributes)
        cells = {
            title: ["" if graph_xml.is_missing(value) else value for value in values]
            for title, values in columns.items()
        }
        return format_csv(cells, raw_names)

    if names is None:
        own_labels = attributes.get("label", network.nodes)
        pairs = zip(network.nodes, own_labels, strict=True)
        names = [str(node if name is None else name) for node, name in pairs]
    columns = tables.beside_attributes({**ours, **levels}, attributes)
    graph = graph_xml.AttributedGraph(
        network.nodes, names, columns, *(edges or _matrix_edges(network))
    )
    if file_format == ".graphml":
        return graph_xml.format_graphml(graph)
    return graph_xml.format_gexf(graph, _picture_styles(partition))


def level_columns(result: Any, network: Network) -> dict[str, Ints]:
    """A column for each level or time of a result of ours, in the order of the network's nodes."""
    if isinstance(result, CommunityResult):
        nodes = result._found.network.nodes
        columns = {f"level_{i}": level.labels for i, level in enumerate(result._levels)}
    elif isinstance(result, FlowStabilityResult):
        nodes = result._scan.network.nodes
        rows = zip(result.times, result._scan.labels, strict=True)
        columns = {f"time_{time:.6g}": labels.astype(int) for time, labels in rows}
    else:
        return {}
    position = {node: i for i, node in enumerate(nodes)}
    order = [position[node] for node in network.nodes]
    return {title: labels[order] for title, labels in columns.items()}


def _picture_styles(partition: tables.NamedPartition) -> graph_xml.NodeStyles | None:
    """The nodes as ``plotting.network`` draws them, or None if that cannot be had."""
    if partition.labels.size == 0:
        return None
    try:
        from .._plots.network_plot import node_styles
    except ImportError as error:
        warn(f"The file has no positions, sizes or colours. {error}")
        return None
    return node_styles(partition.network, partition.labels)


def _matrix_edges(network: Network) -> EdgeList:
    """The entries of the adjacency matrix. A symmetric one gives undirected edges."""
    A = network.adjacency
    is_directed = (A != A.T).nnz > 0
    entries = A.tocoo() if is_directed else sparse.triu(A, format="coo")
    ends = entries.row.tolist(), entries.col.tolist()
    return EdgeList(*ends, entries.data.tolist(), {}, is_directed)


def _own_edges(G: Any, network: Network, weight: Any) -> EdgeList | None:
    """The edges of a networkx or igraph graph with their attributes, or None for other input."""
    attributes: dict[Hashable, list[Any]]
    if isinstance(G, nx.Graph):
        position = {node: i for i, node in enumerate(network.nodes)}
        edges = list(G.edges(data=True))
        sources = [position[source] for source, _, _ in edges]
        targets = [position[target] for _, target, _ in edges]
        titles = dict.fromkeys(title for _, _, data in edges for title in data)
        attributes = {title: [data.get(title) for _, _, data in edges] for title in titles}
        weights = checked_weights(attributes.get(weight, [None] * len(edges)), 1.0, str)
    elif is_igraph(G):
        from .._network.convert_igraph import edge_weights

        ends = G.get_edgelist()
        sources = [source for source, _ in ends]
        targets = [target for _, target in ends]
        attributes = {title: G.es[title] for title in G.es.attributes()}
        weights = edge_weights(G, weight)
    else:
        return None

    # The file's weights are those that were used. Any others keep their values under a new name.
    own_weights = attributes.pop("weight", None)
    if own_weights is not None and not (isinstance(weight, str) and weight == "weight"):
        attributes[graph_xml.unused_name("original_weight", attributes)] = own_weights
    return EdgeList(sources, targets, weights.tolist(), attributes, G.is_directed())
