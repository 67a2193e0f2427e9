"""How sure each node's community is."""

from collections.abc import Hashable
from typing import Any

from .._communities.confidence import node_confidence
from .communities import IF_ANY, usual_error
from .given import partitioned


def confidence(
    G: Any,
    communities: Any,
    *,
    error: Any = IF_ANY,
    weight: str | None = "weight",
    seed: Any = None,
) -> dict[Hashable, float]:
    """The probability that each node's community is right, given the edges seen and lost.

    Partitions near the given one are drawn from a block model, and a node's confidence is how
    often it is found with the most of its community. It is about the place of a node among
    these communities: it cannot tell that one of them should have been split.

    Parameters
    ----------
    G : networkx graph, igraph graph, SciPy sparse matrix or NumPy array
        The network.
    communities : list of set, mapping or igraph.VertexClustering
        Any partition of its nodes, from this library or another.
    error, weight, seed
        As in :func:`flow_stability_communities`.

    Returns
    -------
    dict
        From each node to a number from 0 to 1. It is 1 in a community that is a whole component
        and has lost no link, and near 0 for a node that is alone only for having lost all.

    Raises
    ------
    ValueError
        If the partition misses or repeats a node, or has one that is not in the graph.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(8, 1)  # node 8 lies between two cliques
    >>> sure = confidence(G, [set(range(9)), set(range(9, 17))], seed=0)
    >>> sure[0] > 0.95, sure[8] < 0.7
    (True, True)
    """
    network, labels, *_ = partitioned(G, communities, weight, usual_error(G, error))
    return dict(zip(network.nodes, node_confidence(network, labels, seed).tolist(), strict=True))
