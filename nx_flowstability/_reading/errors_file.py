"""Reading the errors file: a table of each node's error or, for events, of lost events."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._network.columns.column_titles import ERRORS, LOST_EVENTS, find_title
from .._network.quoting import quote_all
from .messages import BadFile
from .name_checks import warn_of_suspect_names
from .number_parsing import to_amount
from .opening import FilePath, open_file
from .read_options import ReadOptions
from .tables.cells import TableCells, merge_equal_texts, parse_amounts, read_cells_by_row
from .tables.column_layout import ColumnLayout, detect_layout
from .tables.header_detection import detect_header
from .tables.table import Table

_TOTAL_ROW_NAMES = ("Total", "TOTAL", "Grand Total")  # as spreadsheets label a row of sums


class ErrorTable(NamedTuple):
    """A parsed errors file, with its nodes named as in the graph."""

    layout: ColumnLayout
    cells: TableCells
    # "error" and perhaps "in_error", each of shape (n_rows,), with NaN for a blank cell
    amounts: dict[str, np.ndarray]

    def totals_by_node(self) -> dict[str, dict[str, float]]:
        """Map each node to its ``error`` and ``in_error``. Repeated rows add up."""
        names, codes = self.cells.nodes
        totals: dict[str, dict[str, float]] = {name: {} for name in names}
        for role, values in self.amounts.items():
            for row in np.flatnonzero(~np.isnan(values)):
                node_totals = totals[names[codes[row, 0]]]
                total = node_totals.get(role, 0.0) + float(values[row])
                node_totals[role] = to_amount(total, f"sum of a node's {role}s")
        return totals


def read_error_table(
    path: FilePath,
    edge_options: ReadOptions,
    likely_code_page: str | None,
    graph_names: list[str],
    may_have_times: bool = False,
) -> ErrorTable:
    """Read an errors file.

    Parameters
    ----------
    path : str or path-like
    edge_options : ReadOptions
        The options for the edge file. That often comes from another program, so an option
        applies here only if this file cannot be read without it.
    likely_code_page : str or None
        The edge file's code page, which is tried first if this file needs one.
    graph_names : list of str
        The nodes of the edge file.
    may_have_times : bool
        Whether a table with a column of times is read as lost events.
    """
    options = ReadOptions()
    opened = None
    while True:
        try:
            if opened is None:
                opened = open_file(path, options, likely_code_page)
            table = detect_header(opened.table(ERRORS, options))
            return _parse_error_table(table, graph_names, may_have_times)
        except BadFile as error:
            # Try again with the edge file's value for the option that is in doubt.
            option = error.settled_by
            if option is None or getattr(edge_options, option) == getattr(options, option):
                raise
            options = replace(options, **{option: getattr(edge_options, option)})


def _parse_error_table(table: Table, graph_names: list[str], may_have_times: bool) -> ErrorTable:
    """Detect the columns of a table whose header is known, and parse its cells."""
    has_times = find_title("time", table.header) is not None if table.header else table.width > 2
    if may_have_times and has_times:
        layout = detect_layout(replace(table, schema=LOST_EVENTS))
    else:
        layout = detect_layout(table)

    cells = read_cells_by_row(layout)
    if "" in cells.nodes.texts:
        first_blank_row = int(cells.nodes.is_blank().argmax())
        raise BadFile("the node is missing", layout.line_number(first_blank_row))

    # The columns of errors share one decimal mark.
    columns = {role: column for role, column in cells.others.items() if role.endswith("error")}
    decimal_mark = table.decimal_mark(text for column in columns.values() for text in column.texts)
    amounts = {
        role: parse_amounts(column, role, layout, decimal_mark) for role, column in columns.items()
    }

    names = _match_graph_names(cells.nodes.texts, graph_names)
    nodes = merge_equal_texts(names, cells.nodes.codes)
    return ErrorTable(layout, cells._replace(nodes=nodes), amounts)


def _match_graph_names(names: list[str], graph_names: list[str]) -> list[str]:
    """Spell the names as the graph does, and refuse those that would join it by mistake."""
    known = set(graph_names)
    names = [_graph_spelling(name, known) for name in names]
    new_names = [name for name in names if name not in known]
    if not new_names or not graph_names:
        return names

    if len(new_names) == len(names):
        cause = f"none of its names ({quote_all(names[:3])}) match the graph's nodes"
        raise BadFile(f"{cause} ({quote_all(graph_names[:3])})")
    last_name = names[-1]
    if last_name == new_names[-1] and last_name in _TOTAL_ROW_NAMES:
        raise BadFile(f"the last row, {last_name!r}, looks like a sum; if a node, move it up")
    warn_of_suspect_names([*graph_names, *new_names], first_new=len(graph_names))
    return names


def _graph_spelling(name: str, known: set[str]) -> str:
    """The node that a name stands for. In a two-mode network, the source is preferred."""
    for spelling in (name, f"{name} (source)", f"{name} (target)"):
        if spelling in known:
            return spelling
    return name
