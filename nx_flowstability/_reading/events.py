"""Reading events, and their errors. Times stay as typed, for ``_network`` to judge."""

import os
from collections.abc import Hashable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._network.tables import Table
from .._runtime.words import counted
from .amounts import evident_decimal, is_number
from .description import Description, table_form
from .edges import kept_apart
from .errors import read_error_table
from .names import warn_of_lookalikes
from .opening import Path, open_file
from .options import Options
from .problems import BadFile, listed, naming, notice
from .tables.cells import Cells, Column, read_cells, weights_of
from .tables.edge_list import is_two_mode, lay_out_edges, mutual_rows
from .tables.form import find_form, find_source
from .tables.layout import Layout
from .tables.nodes import settled
from .tables.times import are_packed_dates
from .tables.titles import EVENTS


class EventFile(NamedTuple):
    """The arguments of ``temporal_flow_stability``, and an account of what was read."""

    events: Table
    directed: bool
    error: Table | dict[str, float] | None
    description: Description


def read_events(
    path: Path,
    *,
    errors: Path | None = None,
    time: str | int | None = None,
    end: str | int | None = None,
    **keywords: Any,
) -> EventFile:
    """`time` and `end` choose columns, as `source` does; the keywords are ``read_graph``'s."""
    options = Options(**keywords)
    schema = EVENTS.choosing(
        source=options.source, target=options.target, weight=options.weight, time=time, end=end
    )
    with naming(path):
        opened = open_file(path, options)
        source = find_source(opened.tables("events"), schema, options)
        layout = lay_out_edges(find_form(source, schema, options.header), schema, options)
        cells = read_cells(layout, options.decimal)
        nodes, kept = settled(cells.nodes)
        if not len(nodes.codes):
            raise BadFile("there are no events, but only a header")
        if is_two_mode(layout.form, options):
            nodes = Column(*kept_apart(*nodes)[:2])
        warn_of_lookalikes(nodes.texts)
        columns = _times(cells, options.decimal)
        if (weights := weights_of(cells, layout, options.decimal)) is not None:
            columns["weight"] = weights
    rows, ends = np.arange(len(cells.nodes.codes))[kept], nodes.spelled()
    mutual = np.broadcast_to(_mutual(cells, layout, options), len(cells.nodes.codes))[rows]
    counts = f"{counted(len(nodes.texts), 'node')}, {counted(len(rows), 'event')}"
    if not mutual.all():
        back = mutual & (ends[:, 0] != ends[:, 1])
        rows, ends = np.r_[rows, rows[back]], np.r_[ends, ends[back, ::-1]]
    columns = {role: values[rows] for role, values in columns.items()}
    events = _table(columns | {"source": ends[:, 0], "target": ends[:, 1]}, layout, rows, path)

    form = table_form(opened, layout.form) + ["undirected"] * bool(mutual.any())
    error = None if errors is None else _errors(errors, options, opened.page, nodes.texts)
    description = Description(os.fspath(path), form, layout.titles, counts)
    return EventFile(events, not mutual.all(), error, description)


def _mutual(cells: Cells, layout: Layout, options: Options) -> np.ndarray | bool:
    """SocioPatterns' contacts have no direction: a number for the time, and then two people."""
    is_contacts = not layout.form.header and layout.columns["time"] == 0
    if is_contacts and options.undirected is None and is_number(cells.others["time"].texts[0]):
        return True
    return mutual_rows(cells, layout, options)


def _errors(path: Path, options: Options, page: str | None, names: list[str]) -> Table | dict:
    """Lost events if the table has times, and else each node's total."""
    with naming(path):
        table = read_error_table(path, options, page, names, may_be_timed=True)
        nodes = table.cells.nodes
        if "time" in table.layout.columns:
            lost = {"node": nodes.spelled()[:, 0], "error": np.nan_to_num(table.amounts["error"])}
            rows = np.arange(len(nodes.codes))
            return _table(lost | _times(table.cells, options.decimal), table.layout, rows, path)
        if "in_error" in table.amounts:
            notice("in_error is left out, since lost events count only as outgoing.")
        if absent := sorted(set(nodes.texts).difference(names)):
            notice(f"nodes that are in no event are left out: {listed(absent)}.")
        totals = table.totals()
        return {name: totals[name].get("error", 0.0) for name in names if name in totals}


def _table(columns: dict[Hashable, Any], layout: Layout, rows: np.ndarray, path: Path) -> Table:
    def place(i: int) -> str:
        return f"{os.fspath(path)}, line {layout.line_of(int(rows[i]))}"

    return Table(columns, place)


def _times(cells: Cells, decimal: str | None) -> dict[Any, np.ndarray]:
    times = {r: _spelled(cells.others[r], decimal) for r in ("time", "end") if r in cells.others}
    if clock := cells.others.get("clock"):
        pairs = zip(times["time"], clock.spelled(), strict=True)
        times["time"] = np.array([day and f"{day} {hour or ''}" for day, hour in pairs], object)
    return times


def _spelled(column: Column, decimal: str | None) -> np.ndarray:
    """Whole numbers as integers, which keep every nanosecond, and all else as text."""
    texts = column.texts
    if are_packed_dates(texts):
        texts = [f"{text[:4]}-{text[4:6]}-{text[6:]}" for text in texts]
    elif (decimal or evident_decimal(texts)) == ",":
        texts = [x.replace(".", "").replace(",", ".") if is_number(x) else x for x in texts]
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)[column.codes]
    return Column(texts, column.codes).spelled()
