"""What every format is read into."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._network.convert_matrix import checked_adjacency, two_mode_names
from .problems import BadFile, shown
from .read_options import ReadOptions

Attributes = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Edges:
    """Named nodes, their summed weights and their attributes."""

    names: list[str]
    adjacency: sparse.csr_array
    rows: int  # edges as the file lists them, repeats included
    undirected: bool  # whether any were counted both ways
    columns: dict[str, Any]  # where each role came from
    attributes: Attributes


def summed_edges(
    names: list[str], ends: np.ndarray, weights: np.ndarray | None, mutual: ArrayLike, **more: Any
) -> Edges:
    """Add up rows of (source, target). A mutual edge counts both ways, and a self-loop once."""
    rows, undirected = len(ends), bool(np.any(mutual))
    if undirected:
        back = np.logical_and(mutual, ends[:, 0] != ends[:, 1])
        ends = np.r_[ends, ends[back, ::-1]]
        weights = None if weights is None else np.r_[weights, weights[back]]
    n = len(names)
    if weights is None:  # bare numbers sort far quicker than those that carry a weight
        pairs = np.sort(ends[:, 0].astype(np.int32 if n * n < 2**31 else np.int64) * n + ends[:, 1])
        starts = np.searchsorted(pairs, np.arange(n + 1, dtype=pairs.dtype) * n).astype(np.int32)
        targets = (pairs % max(n, 1)).astype(np.int32, copy=False)
        matrix = sparse.csr_array((np.ones(pairs.size), targets, starts), shape=(n, n))
    else:  # by way of the columns, each row comes out sorted
        matrix = sparse.coo_array((weights, ends.T), shape=(n, n))
        matrix.has_canonical_format = True
        matrix = matrix.tocsc().tocsr()
    matrix.sum_duplicates()
    if matrix.nnz and matrix.data.max() == np.inf:
        target = names[matrix.indices[matrix.data.argmax()]]
        raise BadFile(f"repeated edges into {shown(target)} add up to an infinite weight")
    return Edges(names, matrix, rows, undirected, **more)


def made_symmetric(edges: Edges) -> Edges:
    """Each edge both ways, unless the file has listed every one so already."""
    matrix = edges.adjacency
    if (matrix != matrix.T).nnz:
        matrix = sparse.csr_array(matrix + sparse.triu(matrix, 1).T + sparse.tril(matrix, -1).T)
    return replace(edges, adjacency=matrix, undirected=True)


def kept_apart(names: list[str], ends: np.ndarray) -> tuple[list[str], np.ndarray, Attributes]:
    """The names and ends of a two-mode network, and each node's kind."""
    is_source, is_target = (np.bincount(side, minlength=len(names)) > 0 for side in ends.T)
    if (is_source & is_target).any():
        sides = np.flatnonzero(is_source | ~is_target), np.flatnonzero(is_target)
        names = two_mode_names(*([names[node] for node in side] for side in sides))
        ends = np.column_stack(list(map(np.searchsorted, sides, ends.T))) + np.r_[0, len(sides[0])]
        is_target = np.arange(len(names)) >= len(sides[0])
    return names, ends, _kinds(names, is_target)


def matrix_edges(matrix: Any, rows: list[str], columns: list[str], options: ReadOptions) -> Edges:
    """The edges of a matrix, dense or sparse, whose rows are the sources."""
    is_two_mode = options.two_mode or rows != columns
    names = two_mode_names(rows, columns) if is_two_mode else rows
    adjacency = checked_adjacency(matrix, tuple(names))
    if options.weight is False:
        adjacency.data[:] = 1
    roles = {} if options.weight is False else {"weight": "the entries"}
    kinds = _kinds(names, np.arange(len(names)) >= len(rows)) if is_two_mode else {}
    edges = Edges(names, adjacency, adjacency.nnz, False, roles, kinds)
    return made_symmetric(edges) if options.undirected else edges


def numbered(count: int, first: int = 0) -> list[str]:
    return [str(node) for node in range(first, first + count)]


def _kinds(names: list[str], is_second: np.ndarray) -> Attributes:
    return {name: {"bipartite": int(kind)} for name, kind in zip(names, is_second, strict=True)}
