"""Comparing partitions and rankings."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ._analysis.katz import katz_centrality
from ._network.convert import to_network
from ._partitions import information
from ._partitions.intersection import renumber_by_size
from ._partitions.mappings import as_mapping, labels_for
from ._runtime.arrays import Ints
from ._runtime.checks import as_float, checked_count

__all__ = ["compare_communities", "nmi", "nvi", "rank_biased_overlap"]


def nmi(one: Any, other: Any) -> float:
    """Normalised mutual information: mutual information over the larger entropy.

    This is the paper's measure. scikit-learn divides by the mean entropy unless told otherwise,
    and so gives higher values.

    Parameters
    ----------
    one, other : partition
        Of the same nodes. Each is a mapping or Series from node to community, a list of sets
        or other collections of nodes, or a sequence with the community of node 0, 1, … Nodes
        whose community is None or NaN count as one community.

    Returns
    -------
    float
        From 0 for independent partitions to 1 for equal ones.

    Examples
    --------
    >>> round(nmi({"a": 0, "b": 0, "c": 1, "d": 1}, [{"a"}, {"b"}, {"c"}, {"d"}]), 3)
    0.5
    """
    return information.nmi(*_aligned(one, other))


def nvi(one: Any, other: Any) -> float:
    """Normalised variation of information: the variation of information over log N.

    Parameters
    ----------
    one, other : partition
        As for :func:`nmi`.

    Returns
    -------
    float
        From 0 for equal partitions to 1 for one community against single nodes.

    Examples
    --------
    >>> nvi([0, 0, 1, 1], [0, 0, 0, 0])
    0.5
    """
    return float(information.nvi_matrix(_aligned(one, other))[0, 1])


def rank_biased_overlap(
    one: Iterable[Hashable], other: Iterable[Hashable], p: float = 0.9
) -> float:
    """How alike two rankings are, with the most weight on their tops.

    This is the extrapolated form of Webber, Moffat and Zobel (2010), for rankings that may
    differ in length and in their items.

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

    Examples
    --------
    >>> round(rank_biased_overlap("abc", "bac"), 3)
    0.9
    """
    if not 0 < as_float(p, np.nan) < 1:
        raise ValueError(f"p must be a number between 0 and 1, not {p!r}.")
    short, long = sorted((_ranks(one), _ranks(other)), key=len)
    if not short:
        return float(not long)
    depths, p = np.arange(1, len(long) + 1), float(p)
    joins = [max(rank, long[item]) for item, rank in short.items() if item in long]
    overlap = np.bincount(joins, minlength=len(long)).cumsum()
    # Past its end, the shorter ranking is taken to go on agreeing as it did so far.
    unseen = np.maximum(depths - len(short), 0) * overlap[len(short) - 1] / len(short)
    agreement = (overlap + unseen) / depths
    return min(float((1 - p) * agreement @ p ** (depths - 1) + agreement[-1] * p ** len(long)), 1.0)


def compare_communities(
    G: Any, one: Any, other: Any, *, top: int = 3, p: float = 0.9, weight: str | None = "weight"
) -> pd.DataFrame:
    """Compare the largest communities of two partitions by their most central members.

    Members are ranked by Katz centrality in the whole network, which counts the walks that end
    at a node. The attenuation is 0.85 over the spectral radius, or over the mean weight if that
    is larger, so it converges for any weights.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The network.
    one, other : partition
        Of the nodes of `G`, as for :func:`nmi`.
    top : int, default 3
        How many of each partition's largest communities to compare.
    p : float, default 0.9
        As in :func:`rank_biased_overlap`.
    weight : str or None, default "weight"
        The edge attribute with the weights.

    Returns
    -------
    pandas.DataFrame
        The rank-biased overlap of each community of `one` (rows) with each of `other`
        (columns). Communities are numbered from 0 by falling size.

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
    top, network = checked_count("top", top), to_network(G, weight)
    # Rounded, so that nodes of equal centrality stay in the order of the graph.
    ranked = np.argsort(-katz_centrality(network.adjacency).astype(np.float32), kind="stable")

    def rankings(partition: Any) -> list[list[int]]:
        labels = renumber_by_size(labels_for(network.nodes, partition))[ranked]
        return [ranked[labels == c].tolist() for c in range(min(top, labels.max(initial=-1) + 1))]

    columns = rankings(other)
    table = [[rank_biased_overlap(row, column, p) for column in columns] for row in rankings(one)]
    return pd.DataFrame(table).rename_axis(index="one", columns="other")


def _ranks(ranking: Iterable[Hashable]) -> dict[Hashable, int]:
    ranks: dict[Hashable, int] = {}
    for rank, item in enumerate(ranking):
        if ranks.setdefault(item, rank) != rank:
            raise ValueError(f"{item!r} is in a ranking twice.")
    return ranks


def _aligned(one: Any, other: Any) -> tuple[Ints, Ints]:
    one = as_mapping(one)
    return labels_for(list(one), one), labels_for(list(one), other)
