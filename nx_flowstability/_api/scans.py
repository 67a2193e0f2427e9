"""Flow Stability and Δ Flow Stability, at many Markov times."""

from collections.abc import Iterable
from typing import Any

from .._network.convert import to_network
from .._result.result import FlowStabilityResult
from .._scan.options import KEYWORDS, accepts_keywords
from .._scan.scan import run_scan
from .._scan.static_source import StaticSource


@accepts_keywords(*KEYWORDS)
def delta_flow_stability(
    G: Any,
    times: float | Iterable[float] | None = None,
    *,
    error: Any = "error",
    in_error: Any = None,
    weight: str | None = "weight",
    **options: Any,
) -> FlowStabilityResult:
    r"""Find the communities of a directed network with missing edges, at many scales.

    Two nodes belong together if random walkers that start on them tend to be in the same
    place after a Markov time :math:`t`, both when they follow the edges and when they go
    against them. A walker on node :math:`i`, which has lost links of weight
    :math:`\varepsilon_i`, steps by

    .. math:: M_{ij} = \frac{A_{ij} + \varepsilon_i q_j}{s^\text{out}_i + \varepsilon_i},

    teleporting to nodes by their share :math:`q_j` of the in-strength. With
    :math:`T = e^{-t(I - M)}`, each walk's partition maximises the sum, within communities, of

    .. math:: S(t) = P_0 \, T \, P(t)^{-1} \, T^\top P_0 - p_0^\top p_0.

    A node's community is its pair of forward and backward communities. With
    ``landing="learned"`` nobody teleports: each error is put back on the node's likeliest lost
    links, which keeps the partitions nearer to those of the complete network.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network, which is not changed. An undirected edge counts both ways, and parallel
        edges add up. In a matrix, ``G[i, j]`` is the weight of i → j and nodes are 0, 1, …
        A DataFrame is such a matrix, whose rows and columns name the nodes.
    times : float or iterable of float, optional
        Markov times: longer ones give larger communities. The default is 2^(k/2) from 1/32 to
        32, and for the linear method up to `stationary_time`.
    error : str, mapping or array, default "error"
        The weight of the outgoing links that each node has lost, in the unit of the weights:
        a node attribute, a mapping or Series from nodes, or for a matrix an array. Nodes
        without a value have 0.
    in_error : str, mapping or array, optional
        The same for incoming links. Both walks then teleport, to the nodes that lack links.
    weight : str or None, default "weight"
        The edge attribute with the weights. An edge without it counts 1, as all do with None.
    {options}

    Returns
    -------
    FlowStabilityResult
        A mapping from each time to a dict from node to community, with the chosen time.

    Raises
    ------
    ValueError
        If a weight, an error, a time or an option is not valid, or if `checkpoint` holds
        anything but this scan. Such a file is left as it is.
    OSError
        At once, if `checkpoint` cannot be written.
    MemoryError
        At once, if the dense arrays that the options call for cannot fit.

    Warns
    -----
    UserWarning
        If the errors add up to over three times the weight seen, or if the network is too small
        or too bare for a learned landing, and gets the paper's.

    See Also
    --------
    flow_stability : The same without errors.
    flow_stability_communities : One partition, with the settings that measure best.

    References
    ----------
    N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
    missing edges".

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> G.nodes["z"]["error"] = 0.5
    >>> result = nx.community.delta_flow_stability(G, seed=0)
    >>> result[2.0]
    {'a': 0, 'b': 0, 'c': 0, 'x': 1, 'y': 1, 'z': 1}
    """
    network = to_network(G, weight, error, in_error)
    return FlowStabilityResult(run_scan(StaticSource(network), times, **options))


@accepts_keywords(*KEYWORDS)
def flow_stability(
    G: Any,
    times: float | Iterable[float] | None = None,
    *,
    weight: str | None = "weight",
    **options: Any,
) -> FlowStabilityResult:
    """Find the communities of a directed network, at many scales.

    This is :func:`delta_flow_stability` with no link counted as missing. All parameters are
    described there.

    Returns
    -------
    FlowStabilityResult
        A mapping from each time to a dict from node to community, with the chosen time.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> nx.community.flow_stability(G, seed=0).best
    {'a': 0, 'b': 0, 'c': 0, 'x': 1, 'y': 1, 'z': 1}
    """
    return delta_flow_stability(G, times, error=None, weight=weight, **options)
