"""Which nodes lead to which."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._runtime.arrays import Ints


def reachable(edges: sparse.csr_array, starts: Ints) -> Ints:
    """The nodes, ascending, that a path from any of ``starts`` reaches, ``starts`` included."""
    n = edges.shape[0]
    # One more node, with an edge to every start, makes it a single search.
    indices = np.r_[edges.indices, starts].astype(np.int32)
    indptr = np.r_[edges.indptr, indices.size].astype(np.int32)
    rooted = sparse.csr_array((np.ones(indices.size), indices, indptr), shape=(n + 1, n + 1))
    found = csgraph.breadth_first_order(rooted, n, return_predecessors=False)
    return np.sort(found[1:]).astype(np.int64)


def strong_components(edges: sparse.csr_array) -> Ints:
    """Each node's strongly connected component."""
    if edges.shape[0] == 0:
        return np.zeros(0, dtype=np.int64)
    indices, indptr = edges.indices.astype(np.int32), edges.indptr.astype(np.int32)
    pattern = sparse.csr_array((np.ones(indices.size), indices, indptr), shape=edges.shape)
    return csgraph.connected_components(pattern, connection="strong")[1].astype(np.int64)


def closed_classes(edges: sparse.csr_array) -> Ints:
    """Number the strong components that no edge leaves; other nodes get −1."""
    component = strong_components(edges)
    sources = np.repeat(component, np.diff(edges.indptr))
    is_closed = np.ones(component.max() + 1, dtype=bool)
    is_closed[sources[sources != component[edges.indices]]] = False
    return np.where(is_closed, np.cumsum(is_closed) - 1, -1)[component]
