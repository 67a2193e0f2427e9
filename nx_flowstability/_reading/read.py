"""The one way in for files."""

import os
from typing import Any

import networkx as nx

from .._network.array_graph import ArrayDiGraph
from .description import Description, graph_counts, table_form
from .edges import Edges
from .errors import read_error_table
from .names import warn_of_lookalikes
from .opening import Opened, open_file
from .options import Options
from .problems import BadFile, naming
from .tables.edge_list import read_edge_list
from .tables.form import find_form, find_source
from .tables.matrix import read_matrix
from .tables.titles import EDGES

__all__ = ["Description", "read_described", "read_graph"]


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

    The file's form is detected. Where it is ambiguous, the error names the keyword that
    settles it. Repeated edges add up, and an undirected edge counts both ways.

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
        nodes' names differ only in spacing or Unicode form.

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
    form = delimiter, header, comments, encoding, decimal, format
    options = Options(source, target, weight, *form, undirected, two_mode)
    return _read(path, errors, options)[0]


def read_described(
    path: str | os.PathLike[str], *, errors: str | os.PathLike[str] | None = None, **keywords: Any
) -> tuple[nx.DiGraph, Description]:
    """`read_graph` for the command: with an account of what was read, and never of nodes alone."""
    return _read(path, errors, Options(**keywords), needs_edges=True)


def _read(
    path: str | os.PathLike[str],
    errors: str | os.PathLike[str] | None,
    options: Options,
    needs_edges: bool = False,
) -> tuple[nx.DiGraph, Description]:
    with naming(path):
        opened = open_file(path, options)
        edges, form = _edges(opened, options)
        warn_of_lookalikes(edges.names)
    node_errors = {}
    if errors is not None:
        with naming(errors):
            node_errors = read_error_table(errors, options, opened.page, edges.names).totals()
    graph = _assemble(edges, node_errors)
    described = (graph.nodes[node] for node in edges.attributes | node_errors)
    with_errors = sum(bool(data.get("error") or data.get("in_error")) for data in described)
    # A network that has lost every edge still has its errors to go by.
    if needs_edges and not (edges.adjacency.data.any() or with_errors):
        held = "weights of zero" if edges.rows else "nodes" if edges.names else "a header"
        raise ValueError(f"{os.fspath(path)}: there are no edges, but only {held}")
    joined = len(graph) - len(edges.names)
    counts = graph_counts(len(graph), graph.number_of_edges(), edges.rows, with_errors, joined)
    form += ["undirected"] * edges.undirected
    form += ["two-mode"] * any("bipartite" in data for data in edges.attributes.values())
    return graph, Description(os.fspath(path), form, edges.columns, counts)


def _edges(opened: Opened, options: Options) -> tuple[Edges, list[str]]:
    """The edges, and the words that describe the file's form."""
    content = opened.content
    if isinstance(content, Edges):
        if options.source is not None or options.target is not None:
            raise BadFile(f"source and target choose columns, and a {opened.format} file has none")
        return content, opened.form
    schema = EDGES.choosing(source=options.source, target=options.target, weight=options.weight)
    source = find_source(content, schema, options)
    if edges := read_matrix(source, options):
        return edges, ["matrix", *opened.form[opened.format in ("edgelist", "matrix") :]]
    form = find_form(source, schema, options.header)
    return read_edge_list(form, schema, options), table_form(opened, form)


def _assemble(edges: Edges, node_errors: dict[str, dict[str, float]]) -> nx.DiGraph:
    names = list(dict.fromkeys([*edges.names, *node_errors])) if node_errors else edges.names
    if len(names) > len(edges.names):
        edges.adjacency.resize((len(names), len(names)))
    graph = ArrayDiGraph.from_adjacency(names, edges.adjacency)
    nx.set_node_attributes(graph, edges.attributes)
    nx.set_node_attributes(graph, node_errors)
    return graph
