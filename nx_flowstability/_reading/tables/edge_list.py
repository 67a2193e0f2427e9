"""Reading an edge list: a table with a source, a target and perhaps a weight in each row."""

import re
from dataclasses import replace

import numpy as np

from ..._network.columns.column_titles import find_title
from ..._network.columns.direction_column import parse_is_undirected
from ..._network.quoting import quote, quote_all
from ..._runtime.words import count_phrase
from ..messages import option_hint, warn_about_file
from ..name_checks import merge_float_ids
from ..parsed_graph import (
    NodeAttributes,
    ParsedGraph,
    graph_from_edges,
    split_into_two_modes,
    symmetrize,
)
from .cells import EncodedColumn, TableCells, parse_weights, read_cells
from .column_layout import ColumnLayout, RowTooWide, detect_layout
from .dialects import is_declared_undirected, konect_network_type
from .table import Table
from .titles import suggest_two_modes

_MIN_ROWS_TO_COMPARE = 4  # among fewer rows, the first is often unlike the rest by chance
_MAX_COMPARED_NAMES = 1000  # bounds the time that a large table takes


def read_edge_list(table: Table) -> ParsedGraph:
    """Build the graph of a table whose header is detected."""
    try:
        layout = detect_layout(table)
        cells = read_cells(layout)
    except RowTooWide:
        if table.header or table.width > 2:
            raise
        return read_edge_list(replace(table, min_width=3))  # only some rows have a weight
    weights = parse_weights(cells, layout)
    nodes, complete_rows, node_attributes = find_endpoints(cells, layout)
    if weights is not None:
        weights = weights[complete_rows]

    if not table.header and table.options.header is None:
        _warn_of_odd_first_row(table, nodes)
    _warn_of_unused_columns(layout)

    # If only a comment calls the graph undirected, it may list each edge once or both ways.
    # SNAP has files of both kinds. KONECT's list each edge once.
    is_undirected = find_undirected_rows(cells, layout)
    may_list_both_ways = False
    if isinstance(is_undirected, np.ndarray):
        is_undirected = is_undirected[complete_rows]
    elif is_undirected and not table.options.undirected and not konect_network_type(table):
        may_list_both_ways = True
        is_undirected = False

    graph = graph_from_edges(
        nodes.texts, nodes.codes, weights, is_undirected, layout.column_labels, node_attributes
    )
    return symmetrize(graph) if may_list_both_ways else graph


def find_endpoints(
    cells: TableCells, layout: ColumnLayout
) -> tuple[EncodedColumn, np.ndarray | slice, NodeAttributes]:
    """The nodes of a table of edges or events, and the endpoints of its complete rows.

    Returns
    -------
    nodes : EncodedColumn
        The nodes' names, and codes of shape (number of complete rows, 2).
    complete_rows : ndarray or slice
        Selects the rows that have both a source and a target.
    node_attributes : dict
        Each node's mode in a two-mode network, and otherwise nothing.
    """
    names, endpoints = cells.nodes

    # Drop the rows that lack a node, and the blank from among the names.
    complete_rows: np.ndarray | slice = slice(None)
    if "" in names:
        complete_rows = np.flatnonzero(~cells.nodes.is_blank().any(axis=1))
        n_dropped = len(endpoints) - len(complete_rows)
        warn_about_file(f"{count_phrase(n_dropped, 'row')} with a missing node left out.")
        blank_code = names.index("")
        names = names[:blank_code] + names[blank_code + 1 :]
        endpoints = endpoints[complete_rows]
        endpoints[endpoints > blank_code] -= 1
    elif "NA" in names and len(names) > 3 and sum(map(str.isdecimal, names)) == len(names) - 1:
        warn_about_file("all nodes are numbers but for 'NA'. If it means missing, remove its rows.")
    names, endpoints = merge_float_ids(EncodedColumn(names, endpoints))

    node_attributes: NodeAttributes = {}
    if layout.table.options.two_mode or konect_network_type(layout.table) == "bip":
        names, endpoints, node_attributes = split_into_two_modes(names, endpoints)
    else:
        _warn_of_merged_modes(names, endpoints, layout)
    return EncodedColumn(names, endpoints), complete_rows, node_attributes


def find_undirected_rows(cells: TableCells, layout: ColumnLayout) -> np.ndarray | bool:
    """Whether edges count both ways: one answer for all, or an array of shape (n_rows,)."""
    default = layout.table.options.undirected
    if default is None:
        default = is_declared_undirected(layout.table)
    column = cells.others.get("direction")
    if column is None:
        return default

    title = str(layout.column_labels["direction"])
    answers = [parse_is_undirected(text, title) for text in column.texts]
    is_undirected = np.array([default if answer is None else answer for answer in answers], bool)
    return is_undirected[column.codes]


def _warn_of_merged_modes(names: list[str], endpoints: np.ndarray, layout: ColumnLayout) -> None:
    """Warn if the titles suggest two kinds of node, and some name occurs under both."""
    source_title = str(layout.column_labels["source"])
    target_title = str(layout.column_labels["target"])
    if not suggest_two_modes(source_title, target_title):
        return
    in_both = np.intersect1d(endpoints[:, 0], endpoints[:, 1])
    if len(in_both):
        warn_about_file(
            f"{quote(names[in_both[0]])} is one node under {quote(source_title)} and "
            f"{quote(target_title)}. If these are two kinds of node, give "
            f"{option_hint('two_mode', True)}."
        )


def _warn_of_unused_columns(layout: ColumnLayout) -> None:
    """Warn of a column of times or of relations, both of which a static graph leaves out."""
    table = layout.table
    if layout.time_columns:
        label = table.column_label(layout.time_columns[0])
        warn_about_file(
            f"column {label!r} holds times or dates, which are left out. For events in time, use "
            "flowstability temporal, or temporal_flow_stability. To keep the column, name it with "
            "source=, target= or weight=."
        )
    relation_column = find_title("relation", table.header)
    if relation_column is not None:
        relations = dict.fromkeys(table.sample_cells(relation_column))
        if len(relations) > 1:
            cause = f"there are several relations ({quote_all(relations)})"
            warn_about_file(f"{cause}, which are added up.")


def _warn_of_odd_first_row(table: Table, nodes: EncodedColumn) -> None:
    """Warn if what was read as the first edge may be the graph's size, or unknown titles."""
    endpoints = nodes.codes
    if len(endpoints) < _MIN_ROWS_TO_COMPARE:
        return
    cells = table.sample[0].cells
    if (
        _could_be_graph_size(cells, n_other_rows=len(endpoints) - 1)
        or _could_be_pandas_titles(table, endpoints)
        or _could_be_unknown_titles(cells, nodes)
    ):
        warn_about_file(
            f"the first row ({quote_all(cells)}) is odd, but is read as an edge. "
            f"If it holds titles, give {option_hint('header', True)}; "
            "if the graph's size, remove it."
        )


def _could_be_graph_size(cells: list[str], n_other_rows: int) -> bool:
    """Whether the row reads "n m" or "n n m", for a graph of n nodes and m edges."""
    *node_counts, edge_count = cells
    if len(set(node_counts)) != 1 or not re.fullmatch(r"\d{1,9}", node_counts[0]):
        return False
    n_nodes = int(node_counts[0])
    return edge_count == str(n_other_rows) and _MIN_ROWS_TO_COMPARE < n_nodes < n_other_rows


def _could_be_pandas_titles(table: Table, endpoints: np.ndarray) -> bool:
    """Whether the first row is pandas's default 0, 1, 2, and is unlike the rows below."""
    first, *below = table.sample
    if first.cells != ["0", "1", "2"] or table.delimiter == " ":
        return False
    node_0_never_recurs = endpoints[1:].min() > 0
    return node_0_never_recurs or all("." in row.cells[-1] for row in below)


def _could_be_unknown_titles(cells: list[str], nodes: EncodedColumn) -> bool:
    """Whether the first row is an isolated edge between two words, and unlike the other rows."""
    if len(cells) != 2 or cells[0][:1].isdigit():
        return False
    # Nodes are numbered in order of appearance, so those of the first row are 0 and 1.
    names, endpoints = nodes
    is_isolated = endpoints[0, 1] != 0 and endpoints[1:].min() > 1
    if not is_isolated:
        return False

    has_one_edge = np.bincount(endpoints.ravel()) == 1
    is_other_isolated = has_one_edge[endpoints[1:]].all(axis=1)
    if not is_other_isolated.any():
        return True
    # Titles rarely have digits. Where most edges are isolated, only their spelling sets them apart.
    is_isolation_rare = 2 * is_other_isolated.sum() < is_other_isolated.size
    if is_isolation_rare and not any(map(str.isdigit, "".join(cells))):
        return True
    other_patterns = set(map(_spelling_pattern, names[2 : 2 + _MAX_COMPARED_NAMES]))
    return other_patterns.isdisjoint(map(_spelling_pattern, cells))


def _spelling_pattern(name: str) -> tuple[bool, ...]:
    """Whether a name is in lower case, is in upper case, and has a digit, a space and an @."""
    return name.islower(), name.isupper(), any(map(str.isdigit, name)), " " in name, "@" in name
