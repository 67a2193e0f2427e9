"""A table's form, as its first rows show it: its delimiter, its header and its width."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, takewhile
from statistics import multimode

from ..problems import BadFile, setting, shown
from ..read_options import ReadOptions
from ..weight_text import evident_decimal, is_number, parse_amount
from .rows import (
    COMMENT_MARKS,
    EXCEL_HINT,
    SAMPLE_BYTES,
    SAMPLE_ROWS,
    Row,
    find_delimiter,
    read_rows,
    split_line,
)
from .sheets import Sheets
from .times import is_figure
from .titles import Schema, are_default_titles, is_disowned, names_a_role, paired_titles, titled

_MOST_COMPARED = 50  # columns


@dataclass(frozen=True)
class Form:
    """A table's text, what is looked for in it, and how it splits into rows."""

    text: bytes
    schema: Schema
    options: ReadOptions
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
        widths = multimode(len(row.cells) for row in self.sample)
        return len(self.header) or max([self.least_width, *widths])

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


def find_form(content: bytes | Sheets, schema: Schema, options: ReadOptions) -> Form:
    """The table from its first row, which may yet turn out to be a header."""
    if isinstance(content, Sheets):
        return Form(content.choose(schema), schema, options, ",", "", 0, 1 - content.titled, True)
    content = b"" if content.isspace() else content
    marks = COMMENT_MARKS if options.comments is None else options.comments
    delimiter = options.delimiter or find_delimiter(content, schema, marks)
    start = hint.end() if (hint := EXCEL_HINT.match(content)) else 0
    return Form(content, schema, options, delimiter, marks, start)


def with_header(form: Form) -> Form:
    """The table from after its titles, if it has any."""
    rows, schema, stated = form.sample, form.schema, form.options.header
    if not rows:
        fix = f". If its comments are rows, give {setting('comments', '')}" * bool(form.remarks)
        raise BadFile(f"there are no rows to read, and so no edges{fix}")
    is_titled = form.top_line == 0
    if is_titled and stated is None:
        _refuse_nodes(rows[0].cells, [], schema)
    if stated is False and not is_titled:
        return form
    if (at := 0 if is_titled else _header_index(rows, schema, stated)) is not None:
        return replace(form, header=rows[at].cells, start=rows[at].end)
    # SNAP and numpy.savetxt put the titles in a comment.
    remarks = (split_line(remark, form.delimiter) for remark in reversed(form.remarks))
    titles = next((x for x in remarks if len(x) == form.width and schema.is_header(x)), None)
    return replace(form, header=titles) if titles else form


def _header_index(rows: list[Row], schema: Schema, header: bool | None) -> int | None:
    at = schema.find_header([row.cells for row in rows])
    if at is not None:
        are_alike = (len(x.cells) == len(rows[at].cells) and x.cells[0][-1:] != ":" for x in rows)
        if at and header is None and all(islice(are_alike, at)):
            raise _header_or_data(rows[at])
        return at
    # A title fills one cell, so the header is the first row with more.
    at = next((i for i, row in enumerate(rows) if len(row.cells) > 1), None)
    if at is None and schema.has_edges:
        cause = "there is one column, as in a list of nodes, and so no edges; if there are more"
        raise BadFile(f"{cause}, name the {setting('delimiter', ':')}", rows[0].line)
    at = at or 0
    first, rest = rows[at].cells, [row.cells for row in rows[at + 1 :]]
    if header or any(isinstance(choice, str) for choice in schema.chosen.values()):
        return at
    if _has_lesser_titles(first, rest, schema):
        return at
    _refuse_nodes(first, rest, schema)
    # pandas and R leave the title of the rows' numbers empty, or out.
    is_untitled = not first[0] or all(len(row) == len(first) + 1 for row in rest)
    numbers = {row[0] for row in rest if row[0].isdecimal()}
    if is_untitled and len(numbers) == len(rest) > 1 and not any(map(is_number, first)):
        return at
    if not _stands_out(first, rest, schema):
        return None
    if not schema.has_edges and schema.has_title(first):
        return at
    raise _header_or_data(rows[at])


def _has_lesser_titles(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row holds titles that could be names, but not in this table."""
    columns: tuple[int, ...] = tuple(range(len(schema.names)))
    if are_default_titles(first):
        if not first[0]:
            return True
    elif not schema.has_edges:
        return False
    elif not any(map(is_number, first)) and (pairs := paired_titles(first)):
        columns = pairs[0]
    elif len(first) > schema.usual_width or not all(map(names_a_role, first[:2])):
        return False
    # R gives the column of row numbers no title, so the names may be one further on.
    shift = bool(rest) and len(rest[0]) == len(first) + 1
    names = {row[c + shift] for row in rest for c in columns if c + shift < len(row)}
    return bool(rest) and is_disowned([first[column] for column in columns], names)


def _refuse_nodes(first: list[str], rest: list[list[str]], schema: Schema) -> None:
    """A table of nodes has the title of a column of them, which no other row has, and no pair."""
    column = titled("node", first)
    if column is None or schema.chosen or not schema.has_edges or any(map(is_number, first)):
        return
    cells = {cell for row in rest for cell in row if cell}
    if schema.is_header(first) or paired_titles(first) or cells & {first[column], *first[:2]}:
        return
    cause = f"this is a table of nodes ({shown(', '.join(first))}), with no edges. If not, give"
    raise BadFile(f"{cause} {setting('header', True)}, and name the source and the target")


def _stands_out(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row seems to hold titles, though not the ones looked for."""
    names = first[: len(schema.names)]
    if any(map(is_number, first)) or any(name in cells for cells in rest for name in names):
        return False
    words = [at for at, x in enumerate(first) if not (x in ("", "NA") or is_figure(x))]
    below = ([x for row in rest for x in row[at : at + 1] if x] for at in words[:_MOST_COMPARED])
    return schema.has_title(first) or any(cells and all(map(is_figure, cells)) for cells in below)


def _header_or_data(row: Row) -> BadFile:
    cause = f"{shown(', '.join(row.cells))} could be a header or data"
    fix = f"give {setting('header', True, False)}. Columns with unknown titles are taken in order"
    return BadFile(f"{cause}; {fix}", row.line)
