"""From a DataFrame, tuples, a multigraph or a file's Table to Events."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, cast

import networkx as nx
import numpy as np

from .._runtime.arrays import Floats, Ints, sum_by
from .column_table import ColumnTable, frame_table, graph_table, is_frame, tuple_table
from .events import UNKNOWN, Events, Present
from .intervals import Timed, cut
from .network import Network, adjacency_matrix
from .timestamps import as_timestamps
from .weights import as_amounts, node_amounts, type_mismatch_hint

_OF_ERRORS = " of the errors"
_ENDS = "end", "ended_at", "end_time", "time_end"


class Columns(NamedTuple):
    """What the events' columns, or edge attributes, are called."""

    source: Hashable = "source"
    target: Hashable = "target"
    time: Hashable = "time"
    end: Hashable = "end"
    weight: Hashable = "weight"


def to_events(
    events: Any,
    columns: Columns = Columns(),  # noqa: B008
    *,
    error: Any = None,
    directed: bool | None = None,
    duration: Any = None,
    start: Any = None,
    stop: Any = None,
) -> Events:
    """Validate events and their errors, which are never changed. Either may be a ``Table``."""
    if directed not in (None, True, False):
        raise ValueError(f"directed must be None, True or False, not {directed!r}.")
    graph = events if isinstance(events, nx.Graph) else None
    if directed is None:
        directed = graph is None or graph.is_directed()
    table, losses = _event_table(events, columns, duration), _error_table(error, columns)
    nodes, ends = table.nodes(source=columns.source, target=columns.target)
    nodes = list(dict.fromkeys([*nodes, *(graph or ())]))
    with suppress(TypeError):  # sorted if they can be, so that the rows' order changes nothing
        order = sorted(range(len(nodes)), key=cast(Any, nodes.__getitem__))
        nodes, ends = [nodes[i] for i in order], np.argsort(order)[ends]
    edges = *ends.T, table.weights(columns.weight, len(ends))
    end, lasting = columns.end, None
    if isinstance(duration, str) and duration in table.columns:
        end, lasting, duration = None, duration, None
    elif end == "end":
        end = next(filter(table.columns.__contains__, _ENDS), end)
        lasting = None if end in table.columns or duration is not None else "duration"
    timed = [_timed(table, columns.time, end, edges, lasting)]
    if losses is not None:
        losers = _losers(losses, nodes)
        amounts = as_amounts(losses.column("error", "error"), 0.0, losses.owner("error"))
        time = columns.time if columns.time in losses.columns else "time"
        end = columns.end if columns.end in losses.columns else "end"
        timed.append(_timed(losses, time, end, (losers, np.full_like(losers, UNKNOWN), amounts)))
    lengths, present = cut(timed, duration, start, stop)
    seen, lost = present[0], present[-1]
    if not directed:  # a self-loop counts once
        seen = seen.joined(seen.reversed().taken(seen.sources != seen.targets)).in_order()
    if losses is not None:
        totals = sum_by(lost.sources, lost.weights, len(nodes))
    else:
        data: Iterable = ({} if graph is None else graph.nodes[node] for node in nodes)
        totals = node_amounts(error, "error", nodes, data)
        lost = _spread(totals, seen)
    network, seen, lost = _among_the_active(nodes, totals, seen, lost)
    return Events(network, lengths, seen, lost, directed)


def _event_table(events: Any, columns: Columns, duration: Any) -> ColumnTable:
    if isinstance(events, ColumnTable):
        return events
    if isinstance(events, nx.Graph):
        return graph_table(events, *columns[:3])
    if is_frame(events):
        return frame_table(events, [*columns, *_ENDS, "duration", str(duration)])
    if isinstance(events, Iterable) and not isinstance(events, str | bytes | Mapping):
        return tuple_table(events, columns[:3])
    allowed = "a DataFrame, (source, target, time) tuples or a networkx multigraph"
    raise TypeError(f"events must be {allowed}, not {type(events).__name__}.")


def _error_table(error: Any, columns: Columns) -> ColumnTable | None:
    """None if the errors are totals."""
    if isinstance(error, ColumnTable):
        return error
    if is_frame(error):
        names = ["node", "error", "time", "end", columns.time, columns.end]
        return frame_table(error, names, _OF_ERRORS)
    if error is None or isinstance(error, str) or hasattr(error, "items"):
        return None
    if isinstance(error, Iterable):
        return tuple_table(error, ("node", "time", "error"), _OF_ERRORS)
    allowed = "a mapping from nodes, or a table of node, time and error"
    raise TypeError(f"error must be {allowed}, not {type(error).__name__}.")


def _losers(losses: ColumnTable, nodes: list[Hashable]) -> Ints:
    position = {node: i for i, node in enumerate(nodes)}
    losers, places = losses.nodes(node="node")
    for place, node in enumerate(losers):
        if node not in position:
            owner = losses.owner("node")(int(np.argmax(places == place)))
            hint = type_mismatch_hint(node, nodes)
            raise ValueError(f"{owner} is {node!r}, which is in no event.{hint}")
    return np.array([position[node] for node in losers], np.int64)[places[:, 0]]


def _timed(table: ColumnTable, time: Any, end: Any, edges: Any, duration: Any = None) -> Timed:
    read = partial(as_timestamps, day_first=table.day_first)
    begins = read(table.column(time, "time"), table.owner("time"))
    if begins.values.size and begins.values[0] > 10**11:
        begins = begins.as_packed_dates()  # shorter ones are as likely to be plain numbers
    given, none = table.column(end, "end", required=False), np.full(begins.given.size, np.nan)
    ends = read(none if given is None else given, table.owner("end"), required=False)
    lengths = read(table.columns.get(duration, none), table.owner("duration"), required=False)
    return Timed(begins, ends, lengths, edges)


def _spread(totals: Floats, seen: Present) -> Present:
    """``ε_k[i] = ε[i] × (i's out-weight in A_k) / (the summed weight of i's outgoing events)``."""
    shares = seen.weights / sum_by(seen.sources, seen.weights)[seen.sources]
    return seen._replace(weights=totals[seen.sources] * shares)


def _among_the_active(
    nodes: list[Hashable], totals: Floats, seen: Present, lost: Present
) -> tuple[Network, Present, Present]:
    """Keep the nodes that still have an event."""
    active = np.union1d(seen.sources, seen.targets)
    lost = lost.taken(np.isin(lost.sources, active) & (lost.weights > 0))
    place = np.searchsorted(active, np.arange(len(nodes)))
    seen = seen._replace(sources=place[seen.sources], targets=place[seen.targets])
    partners = np.where(lost.targets == UNKNOWN, UNKNOWN, place[lost.targets])
    adjacency = adjacency_matrix(active.size, seen.sources, seen.targets, seen.weights)
    network = Network(tuple(nodes[i] for i in active), adjacency, totals[active])
    return network, seen, lost._replace(sources=place[lost.sources], targets=partners)
