"""What only ``flowstability links`` reads: the file of ``--pairs``, and a declared direction."""

import os
import re
import warnings
from argparse import Namespace
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._api.node_pairs import NodePairs
from .._network.columns.column_titles import EDGES
from .._network.columns.direction_column import parse_is_undirected
from .._network.network import Network
from .._network.quoting import quote
from .._reading.compression import read_innermost_file
from .._reading.messages import BadFile, report_with_path
from .._reading.opening import open_file
from .._reading.parsed_graph import ParsedGraph
from .._reading.read_options import ReadOptions
from .._reading.tables.cells import read_cells
from .._reading.tables.column_layout import detect_layout
from .._reading.tables.dialects import DECLARES_DIRECTED, konect_network_type
from .._reading.tables.header_detection import detect_header
from .._reading.tables.table import Table
from .inputs import READING_KEYWORDS, given_flags
from .node_rows import nodes_by_name

_DIALECT_FLAGS = ("delimiter", "header", "comments", "encoding")
# The graph formats that always say of their edges whether they are directed.
_FORMATS_WITH_DIRECTION = ("graphml", "gexf", "gml", "pajek", "gdf")
_JSON_DECLARES_DIRECTED = re.compile(rb'"directed"\s*:\s*"?true|"type"\s*:\s*"directed"', re.I)


def read_pairs(args: Namespace, nodes: Sequence[Hashable]) -> NodePairs:
    """Read the file of ``--pairs``, by the rules for a table of edges.

    The flags describe the file of edges. The titles of ``--source`` and ``--target`` apply here if
    this file has them too, and the flags of the dialect if it cannot be read without them.
    """
    chosen = given_flags(args, ("source", "target"))
    titles = {role: title for role, title in chosen.items() if not str(title).isdecimal()}
    plain = ReadOptions(weight=False)
    with_dialect = replace(plain, **given_flags(args, _DIALECT_FLAGS))
    attempts = [replace(plain, **titles), replace(with_dialect, **titles), plain, with_dialect]
    *first_attempts, last_attempt = dict.fromkeys(attempts)

    with report_with_path(args.pairs):
        file = open_file(args.pairs, ReadOptions(), args.encoding)
        for options in first_attempts:
            with suppress(BadFile):
                return _parse_pairs(file.table(EDGES, options), nodes)
        return _parse_pairs(file.table(EDGES, last_attempt), nodes)


def _parse_pairs(table: Table, nodes: Sequence[Hashable]) -> NodePairs:
    """Find the table's columns of sources and targets, and their names among the ``nodes``."""
    layout = detect_layout(detect_header(table))
    names, codes = read_cells(layout).nodes

    position_of_node = {node: position for position, node in enumerate(nodes)}
    position_of = {name: position_of_node[node] for name, node in nodes_by_name(nodes).items()}
    # Where both sides of a two-mode network have a name, its column says which is meant.
    as_source = np.array([position_of.get(name, -1) for name in names], dtype=np.int64)
    as_target = as_source.copy()
    for code, name in enumerate(names):
        as_target[code] = position_of.get(f"{name} (target)", as_source[code])

    is_unknown = as_source[codes] < 0
    if is_unknown.any():
        row, column = np.argwhere(is_unknown)[0]
        name = names[codes[row, column]]
        if not name:
            cause = f"the {EDGES.node_roles[column]} is missing"
        elif row == 0 and not layout.table.header:
            cause = f"{quote(name)} is not a node of the graph. If a title, use source,target"
        else:
            cause = f"{quote(name)} is not a node of the graph. Remove the row, or add the node to "
            cause += "the file of --errors"
        raise BadFile(cause, layout.line_number(row))
    return NodePairs(as_source[codes[:, 0]], as_target[codes[:, 1]])


def is_declared_directed(args: Namespace, network: Network) -> bool:
    """Whether a network is directed even if all its links are mutual: by a flag, or by its file."""
    if args.undirected is not None:
        return not args.undirected
    A = network.adjacency
    if (A != A.T).nnz > 0:
        return True
    if not os.path.isfile(args.edges):  # a pipe cannot be opened again
        return False

    # The first reading has given the file's warnings.
    options = ReadOptions(**given_flags(args, READING_KEYWORDS))
    with warnings.catch_warnings(action="ignore"), suppress(BadFile):
        file = open_file(args.edges, options)
        if not isinstance(file.content, ParsedGraph):
            return _table_declares_direction(detect_header(file.table(EDGES, options)))
        if file.content.has_undirected_edges:
            return False
        if file.format == "json":  # in which a declaration is optional
            content, _, _ = read_innermost_file(args.edges)
            return _JSON_DECLARES_DIRECTED.search(content) is not None
        return file.format in _FORMATS_WITH_DIRECTION
    return False  # an adjacency matrix, which has no columns of edges


def _table_declares_direction(table: Table) -> bool:
    """Whether a column calls every edge directed, as Gephi's does, or else a comment says so."""
    layout = detect_layout(table)
    if "direction" in layout.columns:
        title = str(layout.column_labels["direction"])
        cells = read_cells(layout).others["direction"].texts
        return not any(parse_is_undirected(cell, title) for cell in cells)
    comments = [comment.lower().strip() for comment in table.leading_comments]
    return konect_network_type(table) == "asym" or any(map(DECLARES_DIRECTED.match, comments))
