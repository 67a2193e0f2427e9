"""Splitting delimited text into rows of cells, and detecting the delimiter.

Quoting is that of CSV (RFC 4180, "Common Format and MIME Type for Comma-Separated Values (CSV)
Files"), as Python's ``csv`` module parses it. Beyond that, cells are stripped, blank lines and
comment lines are skipped, and a space as the delimiter stands for any run of spaces and tabs.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..._network.columns.column_titles import TableSchema
from ..._network.columns.number_syntax import is_number
from ..._network.columns.table_sample import MAX_SAMPLE_ROWS
from ..limits import LINE_TOO_LONG, MAX_CELLS_PER_ROW, MAX_LINE_BYTES
from ..messages import BadFile, option_hint
from ..read_options import DELIMITER_NAMES

DEFAULT_COMMENT_CHARS = "#%"
MAX_SAMPLE_BYTES = 2**18  # a sample of long rows has fewer of them
EXCEL_DELIMITER_LINE = re.compile(rb'"?sep=([\t -~])"?\n')  # a first line such as "sep=;"

CommentTest = Callable[[str, int], bool]  # takes a line and its number


class Row(NamedTuple):
    """One row of a table. It spans several lines if a quoted cell holds a line break."""

    line: int  # the number of its first line
    cells: list[str]  # stripped, and without the empty ones at the end
    written: int  # the number of cells in the file, with the empty ones at the end
    end: int  # the offset of the byte after the row


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line taken alone, or none if it cannot be split."""
    try:
        return _strip_cells(next(_csv_reader([line], delimiter)))
    except csv.Error:
        return []


def read_rows(
    text: bytes, delimiter: str, is_comment: CommentTest, start: int, first_line_number: int
) -> Iterator[Row]:
    """Yield the rows that are neither blank nor comments, from byte ``start`` on.

    ``first_line_number`` is the number of the line at byte 0.
    """
    stream = io.BytesIO(text)
    stream.seek(start)
    # The CSV reader pulls lines from `data_lines` until it has a row. These two variables say
    # where that row began. Between rows, the first is None.
    row_line = None
    first_line_end = start

    def data_lines() -> Iterator[str]:
        nonlocal row_line, first_line_end
        start_line_number = first_line_number + text.count(b"\n", 0, start)
        for line_number, raw_line in enumerate(stream, start_line_number):
            line = raw_line.decode()
            # Lines are skipped only between rows. In a quoted cell, # starts no comment.
            if row_line is None:
                if line.isspace() or is_comment(line.lstrip(" "), line_number):
                    continue
                row_line = line_number
                first_line_end = stream.tell()
            elif stream.tell() - first_line_end > MAX_LINE_BYTES:
                raise BadFile(LINE_TOO_LONG, row_line)
            yield line
        if row_line is not None:
            raise BadFile("a quotation mark is never closed", row_line)

    try:
        for raw_cells in _csv_reader(data_lines(), delimiter):
            n_written = len(raw_cells)
            if n_written > MAX_CELLS_PER_ROW:
                cause = f"the row has {n_written:,} cells, and the limit is {MAX_CELLS_PER_ROW:,}"
                raise BadFile(cause, row_line)
            if cells := _strip_cells(raw_cells):
                yield Row(row_line or 0, cells, n_written, stream.tell())
            row_line = None
    except csv.Error:
        cause = f"a cell passes the limit of {csv.field_size_limit():,} characters"
        raise BadFile(f"{cause}; is a quotation mark left open?", row_line) from None


def _csv_reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """A CSV reader that skips the spaces after a delimiter."""
    if delimiter == " ":
        lines = (line.replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _strip_cells(raw_cells: list[str]) -> list[str]:
    """Strip each cell, and drop the empty ones at the end."""
    cells = [cell.strip() for cell in raw_cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def detect_delimiter(text: bytes, schema: TableSchema, comment_chars: str) -> str:
    """The delimiter of a table, judged by its first lines.

    The candidates are the usual delimiters that split most lines. One that reveals a header wins.
    Otherwise the first in ``DELIMITER_NAMES`` does, unless another is as plausible, which is an
    error.
    """
    declaration = EXCEL_DELIMITER_LINE.match(text)
    if declaration and declaration[1] != b'"':
        return declaration[1].decode()

    # Split the sample in every way.
    lines = _sample_lines(text, comment_chars) or _sample_lines(text, comment_chars="")
    rows_by_delimiter = {}
    for delimiter in DELIMITER_NAMES:
        split_lines = (split_line(line, delimiter) for line in lines)
        rows_by_delimiter[delimiter] = [cells for cells in split_lines if cells]
    candidates = [
        delimiter
        for delimiter, rows in rows_by_delimiter.items()
        if _splits_most_rows(delimiter, rows)
    ]
    if not candidates:
        # Captions or short rows outnumber the good rows. Later checks will report which.
        return max(DELIMITER_NAMES, key=lambda char: _count_split_rows(rows_by_delimiter[char]))

    for delimiter in candidates:
        if _reveals_header(delimiter, rows_by_delimiter[delimiter], candidates, schema):
            return delimiter

    best, *others = candidates
    if not _all_rows_have_amounts(rows_by_delimiter[best], schema):
        for other in others:
            if _is_as_plausible(other, rows_by_delimiter[other], best, schema):
                fix = option_hint("delimiter", DELIMITER_NAMES[best], DELIMITER_NAMES[other])
                raise BadFile(f"the rows split in two ways; give {fix}", settled_by="delimiter")
    return best


def _sample_lines(text: bytes, comment_chars: str) -> list[str]:
    """The first lines that are neither blank nor comments, without their indentation."""
    lines = []
    total_length = 0
    for raw_line in io.BytesIO(text):
        line = raw_line.decode().rstrip("\n").lstrip(" ")
        if line.strip() and line[0] not in comment_chars:
            lines.append(line)
            total_length += len(line)
            if len(lines) == MAX_SAMPLE_ROWS or total_length > MAX_SAMPLE_BYTES:
                break
    return lines


def _count_split_rows(rows: list[list[str]]) -> int:
    """The number of rows that have more than one cell."""
    return sum(len(cells) > 1 for cells in rows)


def _splits_most_rows(delimiter: str, rows: list[list[str]]) -> bool:
    """Whether the delimiter gives more than half of the rows several cells."""
    split_rows = [cells for cells in rows if len(cells) > 1]
    if delimiter == "\t" and all(cells[0].endswith((",", ";")) for cells in split_rows):
        return False  # the tabs only align the columns
    return 2 * len(split_rows) > len(rows)


def _reveals_header(
    delimiter: str, rows: list[list[str]], candidates: list[str], schema: TableSchema
) -> bool:
    """Whether one of the rows that this delimiter makes has the schema's titles."""
    header_index = schema.find_header(rows)
    if header_index is None:
        return False
    if delimiter != " ":
        return True
    # Words such as "from" and "to" are no titles if they lie within a cell of another delimiter.
    return set(candidates).isdisjoint("".join(rows[header_index]))


def _is_as_plausible(delimiter: str, rows: list[list[str]], best: str, schema: TableSchema) -> bool:
    """Whether a less likely delimiter, which makes these rows, is a real rival to ``best``."""
    if any(cell.startswith(best) or cell.endswith(best) for cells in rows for cell in cells):
        return False  # it only pads the best one, as the space does in "a, b"
    # Mere pairs prove nothing for a space, which is common in names, nor against a tab.
    makes_pairs = delimiter != " " and best != "\t" and all(len(cells) == 2 for cells in rows)
    return makes_pairs or _all_rows_have_amounts(rows, schema)


def _all_rows_have_amounts(rows: list[list[str]], schema: TableSchema) -> bool:
    """Whether every row has a number right after its nodes, and no surplus cells."""
    column = len(schema.node_roles)
    return all(
        column < len(cells) <= schema.usual_width and is_number(cells[column]) for cells in rows
    )
