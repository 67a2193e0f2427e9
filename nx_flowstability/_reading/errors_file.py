"""Reading the table of each node's error, or of lost events."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .name_checks import warn_of_lookalikes
from .opening import Path, open_file
from .problems import BadFile, shown
from .read_options import ReadOptions
from .tables.cells import Cells, amounts, merged, read_by_row
from .tables.form import Form, with_header
from .tables.layout import Layout, lay_out
from .tables.titles import ERRORS, LOST_EVENTS, titled
from .weight_text import checked_amount

_SHARED = "delimiter", "header", "comments", "encoding", "decimal"


class ErrorTable(NamedTuple):
    layout: Layout
    cells: Cells
    amounts: dict[str, np.ndarray]  # by role; NaN where a cell is blank

    def totals(self) -> dict[str, dict[str, float]]:
        """Map each node to its ``error`` and ``in_error``. Repeated rows add up."""
        names, codes = self.cells.nodes
        totals: dict[str, dict[str, float]] = {name: {} for name in names}
        for role, values in self.amounts.items():
            for row in np.flatnonzero(~np.isnan(values)):
                node = totals[names[codes[row, 0]]]
                total = node.get(role, 0.0) + float(values[row])
                node[role] = checked_amount(total, f"sum of a node's {role}s")
        return totals


def read_error_table(
    path: Path, given: ReadOptions, page: str | None, names: list[str], may_be_timed: bool = False
) -> ErrorTable:
    """The options describe the edge file, which often comes from another program.

    So each applies here only where this file's refusal asks for it, as does its code `page`.
    """
    options, opened = ReadOptions(), None
    while True:
        try:
            opened = opened or open_file(path, options, page)
            return _read(with_header(opened.table(ERRORS, options)), names, may_be_timed)
        except BadFile as fault:
            asked = {name: getattr(given, name) for name in _SHARED if f"(--{name}" in str(fault)}
            if options == (options := replace(options, **asked)):
                raise


def _matched(listed: list[str], names: list[str]) -> list[str]:
    """The names as the graph has them. Those that would join it by mistake are refused."""
    known = set(names)
    # In a two-mode network, a bare name is that of a source, if there is one.
    spellings = ([name, f"{name} (source)", f"{name} (target)"] for name in listed)
    listed = [next(filter(known.__contains__, each), each[0]) for each in spellings]
    joining = [name for name in listed if name not in known]
    if not (joining and names):
        return listed
    if len(joining) == len(listed):
        here, there = (", ".join(map(shown, some[:3])) for some in (listed, names))
        raise BadFile(f"none of its names ({here}) match the graph's nodes ({there})")
    if joining[-1] == listed[-1] and joining[-1] in ("Total", "TOTAL", "Grand Total"):
        raise BadFile(f"the last row, {joining[-1]!r}, looks like a sum; if a node, move it up")
    warn_of_lookalikes([*names, *joining], first_new=len(names))
    return listed


def _read(form: Form, names: list[str], may_be_timed: bool) -> ErrorTable:
    is_timed = titled("time", form.header) is not None if form.header else form.width > 2
    layout = lay_out(replace(form, schema=LOST_EVENTS) if may_be_timed and is_timed else form)
    cells = read_by_row(layout)
    if "" in cells.nodes.texts:
        raise BadFile("the node is missing", layout.line_of(int(cells.nodes.blanks().argmax())))
    columns = {role: column for role, column in cells.others.items() if role.endswith("error")}
    decimal = form.decimal(text for column in columns.values() for text in column.texts)
    values = {role: amounts(c, role, layout, decimal) for role, c in columns.items()}
    nodes = merged(_matched(cells.nodes.texts, names), cells.nodes.codes)
    return ErrorTable(layout, cells._replace(nodes=nodes), values)
