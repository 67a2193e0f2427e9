"""Working out a table's form from its first rows: its delimiter, its header and its width."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from ..amounts import evident_decimal, parse_amount
from ..options import Options
from ..problems import Ambiguous, BadFile, setting, shown
from .delimiters import EXCEL_HINT, find_delimiter
from .header import header_index, refuse_nodes
from .rows import COMMENT_MARKS, SAMPLE_BYTES, SAMPLE_ROWS, Row, read_rows, split_line
from .sheets import Sheets
from .titles import Schema


@dataclass(frozen=True)
class Source:
    """A table's text, and how it splits into rows."""

    text: bytes
    delimiter: str
    comments: str | None
    start: int = 0  # the offset of the first byte to read
    top_line: int = 1  # the number, in the file, of the text's first line
    is_sheet: bool = False  # whose text is quoted, and whose typed numbers are bare

    @property
    def marks(self) -> str:
        return COMMENT_MARKS if self.comments is None else self.comments

    def rows(self) -> Iterator[Row]:
        """The rows, taking every line that starts with a mark for a comment."""
        return read_rows(
            self.text, self.delimiter, lambda x, _: x[0] in self.marks, self.start, self.top_line
        )

    def decimal(self, cells: Iterable[str]) -> str | None:
        """The decimal mark that the numbers written as text show."""
        return evident_decimal(cell for cell in cells if not self.is_typed(cell))

    def amount(self, cell: str, decimal: str | None, what: str) -> float:
        return parse_amount(cell, "." if self.is_typed(cell) else decimal, self.delimiter, what)

    def is_typed(self, cell: str) -> bool:
        """Whether a fraction was a number in its file, so that no decimal mark applies to it."""
        return self.is_sheet and "." in cell and "," not in cell and cell not in self._quoted

    @cached_property
    def _quoted(self) -> set[str]:
        return set(map(bytes.decode, re.findall(rb'" *+(\d*+\.[\d.]*+) *+(?=")', self.text)))


@dataclass(frozen=True)
class Form:
    """Where a table's data starts, and what its first rows hold."""

    source: Source  # from after the header
    header: list[str]  # empty if there is none
    width: int
    sample: list[Row]
    remarks: list[str]  # the comments above the data, without their marks
    is_in_order: bool  # whether the caller has said that there is a header, whatever its titles

    def cells(self, column: int) -> list[str]:
        """The sample's cells in this column that hold something."""
        return [cell for row in self.sample for cell in row.cells[column : column + 1] if cell]


def find_source(content: bytes | Sheets, schema: Schema, options: Options) -> Source:
    if isinstance(content, Sheets):
        return Source(content.choose(schema), ",", "", top_line=1 - content.titled, is_sheet=True)
    content = b"" if content.isspace() else content
    delimiter = options.delimiter_mark or find_delimiter(content, schema, options.comments)
    start = hint.end() if (hint := EXCEL_HINT.match(content)) else 0
    return Source(content, delimiter, options.comments, start)


def find_form(source: Source, schema: Schema, has_header: bool | None) -> Form:
    rows = _sample(source)
    remarks = _remarks(source, rows[0].end)
    is_titled = source.top_line == 0
    if is_titled and has_header is None:
        refuse_nodes(rows[0].cells, [], schema)
    at = 0 if is_titled else header_index(rows, schema, has_header)
    header = []
    if at is not None:
        header, source, rows = rows[at].cells, replace(source, start=rows[at].end), rows[at + 1 :]
    elif has_header is not False:
        # SNAP and numpy.savetxt put the titles in a comment.
        titles = (split_line(remark, source.delimiter) for remark in reversed(remarks))
        header = next((t for t in titles if len(t) == _width(rows) and schema.is_header(t)), [])
    return Form(source, header, len(header) or _width(rows), rows, remarks, bool(has_header))


def is_glued(line: str) -> bool:
    """Whether a comment mark could as well start a hashtag."""
    return line[1:2].isalnum() or line[1:2] == "_"


def comment_or_row(line: str, number: int) -> Ambiguous:
    return Ambiguous(
        "comments",
        f"{shown(line.strip())} could be a comment or a row; give "
        f"{setting('comments', COMMENT_MARKS)} to skip such lines or "
        f"{setting('comments', '')} to read them",
        number,
    )


def _sample(source: Source) -> list[Row]:
    rows: list[Row] = []
    for row in islice(source.rows(), SAMPLE_ROWS):
        rows.append(row)
        if row.end - rows[0].end > SAMPLE_BYTES:
            break
    if rows:
        return rows
    if source.comments is None:
        for number, raw in enumerate(islice(io.BytesIO(source.text), SAMPLE_ROWS), 1):
            if is_glued(line := raw.decode().lstrip()):
                raise comment_or_row(line, number)
    raise BadFile("there are no rows to read, and so no edges")


def _remarks(source: Source, end: int) -> list[str]:
    lines = source.text[max(0, end - SAMPLE_BYTES) : end].decode(errors="ignore").split("\n")
    marks = tuple(source.marks)
    return [x.lstrip(source.marks + " \t") for x in lines if x.lstrip().startswith(marks)]


def _width(rows: list[Row]) -> int:
    """The commonest width, or the greater of equals; a row that differs is reported later."""
    counts = Counter(len(row.cells) for row in rows)
    return max(2, max(counts, key=lambda width: (counts[width], width)))
