"""Flow Stability and Δ Flow Stability of events in time."""

from collections.abc import Hashable, Iterable
from typing import Any

from .._network.convert_events import Columns, to_events
from .._result.result import FlowStabilityResult
from .._scan.options import EVENT_OPTIONS, KEYWORDS, OPTIONS, accepts_keywords
from .._scan.scan import run_scan
from .._scan.temporal_source import TemporalSource


@accepts_keywords(*(name for name in KEYWORDS if name in EVENT_OPTIONS or name not in OPTIONS))
def temporal_flow_stability(
    events: Any,
    times: float | Iterable[float] | None = None,
    *,
    error: Any = None,
    directed: bool | None = None,
    duration: Any = None,
    start: Any = None,
    stop: Any = None,
    source: Hashable = "source",
    target: Hashable = "target",
    time: Hashable = "time",
    end: Hashable = "end",
    weight: Hashable = "weight",
    method: str = "auto",
    **options: Any,
) -> FlowStabilityResult:
    r"""Find the communities of a temporal network with missing events, at many scales.

    Walkers can take an edge only while its event lasts. All beginnings and ends cut time into
    intervals of length :math:`\tau_k`, in each of which a walker steps by :math:`M_k`, as in
    :func:`flow_stability`, or stays if it has no way out:

    .. math:: T_k = e^{-(t / b) \, \tau_k (I - M_k)}, \qquad
              S(t) = \frac{\sum_k \tau_k S_k}{\sum_k \tau_k}.

    :math:`S_k` is the covariance of :math:`T_1 \cdots T_k`, and :math:`b` the mean time for which
    a node has any event. So :math:`t` is about the number of jumps, and neither the unit nor the
    origin of time matters.

    The forward partition groups the nodes that start together. The backward one, from walkers
    that go back in time and against the edges, groups those that end together. A node's
    community is its pair of the two.

    Parameters
    ----------
    events : DataFrame, iterable of (source, target, time), or networkx multigraph
        A row of a pandas or Polars DataFrame, or an edge, is an event, which is present from its
        time until its end. Times are numbers, datetimes or ISO text. Nothing is changed.
    times : float or iterable of float, optional
        Markov times: longer ones give larger communities. The default is 2^(k/2) from 1/32 to 32.
    error : mapping, DataFrame or iterable of (node, time, error), optional
        The weight of the outgoing events that were lost. A table has the columns ``node``,
        ``time``, ``error`` and optionally ``end``, and its events go to partners that the node had
        near that time. A mapping, a Series or a graph's node attribute has each node's total,
        which only adds to the weights of its own events, and changes little.
    directed : bool, optional
        If False, each event counts both ways. By default as the graph says, and True for a table.
    duration : number or timedelta, optional
        How long an event lasts that has no end, or ends as it begins. With dates, a number is
        seconds. The default is the least gap between two events' times.
    start, stop : number, datetime or str, optional
        Clip the events to this span. The nodes are those that still have an event.
    source, target, time, end, weight : str
        The names of the columns or edge attributes. Ends and weights may be absent, or be
        ignored with None. An event without a weight counts 1.
    method : {"auto", "exact", "sampled"}, default "auto"
        ``"exact"`` holds N × N arrays, and ``"sampled"`` estimates :math:`S` from walkers.
        ``"auto"`` is exact for up to 3,000 nodes, unless the events make that far slower.
    {options}

    Returns
    -------
    FlowStabilityResult
        A mapping from each Markov time to a dict from node to community, with the chosen time.
        Its roles and plots are of the events summed over the span.

    Raises
    ------
    ValueError
        If an event or an error is not valid, naming its row, or if `start` and `stop` leave no
        event. Otherwise as :func:`delta_flow_stability`.

    See Also
    --------
    delta_flow_stability : The same for edges that are always there.

    References
    ----------
    A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community detection",
    Science Advances 8, eabj3063, 2022. The errors are not in that paper.

    Examples
    --------
    Two pairs swap partners, which the summed network, a ring, does not show:

    >>> import networkx as nx
    >>> events = [("a", "b", 0), ("c", "d", 0), ("b", "c", 1), ("d", "a", 1)]
    >>> result = nx.community.temporal_flow_stability(events, 4, directed=False, seed=0)
    >>> result.forward[4]
    {'a': 0, 'b': 0, 'c': 1, 'd': 1}
    >>> result.backward[4]
    {'a': 0, 'b': 1, 'c': 1, 'd': 0}
    """
    columns = Columns(source, target, time, end, weight)
    checked = to_events(
        events, columns, error=error, directed=directed, duration=duration, start=start, stop=stop
    )
    options |= {"dangling": "stay", "landing": "learned" if checked.lost.first.size else "strength"}
    return FlowStabilityResult(run_scan(TemporalSource(checked), times, method=method, **options))
