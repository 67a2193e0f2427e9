"""Reading a large edge list with pandas.

This only ever agrees with the row-by-row reader or gives way to it, so every message, and
every decision about an odd row, is made in one place.
"""

import io
import re
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from joblib import cpu_count

from .amounts import evident_decimal
from .edges import Edges, add_up
from .layout import Layout
from .numbering import WORD_BYTES, number_cells
from .table import parse_column, settle_decimal

_BLOCK_BYTES = 2**21
_WIDEST_CELL = 512
_MOST_THREADS = 4
_MANY_WEIGHTS = 100
_SPELLED = "S24"  # holds any 64-bit integer
_FILLED = re.compile(rb"\S")


class _Irregular(ValueError):
    """The table needs the row-by-row reader."""


class _Numbered(NamedTuple):
    codes: np.ndarray
    distinct: np.ndarray


class _Block(NamedTuple):
    ends: _Numbered  # source, target, source, target, ...
    weights: _Numbered | np.ndarray | None


def read_in_bulk(text: bytes, layout: Layout, decimal: str | None) -> Edges | None:
    """Return the edges, or None if anything about the table is in doubt."""
    read_block = partial(_read_block, layout=layout, decimal=_float_decimal(layout, decimal))
    pool = ThreadPoolExecutor(min(cpu_count(), _MOST_THREADS))  # pandas parses without the GIL
    try:
        body = _without_comments(text[layout.start :], layout)
        blocks = list(pool.map(read_block, _split(body)))
        return _join(blocks, layout, decimal)
    except (ValueError, OverflowError):  # pandas's parser errors are ValueErrors too
        return None
    finally:
        pool.shutdown(cancel_futures=True)


def _float_decimal(layout: Layout, decimal: str | None) -> str | None:
    """The mark with which pandas may parse the weights; None has them read as text."""
    column = layout.columns.get("weight", layout.width)
    cells = {row[column] for row in layout.sample if column < len(row)}
    # Few distinct weights are quick to read as text, which allows every spelling.
    return (decimal or evident_decimal(cells)) if len(cells) > _MANY_WEIGHTS else None


def _without_comments(body: bytes, layout: Layout) -> bytes:
    marks = [mark.encode() for mark in layout.marks if mark.encode() in body]
    if not marks:
        return body

    def drop(comment: re.Match[bytes]) -> bytes:
        if 0 <= first_quote < comment.start():
            raise _Irregular  # it may be inside a quoted cell
        layout.is_comment(comment[1].decode(), 0)
        return b""

    body = b"\n" + body
    first_quote = body.find(b'"')
    return re.sub(rb"\n *((?:" + b"|".join(map(re.escape, marks)) + rb").*)", drop, body)


def _split(body: bytes) -> list[memoryview]:
    blocks, start, quoted = [], 0, b'"' in body
    while start < len(body):
        end = body.find(b"\n", start + _BLOCK_BYTES) + 1 or len(body)
        # After an odd number of quotation marks, the line end is probably inside a cell.
        odd = quoted and body.count(b'"', start, end) % 2
        while odd and end < len(body):
            previous, end = end, body.find(b"\n", end) + 1 or len(body)
            odd ^= body.count(b'"', previous, end) % 2
        if _FILLED.search(body, start, end):
            blocks.append(memoryview(body)[start:end])
        start = end
    return blocks


def _read_block(view: memoryview, layout: Layout, decimal: str | None) -> _Block:
    block = bytes(view)
    if layout.delimiter == " " and b'"' in block:
        block = block.replace(b"\t", b" ")
    columns = _parse_integers(block, layout, decimal) or _parse_text(block, layout, decimal)
    source, target, *weight = (columns[column] for column in layout.columns.values())
    ends = _Numbered(*number_cells(np.stack([source, target], axis=1).ravel()))
    if not weight:
        return _Block(ends, None)
    is_text = weight[0].dtype.kind == "S"
    return _Block(ends, _Numbered(*number_cells(weight[0])) if is_text else weight[0])


def _parse_integers(block: bytes, layout: Layout, decimal: str | None) -> list[np.ndarray] | None:
    """Parse to integers, which is quickest, if each will print just as it was typed."""
    separators = " \t" if layout.delimiter == " " else layout.delimiter
    allowed = f"0123456789\n{separators}{decimal or ''}".encode()
    if block[:256].translate(None, allowed) or block.translate(None, allowed):
        return None
    if _has_leading_zero(block, decimal):
        return None
    frame = _read_csv(block, layout, None, decimal)
    if frame.shape[1] != layout.width:
        return None
    columns = [frame[column].to_numpy() for column in frame]
    for role, column in layout.columns.items():
        if columns[column].dtype != (float if decimal and role == "weight" else np.int64):
            return None
    return columns


def _has_leading_zero(block: bytes, decimal: str | None) -> bool:
    codes = np.frombuffer(b"\n" + block, dtype=np.uint8)
    is_digit = codes - np.uint8(ord("0")) < 10
    leading = (codes[1:-1] == ord("0")) & is_digit[2:] & ~is_digit[:-2]
    if decimal:
        leading &= codes[:-2] != ord(decimal)
    return bool(leading.any())


def _parse_text(block: bytes, layout: Layout, decimal: str | None) -> list[np.ndarray]:
    columns = _without_blank_rows(_parse_whole_cells(block, layout, decimal), layout)
    if any((column != b"").any() for column in columns[layout.width :]):
        raise _Irregular
    return columns


def _parse_whole_cells(block: bytes, layout: Layout, decimal: str | None) -> list[np.ndarray]:
    """Parse to byte strings, widening a column for as long as some cell may have been cut."""
    widths = {
        column: _sampled_width(layout, column)
        for role, column in layout.columns.items()
        if not (decimal and role == "weight")
    }
    while max(widths.values()) <= _WIDEST_CELL:
        columns = _parse(block, layout, widths, decimal)
        full = [c for c, w in widths.items() if columns[c].view(np.uint8)[w - 1 :: w].any()]
        if not full:
            return columns
        widths.update({column: 2 * widths[column] for column in full})
    raise _Irregular


def _sampled_width(layout: Layout, column: int) -> int:
    lengths = [len(row[column].encode()) for row in layout.sample if column < len(row)]
    return (max(lengths, default=0) // WORD_BYTES + 1) * WORD_BYTES


def _parse(
    block: bytes, layout: Layout, widths: dict[int, int], decimal: str | None
) -> list[np.ndarray]:
    # Byte strings keep 007 as typed, which categories do not from pandas 3.1 on.
    types = defaultdict(lambda: "S1", {column: f"S{width}" for column, width in widths.items()})
    if decimal:
        types[layout.columns["weight"]] = "float64"
    frame = _read_csv(block, layout, types, decimal)
    if frame.shape[1] <= max(layout.columns.values()):
        raise _Irregular
    return [np.ascontiguousarray(frame[column].to_numpy(), types[column]) for column in frame]


def _read_csv(
    block: bytes, layout: Layout, types: dict | None, decimal: str | None
) -> pd.DataFrame:
    return pd.read_csv(
        io.BytesIO(block),
        sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
        header=None,
        dtype=types,
        decimal=decimal or ".",
        na_filter=False,
        skipinitialspace=True,
        low_memory=False,  # the block is small already
        engine="c",
    )


def _without_blank_rows(columns: list[np.ndarray], layout: Layout) -> list[np.ndarray]:
    source = columns[layout.columns["source"]]
    blank = source.view(np.uint8)[:: source.itemsize] == 0
    if not blank.any():
        return columns
    if any(column.dtype == float or (column[blank] != b"").any() for column in columns):
        raise _Irregular
    return [column[~blank] for column in columns]


def _join(blocks: list[_Block], layout: Layout, decimal: str | None) -> Edges:
    names, ends = _renumber([block.ends for block in blocks])
    _check_names(names, layout)
    rows = len(ends) // 2
    weights = _weights([block.weights for block in blocks], layout, decimal)
    return Edges(names, add_up(names, ends[0::2], ends[1::2], weights), rows)


def _renumber(parts: list[_Numbered]) -> tuple[list[str], np.ndarray]:
    """Give the trimmed cells of all blocks one numbering, in order of first appearance."""
    pieces = [part.distinct for part in parts]
    if len({piece.dtype.kind for piece in pieces}) > 1:
        pieces = [piece.astype(_SPELLED) if piece.dtype.kind == "i" else piece for piece in pieces]
    codes, distinct = number_cells(np.concatenate(pieces))
    if distinct.dtype.kind == "i":
        distinct = distinct.astype(_SPELLED)
    texts: dict[str, int] = {}
    trimmed = [texts.setdefault(cell.decode().strip(), len(texts)) for cell in distinct.tolist()]
    numbers = np.array(trimmed, dtype=np.int32)[codes]
    tables = np.split(numbers, np.cumsum([len(part.distinct) for part in parts[:-1]], dtype=int))
    renumbered = [table.take(part.codes) for table, part in zip(tables, parts, strict=True)]
    return list(texts), np.concatenate(renumbered)


def _check_names(names: list[str], layout: Layout) -> None:
    repeats_header = layout.header and all(
        layout.header[layout.columns[role]] in names for role in ("source", "target")
    )
    if repeats_header or any(not name or "\n" in name for name in names):
        raise _Irregular


def _weights(parts: list, layout: Layout, decimal: str | None) -> np.ndarray | None:
    if parts[0] is None:
        return None
    if any(isinstance(part, _Numbered) for part in parts):
        texts, codes = _renumber(
            [p if isinstance(p, _Numbered) else _Numbered(*number_cells(p)) for p in parts]
        )
        distinct = dict.fromkeys(texts, 0)
        decimal = decimal or settle_decimal(distinct, layout, None)
        return parse_column(distinct, decimal, "weight").take(codes)
    weights = np.concatenate(parts, dtype=float)
    if not 0 <= weights.min() <= weights.max() < np.inf:
        raise _Irregular
    return weights
