"""A table's cells, column by column: each distinct text once, and a number for each cell."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..amounts import evident_decimal, is_number, parse_amount
from ..problems import Ambiguous, BadFile, notice, setting, shown
from .layout import Layout
from .rows import MISSING

_BULK_BYTES = 2**19


class Column(NamedTuple):
    texts: list[str]  # in order of first appearance
    codes: np.ndarray

    def spelled(self) -> np.ndarray:
        """Each cell's text; None where it is missing."""
        texts = [None if text in ("", MISSING) else text for text in self.texts]
        return np.array(texts, dtype=object)[self.codes]


class Cells(NamedTuple):
    nodes: Column  # a row has a code for each of its nodes
    others: dict[str, Column]  # by role
    weights: np.ndarray | None = None  # if they were parsed on the way, and so are not in `others`


def read_cells(layout: Layout, decimal: str | None) -> Cells:
    """Read a large, regular table in bulk, and any other row by row."""
    if len(layout.form.source.text) > _BULK_BYTES:
        from .bulk import read_in_bulk  # a small file need not wait for numba

        if cells := read_in_bulk(layout, decimal):
            return cells
    return read_by_row(layout)


def read_by_row(layout: Layout) -> Cells:
    ends = len(layout.schema.names)
    roles = list(layout.columns)[ends:]
    numbers: list[dict[str, int]] = [{} for _ in range(1 + len(roles))]
    by_column, codes = [numbers[0]] * ends + numbers[1:], array("i")
    for _, cells in layout.rows():
        for number, cell in zip(by_column, cells, strict=True):
            codes.append(number.setdefault(cell, len(number)))
    table = np.asarray(codes, dtype=np.int32).reshape(-1, len(by_column))
    others = {r: Column(list(numbers[1 + i]), table[:, ends + i]) for i, r in enumerate(roles)}
    return Cells(Column(list(numbers[0]), table[:, :ends]), others)


def weights_of(cells: Cells, layout: Layout, decimal: str | None) -> np.ndarray | None:
    if (column := cells.others.get("weight")) is None:
        return cells.weights
    if not (layout.form.header or layout.schema.chosen or any(map(is_number, column.texts))):
        raise Ambiguous(
            "weight",
            f"the weight {shown(column.texts[0])} is not a number. If the column holds something "
            f"else, give {setting('weight', False)}; if the targets, also {setting('target', 3)}",
            layout.line_of(0),
        )
    if MISSING in column.texts:
        notice("some weights are missing, and count as 1.")
    return amounts(column, "weight", layout, decimal or evident_decimal(column.texts), missing=1)


def amounts(
    column: Column, role: str, layout: Layout, decimal: str | None, missing: float
) -> np.ndarray:
    """The column's numbers. Each distinct one is parsed once."""
    values, delimiter = np.full(len(column.texts), float(missing)), layout.form.source.delimiter
    try:
        for code, text in enumerate(column.texts):
            if text not in ("", MISSING):
                values[code] = parse_amount(text, decimal, delimiter, role)
    except BadFile as fault:
        fault.line = layout.line_of(int(np.argmax(column.codes == code)))
        raise
    return values[column.codes]


def merged(texts: Iterable[str], codes: np.ndarray) -> Column:
    """A column whose texts have been respelt, so that some may now be the same."""
    numbers: dict[str, int] = {}
    renumbered = [numbers.setdefault(text, len(numbers)) for text in texts]
    if len(numbers) < len(renumbered):
        codes = np.array(renumbered, dtype=np.int32)[codes]
    return Column(list(numbers), codes)
