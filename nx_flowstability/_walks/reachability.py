"""Reachability in a directed graph: breadth-first search, strong components and closed classes.

SciPy's ``csgraph`` does the searching. Each function takes the graph as an (n, n) sparse array in
which every stored entry is an edge, whatever its value.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._runtime.arrays import Ints

TRANSIENT = -1  # the label of a node that is in no closed class


def reachable(edges: sparse.csr_array, starts: Ints) -> Ints:
    """Return the nodes, ascending, that a path from any of ``starts`` reaches, and ``starts``."""
    n = edges.shape[0]
    # An extra node n, with an edge to every start, makes it a single search.
    indices = np.r_[edges.indices, starts]
    indptr = np.r_[edges.indptr, indices.size]
    graph = _unweighted_graph(indices, indptr)
    found = csgraph.breadth_first_order(graph, n, return_predecessors=False)
    return np.sort(found[1:]).astype(np.int64)


def strong_components(edges: sparse.csr_array) -> Ints:
    """Return the label of each node's strongly connected component, with shape (n,)."""
    if edges.shape[0] == 0:
        return np.zeros(0, dtype=np.int64)
    graph = _unweighted_graph(edges.indices, edges.indptr)
    _, component = csgraph.connected_components(graph, connection="strong")
    return component.astype(np.int64)


def closed_classes(edges: sparse.csr_array) -> Ints:
    """Return each node's closed class, counted from 0, or ``TRANSIENT``, with shape (n,).

    A closed (or recurrent) class is a strongly connected component that no edge leaves.
    """
    component = strong_components(edges)
    source_component = np.repeat(component, np.diff(edges.indptr))
    is_leaving = source_component != component[edges.indices]

    is_closed = np.ones(component.max() + 1, dtype=bool)
    is_closed[source_component[is_leaving]] = False
    class_of_component = np.where(is_closed, np.cumsum(is_closed) - 1, TRANSIENT)
    return class_of_component[component]


def _unweighted_graph(indices: np.ndarray, indptr: np.ndarray) -> sparse.csr_array:
    """Return the square CSR array with these entries set to 1, indexed in int32 for ``csgraph``."""
    n = indptr.size - 1
    arrays = (np.ones(indices.size), indices.astype(np.int32), indptr.astype(np.int32))
    return sparse.csr_array(arrays, shape=(n, n))
