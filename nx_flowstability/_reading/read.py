"""``read_graph``: from a file of edges, and perhaps a file of errors, to a ``DiGraph``."""

import os

import networkx as nx

from .._network.array_graph import ArrayDiGraph
from .._network.columns.column_titles import EDGES
from .._runtime.words import count_phrase
from .errors_file import read_error_table
from .messages import BadFile, report_with_path
from .name_checks import warn_of_suspect_names
from .opening import FilePath, OpenedFile, direction_traits, open_file
from .parsed_graph import ParsedGraph
from .read_options import ReadOptions
from .tables.adjacency_table import read_adjacency_table
from .tables.edge_list import read_edge_list
from .tables.header_detection import detect_header
from .tables.table import Table


def read_graph(
    path: str | os.PathLike[str],
    *,
    errors: str | os.PathLike[str] | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | bool | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    format: str | None = None,
    undirected: bool | None = None,
    two_mode: bool = False,
) -> nx.DiGraph:
    r"""Read a directed, weighted graph from an edge list, a matrix or a graph format.

    The file's format and dialect are detected. Where they are ambiguous, the error names the
    keyword that settles it. Repeated edges add up, and an undirected edge counts both ways.

    Parameters
    ----------
    path : str or path-like
        The file, which may be packed with gzip, bzip2, xz, zip or tar.
    errors : str or path-like, optional
        A table with the columns ``node``, ``error`` and optionally ``in_error``, which become
        node attributes. Nodes that it alone names join the graph. The keywords from
        `delimiter` to `decimal` apply to it only where it is ambiguous.
    source, target : str or int, optional
        The title of the column, or its number counted from 1.
    weight : str, int or False, optional
        The same, or a graph format's edge attribute or relation. False counts each row once.
    delimiter : str, optional
        One character, or "comma", "semicolon", "tab", "pipe" or "space". A space stands for
        any run of spaces and tabs.
    header : bool, optional
        Whether a row of titles comes before the data.
    comments : str, optional
        The characters that start a comment line; "" for none. By default ``#`` and ``%``.
    encoding : str, optional
        A code page such as "cp1252". UTF-8 and UTF-16 are detected, and a page is guessed.
    decimal : {".", ","}, optional
        The decimal mark.
    format : str, optional
        One of "edgelist", "matrix", "excel", "parquet", "npz", "graphml", "gexf", "json", "mtx",
        "pajek", "gml", "dl", "gdf", "sif" and "networkx". By default told from the content.
    undirected : bool, optional
        Whether each edge counts both ways. By default as the file says, and False if it does not.
    two_mode : bool, default False
        Whether sources and targets are two kinds of node, such as users and films. They get the
        attribute ``bipartite``, 0 and 1, and if any name is of both kinds, all are named as in
        ``"1 (source)"`` and ``"1 (target)"``. A file that declares two modes needs no keyword.

    Returns
    -------
    networkx.DiGraph
        Nodes are text as typed, in order of first appearance. Every edge has a ``weight``.

    Raises
    ------
    ValueError
        If a file is malformed or ambiguous, or a weight or error is negative or not finite.
        The message names the file and, in a table, the line.
    OSError
        If a file cannot be opened.

    Warns
    -----
    UserWarning
        If something was assumed or left out, such as a code page or a column of times, or if two
        nodes' names differ only in case, spacing or Unicode form.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     links, errors = pathlib.Path(folder, "links.csv"), pathlib.Path(folder, "errors.csv")
    ...     _ = links.write_text("From;To;Count\n007;NA;1,5\nNA;007;2\n007;NA;1\n")
    ...     _ = errors.write_text("node,error\n007,4\n")
    ...     G = read_graph(links, errors=errors)
    >>> list(G.edges(data="weight"))
    [('007', 'NA', 2.5), ('NA', '007', 2.0)]
    >>> G.nodes["007"]
    {'error': 4.0}
    """
    options = ReadOptions(
        source=source,
        target=target,
        weight=weight,
        delimiter=delimiter,
        header=header,
        comments=comments,
        encoding=encoding,
        decimal=decimal,
        format=format,
        undirected=undirected,
        two_mode=two_mode,
    )
    graph, _ = read_graph_with_summary(path, errors, options, needs_edges=False)
    return graph


def read_graph_with_summary(
    path: FilePath, errors: FilePath | None, options: ReadOptions, needs_edges: bool = True
) -> tuple[nx.DiGraph, str]:
    """Return the graph, and a two-line summary in which a user sees a wrong guess at once.

    With ``needs_edges``, a network that has neither edges nor errors is refused.
    """
    with report_with_path(path):
        opened = open_file(path, options)
        parsed, table = _parse_graph(opened, options)
        warn_of_suspect_names(parsed.names)

    # Nodes that only the errors file names join the graph, without edges.
    names = parsed.names
    node_errors = {}
    if errors is not None:
        with report_with_path(errors):
            error_table = read_error_table(errors, options, opened.code_page, parsed.names)
            node_errors = error_table.totals_by_node()
    if node_errors:
        names = list(dict.fromkeys([*parsed.names, *node_errors]))
    parsed.adjacency.resize((len(names), len(names)))

    graph = ArrayDiGraph.from_adjacency(names, parsed.adjacency)
    nx.set_node_attributes(graph, parsed.node_attributes)
    nx.set_node_attributes(graph, node_errors)

    # A network that has lost every edge still has its errors to go by.
    node_data = [graph.nodes[node] for node in parsed.node_attributes | node_errors]
    n_with_errors = sum(1 for data in node_data if data.get("error") or data.get("in_error"))
    if needs_edges and not (parsed.adjacency.data.any() or n_with_errors):
        raise ValueError(f"{os.fspath(path)}: there are no edges, but only {_contents(parsed)}")

    traits = direction_traits(parsed.has_undirected_edges, parsed.has_directed_edges)
    if any("bipartite" in data for data in node_data):
        traits.append("two-mode")
    how_read = opened.describe(table, traits, parsed.role_origins)
    counts = _describe_counts(parsed, len(names), graph.number_of_edges(), n_with_errors)
    return graph, f"{how_read}\n{counts}"


def _parse_graph(opened: OpenedFile, options: ReadOptions) -> tuple[ParsedGraph, Table | None]:
    """The file's graph, and its table if the file is an edge list."""
    if isinstance(opened.content, ParsedGraph):
        if options.source is not None or options.target is not None:
            raise BadFile(f"source and target choose columns, and a {opened.format} file has none")
        return opened.content, None

    table = opened.table(EDGES, options)
    from_matrix = read_adjacency_table(table)
    if from_matrix is not None:
        return from_matrix, None
    table = detect_header(table)
    return read_edge_list(table), table


def _contents(parsed: ParsedGraph) -> str:
    """What a file without edges does hold, for the message that refuses it."""
    if parsed.n_rows:
        return "weights of zero"
    return "nodes" if parsed.names else "a header"


def _describe_counts(parsed: ParsedGraph, n_nodes: int, n_edges: int, n_with_errors: int) -> str:
    """The summary's second line. ``n_nodes`` includes those that only the errors file names."""
    nodes = count_phrase(n_nodes, "node")
    edges = count_phrase(n_edges, "edge")
    rows = count_phrase(parsed.n_rows, "row")
    line = f"{nodes}, {edges} from {rows}; {count_phrase(n_with_errors, 'node')} with errors"
    n_added = n_nodes - len(parsed.names)
    if n_added:
        line += f"; {count_phrase(n_added, 'node')} only in the errors file"
    return line
