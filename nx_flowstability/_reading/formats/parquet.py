"""Parquet, through pyarrow."""

import io
from contextlib import suppress

import pyarrow as pa
from pyarrow import csv, parquet

from ..limits import OTHER_EXPANSION, check_unpacked, most_expanded
from ..tables.sheets import Sheets, as_text

_BATCH_BYTES = 2**28


def read(raw: bytes, _options: object) -> Sheets:
    file = parquet.ParquetFile(pa.BufferReader(raw))
    about = file.metadata
    stored = [about.row_group(group).total_byte_size for group in range(about.num_row_groups)]
    fixed = sum(4 + max(about.schema.column(at).length, 0) for at in range(about.num_columns))
    check_unpacked(max(sum(stored), fixed * about.num_rows), len(raw), OTHER_EXPANSION)
    titles = [column.name for column in file.schema_arrow if not pa.types.is_nested(column.type)]
    titles = [title for title in titles if not title.startswith("__index_level_")]
    # Through a dictionary, every row could repeat all that its group of rows has stored.
    room = min(most_expanded(len(raw), OTHER_EXPANSION), max(_BATCH_BYTES, 300 * len(raw)))
    text = io.BytesIO()
    text.write(as_text([titles]))
    rows = room // (max(stored, default=0) + fixed + 1) + 1
    for batch in file.iter_batches(rows, columns=titles):
        table = pa.table(list(map(_writable, batch.columns)), titles)
        csv.write_csv(table, text, csv.WriteOptions(include_header=False))
        check_unpacked(text.tell(), len(raw), OTHER_EXPANSION)
    return Sheets({"": text.getvalue()}, titled=True)


def _writable(column: pa.Array) -> pa.Array:
    """Fractions stay numbers, which are written without quotation marks. All else is text."""
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.float64()) if column.type in (pa.float16(), pa.float32()) else column
    with suppress(pa.ArrowException):
        if not pa.types.is_duration(column.type):  # which would lose its unit
            return column.cast(pa.string())
    return pa.array(list(map(_spelled, column.to_pylist())), pa.string())


def _spelled(value: object) -> str | None:
    if isinstance(value, bytes):
        with suppress(UnicodeError):
            return value.decode()
        return f"0x{value.hex()}"
    return None if value is None else str(value)
