"""Where each community lies in the flow between communities."""

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, Labels

_UPSTREAM, _DOWNSTREAM = 0.2, 0.8  # bounds on the in-balance, themselves included
_ROUNDING = 1e-12


def flows_between(adjacency: sparse.csr_array, labels: Ints | Labels) -> sparse.csr_array:
    """The weight from each community to each, and within each on the diagonal."""
    G = indicator_matrix(labels.astype(np.int64))
    return (G @ adjacency @ G.T.tocsr()).tocsr().sorted_indices()


def without_loops(weights: sparse.csr_array) -> sparse.csr_array:
    """The other weights, as shares of the largest, so that no sum of them overflows."""
    others = sparse.csr_array(sparse.triu(weights, 1) + sparse.tril(weights, -1))
    others.data /= others.data.max(initial=0.0) or 1.0
    others.eliminate_zeros()
    return others


def roles(adjacency: sparse.csr_array, labels: Ints | Labels) -> pd.DataFrame:
    """A row for each community, with its size, in-balance, retention and role."""
    shares = adjacency.copy()
    shares.data /= shares.data.max(initial=0.0) or 1.0  # so that no sum can overflow
    flows = flows_between(shares, labels)
    within, crossing = flows.diagonal(), sparse.triu(flows, 1) + sparse.tril(flows, -1)
    entering, leaving = crossing.sum(axis=0), crossing.sum(axis=1)
    balance = _share(entering, leaving)
    role = np.select(
        [np.isnan(balance), balance <= _UPSTREAM + _ROUNDING, balance >= _DOWNSTREAM - _ROUNDING],
        ["isolated", "upstream", "downstream"],
        "core",
    )
    columns = {
        "size": np.bincount(labels),
        "in_balance": balance,
        "retention": _share(within, leaving),
        "role": role,
    }
    return pd.DataFrame(columns, pd.RangeIndex(within.size, name="community"))


def community_graph(adjacency: sparse.csr_array, labels: Labels) -> nx.DiGraph:
    """The communities as nodes, with their rows of :func:`roles` as attributes."""
    graph = nx.from_scipy_sparse_array(flows_between(adjacency, labels), create_using=nx.DiGraph)
    nx.set_node_attributes(graph, roles(adjacency, labels).to_dict("index"))
    return graph


def _share(part: Floats, rest: Floats) -> Floats:
    whole = part + rest
    return np.divide(part, whole, out=np.full(whole.size, np.nan), where=whole > 0)
