"""Splitting text into rows of cells, each with its line number."""

import csv
import io
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..limits import LINE_BYTES, check_width, too_long
from ..problems import BadFile

COMMENT_MARKS = "#%"
MISSING = "\0"  # stands for R's NA and for a null; no text file that is read holds it
SAMPLE_ROWS, SAMPLE_BYTES = 200, 2**18


class Row(NamedTuple):
    """Trimmed cells without trailing empty ones; `written` counts those too."""

    line: int
    cells: list[str]
    written: int
    end: int  # the offset of the byte after the row


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line taken alone; none if it cannot be split."""
    try:
        cells = next(csv.reader([_prepared(line, delimiter)], **_dialect(delimiter)))
    except csv.Error:
        return []
    return _trimmed(cells)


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
                raise too_long(first_line)
            yield _prepared(line, delimiter)
        if first_line is not None:
            raise BadFile("a quotation mark is never closed", first_line)

    try:
        for written in csv.reader(lines(), **_dialect(delimiter)):
            check_width(len(written), first_line or 0)
            if cells := _trimmed(written):
                yield Row(first_line or 0, cells, len(written), stream.tell())
            first_line = None
    except csv.Error:
        limit = f"the limit of {csv.field_size_limit():,} characters"
        raise BadFile(
            f"a cell passes {limit}; is a quotation mark left open?", first_line
        ) from None


def unquoted(cells: list[str], delimiter: str) -> list[str]:
    """Cells as `read_rows` gives them, from the text between their delimiters."""
    quoted = (_prepared(cell, delimiter) for cell in cells if cell.startswith('"'))
    rows = csv.reader(quoted, **_dialect(delimiter))
    return [(next(rows)[0] if cell.startswith('"') else cell).strip() for cell in cells]


def _dialect(delimiter: str) -> dict:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _prepared(line: str, delimiter: str) -> str:
    return line.replace("\t", " ") if delimiter == " " else line


def _trimmed(written: list[str]) -> list[str]:
    cells = [cell.strip() for cell in written]
    while cells and not cells[-1]:
        cells.pop()
    return cells
