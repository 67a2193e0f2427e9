"""How sure each node's community is."""

from collections.abc import Hashable, Sequence
from typing import Any

from .._communities.resampling import node_confidence
from .._network.weights import Weight
from .._result.community_result import CommunityResult
from .._runtime.arrays import Ints
from .communities import ERROR_IF_PRESENT, resolve_default_error
from .partition_input import read_partitioned_network


def confidence(
    G: Any,
    communities: Any,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
) -> dict[Hashable, float]:
    """The probability that each node's community is right, given the edges seen and lost.

    It is how often the node ends with most of its community when the network is resampled and
    searched again. It takes about ten times as long as :func:`flow_stability_communities`, and
    varies by about 0.1 with the seed where it is near ½.

    Parameters
    ----------
    G : networkx graph, igraph graph, table of edges, SciPy sparse matrix or NumPy array
        The network.
    communities : list of set, mapping, igraph.VertexClustering or result
        Any partition of its nodes, from this library or another. A result of
        :func:`detect_communities` brings along the `known` labels that it was found with, and
        those nodes get 1. A plain partition cannot.
    error, in_error, weight, seed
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

    Notes
    -----
    The method is this library's own. Each of twelve replicates has the lost links imputed at
    random, as :func:`missing_links` predicts them, and lacks a twelfth of the observed ones. Two
    thirds of the confidence come from a new search of each replicate, at the scale of the given
    partition. One third is the probability of the node's community under a stochastic block
    model of that partition.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(8, 1)  # node 8 lies between two cliques
    >>> sure = confidence(G, [set(range(9)), set(range(9, 17))], seed=0)
    >>> sure[0] > 0.95, sure[8] < 0.7
    (True, True)
    """
    network, labels, *_ = read_partitioned_network(
        G, communities, weight, resolve_default_error(G, error), in_error
    )
    known = known_labels_of_result(communities, network.nodes)
    probabilities = node_confidence(network, labels, seed, known=known)
    return dict(zip(network.nodes, probabilities.tolist(), strict=True))


def known_labels_of_result(communities: Any, nodes: Sequence[Hashable]) -> Ints | None:
    """The known labels that a result was found with, for its ``nodes`` in this order, or None."""
    if not isinstance(communities, CommunityResult):
        return None
    found = communities._found
    if found.request.known is None:
        return None
    position = {node: i for i, node in enumerate(found.network.nodes)}
    return found.request.known[[position[node] for node in nodes]]
