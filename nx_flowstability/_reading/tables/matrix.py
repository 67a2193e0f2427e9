"""A table that is an adjacency matrix, with names above it, beside it, both or neither."""

import re
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..amounts import evident_decimal, is_number, parse_amount
from ..edges import Edges, matrix_edges, two_mode
from ..names import appearance
from ..options import Options
from ..problems import Ambiguous, BadFile, at_line, setting
from .form import Source
from .habits import konect_kind
from .rows import MISSING, Row
from .times import are_stamps
from .titles import EDGES, are_default_titles, paired_titles, plain

_NO_EDGE = {"0", "0.0", "", "-", "NA", "nan", "NaN", MISSING}
_ZERO = re.compile(r"[0.,]+(e[+-]?\d+)?", re.IGNORECASE)
_FRACTION = re.compile(r"\d*[.,]0*[1-9]\d*|.*e-\d+")
_WIDEST_LIST = 5  # an edge list without a header, with as many rows as columns, may be this wide
_JUDGED_ROWS = 10


class _Grid(NamedTuple):
    rows: list[Row]  # without the row of titles
    above: list[str]  # empty if there are no names there
    beside: list[str]

    def values(self, row: Row) -> list[str]:
        return row.cells[bool(self.beside) :]


def read_matrix(source: Source, options: Options) -> Edges | None:
    """The edges, or None if the table is no matrix."""
    is_stated = options.format == "matrix"
    has_columns = options.source or options.target or options.weight or konect_kind(source)
    if not is_stated and (options.format == "edgelist" or has_columns):
        return None
    grid = _grid(source)
    if grid is None and is_stated:
        raise BadFile("an adjacency matrix must hold numbers, in as many rows as columns")
    if grid is None or not (is_stated or _is_evident(grid)):
        return None
    names = grid.beside or grid.above or [str(node) for node in range(len(grid.rows))]
    if len(set(names)) < len(names) or "" in names:
        raise BadFile("each row of the matrix needs a name of its own")
    return matrix_edges(_values(grid, source, options.decimal), names, options)


def _grid(source: Source) -> _Grid | None:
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
        raise BadFile(f"the adjacency matrix has {width - 1} columns, and must have as many rows")
    if first not in (1, int(is_cornered)) or len(body) < 2:
        return None
    for row in body[: 0 if is_named else _JUDGED_ROWS]:
        if not (_fits(row, width) and all(map(_is_value, set(row.cells[first:])))):
            return None
    return _Grid(body, top[-len(body) :] * has_titles, [row.cells[0] for row in body] * first)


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


def _column_nodes(grid: _Grid) -> list[int]:
    """Each column's node, counted as the rows are."""
    _, above, beside = grid
    if above and set(above) == set(beside):
        row_of = {name: row for row, name in enumerate(beside)}
        return [row_of[name] for name in above]
    differ = above and beside and list(map(_key, above)) != list(map(_key, beside))
    if differ and not are_default_titles(above):
        raise two_mode("the matrix's rows and columns have different names")
    return list(range(len(grid.rows)))


def _values(grid: _Grid, source: Source, decimal: str | None) -> np.ndarray:
    targets = _column_nodes(grid)
    size = len(targets)
    texts = dict.fromkeys(cell for row in grid.rows for cell in grid.values(row))
    decimal = decimal or evident_decimal(texts)
    parse = cache(partial(parse_amount, decimal=decimal, delimiter=source.delimiter, what="weight"))
    matrix = np.zeros((size, size))
    for node, row in enumerate(grid.rows):
        with at_line(row.line):
            if not _fits(row, size + bool(grid.beside)):
                raise BadFile(f"each row of the matrix must have {size} values")
            values = [0 if cell in _NO_EDGE else parse(cell) for cell in grid.values(row)]
        matrix[node, targets[: len(values)]] = values
    return matrix
