"""Reading the table of each node's error."""

import math
from dataclasses import replace

from .amounts import parse_amount
from .columns import ERROR_SCHEMA
from .decoding import decode
from .layout import find_layout
from .lookalikes import appearance
from .options import Options
from .problems import Ambiguous, BadFile, shown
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


def check_names(listed: list[str], names: list[str]) -> None:
    """Refuse names that would join the graph by mistake."""
    known = set(names)
    joining = [name for name in listed if name not in known]
    if not (joining and names):
        return
    if len(joining) == len(listed):
        here, there = (", ".join(map(shown, some[:3])) for some in (listed, names))
        raise BadFile(f"none of its names ({here}) match the graph's nodes ({there})")
    if joining[-1] == listed[-1] and joining[-1] in ("Total", "TOTAL", "Grand Total"):
        raise BadFile(f"the last row, {joining[-1]!r}, looks like a sum; if a node, move it up")
    unlisted = {appearance(name): name for name in known.difference(listed)}
    for name in joining:
        if twin := unlisted.get(appearance(name)):
            raise BadFile(
                f"{name[:60]!a} looks like the node {twin[:60]!a} but is stored differently; "
                "spell it alike in both files"
            )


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
