"""A table that is an adjacency matrix, with names above it, beside it, both or neither."""

import re
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..amounts import is_number
from ..edges import Edges, matrix_edges, numbered
from ..names import appearance
from ..options import Options
from ..problems import Ambiguous, BadFile, at_line, setting
from .form import Source
from .habits import konect_kind
from .rows import Row
from .times import are_stamps
from .titles import EDGES, are_default_titles, paired_titles, plain

_NO_EDGE = {"0", "0.0", "", "-", "NA", "nan", "NaN"}
_ZERO = re.compile(r"[0.,]+(e[+-]?\d+)?", re.IGNORECASE)
_FRACTION = re.compile(r"\d*[.,]0*[1-9]\d*|.*e-\d+")
_WIDEST_LIST = 5  # an edge list without a header, with as many rows as columns, may be this wide
_JUDGED_ROWS = 10
_APART = f"if rows and columns are two kinds of node, give {setting('two_mode', True)}"


class _Grid(NamedTuple):
    rows: list[Row]  # without the row of titles
    above: list[str]  # empty if there are no names there
    beside: list[str]
    width: int  # of the values

    def values(self, row: Row) -> list[str]:
        return row.cells[bool(self.beside) :]


def read_matrix(source: Source, options: Options) -> Edges | None:
    """The edges, or None if the table is no matrix."""
    is_stated = options.format == "matrix"
    has_columns = options.source or options.target or options.weight or konect_kind(source)
    if not is_stated and (options.format == "edgelist" or has_columns):
        return None
    grid = None if options.two_mode else _square(source)
    if grid is None or not (is_stated or _is_evident(grid)):
        grid = _rectangle(source, is_stated, options.two_mode)
    if grid is None and is_stated:
        raise BadFile("an adjacency matrix must hold numbers, with names above or beside them")
    if grid is None:
        return None
    matrix = _values(grid, source, options.decimal)
    rows, columns = _names(grid, options.two_mode)
    if not options.two_mode and set(rows) == set(columns):
        column_of = {name: at for at, name in enumerate(columns)}
        matrix, columns = matrix[:, [column_of[name] for name in rows]], rows
    return matrix_edges(matrix, rows, columns, options)


def _rectangle(source: Source, is_stated: bool, is_two_mode: bool) -> _Grid | None:
    """The table, if its values are numbers that cannot well be a list of edges."""
    rows = list(islice(source.rows(), _JUDGED_ROWS))
    skipped = len(rows) > 2 and len(rows[0].cells) == 1  # a title
    if len(rows := rows[skipped:]) < 2:
        return None
    top, width = rows[0].cells, max(len(row.cells) for row in rows)
    values = {cell for row in rows[1:] for cell in row.cells[1:]}
    if not all(map(_is_value, values)) or (EDGES.is_header(top) and not is_stated):
        return None
    has_names = not all(_is_value(row.cells[0]) for row in rows[1:])
    is_cornered = not top[0] or (rows[0].written < width and not any(map(is_number, top)))
    is_numbered = not (has_names or _is_value(top[0])) and all(map(is_number, top[1:]))
    has_titles = is_cornered or is_numbered or not all(map(_is_value, top[1:]))
    is_plain = width > _WIDEST_LIST or (width > 3 and values <= {"1", "1.0", *_NO_EDGE})
    is_named = is_cornered and has_names and not EDGES.has_title(top)
    if width < 3 - is_stated or not (
        is_stated or is_named or (is_two_mode and (is_plain or is_numbered))
    ):
        return None
    body = list(source.rows())[skipped + has_titles :]
    first = has_names or is_cornered or is_numbered
    beside = [row.cells[0] for row in body] * first
    return _Grid(body, top[first - width :] * has_titles, beside, width - first)


def _square(source: Source) -> _Grid | None:
    """The table, if its values are numbers in a square."""
    every = source.rows()
    rows = list(islice(every, 3))
    if len(rows) > 2 and len(rows[0].cells) == 1:
        rows = rows[1:]  # a title
    if len(rows) < 2:
        return None
    top, width = rows[0].cells, max(len(row.cells) for row in rows)
    if width > _WIDEST_LIST and not all(map(_is_value, set(rows[1].cells[1:]))):
        return None
    rows += islice(every, width + 2 - len(rows))
    # R leaves the corner out, and people write a word in it.
    is_cornered = rows[0].written < width or (not top[0] and all(top[1:]))
    is_cornered |= not _is_value(top[0]) and top[1:] == [row.cells[0] for row in rows[1:]]
    has_titles = is_cornered or not all(map(_is_value, top[1:]))
    has_titles |= len(rows) > width and (width > _WIDEST_LIST or are_default_titles(top))
    body = rows[has_titles:]
    first = width - len(body)
    # Where the rows bear the columns' names, a fault is reported as one of a matrix.
    is_named = not top[0] and all(r.cells[0] in top and not _is_value(r.cells[0]) for r in body[:2])
    if is_named and first != 1:
        raise BadFile(
            f"the adjacency matrix has {width - 1} columns, and must have as many rows; {_APART}"
        )
    if first not in (1, int(is_cornered)) or len(body) < 2:
        return None
    for row in body[: 0 if is_named else _JUDGED_ROWS]:
        if not (_fits(row, width) and all(map(_is_value, set(row.cells[first:])))):
            return None
    beside = [row.cells[0] for row in body] * first
    return _Grid(body, top[-len(body) :] * has_titles, beside, len(body))


def _fits(row: Row, width: int) -> bool:
    return len(row.cells) <= width <= row.written


def _is_value(cell: str) -> bool:
    return cell in _NO_EDGE or is_number(cell)


def _is_evident(grid: _Grid) -> bool:
    """Whether the square is surely a matrix; raises if it could as well be a short edge list."""
    above, size = grid.above, len(grid.rows)
    if above and sorted(map(_key, above)) == sorted(map(_key, grid.beside)):
        return True
    values = [(grid.values(row) + [""] * size)[:size] for row in grid.rows[:_JUDGED_ROWS]]
    is_hollow = all(x[at] in _NO_EDGE or _ZERO.fullmatch(x[at]) for at, x in enumerate(values))
    is_paired = paired_titles(above) and not are_default_titles(above)
    if EDGES.has_title(above) or (is_paired and not (is_hollow and size > 2)):
        return False
    if size + bool(grid.beside) > _WIDEST_LIST or (size > 3 and is_hollow):
        return True
    if size < 3 or any(are_stamps(list(column)) for column in zip(*values, strict=True)):
        return False
    has_fractions = any(_FRACTION.fullmatch(cell) for row in values for cell in row[:2])
    has_titles = not any(map(is_number, above)) or are_default_titles(above)
    is_binary = {cell for row in values for cell in row} == {"0", "1"}
    if has_titles and (is_hollow or size > 3 or has_fractions or is_binary):
        raise Ambiguous(
            "format",
            f"this could be an adjacency matrix or a list of {size} edges; give "
            f"{setting('format', 'matrix')} or {setting('format', 'edgelist')}",
        )
    return False


def _key(name: str) -> str:
    """R puts an X before a title that starts with a digit, and dots for its spaces."""
    return re.sub(r"^x(?=\d)", "", plain(appearance(name)))


def _names(grid: _Grid, is_two_mode: bool) -> tuple[list[str], list[str]]:
    """Those of the rows, and those of the columns."""
    rows, columns = grid.beside or numbered(len(grid.rows)), grid.above or numbered(grid.width)
    if not is_two_mode and len(rows) == len(columns) and set(rows) != set(columns):
        are_alike = list(map(_key, rows)) == list(map(_key, columns))
        if are_alike or not (grid.above and grid.beside) or are_default_titles(columns):
            rows = columns = grid.beside or columns
    if any(len(set(names)) < len(names) or "" in names for names in (rows, columns)):
        raise BadFile(f"each row and column of the matrix needs a name of its own; {_APART}")
    shared = set(grid.above) & set(grid.beside)
    if not is_two_mode and set(rows) != set(columns) and not all(map(is_number, shared)):
        raise BadFile(f"only some of the matrix's rows have the names of its columns; {_APART}")
    return rows, columns


def _values(grid: _Grid, source: Source, decimal: str | None) -> np.ndarray:
    for row in grid.rows:
        if not _fits(row, grid.width + bool(grid.beside)):
            raise BadFile(f"each row of the matrix must have {grid.width} values", row.line)
    texts = dict.fromkeys(cell for row in grid.rows for cell in grid.values(row))
    decimal = decimal or source.decimal(texts)
    parse = cache(partial(source.amount, decimal=decimal, what="weight"))
    matrix = np.zeros((len(grid.rows), grid.width))
    for node, row in enumerate(grid.rows):
        with at_line(row.line):
            values = [0 if cell in _NO_EDGE else parse(cell) for cell in grid.values(row)]
        matrix[node, : len(values)] = values
    return matrix
