"""Working out a table's form from its first rows: its delimiter, its header and its width."""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ..amounts import is_number
from ..edges import two_mode
from ..options import Options
from ..problems import Ambiguous, BadFile, setting, shown
from .delimiters import EXCEL_HINT, find_delimiter
from .rows import COMMENT_MARKS, MISSING, SAMPLE_BYTES, SAMPLE_ROWS, Row, read_rows, split_line
from .sheets import Sheets
from .times import is_date
from .titles import Schema, are_default_titles, is_disowned, paired_titles, titled

_MOST_COMPARED = 50  # columns


@dataclass(frozen=True)
class Source:
    """A table's text, and how it splits into rows."""

    text: bytes
    delimiter: str
    comments: str | None
    start: int = 0  # the offset of the first byte to read
    top_line: int = 1  # the number, in the file, of the text's first line

    @property
    def marks(self) -> str:
        return COMMENT_MARKS if self.comments is None else self.comments

    def rows(self) -> Iterator[Row]:
        """The rows, taking every line that starts with a mark for a comment."""
        return read_rows(
            self.text, self.delimiter, lambda x, _: x[0] in self.marks, self.start, self.top_line
        )


@dataclass(frozen=True)
class Form:
    """Where a table's data starts, and what its first rows hold."""

    source: Source  # from after the header
    header: list[str]  # empty if there is none
    width: int
    sample: list[Row]
    remarks: list[str]  # the comments above the data, without their marks

    def cells(self, column: int) -> list[str]:
        """The sample's cells in this column that hold something."""
        cells = (row.cells[column] for row in self.sample if column < len(row.cells))
        return [cell for cell in cells if cell not in ("", MISSING)]


def find_source(content: bytes | Sheets, schema: Schema, options: Options) -> Source:
    if isinstance(content, Sheets):
        return Source(content.choose(schema), ",", "", top_line=1 - content.titled)
    content = b"" if content.isspace() else content
    delimiter = options.delimiter_mark or find_delimiter(content, schema, options.comments)
    start = hint.end() if (hint := EXCEL_HINT.match(content)) else 0
    return Source(content, delimiter, options.comments, start)


def find_form(source: Source, schema: Schema, has_header: bool | None) -> Form:
    rows = _sample(source)
    remarks = _remarks(source, rows[0].end)
    at = 0 if source.top_line == 0 else _header_index(rows, schema, has_header)
    header = []
    if at is not None:
        header, source, rows = rows[at].cells, replace(source, start=rows[at].end), rows[at + 1 :]
    elif has_header is not False:
        # SNAP and numpy.savetxt put the titles in a comment.
        titles = (split_line(remark, source.delimiter) for remark in reversed(remarks))
        header = next((t for t in titles if len(t) == _width(rows) and schema.is_header(t)), [])
    return Form(source, header, len(header) or _width(rows), rows, remarks)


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


def header_or_data(row: Row) -> Ambiguous:
    return Ambiguous(
        "header",
        f"{shown(', '.join(row.cells))} could be a header or data; give {setting('header', True)} "
        f"or {setting('header', False)}. Columns with unknown titles are taken in order",
        row.line,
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


def _header_index(rows: list[Row], schema: Schema, header: bool | None) -> int | None:
    if header is False:
        return None
    at = next((i for i, row in enumerate(rows) if schema.is_header(row.cells)), None)
    if at is not None:
        if at and header is None and all(_is_like(row, rows[at]) for row in rows[:at]):
            raise header_or_data(rows[at])
        return at
    # A title fills one cell, so the header is the first row with more.
    at = next((i for i, row in enumerate(rows) if len(row.cells) > 1), None)
    if at is None and schema.has_edges:
        cause = "there is one column, as in a list of nodes, and so no edges; if there are more"
        raise Ambiguous("delimiter", f"{cause}, name the {setting('delimiter', ':')}", rows[0].line)
    at = at or 0
    first, rest = rows[at].cells, [row.cells for row in rows[at + 1 :]]
    if header or any(isinstance(choice, str) for choice in schema.chosen.values()):
        return at
    if _has_lesser_titles(first, rest, schema):
        return at
    if schema.has_edges and not schema.chosen and _lists_nodes(first, rest):
        raise BadFile(
            f"this is a table of nodes ({shown(', '.join(first))}), with no edges. If two of its "
            f"columns are the ends of edges, name them, as with {setting('source', first[-2][:60])}"
            f" and {setting('target', first[-1][:60])}"
        )
    if _is_above_row_numbers(first, rest):
        return at
    if not _stands_out(first, rest, schema):
        return None
    if not schema.has_edges and schema.has_title(first):
        return at
    if not (first[0] or _holds_figures(rest, 0)) and _holds_figures(rest, 1):
        raise two_mode("the table has names above and beside its numbers, but is not square")
    raise header_or_data(rows[at])


def _is_like(row: Row, header: Row) -> bool:
    return len(row.cells) == len(header.cells) and not row.cells[0].endswith(":")


def _has_lesser_titles(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row holds titles that could be names, but not in this table."""
    if are_default_titles(first):
        if not first[0]:
            return True
        columns: tuple[int, ...] = tuple(range(len(schema.names)))
    elif schema.has_edges and not any(map(is_number, first)) and (pairs := paired_titles(first)):
        columns = pairs[0]
    else:
        return False
    # R gives the column of row numbers no title, so the names may be one further on.
    shift = bool(rest) and len(rest[0]) == len(first) + 1
    names = {row[c + shift] for row in rest for c in columns if c + shift < len(row)}
    return bool(rest) and is_disowned([first[column] for column in columns], names)


def _is_above_row_numbers(first: list[str], rest: list[list[str]]) -> bool:
    """pandas and R leave the title of the rows' numbers empty, or out."""
    is_untitled = not first[0] or all(len(row) == len(first) + 1 for row in rest)
    numbers = {row[0] for row in rest if row[0].isdecimal()}
    return is_untitled and len(numbers) == len(rest) > 1 and not any(map(is_number, first))


def _lists_nodes(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first row has the title of a column of nodes, which no other row has."""
    column = titled("node", first)
    if column is None or any(map(is_number, first)):
        return False
    return {cell for row in rest for cell in row}.isdisjoint({first[column], *first[:2]} - {""})


def _stands_out(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row seems to hold titles, though not the ones looked for."""
    names = first[: len(schema.names)]
    if any(map(is_number, first)) or any(name in cells for cells in rest for name in names):
        return False
    return schema.has_title(first) or any(
        _holds_figures(rest, column) and not (is_date(cell) or cell in (MISSING, "NA"))
        for column, cell in enumerate(first[:_MOST_COMPARED])
    )


def _holds_figures(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return bool(cells) and all(is_number(cell) or is_date(cell) for cell in cells)
