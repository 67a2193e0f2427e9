"""Parquet, through pyarrow."""

import io

from ..limits import OTHER_EXPANSION, check_unpacked
from ..options import Options
from ..problems import library
from ..tables.rows import MISSING
from ..tables.sheets import Sheets, as_text


def read(raw: bytes, options: Options) -> Sheets:
    arrow, parquet, csv = (
        library(f"pyarrow{part}", "Parquet") for part in ("", ".parquet", ".csv")
    )
    file = parquet.ParquetFile(arrow.BufferReader(raw))
    about = file.metadata
    stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    check_unpacked(max(stored, 4 * about.num_rows * about.num_columns), len(raw), OTHER_EXPANSION)
    titles = [
        column.name
        for column in file.schema_arrow
        if not (arrow.types.is_nested(column.type) or column.name.startswith("__index_level_"))
    ]
    text = io.BytesIO()
    text.write(as_text([titles]))
    for batch in file.iter_batches(2**14, columns=titles):
        columns = [column.cast(arrow.string()).fill_null(MISSING) for column in batch.columns]
        csv.write_csv(arrow.table(columns, titles), text, csv.WriteOptions(include_header=False))
        check_unpacked(text.tell(), len(raw), OTHER_EXPANSION)
    return Sheets({"": text.getvalue()}, titled=True)
