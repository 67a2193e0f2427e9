"""``missing_links``: the table of the links that were most likely lost.

The method is in the package ``_link_prediction``.
"""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import NOT_LEARNED_WARNING, LinkPrediction, predict_links
from .._network.convert import to_network
from .._network.network import Network
from .._runtime.arrays import Floats
from .._runtime.checks import draw_seed
from .._runtime.compiled import announce_compilation
from .._runtime.warn import warn
from .communities import ERROR_IF_PRESENT, resolve_default_error

# The loss that is assumed if no errors are given. It is a guess, which the warning states.
_OBSERVED_LINKS_PER_LOST_LINK = 10


def missing_links(
    G: Any,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: str | None = "weight",
    seed: Any = None,
) -> pd.DataFrame:
    r"""Predict the links that were most likely lost, given how much weight each node lost.

    Short random walks over the observed links suggest targets for each node: those that link to
    it, its neighbours' neighbours, and the targets of similar nodes. Holding out some of the
    observed links shows how far to trust each kind of walk.

    Parameters
    ----------
    G : networkx graph, DataFrame of edges, or adjacency matrix
        The network. An undirected graph or a symmetric matrix has each pair listed once. If the
        node attribute ``bipartite`` gives two sides, and all observed links cross between them,
        then so do the predicted links.
    error : str, mapping or array, optional
        The weight of the outgoing links that each node has lost, as in
        :func:`delta_flow_stability`. By default the node attribute ``error``, if there is one.
    in_error : str, mapping or array, optional
        The same for incoming links. The prediction then favours the targets that have lost some.
    weight : str or None, default "weight"
        The edge attribute with the weights. An edge without it counts 1, as all do with None.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same table. By default it is drawn from Python's ``random``.

    Returns
    -------
    pandas.DataFrame
        The columns ``source``, ``target`` and ``probability``, likeliest first. There are a few
        candidates for each link that a node lost, and no observed link or self-loop.

    Warns
    -----
    UserWarning
        If no node has an error, so that weights are ignored and each node is taken to have lost
        about one link for every ten observed; if the errors add up to over three times the
        observed weight; or if the network is too small or too sparse to learn from, so that
        targets are ranked by their in-degree alone, or by their lost in-degree if that is known.

    Notes
    -----
    The error of node :math:`i` is first turned into a number :math:`c_i` of lost links. If the
    weights count messages that were lost one by one, only part of the error went to new targets.
    That part is the Good–Turing estimate [1]_. Unequal whole-number weights are taken for such
    counts, unless the loss is uneven enough to show that whole links were lost.

    Nine predictors :math:`s_k(i, j)` then score the targets. One is the in-degree of :math:`j`.
    The others are local random walks [2]_ of one to three steps, each step along the links or
    against them. Those of two steps are directed forms of the resource allocation index [3]_.
    The expected number of lost links from :math:`i` to :math:`j` is

    .. math:: r_{ij} = c_i \, \frac{f_j \sum_k w_k s_k(i, j)}{\sum_l f_l \sum_k w_k s_k(i, l)},

    where :math:`l` runs over the nodes that :math:`i` has no link to. Usually :math:`f_j = 1`. With
    `in_error`, or in an undirected network, it is :math:`j`'s lost in-degree over its observed
    in-degree plus 1, and the rates are also scaled towards the numbers that the targets lost.
    The probability of the link is

    .. math:: p_{ij} = \frac{1}{1 + e^{-(a + b \log r_{ij})}}.

    To fit this model, 15% of the observed links are held out, up to four times. If messages were
    lost, only the lightest quarter of the links is eligible. The mixture weights :math:`w_k`
    maximise their likelihood, by expectation–maximisation [4]_. Then :math:`a` and :math:`b` are
    fitted by logistic regression (Platt scaling [5]_), allowing for the candidates that were not
    held out but really lost [6]_.

    The combination of these methods, and its use of the errors, are this library's own.

    References
    ----------
    .. [1] I. J. Good, "The population frequencies of species and the estimation of population
       parameters", Biometrika 40, 237–264, 1953.
    .. [2] W. Liu and L. Lü, "Link prediction based on local random walk", EPL 89, 58007, 2010.
    .. [3] T. Zhou, L. Lü and Y.-C. Zhang, "Predicting missing links via local information",
       European Physical Journal B 71, 623–630, 2009.
    .. [4] A. P. Dempster, N. M. Laird and D. B. Rubin, "Maximum likelihood from incomplete data
       via the EM algorithm", Journal of the Royal Statistical Society B 39, 1–38, 1977.
    .. [5] J. Platt, "Probabilistic outputs for support vector machines and comparisons to
       regularized likelihood methods", in Advances in Large Margin Classifiers, 61–74, 1999.
    .. [6] C. Elkan and K. Noto, "Learning classifiers from only positive and unlabeled data",
       Proceedings of KDD, 213–220, 2008.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.ring_of_cliques(4, 8).to_directed()
    >>> G.remove_edge(3, 5)
    >>> missing_links(G, error={3: 1}, seed=0).loc[:0, ["source", "target"]]
       source  target
    0       3       5
    """
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    if isinstance(G, nx.Graph):
        return ranked_links(network, G.is_directed(), G.nodes(data="bipartite"), seed)
    return ranked_links(network, directed=False, side_labels=None, seed=seed)


def ranked_links(network: Network, directed: bool, side_labels: Any, seed: Any) -> pd.DataFrame:
    """The table of :func:`missing_links`, for networkx, igraph and the command alike.

    Parameters
    ----------
    network : Network
    directed : bool
        True makes even a symmetric network directed.
    side_labels : indexable by node, or None
        Each node's side of a bipartite network, as a value of any kind, or None.
    seed
        As the user gave it.
    """
    rng = np.random.default_rng(abs(draw_seed(seed)))
    warn_if_errors_exceed_weights(network)
    if not network.has_errors:
        warn(
            "No node has an error, so the links are ranked as if each node had lost a like share, "
            "one for every ten seen. The ranking is far better if each node's loss is known."
        )
        network = _with_assumed_errors(network)

    with announce_compilation():
        prediction = predict_links(network, rng, directed, _bipartite_sides(network, side_labels))
    if not prediction.is_learned:
        warn(NOT_LEARNED_WARNING)
    return _candidate_table(prediction, network)


def _candidate_table(prediction: LinkPrediction, network: Network) -> pd.DataFrame:
    """A row for each candidate, likeliest first, with the nodes under their own names."""
    candidates = prediction.probabilities.tocoo()
    if prediction.is_undirected:
        listed = np.flatnonzero(candidates.row < candidates.col)
    else:
        listed = np.arange(candidates.nnz)
    listed = listed[np.argsort(-candidates.data[listed], kind="stable")]

    # Names of mixed types stay objects: pandas would turn 1 into 1.0 beside 2.5.
    names = pd.Series(network.nodes, dtype=object)
    if len({type(node) for node in network.nodes}) == 1:
        names = names.infer_objects()

    return pd.DataFrame(
        {
            "source": names.array[candidates.row[listed]],
            "target": names.array[candidates.col[listed]],
            "probability": candidates.data[listed],
        }
    )


def _with_assumed_errors(network: Network) -> Network:
    """The unweighted network, in which each node has lost links in proportion to its degree.

    That degree is a mean of the out-degree and the in-degree, in which the in-degree has the
    weight of their correlation. So a node may have lost links even if none of its own is observed.
    """
    links = network.adjacency.sign()
    out_degree = links.sum(axis=1)
    in_degree = links.sum(axis=0)

    # Pearson's correlation, or 0 if it is negative or undefined.
    mean_degree = links.nnz / max(out_degree.size, 1)
    centred_out = out_degree - mean_degree
    centred_in = in_degree - mean_degree
    norms = np.linalg.norm(centred_out) * np.linalg.norm(centred_in)
    correlation = max(centred_out @ centred_in, 0) / (norms or 1)

    degree = (out_degree + correlation * in_degree) / (1 + correlation)
    return Network(network.nodes, links, degree / _OBSERVED_LINKS_PER_LOST_LINK)


def _bipartite_sides(network: Network, side_labels: Any) -> Floats | None:
    """1 or −1 for each node by its label, and 0 for a node without one, of shape (n,).

    The result is None unless there are exactly two labels and no link joins two equal ones.
    """
    if not side_labels:
        return None
    labels = pd.Series([side_labels[node] for node in network.nodes], dtype=object)
    codes, distinct_labels = pd.factorize(labels)
    if len(distinct_labels) != 2:
        return None

    side = np.zeros(codes.size)
    side[codes == 0] = 1.0
    side[codes == 1] = -1.0
    links = network.adjacency.tocoo()
    is_within_a_side = side[links.row] * side[links.col] > 0
    return None if is_within_a_side.any() else side
