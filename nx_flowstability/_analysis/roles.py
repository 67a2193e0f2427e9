"""The role of each community in the flow between communities: upstream, core or downstream.

The roles and their thresholds are those of Pedreschi, Lambiotte and Bovet, "Community detection
on directed networks with missing edges" (arXiv:2410.19651, 2024), section 3.2.1. In terms of the
weight that enters a community from outside, leaves it, or stays within it::

    in-balance = entering / (entering + leaving)
    retention  = within / (within + leaving)

A community is upstream if its in-balance is at most 0.2, downstream if it is at least 0.8, and
core between those. One without an edge to or from another has no role, and is marked "isolated".
The paper defines the in-balance in words that can also be read as the retention, so both are given.
"""

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, Labels

# The paper's thresholds.
_MAX_UPSTREAM_BALANCE = 0.2
_MIN_DOWNSTREAM_BALANCE = 0.8
# An in-balance that is exactly at a threshold must not miss it through rounding.
_BALANCE_TOLERANCE = 1e-12


def weights_between_communities(
    adjacency: sparse.csr_array, labels: Ints | Labels
) -> sparse.csr_array:
    """Return the (k, k) matrix of the total weight from each community to each.

    ``adjacency`` has the shape (n, n), and ``labels`` (n,). The diagonal is the weight within.
    """
    membership = indicator_matrix(labels.astype(np.int64))  # of shape (k, n)
    return (membership @ adjacency @ membership.T.tocsr()).tocsr().sorted_indices()


def without_loops(weights: sparse.csr_array) -> sparse.csr_array:
    """Return a square matrix without its diagonal, and scaled so that its largest entry is 1."""
    off_diagonal = scaled_to_unit_maximum(_off_diagonal(weights))
    off_diagonal.eliminate_zeros()
    return off_diagonal


def roles(
    adjacency: sparse.csr_array, labels: Ints | Labels, with_conductance: bool = False
) -> pd.DataFrame:
    """Return a row for each community, with its ``size``, ``in_balance``, ``retention``, ``role``.

    ``adjacency`` has the shape (n, n), and ``labels`` (n,). A ratio of 0 to 0 is NaN. The
    conductance is the weight that enters or leaves, over the smaller of two strengths, in and
    out: the community's own, and that of all others.
    """
    community_weights = weights_between_communities(scaled_to_unit_maximum(adjacency), labels)

    within = community_weights.diagonal()
    between = _off_diagonal(community_weights)
    entering = between.sum(axis=0)
    leaving = between.sum(axis=1)

    in_balance = _share_of_sum(entering, leaving)
    conditions = {
        "isolated": np.isnan(in_balance),
        "upstream": in_balance <= _MAX_UPSTREAM_BALANCE + _BALANCE_TOLERANCE,
        "downstream": in_balance >= _MIN_DOWNSTREAM_BALANCE - _BALANCE_TOLERANCE,
    }
    columns = {
        "size": np.bincount(labels),
        "in_balance": in_balance,
        "retention": _share_of_sum(within, leaving),
        "role": np.select(list(conditions.values()), list(conditions), default="core"),
    }
    if with_conductance:
        cut = entering + leaving
        volume = cut + 2 * within
        smaller_volume = np.maximum(np.minimum(volume, volume.sum() - volume), cut)
        columns["conductance"] = _share_of_sum(cut, smaller_volume - cut)
    return pd.DataFrame(columns, index=pd.RangeIndex(within.size, name="community"))


def community_graph(adjacency: sparse.csr_array, labels: Labels) -> nx.DiGraph:
    """Return the quotient graph, whose nodes have their rows of :func:`roles` as attributes."""
    graph = nx.from_scipy_sparse_array(
        weights_between_communities(adjacency, labels), create_using=nx.DiGraph
    )
    nx.set_node_attributes(graph, roles(adjacency, labels).to_dict("index"))
    return graph


def scaled_to_unit_maximum(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return a matrix over its largest entry, so that no sum of its entries overflows."""
    scaled = matrix.copy()
    largest = scaled.data.max(initial=0.0)
    if largest > 0:
        scaled.data /= largest
    return scaled


def _off_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return a copy of a square matrix without its diagonal."""
    result = sparse.csr_array(matrix, copy=True)
    rows = np.repeat(np.arange(result.shape[0]), np.diff(result.indptr))
    result.data[result.indices == rows] = 0
    result.eliminate_zeros()
    return result


def _share_of_sum(part: Floats, rest: Floats) -> Floats:
    """Return ``part / (part + rest)``, with NaN where both are 0."""
    total = part + rest
    return np.divide(part, total, out=np.full(total.size, np.nan), where=total > 0)
