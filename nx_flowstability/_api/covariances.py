"""One walk's covariance at one time, to look at or to hand to another optimiser."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._covariance.registry import prepare_method, resolve_method
from .._network.convert import to_network
from .._network.network import Network
from .._runtime.arrays import Floats
from .._runtime.checks import check_choice
from .._runtime.compiled import announce_compilation
from .._runtime.memory import require_memory
from .._scan.options import CHOICES, WALK_OPTIONS, Options, accepts_keywords, checked_times
from .._walks.walk import DIRECTIONS, build_walk

_METHODS = tuple(method for method in CHOICES["method"] if method != "sampled")
_ARRAYS = 4  # of N × N floats, while a covariance is made
GRAPH_ARRAYS = 32  # the same measure, for a graph with an object for each pair of nodes


@accepts_keywords(*WALK_OPTIONS)
def covariance(
    G: Any,
    t: float,
    direction: str = "forward",
    *,
    error: Any = None,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> tuple[list[Hashable], Floats]:
    """The covariance matrix of one walk at one Markov time.

    The keyword arguments are those of :func:`delta_flow_stability`, but no errors are used
    unless `error` is given. Nothing is sampled: above 3,000 nodes, ``method="auto"`` is linear.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network.
    t : float
        The Markov time.
    direction : {"forward", "backward"}, default "forward"
        Whether walkers follow the edges or go against them.

    Returns
    -------
    nodes : list
        The nodes that pruning left, in the order of `G`.
    S : numpy.ndarray
        Their covariance in float64: symmetric, with rows that sum to 0.

    Examples
    --------
    >>> import networkx as nx
    >>> nodes, S = covariance(nx.DiGraph(["ab", "ba", "bc"]), 0.5)
    >>> nodes
    ['a', 'b']
    >>> S.round(4)
    array([[ 0.0338, -0.0338],
           [-0.0338,  0.0338]])
    """
    network = to_network(G, weight, error, in_error)
    nodes, S, _ = walk_covariance(network, t, direction, options, _ARRAYS)
    return nodes, S


@accepts_keywords(*WALK_OPTIONS)
def covariance_graph(
    G: Any,
    t: float,
    direction: str = "forward",
    *,
    error: Any = None,
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> nx.Graph:
    """The covariance of one walk as a weighted graph. The arguments are :func:`covariance`'s.

    Returns
    -------
    networkx.Graph
        Edge attribute ``weight`` is the first term of the covariance, self-loops included,
        and node attribute ``p0`` is the initial distribution. So the covariance of u and v is
        their weight less the product of their ``p0``.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = covariance_graph(nx.DiGraph(["ab", "ba"]), 0.5)
    >>> round(graph["a"]["b"]["weight"], 4), graph.nodes["a"]["p0"]
    (0.2162, 0.5)
    """
    network = to_network(G, weight, error, in_error)
    nodes, S, p0 = walk_covariance(network, t, direction, options, GRAPH_ARRAYS)
    weights = first_term(S, p0)
    graph = nx.Graph()
    graph.add_nodes_from((v, {"p0": p}) for v, p in zip(nodes, p0.tolist(), strict=True))
    graph.add_weighted_edges_from(
        (nodes[i], nodes[j], weights.item(i, j)) for i, j in np.argwhere(np.triu(weights)).tolist()
    )
    return graph


def walk_covariance(
    network: Network, t: Any, direction: str, keywords: dict[str, Any], arrays: int
) -> tuple[list[Hashable], Floats, Floats]:
    """A walk's nodes, ``S`` and ``p0``, if there is memory for so many arrays like ``S``."""
    options = Options(**keywords)
    check_choice("method", options.method, _METHODS)
    check_choice("direction", direction, DIRECTIONS)
    (t,) = checked_times([t])
    with announce_compilation():
        walk = build_walk(network, direction, options.dangling, options.initial)
        if walk.n == 0:
            return [], np.zeros((0, 0)), walk.p0
        require_memory(
            arrays * 8 * walk.n**2,
            f"The covariance of {walk.n:,} nodes",
            'To find communities without it, use flow_stability with method="sampled" or '
            'method="linear".',
        )
        method = resolve_method(options.method, walk.n)
        S = prepare_method(method, t, options.stationary_time, walk, whole=True).at(t).toarray()
    return [network.nodes[i] for i in walk.nodes], S, walk.p0


def first_term(S: Floats, p0: Floats) -> Floats:
    """``S + p0ᵀp0``, with 0 for the pairs in which only rounding error is left."""
    second = np.outer(p0, p0)
    first = S + second
    first[np.abs(first) < 1e-13 * second] = 0.0
    return first
