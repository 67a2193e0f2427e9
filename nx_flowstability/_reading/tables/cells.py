"""Reading all the cells of a table's columns, and parsing those that hold amounts.

Columns are dictionary-encoded: each distinct text is kept once, and each cell is an index into
those texts. For the nodes, the indices are at once the nodes' numbers.
"""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..._network.columns.number_syntax import is_number
from ..._network.quoting import quote
from ..._runtime.words import count_phrase
from ..messages import BadFile, option_hint, warn_about_file
from .column_layout import ColumnLayout

_MIN_ARROW_BYTES = 2**19  # a smaller table is not worth the time that importing pyarrow takes
_MAX_ARROW_COLUMNS = 1000  # pyarrow sets up a parser for each cell of the first row


class EncodedColumn(NamedTuple):
    """A dictionary-encoded column, or several that share their texts."""

    texts: list[str]  # distinct, in order of first appearance
    codes: np.ndarray  # indices into `texts`, of shape (n_rows,) or (n_rows, n_columns)

    def decode(self) -> np.ndarray:
        """Each cell's text, or None where it is blank, in the shape of ``codes``."""
        return np.array([text or None for text in self.texts], dtype=object)[self.codes]

    def is_blank(self) -> np.ndarray:
        """Whether each cell is blank, in the shape of ``codes``."""
        blank_code = self.texts.index("") if "" in self.texts else -1
        return self.codes == blank_code


class TableCells(NamedTuple):
    """The cells of every column that has a role."""

    nodes: EncodedColumn  # its codes have shape (n_rows, number of node roles)
    others: dict[str, EncodedColumn]  # by role
    weights: np.ndarray | None = None  # if pyarrow has parsed them; they are then not in `others`


def read_cells(layout: ColumnLayout) -> TableCells:
    """Read a large, regular table with pyarrow, and any other row by row."""
    is_narrow = all(row.written < _MAX_ARROW_COLUMNS for row in layout.table.sample)
    if is_narrow and len(layout.table.text) > _MIN_ARROW_BYTES:
        with suppress(ValueError):
            return read_cells_with_arrow(layout)
    return read_cells_by_row(layout)


def read_cells_by_row(layout: ColumnLayout) -> TableCells:
    """Read the cells in Python. This is the reference, which handles every irregular row."""
    n_node_columns = len(layout.table.schema.node_roles)
    other_roles = list(layout.columns)[n_node_columns:]

    # Each column has a dictionary from text to code. The columns of nodes share one.
    node_dictionary: dict[str, int] = {}
    dictionaries = [node_dictionary] * n_node_columns + [{} for _ in other_roles]
    flat_codes = array("i")
    for _, cells in layout.rows():
        for dictionary, cell in zip(dictionaries, cells, strict=True):
            flat_codes.append(dictionary.setdefault(cell, len(dictionary)))
    codes = np.asarray(flat_codes, dtype=np.int32).reshape(-1, len(dictionaries))

    nodes = EncodedColumn(list(node_dictionary), codes[:, :n_node_columns])
    others = {
        role: EncodedColumn(list(dictionaries[index]), codes[:, index])
        for index, role in enumerate(other_roles, n_node_columns)
    }
    return TableCells(nodes, others)


def read_cells_with_arrow(layout: ColumnLayout) -> TableCells:
    """Read the cells with pyarrow. Raises ValueError if they have to be read row by row instead."""
    from . import arrow_parser  # imported late, so that a small file need not wait for pyarrow

    schema = layout.table.schema
    # Each column is removed from this dict once it is converted, which frees its memory.
    arrow_columns = arrow_parser.split_columns(layout)

    def pop_and_encode(*roles: str) -> EncodedColumn:
        texts, codes = arrow_parser.dictionary_encode([arrow_columns.pop(role) for role in roles])
        if len(roles) == 1:
            codes = codes[:, 0]
        return _strip_texts(texts, codes)

    nodes = pop_and_encode(*schema.node_roles)
    weights = None
    if "weight" in arrow_columns:
        weights = _parse_weights_with_arrow(arrow_columns["weight"], layout)
        if weights is not None:
            del arrow_columns["weight"]
    others = {role: pop_and_encode(role) for role in list(arrow_columns)}

    may_repeat_header = all(layout.column_labels[role] in nodes.texts for role in schema.node_roles)
    has_row_without_nodes = "" in nodes.texts and nodes.is_blank().all(axis=1).any()
    lacks_required_cell = any("" in others[role].texts for role in schema.required_roles)
    if may_repeat_header or has_row_without_nodes or lacks_required_cell:
        raise ValueError("a row is to be skipped or refused")
    return TableCells(nodes, others, weights)


def _strip_texts(texts: list[str], codes: np.ndarray) -> EncodedColumn:
    """Strip the texts that pyarrow found, as the row-by-row parser strips each cell."""
    all_text = "".join(texts)
    if "\n" in all_text:
        raise ValueError("a cell spans lines")
    if all_text.isalnum():
        return EncodedColumn(texts, codes)
    return merge_equal_texts(map(str.strip, texts), codes)


def _parse_weights_with_arrow(cells: Any, layout: ColumnLayout) -> np.ndarray | None:
    """The weights in a pyarrow column, or None if any of them needs a closer look."""
    from . import arrow_parser

    table = layout.table
    decimal_mark = table.decimal_mark(table.sample_cells(layout.columns["weight"]))
    if not decimal_mark and table.delimiter == ";":
        # Between semicolons, both 1.234 and 1,234 are ambiguous. Where there is no comma,
        # assuming a decimal comma lets only numbers without any mark through.
        if b"," in table.text:
            return None
        decimal_mark = ","
    return arrow_parser.parse_plain_amounts(cells, decimal_mark or ".")


def parse_weights(cells: TableCells, layout: ColumnLayout) -> np.ndarray | None:
    """The weights, of shape (n_rows,), with 1 for a blank. None if there is no such column."""
    column = cells.others.get("weight")
    if column is None:
        return cells.weights

    # A column that was taken only for its position may hold something else, as in "a likes b".
    table = layout.table
    texts = [text for text in column.texts if text]
    is_by_position = not table.header and not table.schema.choices
    if texts and is_by_position and not any(map(is_number, texts)):
        cause = f"the weight {quote(texts[0])} is not a number. If the column holds something else"
        fix = f"give {option_hint('weight', False)}"
        fix += f"; if the targets, also {option_hint('target', 3)}"
        first_filled_row = int(column.is_blank().argmin())
        raise BadFile(f"{cause}, {fix}", layout.line_number(first_filled_row))

    weights = parse_amounts(column, "weight", layout, table.decimal_mark(texts))
    n_blank = int(np.count_nonzero(column.is_blank()))
    if n_blank:
        warn_about_file(f"weights are missing in {count_phrase(n_blank, 'row')}, and count as 1.")
    return np.nan_to_num(weights, nan=1)


def parse_amounts(
    column: EncodedColumn, role: str, layout: ColumnLayout, decimal_mark: str | None
) -> np.ndarray:
    """A column's numbers, of shape (n_rows,), with NaN for a blank. Each text is parsed once."""
    values = np.full(len(column.texts), np.nan)
    try:
        for code, text in enumerate(column.texts):
            if text:
                values[code] = layout.table.parse_amount(text, decimal_mark, role)
    except BadFile as error:
        first_row_with_text = int(np.argmax(column.codes == code))
        error.line = layout.line_number(first_row_with_text)
        raise
    return values[column.codes]


def merge_equal_texts(texts: Iterable[str], codes: np.ndarray) -> EncodedColumn:
    """Encode a column anew after its texts were rewritten, so that some may now be equal."""
    dictionary: dict[str, int] = {}
    new_code = np.array([dictionary.setdefault(text, len(dictionary)) for text in texts], np.int32)
    if len(dictionary) < len(new_code):
        codes = new_code[codes]
    return EncodedColumn(list(dictionary), codes)
