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
    off_diagonal = sparse.csr_array(_off_diagonal(weights))
    _scale_to_unit_maximum(off_diagonal)
    off_diagonal.eliminate_zeros()
    return off_diagonal


def roles(adjacency: sparse.csr_array, labels: Ints | Labels) -> pd.DataFrame:
    """Return a row for each community, with its ``size``, ``in_balance``, ``retention``, ``role``.

    ``adjacency`` has the shape (n, n), and ``labels`` (n,). A ratio of 0 to 0 is NaN.
    """
    scaled = adjacency.copy()
    _scale_to_unit_maximum(scaled)
    community_weights = weights_between_communities(scaled, labels)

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
    return pd.DataFrame(columns, index=pd.RangeIndex(within.size, name="community"))


def community_graph(adjacency: sparse.csr_array, labels: Labels) -> nx.DiGraph:
    """Return the quotient graph, whose nodes have their rows of :func:`roles` as attributes."""
    graph = nx.from_scipy_sparse_array(
        weights_between_communities(adjacency, labels), create_using=nx.DiGraph
    )
    nx.set_node_attributes(graph, roles(adjacency, labels).to_dict("index"))
    return graph


def _off_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return a copy of a square matrix without its diagonal."""
    return sparse.triu(matrix, 1) + sparse.tril(matrix, -1)


def _scale_to_unit_maximum(matrix: sparse.csr_array) -> None:
    """Divide a matrix in place by its largest entry, so that no sum of its entries overflows."""
    largest = matrix.data.max(initial=0.0)
    if largest > 0:
        matrix.data /= largest


def _share_of_sum(part: Floats, rest: Floats) -> Floats:
    """Return ``part / (part + rest)``, with NaN where both are 0."""
    total = part + rest
    return np.divide(part, total, out=np.full(total.size, np.nan), where=total > 0)
