"""Splitting text into rows of cells, and finding the delimiter that does it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from ..limits import LINE_BYTES, ROW_CELLS, TOO_LONG
from ..problems import BadFile, setting
from ..read_options import DELIMITER_NAMES
from ..weight_text import is_number
from .titles import Schema

COMMENT_MARKS = "#%"
SAMPLE_ROWS, SAMPLE_BYTES = 200, 2**18
EXCEL_HINT = re.compile(rb'"?sep=([\t -~])"?\n')


class Row(NamedTuple):
    """Trimmed cells without trailing empty ones; `written` counts those too."""

    line: int
    cells: list[str]
    written: int
    end: int  # the offset of the byte after the row


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line taken alone; none if it cannot be split."""
    try:
        return _trimmed(next(_split([line], delimiter)))
    except csv.Error:
        return []


def read_rows(
    text: bytes, delimiter: str, is_comment: Callable[[str, int], bool], start: int, top_line: int
) -> Iterator[Row]:
    """Yield the rows from byte `start` on that are neither blank nor comments."""
    stream = io.BytesIO(text)
    stream.seek(start)
    first_line, began = None, start

    def lines() -> Iterator[str]:
        nonlocal first_line, began
        for number, raw in enumerate(stream, text.count(b"\n", 0, start) + top_line):
            line = raw.decode()
            # Inside a quoted cell, a line that starts with # is no comment.
            if first_line is None:
                if line.isspace() or is_comment(line.lstrip(" "), number):
                    continue
                first_line, began = number, stream.tell()
            elif stream.tell() - began > LINE_BYTES:
                raise BadFile(TOO_LONG, first_line)
            yield line
        if first_line is not None:
            raise BadFile("a quotation mark is never closed", first_line)

    try:
        for written in _split(lines(), delimiter):
            if len(written) > ROW_CELLS:
                cause = f"the row has {len(written):,} cells, and the limit is {ROW_CELLS:,}"
                raise BadFile(cause, first_line)
            if cells := _trimmed(written):
                yield Row(first_line or 0, cells, len(written), stream.tell())
            first_line = None
    except csv.Error:
        cause = f"a cell passes the limit of {csv.field_size_limit():,} characters"
        raise BadFile(f"{cause}; is a quotation mark left open?", first_line) from None


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    spaced = (line.replace("\t", " ") for line in lines) if delimiter == " " else lines
    return csv.reader(spaced, delimiter=delimiter, skipinitialspace=True)


def _trimmed(written: list[str]) -> list[str]:
    cells = [cell.strip() for cell in written]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_delimiter(text: bytes, schema: Schema, marks: str) -> str:
    """Prefer the delimiter that reveals a header, then the rarest in names that splits the rows."""
    if (hint := EXCEL_HINT.match(text)) and hint[1] != b'"':
        return hint[1].decode()
    lines = _sample(text, marks) or _sample(text, "")
    tables = {mark: [split_line(line, mark) for line in lines] for mark in DELIMITER_NAMES}
    tables = {mark: [cells for cells in rows if cells] for mark, rows in tables.items()}
    splitting = [mark for mark, rows in tables.items() if _splits(rows, mark)]
    for mark in splitting:
        at = schema.find_header(tables[mark])
        # Words such as "from" and "to" within a cell of another delimiter are no titles.
        if at is not None and (mark != " " or not set(splitting) & set("".join(tables[mark][at]))):
            return mark
    if not splitting:
        # Titles or short rows outnumber the good ones; the row checks will say which.
        return max(tables, key=lambda mark: sum(len(cells) > 1 for cells in tables[mark]))
    best, *others = splitting
    for other in others:
        if _is_rival(other, tables[other], best, tables[best], schema):
            names = DELIMITER_NAMES[best], DELIMITER_NAMES[other]
            raise BadFile(f"the rows split in two ways; give {setting('delimiter', *names)}")
    return best


def _sample(text: bytes, marks: str) -> list[str]:
    lines = (raw.decode().rstrip("\n").lstrip(" ") for raw in io.BytesIO(text))
    sample = list(islice((x for x in lines if x.strip() and x[0] not in marks), SAMPLE_ROWS))
    return sample[: 1 + sum(size <= SAMPLE_BYTES for size in accumulate(map(len, sample)))]


def _splits(rows: list[list[str]], mark: str) -> bool:
    split = [cells for cells in rows if len(cells) > 1]
    if mark == "\t" and all(cells[0].endswith((",", ";")) for cells in split):
        return False  # the tabs only line the columns up
    return 2 * len(split) > len(rows)


def _is_rival(
    mark: str, rows: list[list[str]], best: str, best_rows: list[list[str]], schema: Schema
) -> bool:
    """Whether a less likely delimiter makes a table as good as the likeliest does."""
    if _has_amounts(best_rows, schema):
        return False
    if any(cell[:1] == best or cell[-1:] == best for cells in rows for cell in cells):
        return False  # it only pads the other
    pairs = mark != " " and best != "\t" and all(len(cells) == 2 for cells in rows)
    return pairs or _has_amounts(rows, schema)


def _has_amounts(rows: list[list[str]], schema: Schema) -> bool:
    at = len(schema.names)
    return all(at < len(cells) <= schema.usual_width and is_number(cells[at]) for cells in rows)
