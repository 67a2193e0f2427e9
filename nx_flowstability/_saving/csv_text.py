"""Writing tables as CSV that is safe against formula injection: every name stays text."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

_FORMULA_START = re.compile(r"\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# This is more than the csv module quotes. Some spreadsheets split at semicolons and tabs, which
# would start a cell in the middle of a name.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def escape_formula(text: str) -> str:
    """Put a ``'`` before a text that a spreadsheet would take for a formula."""
    if _FORMULA_START.match(text) and not _PLAIN_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def format_csv(columns: Mapping[Any, Iterable[object]], raw_names: bool) -> bytes:
    """Return a header and the rows of equally long columns, in UTF-8.

    Formulas are escaped unless ``raw_names`` is true.
    """

    @cache  # most columns repeat a few values
    def format_cell(text: str) -> str:
        if not raw_names:
            text = escape_formula(text)
        if _NEEDS_QUOTES.search(text):
            return '"' + text.replace('"', '""') + '"'
        return text

    cells_by_column = []
    for title, values in columns.items():
        texts = map(str, [title, *values])
        cells_by_column.append(map(format_cell, texts))
    rows = zip(*cells_by_column, strict=True)
    return "".join(",".join(row) + "\n" for row in rows).encode(errors="backslashreplace")
