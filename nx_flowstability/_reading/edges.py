"""What every format is read into."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .options import Options
from .problems import BadFile, shown


@dataclass(frozen=True)
class Edges:
    """Named nodes, their summed weights and their attributes."""

    names: list[str]
    adjacency: sparse.csr_array
    rows: int  # edges as the file lists them, repeats included
    undirected: bool  # whether any were counted both ways
    columns: dict[str, str | int] = field(default_factory=dict)  # where each role came from
    attributes: dict[str, dict[str, Any]] = field(default_factory=dict)


def summed_edges(
    names: list[str], ends: np.ndarray, weights: np.ndarray | None, mutual: ArrayLike, **more: Any
) -> Edges:
    """Add up rows of (source, target). A mutual edge counts both ways, and a self-loop once."""
    rows, undirected = len(ends), bool(np.any(mutual))
    if undirected:
        back = np.logical_and(mutual, ends[:, 0] != ends[:, 1])
        ends = np.concatenate([ends, ends[back, ::-1]])
        weights = None if weights is None else np.concatenate([weights, weights[back]])
    return Edges(names, _add_up(names, ends[:, 0], ends[:, 1], weights), rows, undirected, **more)


def made_symmetric(edges: Edges) -> Edges:
    """Each edge both ways, unless the file has listed every one so already."""
    matrix = edges.adjacency
    if (matrix != matrix.T).nnz:
        matrix = sparse.csr_array(matrix + sparse.triu(matrix, 1).T + sparse.tril(matrix, -1).T)
    return replace(edges, adjacency=matrix, undirected=True)


def matrix_edges(matrix: Any, names: list[str], options: Options) -> Edges:
    """The edges of a square matrix, dense or sparse, whose rows are the sources."""
    if matrix.dtype.kind not in "biuf":
        raise BadFile(f"the matrix must hold real numbers, not {matrix.dtype}")
    entries = sparse.coo_array(matrix.astype(float))
    entries.eliminate_zeros()
    ends, weights = np.stack([entries.row, entries.col], axis=1), entries.data
    for at in np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))[:1]:
        source, target = (shown(names[node]) for node in ends[at])
        cause = f"the weight {shown(weights[at])} must be finite and not negative"
        raise BadFile(f"edge {source} to {target}: {cause}")
    if options.weight is False:
        edges = summed_edges(names, ends, None, False)
    else:
        edges = summed_edges(names, ends, weights, False, columns={"weight": "the entries"})
    return made_symmetric(edges) if options.undirected else edges


def two_mode(evidence: str) -> BadFile:
    """The refusal of a file whose sources and targets are counted apart."""
    return BadFile(
        f"{evidence}, so this is a two-mode (bipartite) network, with two kinds of node. "
        "List its edges, with names that differ between the kinds"
    )


def _add_up(
    names: list[str], sources: np.ndarray, targets: np.ndarray, weights: np.ndarray | None
) -> sparse.csr_array:
    """The adjacency matrix, in which repeated edges add up; without weights, each counts 1.

    One vectorised sort of packed integers is much quicker than SciPy's sort of each row.
    """
    size = len(names)
    bits = size.bit_length()
    keys: np.ndarray = sources.astype(np.int32 if 2 * bits < 32 else np.int64)
    keys <<= bits
    keys |= targets
    if weights is None:
        keys.sort()
        data = np.ones(len(keys))
    else:
        keys, order = _sort_with_order(keys, 2 * bits)
        data = weights.take(order)
    index = np.int32 if len(keys) < 2**31 else np.int64
    starts = np.searchsorted(keys, np.arange(size + 1, dtype=keys.dtype) << bits).astype(index)
    keys &= (1 << bits) - 1
    matrix = sparse.csr_array((data, keys.astype(index, copy=False), starts), shape=(size, size))
    matrix.has_sorted_indices = True
    matrix.sum_duplicates()
    if weights is not None and matrix.nnz and matrix.data.max() == np.inf:
        target = names[matrix.indices[matrix.data.argmax()]]
        raise BadFile(f"repeated edges into {shown(target)} add up to an infinite weight")
    return matrix


def _sort_with_order(keys: np.ndarray, key_bits: int) -> tuple[np.ndarray, np.ndarray]:
    row_bits = len(keys).bit_length()
    if key_bits + row_bits > 63:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    packed = np.left_shift(keys, row_bits, dtype=np.int64)
    packed |= np.arange(len(keys), dtype=np.min_scalar_type(-len(keys)))
    packed.sort()
    np.right_shift(packed, row_bits, out=keys, casting="unsafe")
    packed &= (1 << row_bits) - 1
    return keys, packed
