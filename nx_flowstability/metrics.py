"""Measures of how alike two partitions, or two rankings, are."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ._analysis.katz import katz_centrality
from ._api.label_tables import labels_from_frame
from ._api.vertices import is_clustering, vertex_names_among
from ._network.column_table import is_frame
from ._network.convert import to_network
from ._network.weights import Weight, type_mismatch_hint
from ._partitions import information
from ._partitions.intersection import renumber_by_size
from ._partitions.mappings import as_mapping, is_label_sequence, labels_for
from ._runtime.arrays import Ints
from ._runtime.checks import as_float, checked_count
from ._runtime.warn import warn

__all__ = ["ami", "compare_communities", "nmi", "nvi", "rank_biased_overlap"]


def nmi(one: Any, other: Any) -> float:
    r"""Normalised mutual information: mutual information over the larger entropy.

    Parameters
    ----------
    one, other : partition
        Each is a mapping or Series from node to community, a list of sets or other collections
        of nodes, a table such as :func:`node_table`, or a sequence with the community of node
        0, 1, … Only the nodes that both have are compared, so true labels may be partial. Nodes
        whose community is None or NaN count as one community: drop them to leave them out.

    Returns
    -------
    float
        From 0 for independent partitions to 1 for equal ones.

    Raises
    ------
    ValueError
        If the two share no node, or are sequences of labels of different lengths.

    Warns
    -----
    UserWarning
        If each has nodes that the other lacks, as when they spell some names differently.

    Notes
    -----
    For partitions :math:`X` and :math:`Y`,

    .. math:: \mathrm{NMI}(X, Y) = \frac{H(X) + H(Y) - H(X, Y)}{\max(H(X), H(Y))},

    where :math:`H(X) = -\sum_c (n_c / N) \log (n_c / N)` is the entropy of :math:`N` nodes in
    communities of sizes :math:`n_c`, and :math:`H(X, Y)` is that of the intersections of the two
    partitions' communities. If both partitions are a single community, the result is 1.

    Of the normalisations in [1]_, this is the one by the maximum. scikit-learn divides by the mean
    entropy unless told otherwise, and so gives higher values. NMI is the measure by which [2]_
    scores the recovery of communities.

    References
    ----------
    .. [1] N. X. Vinh, J. Epps and J. Bailey, "Information theoretic measures for clusterings
       comparison: variants, properties, normalization and correction for chance", Journal of
       Machine Learning Research 11, 2837–2854 (2010).
    .. [2] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).

    Examples
    --------
    >>> round(nmi({"a": 0, "b": 0, "c": 1, "d": 1}, [{"a"}, {"b"}, {"c"}, {"d"}]), 3)
    0.5
    """
    return information.nmi(*_aligned_labels(one, other))


def ami(a: Any, b: Any) -> float:
    r"""Adjusted mutual information: mutual information, corrected for chance.

    Unlike :func:`nmi`, it does not favour partitions into many small communities.

    Parameters
    ----------
    a, b : partition
        As for :func:`nmi`. Only the nodes that both have are compared.

    Returns
    -------
    float
        1 for equal partitions, and 0 on average for independent ones. It can be negative.

    Notes
    -----
    With the entropies :math:`H` as in :func:`nmi`, and :math:`I = H(X) + H(Y) - H(X, Y)`,

    .. math:: \mathrm{AMI}(X, Y) = \frac{I - E[I]}{(H(X) + H(Y)) / 2 - E[I]},

    where :math:`E[I]` is the mean over all partitions with the same community sizes [1]_. The
    normalisation is by the mean entropy, as in scikit-learn's ``adjusted_mutual_info_score`` and
    in this library's tables of accuracy, whereas :func:`nmi` divides by the larger.

    References
    ----------
    .. [1] N. X. Vinh, J. Epps and J. Bailey, "Information theoretic measures for clusterings
       comparison: variants, properties, normalization and correction for chance", Journal of
       Machine Learning Research 11, 2837–2854 (2010).

    Examples
    --------
    >>> round(ami([0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]), 3)
    0.299
    >>> ami({"a": "left", "b": "left", "c": "right"}, [{"a", "b"}, {"c", "d"}])
    1.0
    """
    return information.ami(*_aligned_labels(a, b))


def nvi(one: Any, other: Any) -> float:
    r"""Normalised variation of information: the variation of information over log N.

    Parameters
    ----------
    one, other : partition
        As for :func:`nmi`.

    Returns
    -------
    float
        From 0 for equal partitions to 1 for one community against single nodes.

    Notes
    -----
    The variation of information [1]_ is a distance between partitions. For :math:`N` nodes it is
    at most :math:`\log N`, so

    .. math:: \mathrm{NVI}(X, Y) = \frac{2 H(X, Y) - H(X) - H(Y)}{\log N},

    with the entropies :math:`H` as in :func:`nmi`.

    References
    ----------
    .. [1] M. Meilă, "Comparing clusterings — an information based distance", Journal of
       Multivariate Analysis 98(5), 873–895 (2007).

    Examples
    --------
    >>> nvi([0, 0, 1, 1], [0, 0, 0, 0])
    0.5
    """
    distances = information.nvi_matrix(_aligned_labels(one, other))
    return float(distances[0, 1])


def rank_biased_overlap(
    one: Iterable[Hashable], other: Iterable[Hashable], p: float = 0.9
) -> float:
    r"""Rank-biased overlap: how alike two rankings are, with most weight on their highest ranks.

    The rankings may differ in length and in their items.

    Parameters
    ----------
    one, other : iterable
        Distinct items, the highest ranked first.
    p : float, default 0.9
        Each rank weighs `p` times the one before it.

    Returns
    -------
    float
        From 0 for rankings with no item in common to 1 for equal ones.

    Notes
    -----
    This is the extrapolated form, equation 32 of [1]_. Let the rankings have the lengths
    :math:`s \le l`, and let :math:`X_d` be the number of items that are among the first :math:`d`
    of both. Then

    .. math::

        \mathrm{RBO} = (1 - p) \sum_{d=1}^{l} A_d \, p^{d-1} + A_l \, p^l,
        \qquad A_d = \frac{X_d + \max(d - s, 0) \, X_s / s}{d}.

    :math:`A_d` is the agreement at depth :math:`d`. Past its end, each ranking is assumed to go
    on agreeing with the other as it did up to there.

    References
    ----------
    .. [1] W. Webber, A. Moffat and J. Zobel, "A similarity measure for indefinite rankings",
       ACM Transactions on Information Systems 28(4), article 20 (2010).

    Examples
    --------
    >>> round(rank_biased_overlap("abc", "bac"), 3)
    0.9
    """
    if not 0 < as_float(p, np.nan) < 1:
        raise ValueError(f"p must be a number between 0 and 1, not {p!r}.")
    p = float(p)
    shorter, longer = sorted((_rank_of_each_item(one), _rank_of_each_item(other)), key=len)
    if not shorter:
        return 0.0 if longer else 1.0

    # The overlap X_d. A common item counts from the later of its two ranks on.
    later_ranks = [max(rank, longer[item]) for item, rank in shorter.items() if item in longer]
    overlap = np.bincount(later_ranks, minlength=len(longer)).cumsum()

    # The agreement A_d, with the overlap that is expected past the end of the shorter ranking.
    depths = np.arange(1, len(longer) + 1)
    ranks_past_end = np.maximum(depths - len(shorter), 0)
    extrapolated_overlap = ranks_past_end * overlap[len(shorter) - 1] / len(shorter)
    agreement = (overlap + extrapolated_overlap) / depths

    weighted_sum = ((1 - p) * agreement) @ (p ** (depths - 1))
    tail = agreement[-1] * p ** len(longer)
    return min(float(weighted_sum + tail), 1.0)  # rounding can take it just above 1


def compare_communities(
    G: Any, one: Any, other: Any, *, top: int = 3, p: float = 0.9, weight: Weight = "weight"
) -> pd.DataFrame:
    r"""Compare the largest communities of two partitions by their most central members.

    Each community's members are ranked by their Katz centrality in the whole network, and two
    communities are compared by the :func:`rank_biased_overlap` of those rankings.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network.
    one, other : partition
        Of nodes of `G`, as for :func:`nmi`. Only the nodes that both have are compared.
    top : int, default 3
        How many of each partition's largest communities to compare.
    p : float, default 0.9
        As in :func:`rank_biased_overlap`.
    weight : str, function or None, default "weight"
        The edge attribute with the weights.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.

    Returns
    -------
    pandas.DataFrame
        The rank-biased overlap of each community of `one` (rows) with each of `other`
        (columns). Communities are numbered from 0 by falling size.

    Notes
    -----
    This is the comparison in [1]_. Katz centrality [2]_ counts the walks that end at a node:

    .. math::

        x = \alpha A^\top x + \mathbf{1}, \qquad \alpha = \frac{0.85}{\max(\rho(A), \bar{w})}.

    Here :math:`\rho(A)` is the spectral radius of the adjacency matrix, and :math:`\bar{w}` is the
    mean weight of an edge. This choice of :math:`\alpha` is ours, and converges for any weights.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).
    .. [2] L. Katz, "A new status index derived from sociometric analysis", Psychometrika 18(1),
       39–43 (1953).

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "cb", "db", "ed"])
    >>> compare_communities(G, [set("abc"), set("de")], [set("abcd"), set("e")]).round(2)
    other     0     1
    one
    0      0.87  0.00
    1      0.45  0.45
    """
    top = checked_count("top", top)
    network = to_network(G, weight)
    one, other = _on_shared_nodes(one, other)
    is_shared = [node in one for node in network.nodes]
    nodes = list(compress(network.nodes, is_shared))
    # Rounding to single precision keeps nodes of equal centrality in the order of the graph.
    centrality = katz_centrality(network.adjacency).astype(np.float32)[is_shared]
    by_centrality = np.argsort(-centrality, kind="stable")

    def rank_members(partition: Any) -> list[list[int]]:
        """Return the members of each of the largest communities, the most central first."""
        labels = renumber_by_size(labels_for(nodes, partition))
        n_compared = min(top, labels.max(initial=-1) + 1)
        sorted_labels = labels[by_centrality]
        return [by_centrality[sorted_labels == label].tolist() for label in range(n_compared)]

    columns = rank_members(other)
    rows = rank_members(one)
    overlaps = [[rank_biased_overlap(row, column, p) for column in columns] for row in rows]
    return pd.DataFrame(overlaps).rename_axis(index="one", columns="other")


def _rank_of_each_item(ranking: Iterable[Hashable]) -> dict[Hashable, int]:
    """Map each item to its rank, from 0, or raise a ValueError if one is repeated."""
    ranks: dict[Hashable, int] = {}
    for rank, item in enumerate(ranking):
        if item in ranks:
            raise ValueError(f"{item!r} is in a ranking twice.")
        ranks[item] = rank
    return ranks


def _aligned_labels(one: Any, other: Any) -> tuple[Ints, Ints]:
    """Return two partitions as labels of shape (n,), for their n shared nodes in one order."""
    one, other = _on_shared_nodes(one, other)
    nodes = list(one)
    return labels_for(nodes, one), labels_for(nodes, other)


def _on_shared_nodes(one: Any, other: Any) -> tuple[dict[Hashable, Any], dict[Hashable, Any]]:
    """Return two partitions as mappings from the nodes that both have to their labels."""
    first, is_first_by_position = _read_compared(one)
    second, is_second_by_position = _read_compared(other)
    if first.keys() == second.keys():
        return first, second
    if first.keys().isdisjoint(second):
        first = _by_vertex_names(one, first, second)
        second = _by_vertex_names(other, second, first)
    if is_first_by_position and is_second_by_position:
        raise ValueError(
            f"The sequences have {len(first):,} and {len(second):,} labels, so their positions "
            "are not the same nodes. Give mappings from node to label."
        )

    shared = [node for node in first if node in second]
    if not shared:
        hint = type_mismatch_hint(next(iter(first), None), second)
        raise ValueError(f"The partitions share no node.{hint}")
    if len(shared) < min(len(first), len(second)):
        example = next(node for node in first if node not in second)
        warn(
            f"The partitions have {len(first):,} and {len(second):,} nodes, and are compared on "
            f"the {len(shared):,} that they share. The second lacks {example!r}, for one."
            f"{type_mismatch_hint(example, second)}"
        )
    return {node: first[node] for node in shared}, {node: second[node] for node in shared}


def _by_vertex_names(
    partition: Any, labels: dict[Hashable, Any], other: dict[Hashable, Any]
) -> dict[Hashable, Any]:
    """Return an igraph clustering's ``labels`` by the vertex names that ``other`` uses."""
    if not is_clustering(partition):
        return labels
    names = vertex_names_among(partition.graph, other.keys())
    return labels if names is None else dict(zip(names, partition.membership, strict=True))


def _read_compared(partition: Any) -> tuple[dict[Hashable, Any], bool]:
    """Return a partition as a mapping, and whether its nodes are only positions in a sequence."""
    if is_frame(partition):
        return labels_from_frame(partition, [], "the partition"), False
    if isinstance(partition, Iterator):
        partition = list(partition)
    return as_mapping(partition), is_label_sequence(partition)
