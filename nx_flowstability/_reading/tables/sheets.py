"""Tables from workbooks, Parquet and JSON. They are written as CSV, and parsed as any other.

In that CSV every cell is quoted except those that the file stored as floats. That tells the
number 1.125 from the text "1.125", to which a decimal comma might apply.
"""

import csv
import io
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..._network.columns.column_titles import TableSchema, normalize_title
from ..._network.columns.table_sample import MAX_SAMPLE_ROWS
from ..._network.quoting import quote, quote_all
from ..messages import BadFile, warn_about_file
from .rows import MAX_SAMPLE_BYTES, split_line


class Sheets(NamedTuple):
    """The tables of one file. Only a workbook can have several."""

    texts: dict[str, bytes]  # each sheet's CSV, by its name
    # Whether the first line holds titles that the file keeps apart from its rows, as Parquet does
    has_separate_header: bool

    def choose(self, schema: TableSchema) -> bytes:
        """The only sheet, or else the only one whose header or name fits the schema."""
        if len(self.texts) < 2:
            return next(iter(self.texts.values()), b"")

        keywords = ("edge", "link", "event") if schema.has_edges else ("error", "lost")
        with_header = [name for name, text in self.texts.items() if _has_header(text, schema)]
        with_keyword = [
            name
            for name in with_header or self.texts
            if any(keyword in normalize_title(name) for keyword in keywords)
        ]
        for candidates in (with_header, with_keyword):
            if len(candidates) == 1:
                warn_about_file(f"of its {len(self.texts)} sheets, {quote(candidates[0])} is read.")
                return self.texts[candidates[0]]
        fix = f"call the one to read '{keywords[0]}s', or save it alone"
        raise BadFile(f"there are several sheets ({quote_all(self.texts)}); {fix}")


def rows_to_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """CSV with exactly one line for each row, in which only floats are unquoted."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_to_cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _to_cell(value: Any) -> str | float:
    """A float as it is, a missing value as a blank, and anything else as text on one line."""
    if value is None or value != value:  # NaN differs from itself
        return ""
    if isinstance(value, float):
        return value
    return " ".join(str(value).splitlines())


def _has_header(text: bytes, schema: TableSchema) -> bool:
    """Whether any of a sheet's first rows has the schema's titles."""
    lines = text[:MAX_SAMPLE_BYTES].decode(errors="ignore").split("\n")[:MAX_SAMPLE_ROWS]
    return any(schema.is_header(split_line(line, ",")) for line in lines)
