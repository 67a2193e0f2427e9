"""Reading the table of each node's error."""

import math
from dataclasses import replace

from .amounts import parse_amount
from .columns import ERROR_SCHEMA
from .decoding import decode
from .layout import find_layout
from .options import Options
from .problems import Ambiguous, BadFile
from .table import settle_decimal, table_rows


def read_error_table(raw: bytes, given: Options) -> dict[str, dict[str, float]]:
    """Map each node to its ``error`` and ``in_error``.

    The options describe the edge file, which often comes from another program, so each
    applies here only where this file leaves the matter open.
    """
    options = Options()
    while True:
        try:
            return _read(raw, options, given.decimal)
        except Ambiguous as doubt:
            choice = getattr(given, doubt.option)
            if choice == getattr(options, doubt.option):
                raise
            options = replace(options, **{doubt.option: choice})


def _read(raw: bytes, options: Options, decimal: str | None) -> dict[str, dict[str, float]]:
    text, _ = decode(raw, options.encoding)
    layout = find_layout(text, ERROR_SCHEMA, options)
    rows = list(table_rows(text, layout))
    first_lines: dict[str, int] = {}
    for line, cells in rows:
        for cell in cells[1:]:
            first_lines.setdefault(cell, line)
    decimal = settle_decimal(first_lines, layout, decimal)
    errors: dict[str, dict[str, float]] = {}
    for line, (node, *cells) in rows:
        totals = errors.setdefault(node, {})
        for role, cell in zip(list(layout.columns)[1:], cells, strict=True):
            if cell:
                totals[role] = totals.get(role, 0.0) + parse_amount(cell, decimal, role, line)
                if totals[role] == math.inf:
                    raise BadFile(f"repeated rows add up to an infinite {role}", line)
    return errors
