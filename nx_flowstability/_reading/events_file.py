"""Reading events, and their errors. Times stay as typed, for ``_network`` to judge."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._network.column_table import ColumnTable
from .._network.dates import DAY, expand_compact_date, read_time
from .._runtime.words import count_phrase
from .errors_file import read_error_table
from .name_checks import warn_of_lookalikes
from .opening import Path, open_file
from .problems import BadFile, listed, naming, notice
from .read_options import ReadOptions
from .tables.cells import Cells, Column, read_cells, weights_of
from .tables.edge_list import mutual_rows, nodes_of
from .tables.form import Form, with_header
from .tables.layout import Layout, lay_out
from .tables.times import TICK, are_mostly, are_packed
from .tables.titles import EVENTS
from .weight_text import TO_PYTHON, is_number


class EventFile(NamedTuple):
    """The arguments of ``temporal_flow_stability``, and an account of what was read."""

    events: ColumnTable
    directed: bool
    error: ColumnTable | dict[str, float] | None
    description: str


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
    options = ReadOptions(**keywords)
    with naming(path):
        opened = open_file(path, options)
        form = with_header(opened.table(EVENTS.choosing(time=time, end=end), options))
        if duration in form.header:
            form = replace(form, schema=form.schema.choosing(duration=duration))
        cells = read_cells(layout := lay_out(form))
        nodes, kept, _ = nodes_of(cells, layout)
        if not len(nodes.codes):
            raise BadFile("there are no events, but only a header")
        warn_of_lookalikes(nodes.texts)
        columns = _times(cells, form)
        if (weights := weights_of(cells, layout)) is not None:
            columns["weight"] = weights
        mutual = _are_contacts(columns["time"], layout) or mutual_rows(cells, layout)
    rows, ends = np.arange(len(cells.nodes.codes))[kept], nodes.spelled()
    mutual = np.broadcast_to(mutual, len(cells.nodes.codes))[rows]
    counts = f"{count_phrase(len(nodes.texts), 'node')}, {count_phrase(len(rows), 'event')}"
    if not mutual.all():
        back = mutual & (ends[:, 0] != ends[:, 1])
        rows, ends = np.r_[rows, rows[back]], np.r_[ends, ends[back, ::-1]]
    columns = {role: values[rows] for role, values in columns.items()}
    columns |= {"source": ends[:, 0], "target": ends[:, 1]}
    if duration in form.header:
        columns[duration] = columns.pop("duration")
    events = ColumnTable(columns, _place(path, layout, rows), day_first=day_first)
    error = _errors(errors, options, opened.page, nodes.texts) if errors else None
    error = error._replace(day_first=day_first) if isinstance(error, ColumnTable) else error
    account = opened.account(layout.form, ["undirected"] * bool(mutual.any()), layout.titles)
    return EventFile(events, not mutual.all(), error, f"{account}\n{counts}")


def _are_contacts(times: np.ndarray, layout: Layout) -> bool:
    """SocioPatterns' contacts have no direction: a time in steps of 20 s, and then two people."""
    is_open = not layout.form.header and layout.form.options.undirected is None
    if not is_open or layout.columns["time"] or times.dtype != int or (np.diff(times) % TICK).any():
        return False
    notice("as in SocioPatterns' layout, each contact counts both ways. If not, give --directed.")
    return True


def _errors(
    path: Path, options: ReadOptions, page: str | None, names: list[str]
) -> ColumnTable | dict:
    """Lost events if the table has times, and else each node's total."""
    with naming(path):
        table = read_error_table(path, options, page, names, may_be_timed=True)
        nodes = table.cells.nodes
        if "time" in table.layout.columns:
            lost = _times(table.cells, table.layout.form)
            lost |= {"node": nodes.spelled()[:, 0], "error": np.nan_to_num(table.amounts["error"])}
            return ColumnTable(lost, _place(path, table.layout, range(len(nodes.codes))))
        if "in_error" in table.amounts:
            notice("in_error is left out, since lost events count only as outgoing.")
        if absent := sorted(set(nodes.texts).difference(names)):
            notice(f"nodes that are in no event are left out: {listed(absent)}.")
        totals = table.totals()
        return {name: totals[name].get("error", 0.0) for name in names if name in totals}


def _place(path: Path, layout: Layout, rows: Any) -> Callable[[int], str]:
    return lambda i: f"{path}, line {layout.line_of(int(rows[i]))}"


def _times(cells: Cells, form: Form) -> dict[Any, np.ndarray]:
    roles = cells.others.keys() & {"time", "end", "duration"}
    times = {role: _spelled(cells.others[role], form) for role in roles}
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


def _spelled(column: Column, form: Form) -> np.ndarray:
    """Whole numbers as integers, which keep every nanosecond, and all else as text."""
    texts = column.texts
    if are_packed(texts):
        texts = list(map(expand_compact_date, texts))
    elif form.decimal(texts) == ",":
        pointed = {x: x.translate(TO_PYTHON[","]) for x in texts if is_number(x)}
        texts = [text if form.is_typed(text) else pointed.get(text, text) for text in texts]
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)[column.codes]
    return Column(texts, column.codes).spelled()
