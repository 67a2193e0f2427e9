"""The scans of a static network: Flow Stability and Δ Flow Stability, at many Markov times.

The functions here convert the input and wrap the result. The work is in the package ``_scan``.
"""

import inspect
import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from .._network.convert import to_network
from .._network.weights import Weight
from .._result.result import FlowStabilityResult
from .._scan.options import OPTIONS, accepts_keywords
from .._scan.plan import StaticSource
from .._scan.scan import run_scan

Function = TypeVar("Function", bound=Callable[..., Any])

_EXECUTION_KEYWORDS = ("seed", "n_jobs", "progress", "checkpoint")


def accepts_method_options(*names: str) -> Callable[[Function], Function]:
    """Make a scan's ``**options`` stand for these fields of ``Options``, such as ``method``.

    This is :func:`accepts_keywords`, which adds them to the signature and puts their descriptions
    in place of the docstring's line ``{options}``. The keywords on how to run the scan, which the
    function has itself, are then moved to the end of the signature, as they are in the docstring.
    """

    def decorate(function: Function) -> Function:
        decorated = accepts_keywords(*names)(function)
        signature = inspect.signature(decorated)
        parameters = dict(signature.parameters)
        last = [parameters.pop(name) for name in _EXECUTION_KEYWORDS]
        reordered = signature.replace(parameters=[*parameters.values(), *last])
        decorated.__signature__ = reordered  # type: ignore[attr-defined]
        return decorated

    return decorate


@accepts_method_options(*OPTIONS)
def delta_flow_stability(
    G: Any,
    times: float | Iterable[float] | None = None,
    *,
    error: Any = "error",
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> FlowStabilityResult:
    r"""Find the communities of a directed network with missing edges, at many scales.

    This is Δ Flow Stability [1]_. Two nodes belong together if random walkers that start on them
    tend to end up in the same places, both when they follow the edges and when they go against
    them. The Markov time, which is how long they walk, plays the part of Leiden's resolution.
    A node's *error* is the weight of the links that it is known to have lost. A walker that would
    have taken one of those teleports instead.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network, which is not changed. An undirected edge counts both ways, and parallel
        edges add up. In a matrix, ``G[i, j]`` is the weight of i → j and nodes are 0, 1, …
        A DataFrame is a table of edges with the columns ``source``, ``target`` and perhaps
        ``weight``, or a matrix whose rows and columns name the nodes.
    times : float or iterable of float, optional
        Markov times: longer ones give larger communities. The default is 2^(k/2) from 1/32 to
        32, and for the linear method up to `stationary_time`.
    error : str, mapping or array, default "error"
        The weight of the outgoing links that each node has lost, in the unit of the weights:
        a node attribute, a mapping or Series from nodes, or for a matrix an array. Nodes
        without a value have 0.
    in_error : str, mapping or array, optional
        The same for incoming links. Both walks then teleport, and land on each node in
        proportion to the share of its weight, in the walk's direction, that was lost on the way in.
    weight : str, function or None, default "weight"
        The edge attribute with the weights. An edge without it counts 1, as all do with None.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.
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
        If the errors add up to over three times the observed weight, or if the network is too
        small or too sparse for ``landing="learned"``, so that walkers teleport after all.

    See Also
    --------
    flow_stability : The same without errors.
    flow_stability_communities : One partition, with the settings that measure best.

    Notes
    -----
    Let :math:`A_{ij}` be the weight of i → j, :math:`s^\text{out}_i` the out-strength of node
    :math:`i` and :math:`\varepsilon_i` its error. A walker of the forward walk steps by

    .. math:: M_{ij} = \frac{A_{ij} + \varepsilon_i q_j}{s^\text{out}_i + \varepsilon_i},

    where :math:`q_j` is node :math:`j`'s share of the in-strength. The backward walk is the same
    on :math:`A^\top`, and has no errors unless `in_error` is given, which also changes :math:`q`.
    After a Markov time :math:`t`,
    the transition matrix is :math:`T = e^{-t(I - M)}`, and walkers that started from the
    distribution :math:`p_0` are spread as :math:`p(t) = p_0 T`. With :math:`P_0` and :math:`P(t)`
    for the diagonal matrices of these row vectors, the covariance of flow stability [2]_ is

    .. math:: S(t) = P_0 \, T \, P(t)^{-1} \, T^\top P_0 - p_0^\top p_0.

    Each walk's partition maximises the sum of :math:`S_{ij}(t)` over the pairs within communities,
    by a search of the Louvain and Leiden kind [3]_. A node's community is its pair of forward and
    backward communities. By default, the best time is the one whose partition has the least
    normalised variation of information to the next time's. Times at which a partition stays for
    a trivial reason, because walkers have hardly left or have already mixed, are ruled out first.

    That restriction, the result's ``scales``, ``method="sampled"``, ``dangling="stay"``,
    ``landing="learned"``, `refine` and ``select="mdl"`` are this library's additions to [1]_.
    With ``landing="learned"`` no walker teleports. Each error is imputed by the model of
    :func:`missing_links`, concentrated on its likeliest links. Unlike there, a symmetric network
    counts as undirected, and the attribute ``bipartite`` is not read.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651, 2024.
    .. [2] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
       detection", Science Advances 8, eabj3063, 2022.
    .. [3] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
       well-connected communities", Scientific Reports 9, 5233, 2019.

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
    scan = run_scan(
        StaticSource(network),
        times,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return FlowStabilityResult(scan)


@accepts_method_options(*OPTIONS)
def flow_stability(
    G: Any,
    times: float | Iterable[float] | None = None,
    *,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> FlowStabilityResult:
    r"""Find the communities of a directed network, at many scales.

    This is Flow Stability [1]_ for a static network [2]_. Two nodes belong together if random
    walkers that start on them tend to end up in the same places, both when they follow the edges
    and when they go against them. It is :func:`delta_flow_stability` with no link counted as
    missing.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network, as in :func:`delta_flow_stability`.
    times : float or iterable of float, optional
        Markov times: longer ones give larger communities. The default is 2^(k/2) from 1/32 to
        32, and for the linear method up to `stationary_time`.
    weight : str, function or None, default "weight"
        The edge attribute with the weights. An edge without it counts 1, as all do with None.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.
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
        A mapping from each time to a dict from node to community, with the chosen time.

    Notes
    -----
    A walker of the forward walk steps by :math:`M_{ij} = A_{ij} / s^\text{out}_i`, the weight of
    i → j over the out-strength of :math:`i`. The backward walk is the same on :math:`A^\top`.
    With :math:`T = e^{-t(I - M)}`, each walk's partition maximises the sum, over the pairs within
    communities, of the covariance

    .. math:: S(t) = P_0 \, T \, P(t)^{-1} \, T^\top P_0 - p_0^\top p_0.

    Here :math:`p_0` is the walkers' initial distribution, and :math:`P_0` and :math:`P(t)` are the
    diagonal matrices of :math:`p_0` and :math:`p_0 T`. A node's community is its pair of forward
    and backward communities.

    References
    ----------
    .. [1] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
       detection", Science Advances 8, eabj3063, 2022.
    .. [2] A. Bovet and P. Grindrod, "Organization and evolution of the UK far-right network on
       Telegram", Applied Network Science 7, 76, 2022.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> nx.community.flow_stability(G, seed=0).best
    {'a': 0, 'b': 0, 'c': 0, 'x': 1, 'y': 1, 'z': 1}
    """
    return delta_flow_stability(
        G,
        times,
        error=None,
        weight=weight,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
