"""Recognising and reading a table that is an adjacency matrix. Its rows are the sources.

The nodes' names may stand above the matrix, beside it, in both places or in neither. With both,
the top left cell is the *corner*::

     ,a,b,c
    a,0,2,0
    b,0,0,1
    c,4,0,0
"""

import re
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..._network.columns.column_titles import (
    EDGES,
    are_default_titles,
    find_title_pairs,
    normalize_title,
)
from ..._network.columns.number_syntax import is_number
from ..._network.columns.time_detection import are_timestamps
from ..messages import BadFile, at_line, option_hint
from ..name_checks import normalize_name
from ..parsed_graph import ParsedGraph, graph_from_matrix, numeric_names
from .dialects import konect_network_type
from .rows import Row
from .table import Table

_NO_EDGE = {"0", "0.0", "", "-", "NA", "nan", "NaN"}
_BINARY_ENTRIES = {"1", "1.0", *_NO_EDGE}
_ZERO = re.compile(r"[0.,]+(e[+-]?\d+)?", re.IGNORECASE)
_FRACTION = re.compile(r"\d*+[.,]0*+[1-9]\d*|.*e-\d+")
# A square of numbers up to this width could also be a short edge list without a header.
_MAX_EDGE_LIST_WIDTH = 5
_N_INSPECTED_ROWS = 10  # few, since every edge list is inspected too
_TWO_MODE_HINT = f"if rows and columns are two kinds of node, give {option_hint('two_mode', True)}"


class _MatrixMargins(NamedTuple):
    """Where a table has names, if it is a matrix."""

    has_top_names: bool  # whether the first row names the columns
    first_column: int  # of the entries: 1 if each row starts with its name, and otherwise 0
    has_text_names: bool  # whether a blank or omitted corner has text names beside the rows
    has_numeric_names: bool  # whether only the corner is a word, and the names are numbers


def read_adjacency_table(table: Table) -> ParsedGraph | None:
    """The graph, or None if the table is not a matrix. Any header must still be among its rows."""
    options = table.options
    is_matrix = options.format == "matrix"
    if len(table.sample) < 2 or (not is_matrix and _is_declared_edge_list(table)):
        return None

    # Inspect the first rows, but for captions.
    unread_rows = table.rows()
    rows = list(islice(unread_rows, _N_INSPECTED_ROWS))
    while len(rows) > 2 and len(rows[0].cells) == 1:
        rows = rows[1:]
    top = rows[0].cells
    width = max(len(row.cells) for row in rows)
    inner_cells = {cell for row in rows[1:] for cell in row.cells[1:]}
    has_text_beside = not all(_is_entry(row.cells[0]) for row in rows[1:])

    # If the rows bear the columns' names, a bad entry is to be reported as a fault in a matrix.
    if not top[0] and has_text_beside and all(row.cells[0] in top for row in rows[1:3]):
        is_matrix = True
    if not is_matrix and (not all(map(_is_entry, inner_cells)) or EDGES.is_header(top)):
        return None

    # Read enough rows to tell whether the table is square, and set the names aside.
    rows += islice(unread_rows, width + 2)
    margins = _detect_margins(rows, width, has_text_beside, options.two_mode)
    first_column = margins.first_column
    n_columns = width - first_column
    top_names = top[-n_columns:] if margins.has_top_names else []
    body = rows[1:] if margins.has_top_names else rows

    # Names in both margins show a matrix of any shape. Otherwise a one-mode matrix is square.
    if width > 2 and margins.has_text_names and not EDGES.has_any_title(top):
        is_matrix = True
    if not is_matrix and options.two_mode:
        is_binary = width > 3 and inner_cells <= _BINARY_ENTRIES
        is_numbered = width > 2 and margins.has_numeric_names
        is_matrix = width > _MAX_EDGE_LIST_WIDTH or is_binary or is_numbered
    elif not is_matrix and _is_square(body, width, n_columns):
        is_matrix = _is_square_a_matrix(body, top_names, first_column)
    if not is_matrix:
        return None

    body += unread_rows
    return _parse_matrix(table, body, top_names, first_column, width)


def _is_declared_edge_list(table: Table) -> bool:
    """Whether the caller's options, or KONECT's first line, show the table to be an edge list."""
    has_chosen_columns = any(table.schema.choices.values())
    is_konect = konect_network_type(table) is not None
    return table.options.format == "edgelist" or has_chosen_columns or is_konect


def _is_entry(cell: str) -> bool:
    """Whether the cell could be an entry of a matrix."""
    return cell in _NO_EDGE or is_number(cell)


def _has_width(row: Row, width: int) -> bool:
    """Whether the row has this many cells, of which the last may be blank."""
    return len(row.cells) <= width <= row.written


def _is_square(body: list[Row], width: int, n_columns: int) -> bool:
    """Whether there are as many rows as columns of entries, and the first rows are complete."""
    if n_columns < 2 or len(body) != n_columns:
        return False
    return all(_has_width(row, width) for row in body[:_N_INSPECTED_ROWS])


def _detect_margins(
    rows: list[Row], width: int, has_text_beside: bool, two_mode: bool
) -> _MatrixMargins:
    """Find which margins hold names. ``has_text_beside`` says whether the first column has text."""
    top = rows[0].cells
    corner, *rest_of_top = top

    # A corner shows names in both margins. pandas leaves it blank, R leaves it out, and people
    # write a word in it.
    has_empty_corner = rows[0].written == width - 1 or (not corner and all(rest_of_top))
    has_numeric_names = (
        not _is_entry(corner) and not has_text_beside and all(map(is_number, rest_of_top))
    )
    have_same_names = has_text_beside and rest_of_top == [row.cells[0] for row in rows[1:]]
    has_corner = has_empty_corner or has_numeric_names or have_same_names

    # A short first row with numbers in it may be an edge that lacks its weight.
    could_be_edge = bool(corner) and any(map(is_number, top))
    has_text_names = has_empty_corner and has_text_beside and not could_be_edge

    # Without a corner, names show as text, or as one row or column more than a square has.
    has_extra_row = len(rows) == width + 1 and (
        width > _MAX_EDGE_LIST_WIDTH or are_default_titles(top)
    )
    has_top_names = has_corner or not all(map(_is_entry, rest_of_top)) or has_extra_row
    n_body_rows = len(rows) - 1 if has_top_names else len(rows)
    has_extra_column = n_body_rows == width - 1 and not two_mode
    first_column = 1 if has_corner or has_text_beside or has_extra_column else 0
    return _MatrixMargins(has_top_names, first_column, has_text_names, has_numeric_names)


def _is_square_a_matrix(body: list[Row], top_names: list[str], first_column: int) -> bool:
    """Whether a square of numbers is a matrix. Raises if it could as well be a short edge list."""
    if first_column == 1:
        row_keys = sorted(_name_key(row.cells[0]) for row in body)
        if row_keys == sorted(map(_name_key, top_names)):
            return True

    size = len(body)
    entries = [(row.cells[first_column:] + [""] * size)[:size] for row in body[:_N_INSPECTED_ROWS]]
    diagonal = [row[index] for index, row in enumerate(entries)]
    has_zero_diagonal = all(cell in _NO_EDGE or _ZERO.fullmatch(cell) for cell in diagonal)

    # Clear cases: the titles of an edge list, or a square that is large or has no self-loops.
    has_endpoint_titles = find_title_pairs(top_names) and not are_default_titles(top_names)
    if size < 3 or EDGES.has_any_title(top_names):
        return False
    if has_endpoint_titles and not has_zero_diagonal:
        return False
    if size + first_column > _MAX_EDGE_LIST_WIDTH or (size > 3 and has_zero_diagonal):
        return True

    # What is left is read as an edge list, unless something speaks for a matrix.
    starts_with_data = any(map(is_number, top_names)) and not are_default_titles(top_names)
    has_times = any(are_timestamps(list(column)) for column in zip(*entries, strict=True))
    if starts_with_data or has_times:
        return False
    has_fractions_as_nodes = any(_FRACTION.fullmatch(cell) for row in entries for cell in row[:2])
    is_binary = {cell for row in entries for cell in row} == {"0", "1"}
    if has_zero_diagonal or size > 3 or has_fractions_as_nodes or is_binary:
        fix = option_hint("format", "matrix", "edgelist")
        raise BadFile(f"this could be an adjacency matrix or a list of {size} edges; give {fix}")
    return False


def _name_key(name: str) -> str:
    """A form in which a row's name and its column's are equal, even after R has changed one.

    R puts an X before a title that starts with a digit, and replaces its spaces by dots.
    """
    return re.sub(r"^x(?=\d)", "", normalize_title(normalize_name(name)))


def _parse_matrix(
    table: Table, body: list[Row], top_names: list[str], first_column: int, width: int
) -> ParsedGraph:
    """Build the graph from all the rows below the names."""
    two_mode = table.options.two_mode
    matrix = _parse_entries(table, body, first_column, width)
    side_names = [row.cells[0] for row in body] if first_column == 1 else []
    sources, targets = _node_names(side_names, top_names, matrix.shape, two_mode)

    # In a one-mode network, put the columns in the order of the rows.
    if not two_mode and set(sources) == set(targets):
        column_of = {name: column for column, name in enumerate(targets)}
        matrix = matrix[:, [column_of[name] for name in sources]]
        targets = sources
    return graph_from_matrix(matrix, sources, targets, table.options)


def _parse_entries(table: Table, body: list[Row], first_column: int, width: int) -> np.ndarray:
    """The weights, as a dense array of shape (len(body), width - first_column)."""
    n_columns = width - first_column
    for row in body:
        if not _has_width(row, width):
            raise BadFile(f"each row of the matrix must have {n_columns} values", row.line)

    # A matrix repeats few values many times, so each distinct one is examined only once.
    cells = (cell for row in body for cell in row.cells[first_column:])
    decimal_mark = table.decimal_mark(dict.fromkeys(cells))
    parse = cache(partial(table.parse_amount, decimal_mark=decimal_mark, role="weight"))

    matrix = np.zeros((len(body), n_columns))
    for index, row in enumerate(body):
        with at_line(row.line):
            weights = [0 if cell in _NO_EDGE else parse(cell) for cell in row.cells[first_column:]]
        matrix[index, : len(weights)] = weights
    return matrix


def _node_names(
    side_names: list[str], top_names: list[str], shape: tuple[int, ...], two_mode: bool
) -> tuple[list[str], list[str]]:
    """The names of the rows and those of the columns, from margins that may be empty."""
    rows = side_names or numeric_names(shape[0])
    columns = top_names or numeric_names(shape[1])
    is_square = len(rows) == len(columns)
    if not (two_mode or side_names or is_square):
        cause = f"the matrix has {len(rows)} rows and {len(columns)} columns"
        raise BadFile(f"{cause}; {_TWO_MODE_HINT}")

    # One margin names both, if the other is absent, only numbers the columns, or is respelt.
    if is_square and not two_mode and set(rows) != set(columns):
        has_one_margin = not (top_names and side_names)
        are_respelt = list(map(_name_key, rows)) == list(map(_name_key, columns))
        if has_one_margin or are_respelt or are_default_titles(columns):
            rows = side_names or columns
            columns = rows

    distinct_counts = (len(set(rows) - {""}), len(set(columns) - {""}))
    if distinct_counts != shape:
        cause = "each row and column of the matrix needs a name of its own"
        raise BadFile(f"{cause}; {_TWO_MODE_HINT}")

    # Margins that differ make a two-mode network, in which only numbers may be in both.
    if not two_mode and set(rows) != set(columns):
        shared_names = set(top_names) & set(side_names)
        if not all(map(is_number, shared_names)):
            cause = "the matrix's rows and columns share only some of their names"
            raise BadFile(f"{cause}; {_TWO_MODE_HINT}")
    return rows, columns
