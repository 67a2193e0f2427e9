"""A DataFrame of edges, events or errors as a ``ColumnTable``, with its columns named by role."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.warn import warn
from .column_table import ColumnTable
from .columns.column_detection import ColumnError
from .columns.column_titles import EDGES, ERRORS, EVENTS, LOST_EVENTS, TableSchema, find_title
from .columns.direction_column import parse_is_undirected
from .frame_columns import FrameColumns, column_labels
from .frame_roles import Choices, find_frame_roles
from .weights import weight_function_error

ERROR_ROW_SUFFIX = " of the errors"  # as in "row 3 of the errors"
IS_UNDIRECTED = "is_undirected"  # the column that says which rows count both ways, if any does


def read_edge_frame(frame: Any, weight: Any) -> ColumnTable:
    """Return the columns "source", "target", and perhaps "weight" and ``IS_UNDIRECTED``."""
    return _read_frame(frame, EDGES, {"weight": weight}, "edges")


def read_pair_frame(frame: Any) -> ColumnTable:
    """Return the columns "source" and "target" of the frame that was given as ``pairs``."""
    table = _read_frame(frame, EDGES, {"weight": None}, "pairs")
    return ColumnTable(table.columns, lambda i: f"{table.describe_row(i)} of pairs")


def read_event_frame(frame: Any, choices: Choices) -> ColumnTable:
    """Return the columns of ``read_edge_frame``, "time", and perhaps "end" and "duration"."""
    return _read_frame(frame, EVENTS, choices, "events")


def read_error_frame(frame: Any, argument: str) -> ColumnTable:
    """Return the columns "node" and "error" of the frame that was given as ``argument``."""
    labels = column_labels(frame)
    in_error = find_title("in_error", [str(label) for label in labels])
    if isinstance(frame, pd.DataFrame) and set(frame.index.names) == {None}:
        frame = frame.set_axis(frame.index.to_flat_index())  # its nodes may be tuples
    choices: Choices = {}
    if argument == "in_error" and in_error is not None:
        choices = {"error": labels[in_error], "in_error": None}
    return _read_frame(frame, ERRORS, choices, f"{argument}s")


def read_lost_event_frame(frame: Any, time: Hashable, end: Hashable) -> ColumnTable | None:
    """Return the columns "node", "time", "error" and perhaps "end", or None if it has no times.

    The columns may be called ``time`` and ``end``, as in the events, or have well-known titles.
    """
    labels = column_labels(frame)
    has_date_index = False
    if isinstance(frame, pd.DataFrame):
        labels += [name for name in frame.index.names if name is not None]
        has_date_index = frame.index.dtype.kind == "M"
    choices = {role: label for role, label in (("time", time), ("end", end)) if label in labels}
    has_time_title = find_title("time", [str(label) for label in labels]) is not None
    if not ("time" in choices or has_time_title or has_date_index):
        return None
    return _read_frame(frame, LOST_EVENTS, choices, "errors")


def _read_frame(frame: Any, schema: TableSchema, choices: Choices, contents: str) -> ColumnTable:
    """Return the frame's columns by their roles. Messages call it a table of ``contents``."""
    if callable(choices.get("weight")):
        raise weight_function_error("a table", "Put the weights in a column, and give its title")
    if isinstance(frame, pd.Series):
        # Its values are the weights, whichever column they were computed from.
        is_named = frame.name is not None and choices.get("weight") == frame.name
        frame = frame.to_frame(frame.name if is_named else "weight")

    prefix = f"In the table of {contents}, "
    try:
        columns, column_of_role = find_frame_roles(
            frame, schema, choices, lambda message: warn(prefix + message)
        )
    except ColumnError as error:
        raise ValueError(f"{prefix}{error}.") from None
    values = _values_by_role(columns, schema, column_of_role)
    suffix = "" if schema.has_edges else ERROR_ROW_SUFFIX
    return ColumnTable(values, lambda i: columns.describe_row(i) + suffix)


def _text_as_number(cell: Any) -> Any:
    """Return text in Python's syntax for numbers as a float, and any other cell as it is."""
    if isinstance(cell, str):
        with suppress(ValueError):
            return float(cell)
    return cell


def _values_by_role(
    columns: FrameColumns, schema: TableSchema, column_of_role: dict[str, int]
) -> dict[Hashable, Any]:
    """Read the columns that have a role."""
    values: dict[Hashable, Any] = {
        role: columns.values(column, as_given=role in schema.node_roles)
        for role, column in column_of_role.items()
        if role in schema.roles
    }

    # A frame that was read as text, to keep its names as typed, has its amounts as text too.
    for role in {"weight", "error"} & values.keys():
        if isinstance(values[role], list):
            values[role] = list(map(_text_as_number, values[role]))

    # Join a date to its time of day, where that has a column of its own.
    for role in ("time", "end"):
        clock_column = column_of_role.get(f"{role} of day")
        if clock_column is not None:
            dates = columns.texts(column_of_role[role])
            pairs = zip(dates, columns.texts(clock_column), strict=True)
            values[role] = [f"{date} {clock}" if date else None for date, clock in pairs]

    if "direction" in column_of_role:
        cells = columns.texts(column_of_role["direction"])
        title = columns.titles[column_of_role["direction"]]
        answers = {cell: bool(parse_is_undirected(cell, title)) for cell in set(cells)}
        values[IS_UNDIRECTED] = np.array([answers[cell] for cell in cells], dtype=bool)
    return values
