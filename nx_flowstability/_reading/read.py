"""The one way in for files."""

import os

import networkx as nx

from .._network.array_graph import ArrayDiGraph
from .._runtime.words import count_phrase
from .edges import Edges
from .errors_file import read_error_table
from .name_checks import warn_of_lookalikes
from .opening import Path, open_file
from .problems import BadFile, naming
from .read_options import ReadOptions
from .tables.edge_list import read_edge_list
from .tables.form import with_header
from .tables.matrix_table import read_matrix
from .tables.titles import EDGES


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
    form = delimiter, header, comments, encoding, decimal, format
    options = ReadOptions(source, target, weight, *form, undirected, two_mode)
    return read_described(path, errors, options, needs_edges=False)[0]


def read_described(
    path: Path, errors: Path | None, options: ReadOptions, needs_edges: bool = True
) -> tuple[nx.DiGraph, str]:
    """The graph and an account of what was read, so that a wrong guess is seen at once."""
    with naming(path):
        opened, form = open_file(path, options), None
        if not isinstance(edges := opened.content, Edges):
            table = opened.table(EDGES, options)
            edges = read_matrix(table) or read_edge_list(form := with_header(table))
        elif options.source is not None or options.target is not None:
            raise BadFile(f"source and target choose columns, and a {opened.format} file has none")
        warn_of_lookalikes(edges.names)
    totals = {}
    if errors is not None:
        with naming(errors):
            totals = read_error_table(errors, options, opened.page, edges.names).totals()
    names = list(dict.fromkeys([*edges.names, *totals])) if totals else edges.names
    edges.adjacency.resize((len(names), len(names)))
    graph = ArrayDiGraph.from_adjacency(names, edges.adjacency)
    nx.set_node_attributes(graph, edges.attributes)
    nx.set_node_attributes(graph, totals)
    described = [graph.nodes[node] for node in edges.attributes | totals]
    with_errors = sum(bool(data.get("error") or data.get("in_error")) for data in described)
    # A network that has lost every edge still has its errors to go by.
    if needs_edges and not (edges.adjacency.data.any() or with_errors):
        held = "weights of zero" if edges.rows else "nodes" if edges.names else "a header"
        raise ValueError(f"{os.fspath(path)}: there are no edges, but only {held}")
    counts = (
        f"{count_phrase(len(names), 'node')}, {count_phrase(graph.number_of_edges(), 'edge')} from "
    )
    counts += f"{count_phrase(edges.rows, 'row')}; {count_phrase(with_errors, 'node')} with errors"
    if joined := len(names) - len(edges.names):
        counts += f"; {count_phrase(joined, 'node')} only in the errors file"
    kinds = ["undirected"] * edges.undirected
    kinds += ["two-mode"] * any("bipartite" in data for data in described)
    return graph, f"{opened.account(form, kinds, edges.columns)}\n{counts}"
