"""Splitting a large table with pyarrow, which makes no Python string of each cell.

This only ever agrees with the row-by-row reader or gives way to it, so every message, and
every decision about an odd row, is made in one place.
"""

import re

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from .layout import Layout


class Irregular(ValueError):
    """The table needs the row-by-row reader. pyarrow's refusals are ValueErrors too."""


def split(layout: Layout) -> dict[str, pa.ChunkedArray]:
    """The text of each role's cells."""
    text, width, delimiter = _body(layout), layout.form.width, layout.form.source.delimiter
    types = {f"f{column}": pa.string() for column in range(width + 1)}
    is_quoted = b'"' in layout.form.source.text
    table = csv.read_csv(
        pa.BufferReader(text),
        read_options=csv.ReadOptions(autogenerate_column_names=True),
        parse_options=csv.ParseOptions(delimiter=delimiter, newlines_in_values=is_quoted),
        convert_options=csv.ConvertOptions(check_utf8=False, column_types=types),
    )
    if not width <= table.num_columns <= width + 1 or table.columns[-1][-1].as_py().endswith("\n"):
        raise Irregular  # the latter is a quotation mark that is never closed
    if table.num_columns > width and compute.max(compute.binary_length(table[width])).as_py():
        raise Irregular
    return {role: table[column] for role, column in layout.columns.items()}


def numbered(columns: list[pa.ChunkedArray]) -> tuple[list[str], np.ndarray]:
    """The distinct texts, in order of first appearance, and each row's numbers for them."""
    cells = pa.chunked_array([chunk for column in columns for chunk in column.chunks])
    texts, keys = _as_integers(cells) or _as_dictionary(cells)
    keys = keys.reshape(len(columns), -1).T.ravel()
    first = np.full(len(texts), len(keys))
    np.minimum.at(first, keys, np.arange(len(keys)))
    order = np.argsort(first)[: np.count_nonzero(first < len(keys))]
    numbers = np.empty(len(texts), np.int32)
    numbers[order] = np.arange(len(order))
    return texts.take(order).cast(pa.string()).to_pylist(), numbers[keys].reshape(-1, len(columns))


def amounts(cells: pa.ChunkedArray, decimal: str | None) -> np.ndarray | None:
    """The numbers, rounded as by ``float``, if all are plain, finite and not negative."""
    if decimal == ",":
        cells = compute.replace_substring(compute.replace_substring(cells, ".", "_"), ",", ".")
    try:
        values = cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return values if 0 <= values.min() <= values.max() < np.inf else None


def _body(layout: Layout) -> memoryview:
    """The rows without comments, and with single spaces where spaces separate."""
    source = layout.form.source
    text, start = source.text, source.start

    def dropped(comment: re.Match[bytes]) -> bytes:
        if comment[1].count(b'"') % 2 or not layout.is_comment(comment[1].decode(), 0):
            raise Irregular  # it may end a quoted cell
        return b""

    marks = [mark.encode() for mark in source.marks]
    if (last := max((text.rfind(mark, start) for mark in marks), default=-1)) >= 0:
        pattern, end = (
            rb"\n *((?:%s).*)" % b"|".join(map(re.escape, marks)),
            text.index(b"\n", last),
        )
        text, start = re.sub(pattern, dropped, b"\n" + text[start:end]) + text[end:], 0
    if source.delimiter == " ":
        text, start = text[start:].replace(b"\t", b" ").lstrip(), 0
        is_gap = np.frombuffer(text, np.uint8) <= ord(" ")
        if (is_gap[1:] & is_gap[:-1]).any():
            if b'"' in text:
                raise Irregular
            while b"  " in text:
                text = text.replace(b"  ", b" ")
            text = text.replace(b" \n", b"\n").replace(b"\n ", b"\n")
    elif b'"' in text and re.search(rb'[\n%s] +"' % re.escape(source.delimiter).encode(), text):
        raise Irregular  # pyarrow takes a quotation mark after a space for text
    return memoryview(text)[start:]


def _as_integers(cells: pa.ChunkedArray) -> tuple[pa.Array, np.ndarray] | None:
    """Small whole numbers need no hashing, if each will print as it was typed: 007 will not."""
    try:
        cells.chunk(0).cast(pa.uint32())  # spares a column of names the whole attempt
        keys = cells.cast(pa.uint32()).to_numpy()
    except pa.ArrowInvalid:
        return None
    largest, typed = int(keys.max()), compute.sum(compute.binary_length(cells)).as_py()
    digits = len(keys) + sum(np.count_nonzero(keys >= 10**n) for n in range(1, len(str(largest))))
    return (
        (pa.array(np.arange(largest + 1)), keys)
        if largest < len(keys) and typed == digits
        else None
    )


def _as_dictionary(cells: pa.ChunkedArray) -> tuple[pa.Array, np.ndarray]:
    encoded = cells.dictionary_encode().chunks  # which share one dictionary
    return encoded[0].dictionary, np.concatenate([chunk.indices.to_numpy() for chunk in encoded])
