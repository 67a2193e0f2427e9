"""A table's cells, column by column: each distinct text once, and a number for each cell."""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._runtime.words import count_phrase
from ..problems import BadFile, notice, setting, shown
from ..weight_text import is_number
from .layout import Layout

_BULK_BYTES, _BULK_CELLS = 2**19, 1000  # pyarrow sets up a parser for each cell of the first row


class Column(NamedTuple):
    texts: list[str]  # in order of first appearance
    codes: np.ndarray

    def spelled(self) -> np.ndarray:
        """Each cell's text; None where it is blank."""
        return np.array([text or None for text in self.texts], dtype=object)[self.codes]

    def blanks(self) -> np.ndarray:
        return self.codes == (self.texts.index("") if "" in self.texts else -1)


class Cells(NamedTuple):
    nodes: Column  # a row has a code for each of its nodes
    others: dict[str, Column]  # by role
    weights: np.ndarray | None = None  # if they were parsed on the way, and so are not in `others`


def read_cells(layout: Layout) -> Cells:
    """Read a large, regular table in bulk, and any other row by row."""
    is_narrow = all(row.written < _BULK_CELLS for row in layout.form.sample)
    if is_narrow and len(layout.form.text) > _BULK_BYTES:
        with suppress(ValueError):
            return read_in_bulk(layout)
    return read_by_row(layout)


def read_in_bulk(layout: Layout) -> Cells:
    from . import bulk  # a small file need not wait for pyarrow

    def column(*roles: str) -> Column:
        texts, codes = bulk.numbered([columns.pop(role) for role in roles])
        if "\n" in (joined := "".join(texts)):
            raise ValueError("a cell spans lines")
        codes = codes if len(roles) > 1 else codes[:, 0]
        return Column(texts, codes) if joined.isalnum() else merged(map(str.strip, texts), codes)

    form, columns, weights = layout.form, bulk.split(layout), None
    nodes = column(*form.schema.names)
    if "weight" in columns:
        decimal = form.decimal(form.cells(layout.columns["weight"]))
        # Between semicolons, 1.234 may be a thousand, so there only a comma is plain.
        mark = decimal or ",."[form.delimiter != ";"]
        is_open = not decimal and mark == "," and b"," in form.text
        if not is_open and (weights := bulk.amounts(columns["weight"], mark)) is not None:
            del columns["weight"]
    others = {role: column(role) for role in list(columns)}
    is_repeated = all(layout.titles[role] in nodes.texts for role in form.schema.names)
    is_blank = "" in nodes.texts and nodes.blanks().all(axis=1).any()
    if is_repeated or is_blank or any("" in others[role].texts for role in form.schema.needed):
        raise ValueError("a row is to be skipped or refused")
    return Cells(nodes, others, weights)


def read_by_row(layout: Layout) -> Cells:
    ends = len(layout.form.schema.names)
    roles = list(layout.columns)[ends:]
    numbers: list[dict[str, int]] = [{} for _ in range(1 + len(roles))]
    by_column, codes = [numbers[0]] * ends + numbers[1:], array("i")
    for _, cells in layout.rows():
        for number, cell in zip(by_column, cells, strict=True):
            codes.append(number.setdefault(cell, len(number)))
    table = np.asarray(codes, dtype=np.int32).reshape(-1, len(by_column))
    others = {r: Column(list(numbers[1 + i]), table[:, ends + i]) for i, r in enumerate(roles)}
    return Cells(Column(list(numbers[0]), table[:, :ends]), others)


def weights_of(cells: Cells, layout: Layout) -> np.ndarray | None:
    if (column := cells.others.get("weight")) is None:
        return cells.weights
    texts, form = list(filter(None, column.texts)), layout.form
    if texts and not (form.header or form.schema.chosen or any(map(is_number, texts))):
        fix = f"give {setting('weight', False)}; if the targets, also {setting('target', 3)}"
        cause = f"the weight {shown(texts[0])} is not a number. If the column holds something else"
        raise BadFile(f"{cause}, {fix}", layout.line_of(int(column.blanks().argmin())))
    weights = amounts(column, "weight", layout, form.decimal(texts))
    if count := np.count_nonzero(column.blanks()):
        notice(f"weights are missing in {count_phrase(int(count), 'row')}, and count as 1.")
    return np.nan_to_num(weights, nan=1)


def amounts(column: Column, role: str, layout: Layout, decimal: str | None) -> np.ndarray:
    """The column's numbers, and NaN where it is blank. Each distinct one is parsed once."""
    values = np.full(len(column.texts), np.nan)
    try:
        for code, text in enumerate(column.texts):
            if text:
                values[code] = layout.form.amount(text, decimal, role)
    except BadFile as fault:
        fault.line = layout.line_of(int(np.argmax(column.codes == code)))
        raise
    return values[column.codes]


def merged(texts: Iterable[str], codes: np.ndarray) -> Column:
    """A column whose texts have been respelt, so that some may now be the same."""
    numbers: dict[str, int] = {}
    new = np.array([numbers.setdefault(text, len(numbers)) for text in texts], dtype=np.int32)
    return Column(list(numbers), new[codes] if len(numbers) < len(new) else codes)
