"""Apache Parquet, parsed by pyarrow.

Specification: https://parquet.apache.org/docs/file-format/
"""

import io
from contextlib import suppress

import pyarrow as pa
from pyarrow import csv, parquet

from ..limits import MAX_OTHER_EXPANSION, check_decompressed_size, max_expanded_bytes
from ..tables.sheets import Sheets, rows_to_csv

# In the worst case, a batch of rows may take the larger of these. Smaller batches stop a
# decompression bomb sooner, and larger ones are read faster.
_BATCH_BYTES = 2**28
_BATCH_BYTES_PER_FILE_BYTE = 300


def read(raw: bytes, _options: object) -> Sheets:
    """Convert a Parquet file to one sheet, without nested columns or pandas's unnamed index."""
    file = parquet.ParquetFile(pa.BufferReader(raw))

    # Check the sizes that the metadata declare. A value takes four bytes, and any fixed length.
    metadata = file.metadata
    group_bytes = [metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups)]
    fixed_lengths = [max(metadata.schema.column(i).length, 0) for i in range(metadata.num_columns)]
    min_row_bytes = sum(4 + length for length in fixed_lengths)
    declared_bytes = max(sum(group_bytes), min_row_bytes * metadata.num_rows)
    check_decompressed_size(declared_bytes, len(raw), MAX_OTHER_EXPANSION)

    titles = [
        column.name
        for column in file.schema_arrow
        if not pa.types.is_nested(column.type) and not column.name.startswith("__index_level_")
    ]

    # With dictionary encoding, each row could repeat all that its row group stores.
    max_row_bytes = max(group_bytes, default=0) + min_row_bytes + 1
    max_batch_bytes = min(
        max_expanded_bytes(len(raw), MAX_OTHER_EXPANSION),
        max(_BATCH_BYTES, _BATCH_BYTES_PER_FILE_BYTE * len(raw)),
    )
    rows_per_batch = max_batch_bytes // max_row_bytes + 1

    text = io.BytesIO()
    text.write(rows_to_csv([titles]))
    for batch in file.iter_batches(rows_per_batch, columns=titles):
        table = pa.table([_to_float_or_text(column) for column in batch.columns], titles)
        csv.write_csv(table, text, csv.WriteOptions(include_header=False))
        check_decompressed_size(text.tell(), len(raw), MAX_OTHER_EXPANSION)
    return Sheets({"": text.getvalue()}, has_separate_header=True)


def _to_float_or_text(column: pa.Array) -> pa.Array:
    """Keep floats and decimals as numbers, which are written unquoted. All else becomes text."""
    if column.type in (pa.float16(), pa.float32()):
        return column.cast(pa.float64())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return column
    if not pa.types.is_duration(column.type):  # the cast would drop a duration's unit
        with suppress(pa.ArrowException):
            return column.cast(pa.string())
    return pa.array([_value_as_text(value) for value in column.to_pylist()], pa.string())


def _value_as_text(value: object) -> str | None:
    """The text of a value that pyarrow cannot cast. Bytes that are not UTF-8 become hexadecimal."""
    if value is None:
        return None
    if not isinstance(value, bytes):
        return str(value)
    try:
        return value.decode()
    except UnicodeError:
        return f"0x{value.hex()}"
