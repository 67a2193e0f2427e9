"""Reading a table of timed events, and their errors.

Times are passed on as integers or as text. ``_network`` parses them, by the same rules as for
events that come from a DataFrame.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._network.column_table import ColumnTable
from .._network.columns.column_titles import EVENTS
from .._network.columns.number_syntax import TO_PYTHON_SYNTAX, is_number
from .._network.columns.table_sample import MAX_SAMPLE_ROWS
from .._network.columns.time_detection import (
    SOCIOPATTERNS_STEP_SECONDS,
    are_compact_dates,
    are_mostly_dates,
    are_mostly_times_of_day,
)
from .._network.dates import DAY, expand_compact_date, read_time
from .._network.quoting import quote_all
from .._runtime.words import count_phrase
from .errors_file import read_error_table
from .messages import BadFile, report_with_path, warn_about_file
from .name_checks import warn_of_suspect_names
from .opening import FilePath, direction_traits, open_file
from .read_options import ReadOptions
from .tables.cells import EncodedColumn, TableCells, parse_weights, read_cells
from .tables.column_layout import ColumnLayout, detect_layout
from .tables.edge_list import find_endpoints, find_undirected_rows
from .tables.header_detection import detect_header
from .tables.table import Table


class EventFile(NamedTuple):
    """The arguments of ``temporal_flow_stability``, and a summary of what was read."""

    events: ColumnTable
    directed: bool
    error: ColumnTable | dict[str, float] | None
    description: str


def read_events(
    path: FilePath,
    *,
    errors: FilePath | None = None,
    time: str | int | None = None,
    end: str | int | None = None,
    duration: str | None = None,
    day_first: bool | None = None,
    **keywords: Any,
) -> EventFile:
    """Read a table that has a source, a target and a time in each row.

    Parameters
    ----------
    path : str or path-like
    errors : str or path-like, optional
        A table of lost events, or of each node's total error.
    time, end : str or int, optional
        The title of the column, or its number counted from 1.
    duration : str, optional
        Chooses the column of durations if it is a title in the header, and is ignored otherwise.
    day_first : bool, optional
        Whether a date such as 03/04/2024 starts with the day.
    **keywords
        Those of ``read_graph``.
    """
    options = ReadOptions(**keywords)
    with report_with_path(path):
        # Find the columns.
        opened = open_file(path, options)
        schema = EVENTS.with_choices(time=time, end=end)
        table = detect_header(opened.table(schema, options))
        is_duration_a_title = duration in table.header
        if is_duration_a_title:
            table = replace(table, schema=table.schema.with_choices(duration=duration))
        layout = detect_layout(table)

        # Parse them. The arrays in `columns` have an entry for every row, complete or not.
        cells = read_cells(layout)
        nodes, complete_rows, _ = find_endpoints(cells, layout)
        if not len(nodes.codes):
            raise BadFile("there are no events, but only a header")
        warn_of_suspect_names(nodes.texts)
        columns = _time_columns(cells, table)
        weights = parse_weights(cells, layout)
        if weights is not None:
            columns["weight"] = weights

        is_undirected: np.ndarray | bool
        if _has_sociopatterns_layout(columns["time"], layout):
            cause = "as in SocioPatterns' layout, each contact counts both ways"
            warn_about_file(f"{cause}. If not, give --directed.")
            is_undirected = True
        else:
            is_undirected = find_undirected_rows(cells, layout)

    # Each complete row is an event.
    n_rows = len(cells.nodes.codes)
    row_of_event = np.arange(n_rows)[complete_rows]
    endpoints = nodes.decode()
    is_undirected = np.broadcast_to(is_undirected, n_rows)[row_of_event]
    counts = f"{count_phrase(len(nodes.texts), 'node')}, {count_phrase(len(endpoints), 'event')}"

    # Among directed events, an undirected one becomes two: one each way.
    directed = not is_undirected.all()
    if directed:
        needs_reverse = is_undirected & (endpoints[:, 0] != endpoints[:, 1])
        row_of_event = np.concatenate([row_of_event, row_of_event[needs_reverse]])
        endpoints = np.concatenate([endpoints, endpoints[needs_reverse, ::-1]])

    columns = {role: values[row_of_event] for role, values in columns.items()}
    columns["source"] = endpoints[:, 0]
    columns["target"] = endpoints[:, 1]
    if is_duration_a_title:
        columns[duration] = columns.pop("duration")  # the caller looks it up by its title
    events = ColumnTable(columns, _row_locator(path, layout, row_of_event), day_first=day_first)

    error = None
    if errors:
        error = _read_event_errors(errors, options, opened.code_page, nodes.texts, day_first)
    traits = direction_traits(bool(is_undirected.any()), directed)
    how_read = opened.describe(layout.table, traits, layout.column_labels)
    return EventFile(events, directed, error, f"{how_read}\n{counts}")


def _has_sociopatterns_layout(times: np.ndarray, layout: ColumnLayout) -> bool:
    """Whether the rows look like the undirected contacts of the SocioPatterns collection.

    Those have no header, and start with a time that advances in steps of 20 seconds.
    """
    if layout.table.header or layout.table.options.undirected is not None:
        return False
    if layout.columns["time"] != 0 or times.dtype != int:
        return False
    return not (np.diff(times) % SOCIOPATTERNS_STEP_SECONDS).any()


def _read_event_errors(
    path: FilePath,
    options: ReadOptions,
    likely_code_page: str | None,
    names: list[str],
    day_first: bool | None,
) -> ColumnTable | dict[str, float]:
    """The lost events if the errors file has times, and otherwise each node's total error."""
    with report_with_path(path):
        errors = read_error_table(path, options, likely_code_page, names, may_have_times=True)
        nodes = errors.cells.nodes
        if "time" in errors.layout.columns:
            columns = _time_columns(errors.cells, errors.layout.table)
            columns["node"] = nodes.decode()[:, 0]
            columns["error"] = np.nan_to_num(errors.amounts["error"])
            locate_row = _row_locator(path, errors.layout, range(len(nodes.codes)))
            return ColumnTable(columns, locate_row, day_first=day_first)

        if "in_error" in errors.amounts:
            warn_about_file("in_error is left out, since lost events count only as outgoing.")
        unknown = sorted(set(nodes.texts).difference(names))
        if unknown:
            warn_about_file(f"nodes that are in no event are left out: {quote_all(unknown)}.")
        totals = errors.totals_by_node()
        return {name: totals[name].get("error", 0.0) for name in names if name in totals}


def _row_locator(
    path: FilePath, layout: ColumnLayout, row_of_event: np.ndarray | range
) -> Callable[[int], str]:
    """A function from an event's index to its file and line, for later error messages."""
    return lambda event: f"{path}, line {layout.line_number(int(row_of_event[event]))}"


def _time_columns(cells: TableCells, table: Table) -> dict[Any, np.ndarray]:
    """Those of "time", "end" and "duration" that the table has, each of shape (n_rows,)."""
    roles = [role for role in ("time", "end", "duration") if role in cells.others]
    columns = {role: _time_values(cells.others[role], table) for role in roles}

    # Join a date to its time of day, where that has a column of its own.
    for role in ("time", "end"):
        times_of_day = cells.others.get(f"{role} of day")
        if times_of_day is not None:
            pairs = zip(columns[role], times_of_day.decode(), strict=True)
            joined = [f"{date} {clock or ''}" if date else date for date, clock in pairs]
            columns[role] = np.array(joined, object)

    # If the starts have dates and the ends only times of day, turn the ends into durations.
    first_starts = [str(start) for start in columns.get("time", [])[:MAX_SAMPLE_ROWS]]
    first_ends = [str(end) for end in columns.get("end", [])[:MAX_SAMPLE_ROWS]]
    first_ends = [end for end in first_ends if end != "None"]
    if are_mostly_dates(first_starts) and are_mostly_times_of_day(first_ends):
        spans = zip(columns["time"], columns.pop("end"), strict=True)
        columns["duration"] = np.array([_duration(start, end) for start, end in spans], object)
    return columns


def _duration(start: str | None, end: str | None) -> Any:
    """The time from ``start`` until the clock next shows ``end``, which may be on the next day.

    An end that cannot be parsed is returned as it is, to be refused later with its line number.
    """
    start_clock = _nanoseconds_since_midnight(start) or 0
    end_clock = _nanoseconds_since_midnight(end)
    if end_clock is None:
        return end
    return np.timedelta64((end_clock - start_clock) % DAY, "ns")


def _nanoseconds_since_midnight(text: str | None) -> int | None:
    """The time of day in the text, or None if it has none."""
    time = read_time(text or "")
    return None if time is None else time.clock


def _time_values(column: EncodedColumn, table: Table) -> np.ndarray:
    """A column of times as int64 if all are integers, and otherwise as text, with None for blanks.

    Floats are avoided, since they cannot hold a Unix time to the nanosecond.
    """
    texts = column.texts
    if are_compact_dates(texts):
        texts = [expand_compact_date(text) for text in texts]
    elif table.decimal_mark(texts) == ",":
        texts = [_with_decimal_point(text, table) for text in texts]
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)[column.codes]
    return EncodedColumn(texts, column.codes).decode()


def _with_decimal_point(text: str, table: Table) -> str:
    """Rewrite a number that has a decimal comma in Python's syntax. Other text stays as it is."""
    if is_number(text) and not table.is_stored_as_float(text):
        return text.translate(TO_PYTHON_SYNTAX[","])
    return text
