"""The one way in for files."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx

from .._network.array_graph import ArrayDiGraph
from .columns import edge_schema
from .decoding import decode
from .description import Description
from .edge_table import read_edge_table
from .edges import Edges
from .error_table import check_names, read_error_table
from .graph_edges import graph_edges
from .graph_formats import find_format, parse_graph
from .layout import Layout, find_layout
from .lookalikes import warn_of_lookalikes
from .options import Options
from .problems import BadFile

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
) -> nx.DiGraph:
    r"""Read a directed, weighted graph from an edge list, GML, GraphML, GEXF or Pajek.

    The file's form is detected. Where it is ambiguous, the error names the keyword that
    settles it. Repeated edges add up, and an undirected edge counts both ways.

    Parameters
    ----------
    path : str or path-like
        The file, gzipped or not.
    errors : str or path-like, optional
        A table with the columns ``node``, ``error`` and optionally ``in_error``, which become
        node attributes. Nodes that it alone names join the graph. The keywords from
        `delimiter` to `decimal` apply to it only where it is ambiguous.
    source, target : str or int, optional
        The title of the column, or its number counted from 1.
    weight : str, int or False, optional
        The same, or a graph format's edge attribute. False counts each row once.
    delimiter : str, optional
        One character, or "comma", "semicolon", "tab", "pipe" or "space". A space stands for
        any run of spaces and tabs.
    header : bool, optional
        Whether a row of titles comes before the data.
    comments : str, optional
        The characters that start a comment line; "" for none. By default ``#`` and ``%``.
    encoding : str, optional
        A code page such as "cp1252". UTF-8 and UTF-16 are detected.
    decimal : {".", ","}, optional
        The decimal mark.
    format : {"edgelist", "gml", "graphml", "gexf", "pajek"}, optional
        By default told from the content.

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
        If two nodes' names differ only in spacing or Unicode form.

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
    graph, _ = read_described(
        path,
        errors=errors,
        source=source,
        target=target,
        weight=weight,
        delimiter=delimiter,
        header=header,
        comments=comments,
        encoding=encoding,
        decimal=decimal,
        format=format,
    )
    return graph


def read_described(
    path: str | os.PathLike[str], *, errors: str | os.PathLike[str] | None = None, **keywords: Any
) -> tuple[nx.DiGraph, Description]:
    """`read_graph`, with an account of what was read."""
    options = Options(**keywords)
    with _naming(path):
        text, encoding = decode(Path(path).read_bytes(), options.encoding)
        format = options.format or find_format(text, os.fspath(path))
        edges, layout = _read_edges(text, format, options)
    warn_of_lookalikes(edges.names, os.fspath(path))
    node_errors = {}
    if errors is not None:
        with _naming(errors):
            node_errors = read_error_table(Path(errors).read_bytes(), options)
            check_names(list(node_errors), edges.names)
    graph = _assemble(edges, node_errors)
    return graph, Description(
        path=os.fspath(path),
        format=format,
        encoding=encoding,
        delimiter=layout.delimiter if layout else None,
        header=bool(layout and layout.header),
        columns=_columns_used(edges, layout),
        rows=edges.rows,
        nodes=len(graph),
        edges=graph.number_of_edges(),
        nodes_with_errors=sum(
            bool(data.get("error") or data.get("in_error")) for data in graph.nodes.values()
        ),
        nodes_joined=len(graph) - len(edges.names),
    )


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except BadFile as fault:
        line = f", line {fault.line}" if fault.line else ""
        raise ValueError(f"{os.fspath(path)}{line}: {fault}") from None


def _read_edges(text: bytes, format: str, options: Options) -> tuple[Edges, Layout | None]:
    if format != "edgelist":
        if options.source is not None or options.target is not None:
            raise BadFile(f"source and target choose columns, and a {format} file has none")
        return graph_edges(parse_graph(text, format), format, options.weight), None
    layout = find_layout(text, edge_schema(options), options)
    return read_edge_table(text, layout, options.decimal), layout


def _assemble(edges: Edges, node_errors: dict[str, dict[str, float]]) -> nx.DiGraph:
    names = list(dict.fromkeys([*edges.names, *node_errors]))
    if len(names) > len(edges.names):
        edges.adjacency.resize((len(names), len(names)))
    graph = ArrayDiGraph.from_adjacency(names, edges.adjacency)
    nx.set_node_attributes(graph, edges.attributes)
    nx.set_node_attributes(graph, node_errors)
    return graph


def _columns_used(edges: Edges, layout: Layout | None) -> dict[str, str | int]:
    if layout is None:
        return {"weight": edges.weight} if edges.weight else {}
    return {
        role: layout.header[column] if layout.header else column + 1
        for role, column in layout.columns.items()
    }
