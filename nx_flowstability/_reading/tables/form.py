"""A table as text, and what its first rows show of its form."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile

from ..amounts import evident_decimal, parse_amount
from ..options import Options
from .delimiters import EXCEL_HINT, find_delimiter
from .rows import COMMENT_MARKS, SAMPLE_BYTES, SAMPLE_ROWS, Row, read_rows
from .sheets import Sheets
from .titles import Schema, are_default_titles


@dataclass(frozen=True)
class Form:
    """A table's text, what is looked for in it, and how it splits into rows."""

    text: bytes
    schema: Schema
    options: Options
    delimiter: str
    marks: str  # that start a comment
    start: int = 0  # the offset of the first byte to read
    top_line: int = 1  # the number, in the file, of the text's first line
    is_sheet: bool = False  # whose text is quoted, and whose typed numbers are bare
    header: list[str] = field(default_factory=list)  # empty if there is none
    least_width: int = 2

    def rows(self, is_comment: Callable[[str, int], bool] | None = None) -> Iterator[Row]:
        """By default, every line that starts with a mark is a comment."""
        is_comment = is_comment or (lambda line, _: line[0] in self.marks)
        return read_rows(self.text, self.delimiter, is_comment, self.start, self.top_line)

    @cached_property
    def sample(self) -> list[Row]:
        first = list(islice(rows := self.rows(), 3))
        near = takewhile(lambda row: row.end - first[0].end < SAMPLE_BYTES, rows)
        return first + list(islice(near, SAMPLE_ROWS - 3))

    @cached_property
    def width(self) -> int:
        """The header's, or else the commonest; a row that differs is reported later."""
        counts = Counter(sorted((len(row.cells) for row in self.sample), reverse=True))
        return len(self.header) or max(self.least_width, counts.most_common()[0][0])

    @property
    def titles(self) -> list[str]:
        """The header, unless it only numbers the columns."""
        return [] if are_default_titles(self.header) else self.header

    @property
    def remarks(self) -> list[str]:
        """The comments above the data, without their marks."""
        end = self.sample[0].end if self.sample else len(self.text)
        lines = self.text[max(0, end - SAMPLE_BYTES) : end].decode(errors="ignore").split("\n")
        marks = tuple(self.marks)
        return [x.lstrip(self.marks + " \t") for x in lines if x.lstrip().startswith(marks)]

    def title(self, column: int) -> str | int:
        """What a person calls the column."""
        return self.header[column] if self.header else column + 1

    def cells(self, column: int) -> list[str]:
        """The sample's cells in this column that hold something."""
        return [cell for row in self.sample for cell in row.cells[column : column + 1] if cell]

    def decimal(self, cells: Iterable[str]) -> str | None:
        """The decimal mark that is given, or that the numbers written as text show."""
        return self.options.decimal or evident_decimal(x for x in cells if not self.is_typed(x))

    def amount(self, cell: str, decimal: str | None, what: str) -> float:
        return parse_amount(cell, "." if self.is_typed(cell) else decimal, self.delimiter, what)

    def is_typed(self, cell: str) -> bool:
        """Whether a fraction was a number in its file, so that no decimal mark applies to it."""
        return self.is_sheet and "." in cell and "," not in cell and cell not in self._quoted

    @cached_property
    def _quoted(self) -> set[str]:
        return set(map(bytes.decode, re.findall(rb'" *+(\d*+\.[\d.]*+) *+(?=")', self.text)))


def find_form(content: bytes | Sheets, schema: Schema, options: Options) -> Form:
    """The table from its first row, which may yet turn out to be a header."""
    if isinstance(content, Sheets):
        return Form(content.choose(schema), schema, options, ",", "", 0, 1 - content.titled, True)
    content = b"" if content.isspace() else content
    marks = COMMENT_MARKS if options.comments is None else options.comments
    delimiter = options.delimiter_mark or find_delimiter(content, schema, marks)
    start = hint.end() if (hint := EXCEL_HINT.match(content)) else 0
    return Form(content, schema, options, delimiter, marks, start)
