"""The scan of a temporal network: Flow Stability of events in time, with or without errors."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from .._network.convert_events import EventColumns, to_events
from .._result.result import FlowStabilityResult
from .._scan.options import EVENT_OPTIONS
from .._scan.scan import run_scan
from .._scan.temporal_source import TemporalSource
from .scans import accepts_method_options


@accepts_method_options(*EVENT_OPTIONS)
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
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> FlowStabilityResult:
    r"""Find the communities of a temporal network with missing events, at many scales.

    This is Flow Stability [1]_. Random walkers can take an edge only while its event lasts, so the
    order of the events counts.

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
        ignored with None. An event without a weight counts 1. For a networkx graph, `weight` may be
        a function, as in :func:`delta_flow_stability`.
    method : {"auto", "exact", "sampled"}, default "auto"
        ``"exact"`` holds N × N arrays, and ``"sampled"`` estimates :math:`S` from walkers.
        ``"auto"`` is exact for up to 3,000 nodes, unless the events make that far slower.
    {options}
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same result, whatever `n_jobs` and the joblib backend. By
        default it is drawn from Python's ``random``, as in networkx.
    n_jobs : int, optional
        The number of parallel workers. By default joblib's active configuration, or else every
        core.
    progress : bool, optional
        Whether to show a progress bar. By default only for long work in a terminal or a notebook.
    checkpoint : str or path-like, optional
        A file that keeps the work as it is finished. The same call then resumes a scan that
        was killed, and gives the result it would have given. Without `seed`, the file's is
        used.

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

    Notes
    -----
    The beginnings and ends of the events cut time into intervals of length :math:`\tau_k`. In
    each, a walker steps by the matrix :math:`M_k` of the edges that are present, as in
    :func:`flow_stability`, or stays if it has no way out. At Markov time :math:`t`,

    .. math:: T_k = e^{-(t / b) \, \tau_k (I - M_k)}, \qquad
              S(t) = \frac{\sum_k \tau_k S_k}{\sum_k \tau_k}.

    :math:`S_k` is the covariance (see :func:`covariance`) of :math:`T_1 \cdots T_k`, and :math:`b`
    is the mean time for which a node has any event. So :math:`t` is about the number of jumps, and
    neither the unit nor the origin of time matters. Each walk's partition maximises the sum of
    :math:`S_{ij}(t)` over the pairs within communities.

    The errors are this library's addition to [1]_. Lost events are put back before the scan, by
    hot-deck imputation [2]_: each takes its target from one of the node's events near that time.

    References
    ----------
    .. [1] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
       detection", Science Advances 8, eabj3063, 2022.
    .. [2] R. R. Andridge and R. J. A. Little, "A review of hot deck imputation for survey
       non-response", International Statistical Review 78, 40–64, 2010.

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
    columns = EventColumns(source, target, time, end, weight)
    checked_events = to_events(
        events, columns, error=error, directed=directed, duration=duration, start=start, stop=stop
    )

    # Two options are not the user's to choose. No node is pruned, since one with no way out may
    # have one later. Lost events are always imputed, which the result records as "learned".
    has_lost_events = checked_events.lost.first.size > 0
    scan = run_scan(
        TemporalSource(checked_events),
        times,
        method=method,
        dangling="stay",
        landing="learned" if has_lost_events else "strength",
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return FlowStabilityResult(scan)
