"""A table's text together with its dialect, and the sample of rows that detection works on."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from statistics import multimode

from ..._network.columns.column_titles import TableSchema
from ..._network.columns.table_sample import MAX_SAMPLE_ROWS
from ..number_parsing import detect_decimal_mark, parse_amount
from ..read_options import ReadOptions
from .rows import (
    DEFAULT_COMMENT_CHARS,
    EXCEL_DELIMITER_LINE,
    MAX_SAMPLE_BYTES,
    CommentTest,
    Row,
    detect_delimiter,
    read_rows,
)
from .sheets import Sheets

_MIN_SAMPLE_ROWS = 3  # however long they are: room for a caption, a header and a row of data
_QUOTED_FRACTION = re.compile(rb'" *+(\d*+\.[\d.]*+) *+(?=")')


@dataclass(frozen=True)
class Table:
    """A table that is not yet parsed. Each stage of detection returns a copy that knows more.

    Attributes
    ----------
    text : bytes
        Delimited text in UTF-8.
    schema : TableSchema
        The roles to look for, with the columns that the caller chose.
    options : ReadOptions
    delimiter : str
    comment_chars : str
        The characters that start a comment line.
    start : int
        The offset of the first byte to read. It is past the header, once that is found.
    first_line_number : int
        The number that messages give to the text's first line. It is 0 if that line is a
        header which the file keeps apart from its rows, and otherwise 1.
    is_sheet : bool
        Whether the text comes from ``Sheets``, in which all cells but floats are quoted.
    header : list of str
        The titles, or an empty list.
    min_width : int
        The fewest columns that a table without a header is taken to have.
    """

    text: bytes
    schema: TableSchema
    options: ReadOptions
    delimiter: str
    comment_chars: str
    start: int = 0
    first_line_number: int = 1
    is_sheet: bool = False
    header: list[str] = field(default_factory=list)
    min_width: int = 2

    def rows(self, is_comment: CommentTest | None = None) -> Iterator[Row]:
        """Iterate over the rows. By default, a comment character always starts a comment line."""
        is_comment = is_comment or self._starts_with_comment_char
        return read_rows(self.text, self.delimiter, is_comment, self.start, self.first_line_number)

    def _starts_with_comment_char(self, line: str, _line_number: int) -> bool:
        return line[0] in self.comment_chars

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, within the limits on a sample's rows and bytes."""
        rows = self.rows()
        sample = list(islice(rows, _MIN_SAMPLE_ROWS))
        for row in islice(rows, MAX_SAMPLE_ROWS - _MIN_SAMPLE_ROWS):
            if row.end - sample[0].end >= MAX_SAMPLE_BYTES:
                break
            sample.append(row)
        return sample

    @cached_property
    def width(self) -> int:
        """The number of columns: that of the header, or else the commonest in the sample."""
        commonest_widths = multimode(len(row.cells) for row in self.sample)
        return len(self.header) or max([self.min_width, *commonest_widths])

    @property
    def leading_comments(self) -> list[str]:
        """The comment lines above the first row, without their comment characters."""
        end = self.sample[0].end if self.sample else len(self.text)
        top = self.text[max(0, end - MAX_SAMPLE_BYTES) : end].decode(errors="ignore")
        prefixes = tuple(self.comment_chars)
        comments = [line for line in top.split("\n") if line.lstrip().startswith(prefixes)]
        return [line.lstrip(self.comment_chars + " \t") for line in comments]

    def column_label(self, column: int) -> str | int:
        """What messages call a column: its title, or else its number counted from 1."""
        return self.header[column] if self.header else column + 1

    def sample_cells(self, column: int) -> list[str]:
        """The sample's cells in this column that are not blank."""
        cells = (row.cells[column] for row in self.sample if column < len(row.cells))
        return [cell for cell in cells if cell]

    def decimal_mark(self, cells: Iterable[str]) -> str | None:
        """The caller's decimal mark, or else the one that these cells show, or None."""
        text_cells = (cell for cell in cells if not self.is_stored_as_float(cell))
        return self.options.decimal or detect_decimal_mark(text_cells)

    def parse_amount(self, cell: str, decimal_mark: str | None, role: str) -> float:
        """Parse a cell as a weight or an error. ``role`` says which, for messages."""
        if self.is_stored_as_float(cell):
            decimal_mark = "."
        return parse_amount(cell, decimal_mark, self.delimiter, role)

    def is_stored_as_float(self, cell: str) -> bool:
        """Whether a sheet stored this fraction as a number, so that its point is a decimal mark."""
        return (
            self.is_sheet and "." in cell and "," not in cell and cell not in self._quoted_fractions
        )

    @cached_property
    def _quoted_fractions(self) -> set[str]:
        """The cells of digits and points that a sheet stored as text."""
        return {cell.decode() for cell in _QUOTED_FRACTION.findall(self.text)}


def make_table(content: bytes | Sheets, schema: TableSchema, options: ReadOptions) -> Table:
    """Choose the sheet, or detect the delimiter. Any header is still among the table's rows."""
    if isinstance(content, Sheets):
        return Table(
            content.choose(schema),
            schema,
            options,
            delimiter=",",
            comment_chars="",
            first_line_number=0 if content.has_separate_header else 1,
            is_sheet=True,
        )

    text = b"" if content.isspace() else content
    comment_chars = DEFAULT_COMMENT_CHARS if options.comments is None else options.comments
    delimiter = options.delimiter or detect_delimiter(text, schema, comment_chars)
    declaration = EXCEL_DELIMITER_LINE.match(text)
    start = declaration.end() if declaration else 0
    return Table(text, schema, options, delimiter, comment_chars, start)
