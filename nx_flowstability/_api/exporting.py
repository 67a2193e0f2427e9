"""``export``: a network with its communities, as a file for a spreadsheet, Gephi or a browser."""

import os
from collections.abc import Hashable, Sequence
from importlib import import_module
from typing import Any, NamedTuple

import networkx as nx
from scipy import sparse

from .._analysis import partition_tables as tables
from .._network.network import Network
from .._network.weights import Weight, checked_weights
from .._partitions.labels import count_labels
from .._runtime.arrays import Floats
from .._runtime.warn import warn
from .._saving import graph_xml
from .._saving.atomic_write import check_writable, write_file
from .._saving.csv_text import format_csv
from .exported_result import ExportedResult, own_network
from .node_values import checked_confidence, display_names, names_or_ids, node_attributes
from .partition_input import read_partitioned_network
from .vertices import is_igraph

_SUFFIXES = (".csv", ".gexf", ".graphml", ".html")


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
    weight: Weight = "weight",
) -> None:
    """Write a network with its communities, for a spreadsheet, Gephi or a browser.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`roles`. With a result of ours, `G` may be
        None for the result's own network. That of a temporal scan is its events summed over time.
        With a function as `weight`, hidden edges are left out, and parallel ones become one.
    path : str or path-like
        Its suffix gives the format, and a further ``.gz`` compresses it. A file that is there
        already is replaced only once the new one is whole.

        - ``.csv``: the :func:`node_table`.
        - ``.graphml``: the graph, with those columns and its edges' own attributes. A
          :class:`CommunityResult` adds ``level_0``, ``level_1``, … for the rows of its ``levels``,
          and a scan ``time_0.5`` and so on for its times.
        - ``.gexf``: the same, with the positions, sizes and colours of :func:`plotting.network`.
          Those need matplotlib, and without it are left out with a warning.
        - ``.html``: the explorer, one page that needs neither Python nor a connection. It has the
          picture, a slider for a result's levels or times, a search for nodes, and the table of
          communities. It needs the ``explorer`` extra.
    confidence : mapping or pandas.Series, optional
        As in :func:`node_table`.
    label : str, optional
        The node attribute for Gephi and the explorer to show in place of the ids. By default
        ``label``, unless most of its values repeat, or else igraph's ``name``.

    Raises
    ------
    ValueError
        If the suffix is unknown, the partition is not one of `G`, or no node has `label`.
    OSError
        Before any work, if the file cannot be written.
    ImportError
        Before any work, for ``.html`` without the extra.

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
    write_file(path, format_graph(file_format, G, communities, confidence, label, weight))


def export_format(path: Any) -> str:
    """The suffix of ``path`` that names its format, or an error if that cannot be written."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    name = os.fspath(path).lower().removesuffix(".gz")
    if name.endswith(".html"):
        import_module(".._explorer", __package__)  # its ImportError says what to install
    for suffix in _SUFFIXES:
        if name.endswith(suffix):
            return suffix
    raise ValueError(f"{os.fspath(path)}: the name must end in one of {', '.join(_SUFFIXES)}")


def format_graph(
    file_format: str, G: Any, communities: Any, confidence: Any, label: Any, weight: Any
) -> bytes:
    """The content of a file, from the arguments of ``export`` as the user gave them."""
    partition = own_network(G, communities)
    if partition is None:
        partition = read_partitioned_network(G, communities, weight).named_partition()
    nodes = partition.network.nodes
    attributes = node_attributes(G, nodes)
    if label is None and is_igraph(G) and "label" not in attributes and "name" in attributes:
        label = "name"
    has_edge_list = file_format in (".gexf", ".graphml")
    return format_export(
        file_format,
        partition,
        ExportedResult(communities),
        confidence=None if confidence is None else checked_confidence(confidence, nodes),
        attributes=attributes,
        names=None if label is None else display_names(G, nodes, label),
        edges=_own_edges(G, partition.network, weight) if has_edge_list else None,
    )


def format_export(
    file_format: str,
    partition: tables.NamedPartition,
    origin: ExportedResult,
    *,
    confidence: Floats | None,
    attributes: tables.Attributes,
    names: list[Any] | None = None,
    edges: EdgeList | None = None,
    raw_names: bool = False,
) -> bytes:
    """The content of a file. Without ``edges``, they are the entries of the network's matrix."""
    network = partition.network
    if file_format == ".csv":
        ids = graph_xml.distinct_texts(network.nodes)
        ours = {"node": ids, **tables.node_columns(partition, confidence)}
        cells = {
            title: ["" if graph_xml.is_missing(value) else value for value in values]
            for title, values in tables.beside_attributes(ours, attributes).items()
        }
        return format_csv(cells, raw_names)

    if names is None:
        names = _default_names(network.nodes, attributes)
    if file_format == ".html":
        return _format_explorer(partition, origin, names, attributes, confidence)

    levels = {scale.column: scale.labels for scale in origin.scales(network)}
    ours = tables.node_columns(partition, confidence) | levels
    graph = graph_xml.AttributedGraph(
        network.nodes,
        names,
        tables.beside_attributes(ours, attributes),
        *(edges or _matrix_edges(network)),
    )
    if file_format == ".graphml":
        return graph_xml.format_graphml(graph)
    return graph_xml.format_gexf(graph, _picture_styles(partition))


def _default_names(nodes: Sequence[Hashable], attributes: tables.Attributes) -> list[str]:
    """The attribute ``label``, or the ids if most of its values repeat, as categories do."""
    values = attributes.get("label", ())
    texts = [str(value) for value in values if value is not None]
    if 2 * len(set(texts)) <= len(texts):
        return [str(node) for node in nodes]
    return names_or_ids(nodes, values)


def _format_explorer(
    partition: tables.NamedPartition,
    origin: ExportedResult,
    names: list[str],
    attributes: tables.Attributes,
    confidence: Floats | None,
) -> bytes:
    """The explorer's page. The selected stop is ``partition``, with its names for communities."""
    from .._explorer.page import format_page
    from .._explorer.page_data import SliderStop

    network = partition.network
    stops = []
    selected = 0
    for index, scale in enumerate(origin.scales(network)):
        numbered = tables.NamedPartition(network, scale.labels, range(count_labels(scale.labels)))
        stops.append(SliderStop(scale.title, partition if scale.is_selected else numbered))
        if scale.is_selected:
            selected = index
    stops = stops or [SliderStop("", partition)]
    page = format_page(stops, selected, names, attributes, confidence, origin.methods())
    return page.encode(errors="backslashreplace")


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


def _matrix_edges(network: Network, force_directed: bool = False) -> EdgeList:
    """The entries of the adjacency matrix. By default a symmetric one gives undirected edges."""
    A = network.adjacency
    is_directed = force_directed or (A != A.T).nnz > 0
    entries = A.tocoo() if is_directed else sparse.triu(A, format="coo")
    ends = entries.row.tolist(), entries.col.tolist()
    return EdgeList(*ends, entries.data.tolist(), {}, is_directed)


def _own_edges(G: Any, network: Network, weight: Any) -> EdgeList | None:
    """The edges of a networkx or igraph graph with their attributes, or None for other input."""
    if isinstance(G, nx.Graph):
        edges = _networkx_edges(G, network, weight)
    elif is_igraph(G):
        edges = _igraph_edges(G, weight)
    else:
        return None

    # The file's weights are those that were used. Any others keep their values under a new name.
    attributes = edges.attributes
    own_weights = attributes.pop("weight", None)
    if own_weights is not None and not (isinstance(weight, str) and weight == "weight"):
        attributes[graph_xml.unused_name("original_weight", attributes)] = own_weights
    return edges


def _networkx_edges(G: nx.Graph, network: Network, weight: Any) -> EdgeList:
    """The edges of a networkx graph, with the weights that were used and all attributes."""
    if callable(weight):
        # The matrix has the function's values: none for a hidden edge, and perhaps two for an
        # undirected one. Parallel edges have only their sum, and so lose their attributes.
        weighed = _matrix_edges(network, force_directed=G.is_directed())
        if G.is_multigraph():
            return weighed
        sources, targets, values, _, is_directed = weighed
        nodes = network.nodes
        rows = [G[nodes[i]][nodes[j]] for i, j in zip(sources, targets, strict=True)]
    else:
        position = {node: i for i, node in enumerate(network.nodes)}
        edges = list(G.edges(data=True))
        sources = [position[source] for source, _, _ in edges]
        targets = [position[target] for _, target, _ in edges]
        rows = [data for _, _, data in edges]
        values = [data.get(weight) for data in rows]
        is_directed = G.is_directed()
    titles = dict.fromkeys(title for data in rows for title in data)
    attributes = {title: [data.get(title) for data in rows] for title in titles}
    weights = checked_weights(values, 1.0, str)
    return EdgeList(sources, targets, weights.tolist(), attributes, is_directed)


def _igraph_edges(G: Any, weight: Any) -> EdgeList:
    """The same for an igraph graph."""
    from .._network.convert_igraph import edge_weights

    ends = G.get_edgelist()
    sources = [source for source, _ in ends]
    targets = [target for _, target in ends]
    attributes = {title: G.es[title] for title in G.es.attributes()}
    weights = edge_weights(G, weight)
    return EdgeList(sources, targets, weights.tolist(), attributes, G.is_directed())
