"""Working out a table's layout from its first rows."""

import io
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from .amounts import is_number
from .columns import Schema, find_columns
from .delimiters import EXCEL_HINT, SAMPLE_ROWS, find_delimiter
from .options import Options
from .problems import Ambiguous, BadFile, setting, shown
from .rows import COMMENT_MARKS, Row, read_rows, split_line


@dataclass(frozen=True)
class Layout:
    """Where a table's data starts, and how its rows are read."""

    schema: Schema
    delimiter: str
    comments: str | None
    header: list[str]  # empty if there is none
    start: int  # the offset of the first byte after the header
    width: int
    columns: dict[str, int]
    sample: list[list[str]]

    @property
    def marks(self) -> str:
        return COMMENT_MARKS if self.comments is None else self.comments

    def is_comment(self, line: str, number: int) -> bool:
        """Whether to skip the line; raises if it could as well start with a hashtag."""
        if line[0] not in self.marks:
            return False
        if self.comments is None and _is_glued(line) and self._could_be_row(line):
            raise _comment_or_row(line, number)
        return True

    def _could_be_row(self, line: str) -> bool:
        cells = split_line(line, self.delimiter)
        if self.schema.is_header(cells):
            return False
        amounts = [self.columns[role] for role in self.schema.amounts if role in self.columns]
        fits = max(self.columns.values()) < len(cells) <= self.width
        return fits and all(is_number(cells[column]) for column in amounts)


def find_layout(text: bytes, schema: Schema, options: Options) -> Layout:
    """Settle the delimiter, the header and the columns."""
    delimiter = options.delimiter_mark or find_delimiter(text, schema, options.comments)
    marks = COMMENT_MARKS if options.comments is None else options.comments
    start = hint.end() if (hint := EXCEL_HINT.match(text)) else 0
    all_rows = read_rows(text, delimiter, lambda line, _: line[0] in marks, start)
    rows = list(islice(all_rows, SAMPLE_ROWS))
    if not rows:
        raise _no_rows(text, options)
    at = _header_index(rows, schema, options.header)
    if at is not None:
        header, start, rows = rows[at].cells, rows[at].end, rows[at + 1 :]
    elif options.header is False:
        header = []
    else:
        header = _commented_header(text[: rows[0].end], delimiter, marks, schema, _width(rows))
    width, sample = len(header) or _width(rows), [row.cells for row in rows]
    columns = find_columns(schema, header, sample, width)
    return Layout(schema, delimiter, options.comments, header, start, width, columns, sample)


def _width(rows: list[Row]) -> int:
    """The commonest width, or the greater of equals; a row that differs is reported later."""
    counts = Counter(len(row.cells) for row in rows)
    return max(2, max(counts, key=lambda width: (counts[width], width)))


def _header_index(rows: list[Row], schema: Schema, header: bool | None) -> int | None:
    if header is False:
        return None
    at = next((i for i, row in enumerate(rows) if schema.is_header(row.cells)), None)
    if at is not None:
        if at and header is None and all(_is_like(row, rows[at]) for row in rows[:at]):
            raise _header_or_data(rows[at])
        return at
    # A title fills one cell, so the header is the first row with more.
    at = next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0)
    if header or any(isinstance(choice, str) for choice in schema.chosen.values()):
        return at
    if not _stands_out(rows[at].cells, [row.cells for row in rows[at + 1 :]], schema):
        return None
    if schema.needs_first_amount and schema.has_title(rows[at].cells):
        return at
    raise _header_or_data(rows[at])


def _is_like(row: Row, header: Row) -> bool:
    return len(row.cells) == len(header.cells) and not row.cells[0].endswith(":")


def _stands_out(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row seems to hold titles, though not the ones looked for."""
    names = first[: len(schema.names)]
    if any(map(is_number, first)) or any(name in cells for cells in rest for name in names):
        return False
    return schema.has_title(first) or any(
        _holds_numbers(rest, column) for column in range(min(len(first), 50))
    )


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return bool(cells) and all(map(is_number, cells))


def _commented_header(
    top: bytes, delimiter: str, marks: str, schema: Schema, width: int
) -> list[str]:
    """Titles in a comment above the data, as SNAP and numpy.savetxt write them."""
    for line in reversed(top.decode().split("\n")[-SAMPLE_ROWS:]):
        if line.lstrip().startswith(tuple(marks)):
            cells = split_line(line.lstrip(marks + " \t"), delimiter)
            if len(cells) == width and schema.is_header(cells):
                return cells
    return []


def _is_glued(line: str) -> bool:
    return line[1:2].isalnum() or line[1:2] == "_"


def _no_rows(text: bytes, options: Options) -> BadFile:
    if options.comments is None:
        for number, raw in enumerate(islice(io.BytesIO(text), SAMPLE_ROWS), 1):
            if _is_glued(line := raw.decode().lstrip()):
                return _comment_or_row(line, number)
    return BadFile("there are no rows to read")


def _comment_or_row(line: str, number: int) -> Ambiguous:
    return Ambiguous(
        "comments",
        f"{shown(line.strip())} could be a comment or a row; give "
        f"{setting('comments', COMMENT_MARKS)} to skip such lines or "
        f"{setting('comments', '')} to read them",
        number,
    )


def _header_or_data(row: Row) -> Ambiguous:
    return Ambiguous(
        "header",
        f"{shown(', '.join(row.cells))} could be a header or data; give {setting('header', True)} "
        f"or {setting('header', False)}. Columns with unknown titles are taken in order",
        row.line,
    )
