"""Reading events, and their errors. Times stay as typed, for ``_network`` to judge."""

import os
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._network.dates import DAY, read_time, unpacked
from .._network.moments import as_moments
from .._network.tables import Table
from .._runtime.words import counted
from .amounts import is_number
from .description import Description, table_form
from .errors import read_error_table
from .names import warn_of_lookalikes
from .opening import Path, open_file
from .options import Options
from .problems import BadFile, listed, naming, notice
from .tables.cells import Cells, Column, read_cells, weights_of
from .tables.edge_list import lay_out_edges, mutual_rows, with_modes
from .tables.form import Source, find_form, find_source
from .tables.layout import Layout
from .tables.nodes import settled
from .tables.times import TICK, are_mostly, are_packed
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
    duration: str | None = None,
    day_first: bool | None = None,
    **keywords: Any,
) -> EventFile:
    """`time`, `end` and perhaps `duration` choose columns; the keywords are ``read_graph``'s."""
    options = Options(**keywords)
    schema = EVENTS.choosing(
        source=options.source, target=options.target, weight=options.weight, time=time, end=end
    )
    with naming(path):
        opened = open_file(path, options)
        source = find_source(opened.tables("events"), schema, options)
        form = find_form(source, schema, options.header)
        if duration in form.header:
            schema = schema.choosing(**schema.chosen, duration=duration)
        layout = lay_out_edges(form, schema, options)
        cells = read_cells(layout, options.decimal)
        nodes, kept = settled(cells.nodes)
        if not len(nodes.codes):
            raise BadFile("there are no events, but only a header")
        nodes = Column(*with_modes(*nodes, layout, options)[:2])
        warn_of_lookalikes(nodes.texts)
        columns = _times(cells, source, options.decimal)
        if (weights := weights_of(cells, layout, options.decimal)) is not None:
            columns["weight"] = weights
        mutual = _are_contacts(columns, layout, options) or mutual_rows(cells, layout, options)
    rows, ends = np.arange(len(cells.nodes.codes))[kept], nodes.spelled()
    mutual = np.broadcast_to(mutual, len(cells.nodes.codes))[rows]
    counts = f"{counted(len(nodes.texts), 'node')}, {counted(len(rows), 'event')}"
    if not mutual.all():
        back = mutual & (ends[:, 0] != ends[:, 1])
        rows, ends = np.r_[rows, rows[back]], np.r_[ends, ends[back, ::-1]]
    columns = {role: values[rows] for role, values in columns.items()}
    columns |= {"source": ends[:, 0], "target": ends[:, 1]}
    if "duration" in schema.chosen:
        columns[duration] = columns.pop("duration")
    events = _table(columns, layout, rows, path, day_first)

    words = table_form(opened, layout.form) + ["undirected"] * bool(mutual.any())
    error = _errors(errors, options, opened.page, nodes.texts, day_first) if errors else None
    description = Description(os.fspath(path), words, layout.titles, counts)
    return EventFile(events, not mutual.all(), error, description)


def _are_contacts(columns: dict[Any, np.ndarray], layout: Layout, options: Options) -> bool:
    """SocioPatterns' contacts have no direction: a time in steps of 20 s, and then two people."""
    times, is_open = columns["time"], not layout.form.header and options.undirected is None
    if not is_open or layout.columns["time"] or times.dtype != int or (np.diff(times) % TICK).any():
        return False
    notice(
        "the layout is SocioPatterns', so each contact counts both ways. If the events have a "
        "direction, give undirected=False (--directed)."
    )
    return True


def _errors(
    path: Path, options: Options, page: str | None, names: list[str], day_first: bool | None
) -> Table | dict:
    """Lost events if the table has times, and else each node's total."""
    with naming(path):
        table = read_error_table(path, options, page, names, may_be_timed=True)
        nodes = table.cells.nodes
        if "time" in table.layout.columns:
            lost = {"node": nodes.spelled()[:, 0], "error": np.nan_to_num(table.amounts["error"])}
            lost |= _times(table.cells, table.layout.form.source, options.decimal)
            return _table(lost, table.layout, np.arange(len(nodes.codes)), path, day_first)
        if "in_error" in table.amounts:
            notice("in_error is left out, since lost events count only as outgoing.")
        if absent := sorted(set(nodes.texts).difference(names)):
            notice(f"nodes that are in no event are left out: {listed(absent)}.")
        totals = table.totals()
        return {name: totals[name].get("error", 0.0) for name in names if name in totals}


def _table(
    columns: dict[Any, Any], layout: Layout, rows: np.ndarray, path: Path, day_first: bool | None
) -> Table:
    table = Table(columns, lambda i: f"{os.fspath(path)}, line {layout.line_of(int(rows[i]))}")
    for role in columns.keys() & {"time", "end"} if day_first is not None else ():
        owner = table.owner(role)
        columns[role] = as_moments(columns[role], owner, required=False, day_first=day_first)
    return table


def _times(cells: Cells, source: Source, decimal: str | None) -> dict[Any, np.ndarray]:
    roles = cells.others.keys() & {"time", "end", "duration"}
    times = {role: _spelled(cells.others[role], source, decimal) for role in roles}
    for role in ("time", "end"):
        if clock := cells.others.get(f"{role} of day"):
            pairs = zip(times[role], clock.spelled(), strict=True)
            times[role] = np.array([day and f"{day} {hour or ''}" for day, hour in pairs], object)
    begins, ends = (list(map(str, times.get(role, [])[:200])) for role in ("time", "end"))
    if are_mostly("date", begins) and are_mostly("clock", [end for end in ends if end != "None"]):
        # An end that has only a time of day is the next moment that shows it.
        lengths = [_until(*pair) for pair in zip(times["time"], times.pop("end"), strict=True)]
        times["duration"] = np.array(lengths, object)
    return times


def _until(begin: str, end: str | None) -> Any:
    """What cannot be read stays as it is, to be refused with its row."""
    first, last = (getattr(read_time(text or ""), "clock", None) for text in (begin, end))
    return end if last is None else np.timedelta64((last - (first or 0)) % DAY, "ns")


def _spelled(column: Column, source: Source, decimal: str | None) -> np.ndarray:
    """Whole numbers as integers, which keep every nanosecond, and all else as text."""
    texts = column.texts
    if are_packed(texts):
        texts = list(map(unpacked, texts))
    elif (decimal or source.decimal(texts)) == ",":
        is_text = [is_number(text) and not source.is_typed(text) for text in texts]
        texts = [
            text.replace(".", "").replace(",", ".") if is_local else text
            for text, is_local in zip(texts, is_text, strict=True)
        ]
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)[column.codes]
    return Column(texts, column.codes).spelled()
