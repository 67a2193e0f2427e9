"""The one line: a network's communities, and the levels that they were chosen from."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from .._communities.run import find_communities
from .._network.convert import to_network
from .._partitions.sets import as_sets


class _IfAny:
    def __repr__(self) -> str:
        return '<"error", if any node has it>'


IF_ANY: Any = _IfAny()


def usual_error(G: Any, error: Any) -> Any:
    """``error``, or by default the attribute of that name if any node has it."""
    if error is not IF_ANY:
        return error
    if isinstance(G, nx.Graph):
        return "error" if any(value is not None for _, value in G.nodes(data="error")) else None
    return "error" if hasattr(G, "vertex_attributes") and "error" in G.vertex_attributes() else None


def flow_stability_communities(
    G: Any,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    error: Any = IF_ANY,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> list[set[Any]]:
    """Find the communities of a directed network, with or without missing edges.

    Flow stability at a short time gives many small communities. These are merged step by step
    into *roles*, whose nodes link alike, as sources and sinks do. A second ladder gives *camps*,
    whose nodes link among themselves. The answer is the level that explains most of the edges
    for the size of its own description. The rule may improve between releases.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or NumPy array
        The network, which is not changed.
    n_communities : int, optional
        Exactly so many. A community spans two components only if there are more than that.
    min_size : int, default 1
        Smaller communities join those that suit them best, unless they are whole components.
    error : str, mapping or array, optional
        The weight of the outgoing links that each node has lost. By default the node attribute
        ``error``, if there is one.
    in_error, weight
        As in :func:`delta_flow_stability`.
    **options
        `seed`, `n_jobs`, `progress` and `checkpoint`, as there. With any other of its arguments,
        such as `times`, `method` or `tries`, both ladders start from the best partition of that
        scan. Its defaults here are the linear method at 1/8, 1/4, 1/2 and 1, ``dangling="stay"``,
        ``refine="all"`` and ``select="mdl"``.

    Returns
    -------
    list of set
        The communities, largest first.

    Raises
    ------
    ValueError
        If `n_communities` or `min_size` cannot be met, or an input is not valid.

    Warns
    -----
    UserWarning
        If none of the partitions tried describes the network better than its degrees alone do.

    See Also
    --------
    flow_stability_partitions : The other levels.
    confidence : How sure each node's community is.
    roles : Which communities are upstream, and which downstream.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.disjoint_union(nx.complete_graph(8, nx.DiGraph), nx.complete_graph(6, nx.DiGraph))
    >>> G.add_edge(0, 8)
    >>> [sorted(community) for community in nx.community.flow_stability_communities(G, seed=0)]
    [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10, 11, 12, 13]]
    >>> len(nx.community.flow_stability_communities(G, n_communities=3, seed=0))
    3
    """
    network = to_network(G, weight, usual_error(G, error), in_error)
    found = find_communities(network, n_communities, min_size, **options)
    return as_sets(network.nodes, found.labels)


def flow_stability_partitions(
    G: Any,
    *,
    error: Any = IF_ANY,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> Iterator[list[set[Any]]]:
    """The levels that :func:`flow_stability_communities` chooses from, and with its arguments.

    Returns
    -------
    iterator of list of set
        The partitions worth a look, each with fewer communities than the one before. The answer
        for the same arguments and `seed` is among them. Nodes may move between levels, so the
        levels need not nest.

    Examples
    --------
    >>> import networkx as nx
    >>> levels = nx.community.flow_stability_partitions(nx.ring_of_cliques(4, 8), seed=0)
    >>> [len(level) for level in levels]
    [4, 3, 2]
    """
    network = to_network(G, weight, usual_error(G, error), in_error)
    partitions = find_communities(network, **options).partitions()
    return (as_sets(network.nodes, labels) for labels in partitions)
