"""A table that is an adjacency matrix, with names above it, beside it, both or neither."""

import re
from functools import cache, partial
from itertools import islice

import numpy as np

from ..edges import Edges, matrix_edges, numbered
from ..name_checks import appearance
from ..problems import BadFile, at_line, setting
from ..weight_text import is_number
from .form import Form
from .habits import konect_kind
from .rows import Row
from .times import are_stamps
from .titles import EDGES, are_default_titles, paired_titles, plain

_NO_EDGE = {"0", "0.0", "", "-", "NA", "nan", "NaN"}
_ZERO = re.compile(r"[0.,]+(e[+-]?\d+)?", re.IGNORECASE)
_FRACTION = re.compile(r"\d*+[.,]0*+[1-9]\d*|.*e-\d+")
_WIDEST_LIST = 5  # an edge list without a header, with as many rows as columns, may be this wide
_JUDGED_ROWS = 10
_APART = f"if rows and columns are two kinds of node, give {setting('two_mode', True)}"


def read_matrix(form: Form) -> Edges | None:
    """The edges, or None if the table is no matrix."""
    options = form.options
    is_stated, two_mode = options.format == "matrix", options.two_mode
    has_columns = options.format == "edgelist" or any(form.schema.chosen.values())
    if len(form.sample) < 2 or (not is_stated and (has_columns or konect_kind(form))):
        return None
    rows = list(islice(every := form.rows(), _JUDGED_ROWS))
    rows = rows[len(rows) > 2 and len(rows[0].cells) == 1 :]  # without a title
    top, width = rows[0].cells, max(len(row.cells) for row in rows)
    values = {cell for row in rows[1:] for cell in row.cells[1:]}
    has_names = not all(_is_value(row.cells[0]) for row in rows[1:])
    # Where the rows bear the columns' names, a fault is reported as one of a matrix.
    is_stated |= not top[0] and has_names and all(row.cells[0] in top for row in rows[1:3])
    if not is_stated and (not all(map(_is_value, values)) or EDGES.is_header(top)):
        return None
    rows += islice(every, width + 2)
    # R leaves the corner out, and people write a word in it.
    is_cornered = rows[0].written == width - 1 or (not top[0] and all(top[1:]))
    is_numbered = not (_is_value(top[0]) or has_names) and all(map(is_number, top[1:]))
    is_named = is_cornered and has_names and not (top[0] and any(map(is_number, top)))
    is_cornered |= is_numbered or (has_names and top[1:] == [row.cells[0] for row in rows[1:]])
    has_titles = is_cornered or not all(map(_is_value, top[1:]))
    has_titles |= len(rows) == width + 1 and (width > _WIDEST_LIST or are_default_titles(top))
    first = int(is_cornered or has_names or (len(rows) - has_titles == width - 1 and not two_mode))
    above, body = top[first - width :] * has_titles, rows[has_titles:]
    is_plain = width > _WIDEST_LIST or (width > 3 and values <= {"1", "1.0", *_NO_EDGE})
    is_stated |= width > 2 and is_named and not EDGES.has_title(top)
    is_stated |= width > 2 and two_mode and (is_plain or is_numbered)
    is_square = len(body) == width - first > 1 and all(_fits(x, width) for x in body[:_JUDGED_ROWS])
    if not (is_stated or (is_square and not two_mode and _is_evident(body, above, first))):
        return None
    matrix = _values(body := [*body, *every], first, width, form)
    beside = [row.cells[0] for row in body] * first
    sources, targets = _names(beside, above, matrix.shape, two_mode)
    if not two_mode and set(sources) == set(targets):
        column_of = {name: at for at, name in enumerate(targets)}
        matrix, targets = matrix[:, [column_of[name] for name in sources]], sources
    return matrix_edges(matrix, sources, targets, options)


def _fits(row: Row, width: int) -> bool:
    return len(row.cells) <= width <= row.written


def _is_value(cell: str) -> bool:
    return cell in _NO_EDGE or is_number(cell)


def _is_evident(rows: list[Row], above: list[str], first: int) -> bool:
    """Whether the square is surely a matrix; raises if it could as well be a short edge list."""
    if first and sorted(map(_key, above)) == sorted(_key(row.cells[0]) for row in rows):
        return True
    size = len(rows)
    values = [(row.cells[first:] + [""] * size)[:size] for row in rows[:_JUDGED_ROWS]]
    is_hollow = all(x[at] in _NO_EDGE or _ZERO.fullmatch(x[at]) for at, x in enumerate(values))
    is_paired = paired_titles(above) and not are_default_titles(above)
    if size < 3 or EDGES.has_title(above) or (is_paired and not is_hollow):
        return False
    if size + first > _WIDEST_LIST or (size > 3 and is_hollow):
        return True
    has_times = any(are_stamps(list(column)) for column in zip(*values, strict=True))
    has_fractions = any(_FRACTION.fullmatch(cell) for row in values for cell in row[:2])
    has_titles = not any(map(is_number, above)) or are_default_titles(above)
    is_binary = {cell for row in values for cell in row} == {"0", "1"}
    if has_titles and not has_times and (is_hollow or size > 3 or has_fractions or is_binary):
        fix = setting("format", "matrix", "edgelist")
        raise BadFile(f"this could be an adjacency matrix or a list of {size} edges; give {fix}")
    return False


def _key(name: str) -> str:
    """R puts an X before a title that starts with a digit, and dots for its spaces."""
    return re.sub(r"^x(?=\d)", "", plain(appearance(name)))


def _names(beside: list[str], above: list[str], shape: tuple, two_mode: bool) -> tuple[list, list]:
    """Those of the rows, and those of the columns."""
    rows, columns = beside or numbered(shape[0]), above or numbered(shape[1])
    if not (two_mode or beside or len(rows) == len(columns)):
        raise BadFile(f"the matrix has {len(rows)} rows and {len(columns)} columns; {_APART}")
    are_alike = list(map(_key, rows)) == list(map(_key, columns)) or are_default_titles(columns)
    is_square = not two_mode and len(rows) == len(columns) and set(rows) != set(columns)
    if is_square and (are_alike or not (above and beside)):
        rows = columns = beside or columns
    if (len({*rows} - {""}), len({*columns} - {""})) != shape:
        raise BadFile(f"each row and column of the matrix needs a name of its own; {_APART}")
    if not (two_mode or set(rows) == set(columns) or all(map(is_number, {*above} & {*beside}))):
        raise BadFile(f"the matrix's rows and columns share only some of their names; {_APART}")
    return rows, columns


def _values(rows: list[Row], first: int, width: int, form: Form) -> np.ndarray:
    if bad := next((row for row in rows if not _fits(row, width)), None):
        raise BadFile(f"each row of the matrix must have {width - first} values", bad.line)
    decimal = form.decimal(dict.fromkeys(cell for row in rows for cell in row.cells[first:]))
    parse = cache(partial(form.amount, decimal=decimal, what="weight"))
    matrix = np.zeros((len(rows), width - first))
    for node, row in enumerate(rows):
        with at_line(row.line):
            values = [0 if cell in _NO_EDGE else parse(cell) for cell in row.cells[first:]]
        matrix[node, : len(values)] = values
    return matrix
