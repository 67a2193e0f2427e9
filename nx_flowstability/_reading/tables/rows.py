"""Splitting text into rows of cells, each with its line number."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..limits import LINE_BYTES, ROW_CELLS, TOO_LONG
from ..problems import BadFile

COMMENT_MARKS = "#%"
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
