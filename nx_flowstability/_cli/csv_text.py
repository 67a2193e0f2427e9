"""Tables as CSV in which every name stays text."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

_FORMULA = re.compile(r"\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Beyond what the csv module quotes: some spreadsheets split at semicolons and tabs, which would
# start a cell in the middle of a name.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def guarded(name: str) -> str:
    """With a ``'`` before what a spreadsheet would take for a formula."""
    return f"'{name}" if _FORMULA.match(name) and not _PLAIN_NUMBER.fullmatch(name) else name


def as_csv(columns: Mapping[str, Iterable[object]], raw_names: bool) -> bytes:
    """The titles, and then a line for each row."""

    @cache
    def cell(text: str) -> str:
        text = text if raw_names else guarded(text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    rows = zip(*(map(cell, map(str, [title, *x])) for title, x in columns.items()), strict=True)
    return "".join(",".join(row) + "\n" for row in rows).encode(errors="backslashreplace")
