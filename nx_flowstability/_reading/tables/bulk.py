"""Splitting a large table with pyarrow, which makes no Python string of each cell.

This agrees with the row-by-row reader, or gives way to it by a ValueError. So every message, and
every decision about an odd row, is made in one place.
"""

import re
from concurrent.futures import ThreadPoolExecutor
from typing import cast

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from .layout import Layout


def split(layout: Layout) -> dict[str, pa.ChunkedArray]:
    """The text of each role's cells."""
    text, width, delimiter = _body(layout), layout.form.width, layout.form.delimiter
    types = {f"f{column}": pa.string() for column in range(width + 1)}
    is_quoted = b'"' in layout.form.text
    table = csv.read_csv(
        pa.BufferReader(text),
        read_options=csv.ReadOptions(autogenerate_column_names=True),
        parse_options=csv.ParseOptions(delimiter=delimiter, newlines_in_values=is_quoted),
        convert_options=csv.ConvertOptions(check_utf8=False, column_types=types),
    )
    if not width <= table.num_columns <= width + 1 or table.columns[-1][-1].as_py().endswith("\n"):
        raise ValueError("a row has another width, or a quotation mark is never closed")
    if table.num_columns > width and compute.max(compute.binary_length(table[width])).as_py():
        raise ValueError("a row is too wide")
    return {role: table[column] for role, column in layout.columns.items()}


def numbered(columns: list[pa.ChunkedArray]) -> tuple[list[str], np.ndarray]:
    """The distinct texts, in order of first appearance, and each row's numbers for them."""
    with ThreadPoolExecutor() as pool:  # pyarrow would use one core
        texts, keys = None, list(pool.map(_as_integers, columns))
        if any(own is None for own in keys):
            encoded = pool.map(lambda cells: cells.dictionary_encode().combine_chunks(), columns)
            chunks = pa.chunked_array(list(encoded)).unify_dictionaries().chunks
            texts, keys = chunks[0].dictionary, [chunk.indices.to_numpy() for chunk in chunks]
    by_row = pa.array(np.stack(cast(list[np.ndarray], keys), axis=1).ravel()).dictionary_encode()
    texts = by_row.dictionary.cast(pa.string()) if texts is None else texts.take(by_row.dictionary)
    return texts.to_pylist(), by_row.indices.to_numpy().reshape(-1, len(columns))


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
    form, text, start = layout.form, layout.form.text, layout.form.start

    def dropped(comment: re.Match[bytes]) -> bytes:
        if comment[1].count(b'"') % 2 or not layout.is_comment(comment[1].decode(), 0):
            raise ValueError("the comment may end a quoted cell")
        return b""

    marks = [mark.encode() for mark in form.marks]
    if (last := max((text.rfind(mark, start) for mark in marks), default=-1)) >= 0:
        pattern = rb"\n *((?:%s).*)" % b"|".join(map(re.escape, marks))
        end = text.index(b"\n", last)
        text, start = re.sub(pattern, dropped, b"\n" + text[start:end]) + text[end:], 0
    if form.delimiter == " ":
        text, start = text[start:].replace(b"\t", b" ").lstrip(), 0
        is_gap = np.frombuffer(text, np.uint8) <= ord(" ")
        if (is_gap[1:] & is_gap[:-1]).any():
            if b'"' in text:
                raise ValueError("the spaces may be within a quoted cell")
            while b"  " in text:
                text = text.replace(b"  ", b" ")
            text = text.replace(b" \n", b"\n").replace(b"\n ", b"\n")
    elif b'"' in text and re.search(rb'[\n%s] +"' % re.escape(form.delimiter).encode(), text):
        raise ValueError("pyarrow takes a quotation mark after a space for text")
    return memoryview(text)[start:]


def _as_integers(cells: pa.ChunkedArray) -> np.ndarray | None:
    """Whole numbers are quicker to tell apart, if each will print as it was typed: 007 will not."""
    try:
        cells.chunk(0).cast(pa.uint32())  # spares a column of names the whole attempt
        keys = cells.cast(pa.uint32()).to_numpy()
    except pa.ArrowInvalid:
        return None
    digits = sum(np.count_nonzero(keys >= 10**n) for n in range(1, len(str(keys.max()))))
    return keys if compute.sum(compute.binary_length(cells)).as_py() == len(keys) + digits else None
