"""``missing_links``: the table of the links that were most likely lost.

The method is in the package ``_link_prediction``.
"""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import (
    NOT_LEARNED_WARNING,
    LinkPrediction,
    entries_at,
    predict_links,
)
from .._link_prediction.two_mode import sides_from_labels
from .._network.convert import to_network
from .._network.network import Network
from .._network.weights import Weight
from .._runtime.arrays import Floats
from .._runtime.checks import draw_seed
from .._runtime.compiled import announce_compilation
from .._runtime.warn import warn
from .communities import ERROR_IF_PRESENT, resolve_default_error
from .node_pairs import NodePairs, checked_pairs

# The loss that is assumed if no errors are given. It is a guess, which the warning states.
_OBSERVED_LINKS_PER_LOST_LINK = 10


def missing_links(
    G: Any,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
    pairs: Any = None,
) -> pd.DataFrame:
    r"""Predict the links that were most likely lost, given how much weight each node lost.

    Short random walks over the observed links suggest targets for each node: those that link to
    it, its neighbours' neighbours, and the targets of similar nodes. Holding out some of the
    observed links shows how far to trust each kind of walk.

    Parameters
    ----------
    G : networkx graph, DataFrame of edges, or adjacency matrix
        The network. An undirected graph or a symmetric matrix has each pair listed once. In a
        two-mode network the predicted links cross between the sides, if all observed links do.
        The sides are a rectangular matrix's rows and columns, or the values of the node attribute
        ``bipartite``, or are detected. If all links lead from one side to the other, the error of
        a node on the second counts its incoming links.
    error : str, mapping or array, optional
        The weight of the outgoing links that each node has lost, as in
        :func:`delta_flow_stability`. By default the node attribute ``error``, if there is one.
    in_error : str, mapping or array, optional
        The same for incoming links. The prediction then favours the targets that have lost some.
    weight : str, function or None, default "weight"
        The edges' weights, as in :func:`delta_flow_stability`. With None every edge counts 1.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same table. By default it is drawn from Python's ``random``.
    pairs : iterable of (source, target), or DataFrame, optional
        The pairs of nodes to score, in place of the candidates. A DataFrame's columns are found
        by their titles, as in a file of edges. Column `j` of a rectangular array with `r` rows is
        the node ``r + j``.

    Returns
    -------
    pandas.DataFrame
        The columns ``source``, ``target`` and ``probability``, likeliest first. There are a few
        candidates for each link that a node lost, and no observed link or self-loop.

        With `pairs`, there is a row for each pair, in the order given and with the index of a
        pandas DataFrame. A candidate has the same probability as without `pairs`, and an observed
        link has 1. The probability is 0 for a link that cannot have been lost: a self-loop, a link
        within one side, or one from a node whose error is 0 where others have one.

    Raises
    ------
    ValueError
        If a weight or an error is not a finite number ≥ 0, or a pair names no node of `G`.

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
    That part is the Good–Turing estimate [1]_. Unequal weights that are whole multiples of one
    amount are taken for such counts, unless the errors show that whole links were lost.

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

    The probabilities hold as far as the lost links are like the observed ones. Real losses need not
    be. On two networks whose missed links are known, the :math:`k` likeliest links, for :math:`k`
    lost, had a mean probability of 0.42 where 25% were right, and of 0.18 where 37% were right. So
    trust the ranking more than the values, which can be off by a factor of two either way.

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
    >>> missing_links(G, error={3: 1}, pairs=[(3, 5), (3, 20), (3, 4)], seed=0).round(1)
       source  target  probability
    0       3       5          0.9
    1       3      20          0.0
    2       3       4          1.0
    """
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    given_pairs = None if pairs is None else checked_pairs(pairs, network.nodes)
    is_directed = isinstance(G, nx.Graph) and G.is_directed()
    return ranked_links(network, is_directed, declared_sides(G, network), seed, given_pairs)


def declared_sides(G: Any, network: Network) -> list[Any] | None:
    """A label for each node's side, if ``G`` is of a kind that can declare two modes."""
    if isinstance(G, nx.Graph):
        return [G.nodes[node].get("bipartite") for node in network.nodes]

    # The nodes of a biadjacency matrix are its rows and then its columns.
    is_array = sparse.issparse(G) or isinstance(G, np.ndarray | pd.DataFrame)
    if is_array and sum(G.shape) == len(network.nodes):
        n_rows, n_columns = G.shape
        return ["row"] * n_rows + ["column"] * n_columns
    return None


def ranked_links(
    network: Network,
    directed: bool,
    side_labels: Sequence[Any] | None,
    seed: Any,
    pairs: NodePairs | None = None,
) -> pd.DataFrame:
    """The table of :func:`missing_links`, for networkx, igraph and the command alike.

    Parameters
    ----------
    network : Network
    directed : bool
        True makes even a symmetric network directed.
    side_labels : sequence or None
        Each node's side of a bipartite network, as a value of any kind, or None.
    seed
        As the user gave it.
    pairs : NodePairs, optional
        The rows of the table. By default these are the candidates, likeliest first.
    """
    rng = np.random.default_rng(abs(draw_seed(seed)))
    warn_if_errors_exceed_weights(network)
    min_lost_links = 0.0
    if not network.has_errors:
        warn(
            "No node has an error, so the links are ranked as if each node had lost one for every "
            "ten that were observed. The ranking is far better if each node's loss is known."
        )
        network = _with_assumed_errors(network)
        # A guess rules out no source: one without links counts as if it had half a link.
        min_lost_links = 0.5 / _OBSERVED_LINKS_PER_LOST_LINK
    side = None if side_labels is None else sides_from_labels(network.adjacency, side_labels)

    with announce_compilation():
        prediction = predict_links(network, rng, directed, side)
        if pairs is None:
            pairs, probabilities = _ranked_candidates(prediction)
        else:
            probabilities = prediction.pair_probabilities(
                pairs.sources, pairs.targets, min_lost_links
            )
            is_observed = entries_at(network.adjacency, pairs.sources, pairs.targets) > 0
            probabilities[is_observed] = 1.0
    if not prediction.is_learned:
        warn(NOT_LEARNED_WARNING)
    return _link_table(pairs, probabilities, network)


def _ranked_candidates(prediction: LinkPrediction) -> tuple[NodePairs, Floats]:
    """The candidates and their probabilities, likeliest first."""
    candidates = prediction.probabilities.tocoo()
    if prediction.is_undirected:
        listed = np.flatnonzero(candidates.row < candidates.col)
    else:
        listed = np.arange(candidates.nnz)
    listed = listed[np.argsort(-candidates.data[listed], kind="stable")]
    return NodePairs(candidates.row[listed], candidates.col[listed]), candidates.data[listed]


def _link_table(pairs: NodePairs, probabilities: Floats, network: Network) -> pd.DataFrame:
    """A row for each pair, with the nodes under their own names."""
    # Names of mixed types stay objects: pandas would turn 1 into 1.0 beside 2.5.
    names = pd.Series(network.nodes, dtype=object)
    if len({type(node) for node in network.nodes}) == 1:
        names = names.infer_objects()

    columns = {
        "source": names.array[pairs.sources],
        "target": names.array[pairs.targets],
        "probability": probabilities,
    }
    return pd.DataFrame(columns, index=pairs.row_labels)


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
