"""The one line: a network's communities, and the levels that they were chosen from."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from .._communities.detection import find_communities
from .._communities.request import Request
from .._network.convert import to_network
from .._network.network import Network
from .._partitions.sets import as_sets
from .prior_labels import known_labels, previous_labels


class _IfAny:
    def __repr__(self) -> str:
        return '<"error", if any node has it>'


ERROR_IF_PRESENT: Any = _IfAny()


def resolve_default_error(G: Any, error: Any) -> Any:
    """``error``, or by default the attribute of that name if any node has it."""
    if error is not ERROR_IF_PRESENT:
        return error
    if isinstance(G, nx.Graph):
        return "error" if any(value is not None for _, value in G.nodes(data="error")) else None
    return "error" if hasattr(G, "vertex_attributes") and "error" in G.vertex_attributes() else None


def flow_stability_communities(
    G: Any,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> list[set[Any]]:
    """Find the communities of a directed network, with or without missing edges.

    Δ Flow Stability gives a partition at each of a ladder of Markov times. A block model settles
    the nodes of each, and the answer is the one that explains most edges for its size and lasts
    longest. If sources and sinks explain far more, they are the answer instead. The rule may
    improve between releases.

    Parameters
    ----------
    G : networkx graph, table of edges, SciPy sparse matrix or NumPy array
        The network, which is not changed. If no node both sends and receives, as with users and
        items, a community holds both kinds.
    n_communities : int, optional
        Exactly so many. Isolated nodes and tiny components join the smallest, so as not to use
        them up. So do larger components if there are too many.
    min_size : int, default 1
        Smaller communities join those that they link to, unless they are whole components.
    known : mapping or str, optional
        Labels of any kind for some nodes, or the node attribute that holds them. Nodes with one
        label end together, and nodes with different labels apart. The others may form further
        communities, unless `n_communities` is the number of labels.
    previous : list of set or mapping, optional
        A partition of an earlier state of the network. The answer stays near it unless the links
        say otherwise. :func:`lasting_ids` then carries its ids over.
    error : str, mapping or array, optional
        The weight of the outgoing links that each node has lost. By default the node attribute
        ``error``, if there is one. It seldom changes this answer much.
    in_error, weight
        As in :func:`delta_flow_stability`.
    **options
        `seed`, `n_jobs`, `progress` and `checkpoint`, as there. With any other of its arguments,
        such as `times`, `method` or `tries`, the ladder starts from the best partition of that
        scan. Its defaults here are the linear method at 1/8, 1/4, 1/2 and 1, ``dangling="stay"``,
        ``refine="all"`` and ``select="mdl"``.

    Returns
    -------
    list of set
        The communities, largest first.

    Raises
    ------
    ValueError
        If `n_communities` or `min_size` cannot be met, a node of `known` is not in the graph,
        `previous` shares no node with it, or an input is not valid.

    Warns
    -----
    UserWarning
        If the network has no more structure than a random one with its degrees.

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
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    sizes = {"n_communities": n_communities, "min_size": min_size}
    request = _request(G, network, known=known, previous=previous, **sizes, **options)
    return as_sets(network.nodes, find_communities(network, request).labels)


def flow_stability_partitions(
    G: Any,
    *,
    nested: bool = False,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> Iterator[list[set[Any]]]:
    """The levels that :func:`flow_stability_communities` chooses from, and with its arguments.

    Parameters
    ----------
    nested : bool, default False
        Bend the levels into a hierarchy, in which each community lies within one of the next
        level. Otherwise nodes may move between levels.

    Returns
    -------
    iterator of list of set
        The partitions worth a look, each with fewer communities than the one before. The answer
        for the same arguments and `seed` is among them. `known` and `previous` guide that one.

    Examples
    --------
    >>> import networkx as nx
    >>> levels = nx.community.flow_stability_partitions(nx.karate_club_graph(), seed=0)
    >>> [len(level) for level in levels]
    [4, 3, 2]
    """
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    partitions = find_communities(network, _request(G, network, **options)).partitions(nested)
    return (as_sets(network.nodes, labels) for labels in partitions)


def _request(
    G: Any, network: Network, known: Any = None, previous: Any = None, **keywords: Any
) -> Request:
    def attribute(name: str) -> list[Any]:
        return [G.nodes[v].get(name) if isinstance(G, nx.Graph) else None for v in network.nodes]

    known = known_labels(known, network.nodes, attribute)
    previous = previous_labels(previous, network.nodes)
    return Request.from_keywords(known=known, previous=previous, **keywords)
