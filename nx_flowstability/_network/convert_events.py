"""From a DataFrame, tuples, a multigraph or a file's ``ColumnTable`` to ``Events``."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.warn import warn
from .column_table import (
    ColumnTable,
    is_frame,
    table_from_graph,
    table_from_tuples,
)
from .error_values import frame_as_series, node_errors, nodes_without_rows
from .events import UNKNOWN_TARGET, Events, IntervalEdges
from .frame_columns import column_labels
from .frame_roles import END_TITLES
from .frame_tables import ERROR_ROW_SUFFIX, IS_UNDIRECTED, read_event_frame, read_lost_event_frame
from .id_types import merge_numbers_with_their_text
from .intervals import TimedEdges, cut_into_intervals
from .network import Network, adjacency_matrix
from .quoting import quote_all
from .timestamps import Timestamps, as_timestamps
from .weights import checked_weights, type_mismatch_hint, weight_function_error

# A first time above this has at least the 12 digits of 202403130930, so the column may hold
# compact dates. Shorter ones, such as 20240313, are as likely to be plain numbers.
_MIN_COMPACT_DATETIME = 10**11


class EventColumns(NamedTuple):
    """What the events' columns, or edge attributes, are called."""

    source: Hashable = "source"
    target: Hashable = "target"
    time: Hashable = "time"
    end: Hashable = "end"
    weight: Any = "weight"  # or a function, for a graph


def to_events(
    events: Any,
    columns: EventColumns = EventColumns(),  # noqa: B008
    *,
    error: Any = None,
    directed: bool | None = None,
    duration: Any = None,
    start: Any = None,
    stop: Any = None,
) -> Events:
    """Validate the user's events and their errors. The input is never changed.

    Parameters
    ----------
    events : DataFrame, iterable of (source, target, time), networkx graph or ColumnTable
    columns : EventColumns
    error : optional
        Either each node's total missing weight, as ``node_errors`` takes it, or a table of node,
        time and error: a DataFrame, an iterable of tuples or a ``ColumnTable``.
    directed : bool, optional
        By default events are directed, unless their graph or a column of their table says not.
    duration : number, timedelta or str, optional
        How long an event without an end lasts, or the name of a column that says so.
    start, stop : optional
        The times to which the events are clipped.

    Returns
    -------
    Events
        Its nodes are those that have an event between ``start`` and ``stop``.
    """
    if directed not in (None, True, False):
        raise ValueError(f"directed must be None, True or False, not {directed!r}.")
    graph = events if isinstance(events, nx.Graph) else None
    error_table = _as_error_table(error, columns)
    event_table, columns = _as_event_table(events, columns, duration)
    if directed is None:
        directed = _are_rows_directed(event_table) if graph is None else graph.is_directed()

    # Validate the nodes, weights and times of each table.
    nodes, endpoints = _index_event_nodes(event_table, columns, graph)
    weights = event_table.weights(columns.weight, len(endpoints))
    end_column, duration_column, default_duration = _find_end_columns(
        event_table, columns.end, duration
    )
    times = _read_times(event_table, columns.time, end_column, duration_column)
    tables = [TimedEdges(*times, endpoints[:, 0], endpoints[:, 1], weights)]
    if error_table is not None:
        tables.append(_read_timed_errors(error_table, nodes))

    # Replace the times by ranges of intervals.
    lengths, edge_lists = cut_into_intervals(tables, default_duration, start, stop)
    observed = edge_lists[0]
    if not directed:
        observed = _add_reverse_events(observed)

    # The errors are needed both as events and as totals. Derive the form that was not given.
    if error_table is not None:
        missing = edge_lists[1]
        total_errors = sum_by(missing.sources, missing.weights, len(nodes))
    else:
        total_errors = _total_errors(error, nodes, graph)
        missing = _distribute_errors(total_errors, observed)

    network, observed, missing = _drop_inactive_nodes(nodes, total_errors, observed, missing)
    return Events(network, lengths, observed, missing, directed)


def _as_event_table(
    events: Any, columns: EventColumns, duration: Any
) -> tuple[ColumnTable, EventColumns]:
    """Return the events as a table, whichever container they came in, and its columns' names."""
    if isinstance(events, ColumnTable):
        return events, columns
    if isinstance(events, nx.Graph):
        weigh = columns.weight if callable(columns.weight) else None
        table = table_from_graph(events, columns.source, columns.target, columns.time, weigh)
        return table, columns if weigh is None else columns._replace(weight="weight")
    if is_frame(events) or (isinstance(events, pd.Series) and events.index.nlevels > 1):
        return _table_of_event_frame(events, columns, duration), EventColumns()
    if callable(columns.weight):
        raise weight_function_error("a list", "Give a DataFrame with a column of weights")
    if isinstance(events, Iterable) and not isinstance(events, str | bytes | Mapping):
        return table_from_tuples(events, (columns.source, columns.target, columns.time)), columns
    allowed = "a DataFrame, (source, target, time) tuples or a networkx multigraph"
    raise TypeError(f"events must be {allowed}, not {type(events).__name__}.")


def _table_of_event_frame(frame: Any, columns: EventColumns, duration: Any) -> ColumnTable:
    """Return a DataFrame's columns by their roles, and that of durations by the user's name too."""
    choices = columns._asdict()
    if isinstance(duration, str) and is_frame(frame) and duration in column_labels(frame):
        table = read_event_frame(frame, choices | {"duration": duration, "end": None})
        return table._replace(columns={**table.columns, duration: table.columns["duration"]})
    if duration is not None or columns.end != "end":
        choices["duration"] = None
    return read_event_frame(frame, choices)


def _are_rows_directed(table: ColumnTable) -> bool:
    """Whether events count one way, as they do unless a column calls them all undirected."""
    is_undirected = table.columns.get(IS_UNDIRECTED)
    if is_undirected is None or not is_undirected.any():
        return True
    if not is_undirected.all():
        warn(
            "The table calls some events undirected, but all count one way. Give those a row for "
            "each direction, and pass directed=True."
        )
    return not is_undirected.all()


def _as_error_table(error: Any, columns: EventColumns) -> ColumnTable | None:
    """Return the errors as a table with columns by role, or None for totals without times."""
    if isinstance(error, ColumnTable):
        return error
    if is_frame(error):
        return read_lost_event_frame(error, columns.time, columns.end)
    if error is None or isinstance(error, str) or hasattr(error, "items"):
        return None
    if isinstance(error, Iterable):
        return table_from_tuples(error, ("node", "time", "error"), ERROR_ROW_SUFFIX)
    allowed = "a mapping from nodes, or a table of node, time and error"
    raise TypeError(f"error must be {allowed}, not {type(error).__name__}.")


def _total_errors(error: Any, nodes: list[Hashable], graph: nx.Graph | None) -> Floats:
    """Return each node's total error, of shape (n,).

    The error of a node that a table lacks has no time or partner to go to, and is left out.
    """
    if graph is not None:
        return node_errors(error, "error", nodes, (graph.nodes[node] for node in nodes))
    error = frame_as_series(error, "error")
    absent = []
    if hasattr(error, "items") and not set(nodes).isdisjoint(key for key, _ in error.items()):
        absent = nodes_without_rows(error, "error", nodes)
    totals = node_errors(error, "error", nodes + absent, [{}] * len(nodes))
    if absent:
        warn(f"The errors of nodes that are in no event are left out: {quote_all(absent)}.")
    return totals[: len(nodes)]


def _index_event_nodes(
    table: ColumnTable, columns: EventColumns, graph: nx.Graph | None
) -> tuple[list[Hashable], Ints]:
    """Return the nodes, and the indices of each event's source and target, of shape (m, 2).

    The nodes are sorted if they can be, so that the order of the rows has no effect.
    """
    nodes, endpoints = table.index_nodes(source=columns.source, target=columns.target)
    if graph is None:
        nodes, endpoints = merge_numbers_with_their_text(nodes, endpoints)
    else:  # its isolated nodes are in no row, but may have errors
        nodes = list(dict.fromkeys([*nodes, *graph]))
    sort_keys: list[Any] = nodes
    try:
        order = sorted(range(len(nodes)), key=sort_keys.__getitem__)
    except TypeError:
        return nodes, endpoints
    new_index = np.argsort(order)
    return [nodes[i] for i in order], new_index[endpoints]


def _find_end_columns(
    table: ColumnTable, end: Hashable, duration: Any
) -> tuple[Hashable, Hashable, Any]:
    """Decide from the user's ``end`` and ``duration`` arguments what says when an event ends.

    Returns
    -------
    end_column, duration_column : hashable or None
        The columns to look for. One that has its default name need not exist.
    default_duration
        The user's duration for all events that have neither, or None.
    """
    if isinstance(duration, str) and duration in table.columns:
        return None, duration, None
    if end != "end":
        return end, None, duration
    for name in END_TITLES:
        if name in table.columns:
            return name, None, duration
    if duration is None:
        return end, "duration", None
    return end, None, duration


def _read_times(
    table: ColumnTable, time_column: Hashable, end_column: Hashable, duration_column: Hashable
) -> tuple[Timestamps, Timestamps, Timestamps]:
    """Return the rows' beginnings, ends and durations. Only the beginnings are required."""

    def read(values: Any, quantity: str, required: bool) -> Timestamps:
        describe = table.cell_describer(quantity)
        return as_timestamps(values, describe, required=required, day_first=table.day_first)

    begins = read(table.column(time_column, "time"), "time", required=True)
    if begins.values.size and begins.values[0] > _MIN_COMPACT_DATETIME:
        begins = begins.parse_compact_dates()

    empty_column = np.full(begins.is_given.size, np.nan)
    end_values = table.column(end_column, "end", required=False)
    if end_values is None:
        end_values = empty_column
    ends = read(end_values, "end", required=False)
    durations = read(table.columns.get(duration_column, empty_column), "duration", required=False)
    return begins, ends, durations


def _read_timed_errors(table: ColumnTable, nodes: list[Hashable]) -> TimedEdges:
    """Return a table of node, time and error as edges whose targets are unknown."""
    sources = _index_error_nodes(table, nodes)
    targets = np.full_like(sources, UNKNOWN_TARGET)
    weights = checked_weights(table.column("error", "error"), 0.0, table.cell_describer("error"))
    times = _read_times(table, "time", "end", duration_column=None)
    return TimedEdges(*times, sources, targets, weights)


def _index_error_nodes(table: ColumnTable, nodes: list[Hashable]) -> Ints:
    """Return, for each row of a table of errors, the position of its node in ``nodes``."""
    index_of = {node: i for i, node in enumerate(nodes)}
    table_nodes, table_indices = table.index_nodes(node="node")
    for table_index, node in enumerate(table_nodes):
        if node not in index_of:
            first_row = int(np.argmax(table_indices == table_index))
            cell = table.cell_describer("node")(first_row)
            hint = type_mismatch_hint(node, nodes)
            raise ValueError(f"{cell} is {node!r}, which is in no event.{hint}")
    indices = np.array([index_of[node] for node in table_nodes], np.int64)
    return indices[table_indices[:, 0]]


def _add_reverse_events(observed: IntervalEdges) -> IntervalEdges:
    """Return each event in both directions, but a self-loop only once."""
    reverse = observed.reverse().select(observed.sources != observed.targets)
    return observed.concatenate(reverse).sort_by_time()


def _distribute_errors(total_errors: Floats, observed: IntervalEdges) -> IntervalEdges:
    """Share each node's total error among its outgoing events, in proportion to their weights.

    ``total_errors`` has the shape (n,). An event of weight w from node i gets the error
    ``ε[i] · w / s[i]``, where s[i] is the summed weight of i's outgoing events.
    """
    out_strengths = sum_by(observed.sources, observed.weights)
    shares = observed.weights / out_strengths[observed.sources]
    return observed._replace(weights=total_errors[observed.sources] * shares)


def _drop_inactive_nodes(
    nodes: list[Hashable], total_errors: Floats, observed: IntervalEdges, missing: IntervalEdges
) -> tuple[Network, IntervalEdges, IntervalEdges]:
    """Keep only the nodes that have an observed event, and number them from 0.

    Returns the aggregated network, the observed events and the missing events of positive weight.
    """
    active = np.union1d(observed.sources, observed.targets)
    new_index = np.searchsorted(active, np.arange(len(nodes)))  # valid for active nodes only

    observed = observed._replace(
        sources=new_index[observed.sources], targets=new_index[observed.targets]
    )
    missing = missing.select(np.isin(missing.sources, active) & (missing.weights > 0))
    missing = missing._replace(
        sources=new_index[missing.sources],
        targets=np.where(
            missing.targets == UNKNOWN_TARGET, UNKNOWN_TARGET, new_index[missing.targets]
        ),
    )

    adjacency = adjacency_matrix(active.size, observed.sources, observed.targets, observed.weights)
    network = Network(tuple(nodes[i] for i in active), adjacency, total_errors[active])
    return network, observed, missing
