"""The fast path for a large table: pyarrow's CSV parser, which makes no Python string of a cell.

It either agrees with the row-by-row parser, or raises ValueError so that the other takes over.
Every message for the user, and every decision about an irregular row, is thus made in one place.
"""

import re
from concurrent.futures import ThreadPoolExecutor
from typing import cast

import numpy as np
import pyarrow as pa
from pyarrow import compute, csv

from .column_layout import ColumnLayout


def split_columns(layout: ColumnLayout) -> dict[str, pa.ChunkedArray]:
    """Each role's cells, as text that is not yet stripped."""
    table = layout.table
    text = _prepare_text(layout)
    # One column more is allowed for, since every row may end in a delimiter.
    column_types = {f"f{column}": pa.string() for column in range(table.width + 1)}
    has_quotes = b'"' in table.text
    parsed = csv.read_csv(
        pa.BufferReader(text),
        read_options=csv.ReadOptions(autogenerate_column_names=True),
        parse_options=csv.ParseOptions(delimiter=table.delimiter, newlines_in_values=has_quotes),
        convert_options=csv.ConvertOptions(check_utf8=False, column_types=column_types),
    )

    if parsed.num_columns not in (table.width, table.width + 1):
        raise ValueError("the rows have another width")
    last_cell = parsed.columns[-1][-1].as_py()
    if last_cell.endswith("\n"):
        raise ValueError("a quotation mark is never closed")
    if parsed.num_columns > table.width:
        longest_surplus_cell = compute.max(compute.binary_length(parsed[table.width])).as_py()
        if longest_surplus_cell:
            raise ValueError("a row is too wide")
    return {role: parsed[column] for role, column in layout.columns.items()}


def dictionary_encode(columns: list[pa.ChunkedArray]) -> tuple[list[str], np.ndarray]:
    """Encode columns with one shared dictionary.

    Returns
    -------
    texts : list of str
        The distinct texts, in order of first appearance when reading row by row.
    codes : ndarray of int, shape (n_rows, len(columns))
        Each cell's index into ``texts``.
    """
    # Give each cell an integer key: its own value if all are integers, and otherwise its index
    # in a dictionary. pyarrow would use only one core for this.
    text_of_key = None
    with ThreadPoolExecutor() as pool:
        keys = list(pool.map(_as_integers, columns))
        if any(column_keys is None for column_keys in keys):
            encoded = pool.map(lambda cells: cells.dictionary_encode().combine_chunks(), columns)
            unified = pa.chunked_array(list(encoded)).unify_dictionaries().chunks
            text_of_key = unified[0].dictionary
            keys = [column.indices.to_numpy() for column in unified]

    # Interleave the columns, and number the keys in order of first appearance.
    by_row = pa.array(np.stack(cast(list[np.ndarray], keys), axis=1).ravel()).dictionary_encode()
    if text_of_key is None:
        texts = by_row.dictionary.cast(pa.string())
    else:
        texts = text_of_key.take(by_row.dictionary)
    return texts.to_pylist(), by_row.indices.to_numpy().reshape(-1, len(columns))


def parse_plain_amounts(cells: pa.ChunkedArray, decimal_mark: str) -> np.ndarray | None:
    """The cells as floats, rounded exactly as by ``float``.

    Returns None unless all are finite, not negative, and without thousands separators.
    """
    if decimal_mark == ",":
        cells = compute.replace_substring(cells, ".", "_")  # so that a point fails the cast
        cells = compute.replace_substring(cells, ",", ".")
    try:
        values = cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return values if 0 <= values.min() <= values.max() < np.inf else None


def _as_integers(cells: pa.ChunkedArray) -> np.ndarray | None:
    """The cells as integers, which hash faster than text, or None unless each prints as written."""
    try:
        cells.chunk(0).cast(pa.uint32())  # a column of names fails here, before the whole is tried
        integers = cells.cast(pa.uint32()).to_numpy()
    except pa.ArrowInvalid:
        return None

    if not compute.all(compute.ascii_is_decimal(cells)).as_py():
        return None  # pyarrow reads 0x1f as a number too

    # A spelling such as 007 is longer than the number's digits, so the total lengths tell.
    n_digits = len(integers)
    for power in range(1, len(str(integers.max()))):
        n_digits += int(np.count_nonzero(integers >= 10**power))
    n_written_bytes = compute.sum(compute.binary_length(cells)).as_py()
    return integers if n_written_bytes == n_digits else None


def _prepare_text(layout: ColumnLayout) -> memoryview:
    """The rows as pyarrow needs them: without comments, and with single spaces as delimiters."""
    delimiter = layout.table.delimiter
    text, start = _remove_comments(layout)
    if delimiter == " ":
        text = text[start:].replace(b"\t", b" ").lstrip()
        start = 0
        if _has_adjacent_whitespace(text):
            if b'"' in text:
                raise ValueError("the spaces may be within a quoted cell")
            while b"  " in text:
                text = text.replace(b"  ", b" ")
            text = text.replace(b" \n", b"\n").replace(b"\n ", b"\n")
    elif b'"' in text and re.search(rb'[\n%s] +"' % re.escape(delimiter).encode(), text):
        raise ValueError("pyarrow takes a quotation mark after a space for text")
    return memoryview(text)[start:]


def _has_adjacent_whitespace(text: bytes) -> bool:
    """Whether any two neighbouring bytes are both spaces or control characters."""
    is_whitespace = np.frombuffer(text, np.uint8) <= ord(" ")
    return bool((is_whitespace[1:] & is_whitespace[:-1]).any())


def _remove_comments(layout: ColumnLayout) -> tuple[bytes, int]:
    """The text without comments among its rows, and the offset of its first row.

    The text is copied only if a comment character occurs after the header.
    """
    text = layout.table.text
    start = layout.table.start
    markers = [char.encode() for char in layout.table.comment_chars]
    last_marker = max((text.rfind(marker, start) for marker in markers), default=-1)
    if last_marker < 0:
        return text, start

    def remove_comment(comment: re.Match[bytes]) -> bytes:
        has_unpaired_quote = comment[1].count(b'"') % 2 == 1
        if has_unpaired_quote or not layout.is_comment(comment[1].decode(), 0):
            raise ValueError("the comment may end a quoted cell")
        return b""

    # Comments are mostly at the top, so the search stops after the last line that could be one.
    comment_line = rb"\n *((?:%s).*)" % b"|".join(map(re.escape, markers))
    end = text.index(b"\n", last_marker)
    return re.sub(comment_line, remove_comment, b"\n" + text[start:end]) + text[end:], 0
