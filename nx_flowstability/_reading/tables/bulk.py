"""Reading a large table with compiled kernels.

This only ever agrees with the row-by-row reader or gives way to it, so every message, and
every decision about an odd row, is made in one place.
"""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._runtime.compiled import announcing_compilation
from ..._runtime.threads import started
from ..amounts import evident_decimal
from ..problems import BadFile
from .cells import Cells, Column, merged
from .kernels import (
    SLOT,
    WORD_BYTES,
    Numbering,
    Spans,
    Syntax,
    Text,
    number_cells,
    parse_numbers,
    split_rows,
)
from .layout import ALWAYS_OPTIONAL, Layout
from .rows import unquoted

_BLOCK_ROWS = 2**14  # whose spans stay in the processor's cache
_QUOTED_OR_SPACED = re.compile(r'"|[^\S\n]')


class _Irregular(Exception):
    """The table needs the row-by-row reader."""


class _NotPlain(Exception):
    """The weights have to be read as text, which allows every spelling."""


class _Block(NamedTuple):
    """Where the cells of some rows lie."""

    nodes: Spans
    others: dict[str, Spans]  # by role


class _Numberer:
    """Numbers the cells of one or two columns, block by block."""

    def __init__(self, text: np.ndarray, most: int) -> None:
        words = np.ndarray(max(0, len(text) - WORD_BYTES + 1), np.uint64, text, strides=(1,))
        self.text, self.count, self.filled = Text(text, words), 0, 0
        self.codes = np.empty(most, np.int32)
        self.known = _numbering(0)

    def add(self, spans: Spans) -> None:
        size = len(spans.begins)
        if self.count + size > len(self.known.begins):
            seen = Spans(self.known.begins[: self.count], self.known.ends[: self.count])
            self.known = _numbering(2 * (self.count + size))
            number_cells(self.text, seen, self.known, 0, np.empty(self.count, np.int32))
        codes = self.codes[self.filled : self.filled + size]
        self.count = number_cells(self.text, spans, self.known, self.count, codes)
        self.filled += size

    def column(self, layout: Layout, may_be_blank: bool) -> Column:
        begins, ends = self.known.begins[: self.count], self.known.ends[: self.count]
        # The distinct cells are gathered as lines, to be decoded in one go.
        lengths = ends - begins + 1
        stops = lengths.cumsum()
        gathered = self.text.bytes[np.repeat(ends + 1 - stops, lengths) + np.arange(lengths.sum())]
        gathered[stops - 1] = ord("\n")
        lines = gathered.tobytes().decode()
        column = Column(lines.split("\n")[:-1], self.codes[: self.filled])
        if len(column.texts) > self.count:
            raise _Irregular  # a cell spans lines
        if _QUOTED_OR_SPACED.search(lines):
            column = merged(unquoted(column.texts, layout.form.source.delimiter), column.codes)
        if "" in column.texts and not may_be_blank:
            raise _Irregular
        return column


def read_in_bulk(layout: Layout, decimal: str | None) -> Cells | None:
    """Return the cells, or None if anything about the table is in doubt."""
    weights = layout.form.cells(layout.columns.get("weight", layout.form.width))
    mark = decimal or evident_decimal(weights)
    try:
        with announcing_compilation():
            try:
                return _read(layout, ord(mark) if mark else -1, parses_weights=True)
            except _NotPlain:
                return _read(layout, -1, parses_weights=False)
    except (_Irregular, BadFile, csv.Error):
        return None


def _read(layout: Layout, mark: int, parses_weights: bool) -> Cells:
    """`mark` is the byte of the decimal mark; with -1, only whole weights are plain."""
    source, ends = layout.form.source, len(layout.schema.names)
    text = np.frombuffer(source.text, np.uint8)
    most = _count_lines(text)
    roles = list(layout.columns)[ends:]
    parsed = parses_weights and "weight" in roles
    if parsed:
        roles.remove("weight")
    nodes, others = _Numberer(text, ends * most), {role: _Numberer(text, most) for role in roles}
    weights, rows = np.empty(most if parsed else 0), 0
    for block in _one_ahead(_blocks(text, layout)):
        nodes.add(block.nodes)
        for role, numberer in others.items():
            numberer.add(block.others[role])
        values = weights[rows : (rows := rows + len(block.nodes.begins) // ends)]
        if parsed and not parse_numbers(text, block.others["weight"], mark, values):
            raise _NotPlain
    names, codes = nodes.column(layout, may_be_blank=False)
    titles = [layout.titles[role] for role in layout.schema.names]
    if layout.form.header and all(title in names for title in titles):
        raise _Irregular  # the header may be repeated
    return Cells(
        Column(names, codes.reshape(-1, ends)),
        {role: each.column(layout, role in ALWAYS_OPTIONAL) for role, each in others.items()},
        weights[:rows] if parsed else None,
    )


def _count_lines(text: np.ndarray) -> int:
    """Several times quicker than ``bytes.count``."""
    pieces = np.array_split(text, len(text) // 2**18 + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _one_ahead(blocks: Iterator[_Block]) -> Iterator[_Block]:
    """Split the next block in a second thread, while the caller numbers this one."""
    coming = started(lambda: next(blocks, None))
    while block := coming():
        coming = started(lambda: next(blocks, None))
        yield block


def _blocks(text: np.ndarray, layout: Layout) -> Iterator[_Block]:
    source, syntax, ends = layout.form.source, _syntax(layout), len(layout.schema.names)
    places = {role: place for place, role in enumerate(layout.columns) if place >= ends}
    spans = Spans(*np.empty((2, _BLOCK_ROWS, len(layout.columns)), np.int64))
    at, rows = source.start, 0
    while at < len(text):
        at, rows = split_rows(text, at, syntax, spans, rows)
        if rows < _BLOCK_ROWS and at < len(text):
            line = source.text[at : (at := source.text.index(b"\n", at) + 1)]
            if not layout.is_comment(line.decode().lstrip(" "), 0):
                raise _Irregular
        if rows == _BLOCK_ROWS or at == len(text):
            others = {role: _copied(spans, rows, place) for role, place in places.items()}
            yield _Block(_copied(spans, rows, slice(ends)), others)
            rows = 0


def _syntax(layout: Layout) -> Syntax:
    def among(marks: bytes) -> np.ndarray:
        return np.isin(np.arange(256), list(marks))

    source = layout.form.source
    delimiters = b" \t" if source.delimiter == " " else source.delimiter.encode()
    places = np.full(layout.form.width, -1)
    places[list(layout.columns.values())] = range(len(layout.columns))
    return Syntax(
        pads=among(delimiters if source.delimiter == " " else b" "),
        ends_cell=among(delimiters + b"\n"),
        starts_comment=among(bytes(mark.encode()[0] for mark in source.marks)),
        places=places,
    )


def _copied(spans: Spans, rows: int, places: int | slice) -> Spans:
    """Never a view: the next block is split into `spans` while this one is in use."""
    return Spans(*(part[:rows, places].flatten() for part in spans))


def _numbering(room: int) -> Numbering:
    slots = np.zeros(1 << (3 * room // 2).bit_length(), SLOT)
    return Numbering(slots, *np.empty((2, room), np.int64))
