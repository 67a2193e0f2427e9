"""One walk's covariance at one time, to look at or to hand to another optimiser."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._covariance.registry import deterministic_methods, prepare_method, resolve_method
from .._network.convert import to_network
from .._network.network import Network
from .._network.weights import Weight
from .._runtime.arrays import Floats
from .._runtime.checks import check_choice
from .._runtime.compiled import announce_compilation
from .._runtime.memory import require_memory
from .._scan.options import WALK_OPTIONS, Options, accepts_keywords, checked_times
from .._walks.walk import DIRECTIONS, build_walk

_METHODS = ("auto", *deterministic_methods())

# Estimates of the peak memory, as a number of N × N matrices of float64. A graph needs far more
# than a matrix, since it has objects for each pair of nodes.
_COVARIANCE_MEMORY_IN_MATRICES = 4
GRAPH_MEMORY_IN_MATRICES = 32

# A sum that is smaller than this, relative to its terms, is taken for rounding error. It is a few
# hundred times the precision of float64.
_CANCELLATION_TOLERANCE = 1e-13


@accepts_keywords(*WALK_OPTIONS)
def covariance(
    G: Any,
    t: float,
    direction: str = "forward",
    *,
    error: Any = None,
    in_error: Any = None,
    weight: Weight = "weight",
    **options: Any,
) -> tuple[list[Hashable], Floats]:
    r"""Compute the flow stability covariance matrix of one walk at one Markov time.

    This is the matrix whose sum within communities :func:`delta_flow_stability` maximises. It
    plays the part of the modularity matrix. It is never sampled: above 3,000 nodes,
    ``method="auto"`` is linear.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network.
    t : float
        The Markov time.
    direction : {"forward", "backward"}, default "forward"
        Whether walkers follow the edges or go against them.
    error, in_error : str, mapping or array, optional
        The weight of the outgoing and incoming links that each node has lost, as in
        :func:`delta_flow_stability`. Unlike there, no errors are used unless they are given.
    weight : str, function or None, default "weight"
        The edge attribute with the weights. An edge without it counts 1, as all do with None.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.
    **options
        `method`, `stationary_time`, `initial` and `dangling`, as in :func:`delta_flow_stability`.

    Returns
    -------
    nodes : list
        The nodes that pruning left, in the order of `G`.
    S : numpy.ndarray
        Their covariance in float64: symmetric, with rows that sum to 0.

    Notes
    -----
    Let :math:`M` be the walk's matrix of one step, which with errors includes the teleportation
    of [2]_. Walkers start from the distribution :math:`p_0`, a row vector, and at time :math:`t`
    are spread as :math:`p(t) = p_0 T`, where :math:`T = e^{-t(I - M)}`. With :math:`P_0` and
    :math:`P(t)` for the diagonal matrices of these distributions, the covariance [1]_ is

    .. math:: S(t) = P_0 \, T \, P(t)^{-1} \, T^\top P_0 - p_0^\top p_0.

    The first term is the probability that two walkers who are on the same node at time :math:`t`
    started on :math:`i` and :math:`j`. The second, the null model, is that probability for two
    independent walkers. The linear method approximates :math:`T`, and the first-order method
    :math:`S`.

    References
    ----------
    .. [1] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
       detection", Science Advances 8, eabj3063, 2022.
    .. [2] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651, 2024.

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
    nodes, S, _ = walk_covariance(network, t, direction, options, _COVARIANCE_MEMORY_IN_MATRICES)
    return nodes, S


@accepts_keywords(*WALK_OPTIONS)
def covariance_graph(
    G: Any,
    t: float,
    direction: str = "forward",
    *,
    error: Any = None,
    in_error: Any = None,
    weight: Weight = "weight",
    **options: Any,
) -> nx.Graph:
    """The covariance of one walk as a weighted graph. The arguments are :func:`covariance`'s.

    Returns
    -------
    networkx.Graph
        Edge attribute ``weight`` is the first term of the covariance, self-loops included,
        and node attribute ``p0`` is the initial distribution. So the covariance of u and v is
        their weight minus the product of their ``p0``.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = covariance_graph(nx.DiGraph(["ab", "ba"]), 0.5)
    >>> round(graph["a"]["b"]["weight"], 4), graph.nodes["a"]["p0"]
    (0.2162, 0.5)
    """
    network = to_network(G, weight, error, in_error)
    nodes, S, p0 = walk_covariance(network, t, direction, options, GRAPH_MEMORY_IN_MATRICES)
    weights = without_null_model(S, p0)

    graph = nx.Graph()
    for node, probability in zip(nodes, p0.tolist(), strict=True):
        graph.add_node(node, p0=probability)
    pairs = np.argwhere(np.triu(weights)).tolist()
    graph.add_weighted_edges_from((nodes[i], nodes[j], weights.item(i, j)) for i, j in pairs)
    return graph


def walk_covariance(
    network: Network, t: Any, direction: str, keywords: dict[str, Any], memory_in_matrices: int
) -> tuple[list[Hashable], Floats, Floats]:
    """Check the user's arguments, and compute one walk's covariance as a dense matrix.

    Parameters
    ----------
    network : Network
    t, direction, keywords
        The Markov time, the direction and the options of the walk, as the user gave them.
    memory_in_matrices : int
        A MemoryError is raised at once unless so many matrices of the size of ``S`` fit.

    Returns
    -------
    nodes : list
        The m nodes that pruning left.
    S : array of shape (m, m)
        The covariance.
    p0 : array of shape (m,)
        The initial distribution.
    """
    options = Options(**keywords)
    check_choice("method", options.method, _METHODS)
    check_choice("direction", direction, DIRECTIONS)
    (t,) = checked_times([t])
    with announce_compilation():
        walk = build_walk(network, direction, options.dangling, options.initial)
        if walk.n == 0:
            return [], np.zeros((0, 0)), walk.p0
        require_memory(
            memory_in_matrices * 8 * walk.n**2,
            f"The covariance of {walk.n:,} nodes",
            'To find communities without it, use flow_stability with method="sampled" or '
            'method="linear".',
        )
        method = resolve_method(options.method, walk.n)
        covariance_method = prepare_method(
            method, t, options.stationary_time, walk, full_accuracy=True
        )
        S = covariance_method.at(t).toarray()
    return [network.nodes[i] for i in walk.nodes], S, walk.p0


def without_null_model(S: Floats, p0: Floats) -> Floats:
    """The first term of the covariance, ``S + p0ᵀp0``, of shape (m, m).

    It is exactly 0 for the pairs in which only rounding error is left, so that they get no edge.
    """
    null_model = np.outer(p0, p0)
    first_term = S + null_model
    first_term[np.abs(first_term) < _CANCELLATION_TOLERANCE * null_model] = 0.0
    return first_term
