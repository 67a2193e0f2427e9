"""The graph that every format is parsed into, and how to build it from edges or a matrix."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._network.convert_matrix import checked_adjacency, two_mode_names
from .._network.quoting import quote
from .messages import BadFile
from .read_options import ReadOptions

NodeAttributes = dict[str, dict[str, Any]]  # by the node's name


@dataclass(frozen=True)
class ParsedGraph:
    """A file's network, with what the summary for the user needs to know of its origin.

    Attributes
    ----------
    names : list of str, length n
        The nodes.
    adjacency : csr_array, shape (n, n)
        Entry (i, j) is the total weight from node i to node j.
    n_rows : int
        The number of edges as the file lists them, repeats included.
    has_undirected_edges, has_directed_edges : bool
        Whether any edge was counted both ways, and whether any was counted one way.
    role_origins : dict
        The column or attribute that each role, such as "weight", was read from.
    node_attributes : dict
        The attributes of those nodes that have any.
    """

    names: list[str]
    adjacency: sparse.csr_array
    n_rows: int
    has_undirected_edges: bool
    has_directed_edges: bool
    role_origins: dict[str, Any]
    node_attributes: NodeAttributes


def graph_from_edges(
    names: list[str],
    endpoints: np.ndarray,
    weights: np.ndarray | None,
    is_undirected: ArrayLike,
    role_origins: dict[str, Any],
    node_attributes: NodeAttributes,
) -> ParsedGraph:
    """Build a graph from a list of m edges. Repeated edges add up.

    Parameters
    ----------
    names : list of str
    endpoints : ndarray of int, shape (m, 2)
        Each edge's source and target, as indices into ``names``.
    weights : ndarray of shape (m,), or None
        None gives each edge a weight of 1.
    is_undirected : bool, or array-like of shape (m,)
        An undirected edge counts both ways, unless it is a self-loop.
    role_origins, node_attributes
        As in ``ParsedGraph``.
    """
    n_rows = len(endpoints)
    has_undirected_edges = bool(np.any(is_undirected))
    has_directed_edges = not np.all(is_undirected)
    if has_undirected_edges:
        needs_reverse = np.logical_and(is_undirected, endpoints[:, 0] != endpoints[:, 1])
        endpoints = np.concatenate([endpoints, endpoints[needs_reverse, ::-1]])
        if weights is not None:
            weights = np.concatenate([weights, weights[needs_reverse]])

    if weights is None:
        adjacency = _unweighted_csr(endpoints, len(names))
    else:
        adjacency = _weighted_csr(endpoints, weights, len(names))
    adjacency.sum_duplicates()

    if adjacency.nnz and adjacency.data.max() == np.inf:
        target = names[adjacency.indices[adjacency.data.argmax()]]
        raise BadFile(f"repeated edges into {quote(target)} add up to an infinite weight")
    return ParsedGraph(
        names,
        adjacency,
        n_rows,
        has_undirected_edges,
        has_directed_edges,
        role_origins,
        node_attributes,
    )


def _unweighted_csr(endpoints: np.ndarray, n: int) -> sparse.csr_array:
    """An (n, n) matrix with an entry of 1 for each edge, sorted, with repeats not yet summed."""
    # Each edge becomes the key source * n + target. Plain integers sort far faster than
    # entries that carry a weight along.
    key_type = np.int32 if n * n < 2**31 else np.int64
    keys = np.sort(endpoints[:, 0].astype(key_type) * n + endpoints[:, 1])
    first_key_of_row = np.arange(n + 1, dtype=keys.dtype) * n
    indptr = np.searchsorted(keys, first_key_of_row).astype(np.int32)
    indices = (keys % max(n, 1)).astype(np.int32, copy=False)
    return sparse.csr_array((np.ones(keys.size), indices, indptr), shape=(n, n))


def _weighted_csr(endpoints: np.ndarray, weights: np.ndarray, n: int) -> sparse.csr_array:
    """An (n, n) matrix with an entry for each edge, sorted, with repeats not yet summed."""
    entries = sparse.coo_array((weights, endpoints.T), shape=(n, n))
    # The flag stops SciPy from sorting. Going by way of CSC sorts each row in linear time.
    entries.has_canonical_format = True
    return entries.tocsc().tocsr()


def graph_from_matrix(
    matrix: Any, row_names: list[str], column_names: list[str], options: ReadOptions
) -> ParsedGraph:
    """Build a graph from a dense or sparse matrix, whose rows are the sources.

    If the rows and the columns have different names, the network is two-mode (bipartite).
    """
    is_two_mode = options.two_mode or row_names != column_names
    names = two_mode_names(row_names, column_names) if is_two_mode else row_names
    adjacency = checked_adjacency(matrix, tuple(names))

    role_origins = {}
    if options.weight is False:
        adjacency.data[:] = 1
    else:
        role_origins["weight"] = "the entries"

    node_attributes = {}
    if is_two_mode:
        is_column = np.arange(len(names)) >= len(row_names)
        node_attributes = _bipartite_attributes(names, is_column)

    graph = ParsedGraph(
        names,
        adjacency,
        n_rows=adjacency.nnz,
        has_undirected_edges=False,
        has_directed_edges=True,
        role_origins=role_origins,
        node_attributes=node_attributes,
    )
    return symmetrize(graph) if options.undirected else graph


def symmetrize(graph: ParsedGraph) -> ParsedGraph:
    """Count each edge both ways, unless the file has listed every edge both ways already."""
    adjacency = graph.adjacency
    if (adjacency != adjacency.T).nnz:
        # The diagonal is left out of the transpose, so that a self-loop counts once.
        adjacency = sparse.csr_array(
            adjacency + sparse.triu(adjacency, 1).T + sparse.tril(adjacency, -1).T
        )
    return replace(graph, adjacency=adjacency, has_undirected_edges=True, has_directed_edges=False)


def split_into_two_modes(
    names: list[str], endpoints: np.ndarray
) -> tuple[list[str], np.ndarray, NodeAttributes]:
    """Treat the sources and the targets of the (m, 2) ``endpoints`` as two kinds of node.

    A name that is both a source and a target becomes two nodes. Returns the new names, the new
    endpoints, and each node's ``bipartite`` attribute.
    """
    is_source = np.bincount(endpoints[:, 0], minlength=len(names)) > 0
    is_target = np.bincount(endpoints[:, 1], minlength=len(names)) > 0
    if (is_source & is_target).any():
        # Renumber the nodes: first the sources and the isolated nodes, and then the targets.
        first_mode = np.flatnonzero(is_source | ~is_target)
        second_mode = np.flatnonzero(is_target)
        names = two_mode_names(
            [names[node] for node in first_mode], [names[node] for node in second_mode]
        )
        sources = np.searchsorted(first_mode, endpoints[:, 0])
        targets = np.searchsorted(second_mode, endpoints[:, 1]) + len(first_mode)
        endpoints = np.column_stack([sources, targets])
        is_target = np.arange(len(names)) >= len(first_mode)
    return names, endpoints, _bipartite_attributes(names, is_target)


def _bipartite_attributes(names: list[str], is_second_mode: np.ndarray) -> NodeAttributes:
    """Each node's mode, 0 or 1, under the attribute that networkx uses for it."""
    modes = zip(names, is_second_mode, strict=True)
    return {name: {"bipartite": int(mode)} for name, mode in modes}


def numeric_names(count: int, first: int = 0) -> list[str]:
    """Names for nodes that a file only numbers: ``count`` consecutive numbers, as text."""
    return [str(node) for node in range(first, first + count)]
