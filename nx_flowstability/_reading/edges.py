"""What every format is read into."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .problems import BadFile, shown


@dataclass(frozen=True)
class Edges:
    """Named nodes, their summed weights and their attributes."""

    names: list[str]
    adjacency: sparse.csr_array
    rows: int  # edges as the file lists them, repeats included
    attributes: dict[str, dict[str, Any]] = field(default_factory=dict)
    weight: str | None = None  # the attribute that a graph format's weights came from


def add_up(
    names: list[str], sources: ArrayLike, targets: ArrayLike, weights: ArrayLike | None
) -> sparse.csr_array:
    """The adjacency matrix, in which repeated edges add up; without weights, each counts 1.

    One vectorised sort of packed integers is much quicker than SciPy's sort of each row.
    """
    size = len(names)
    bits = size.bit_length()
    keys: np.ndarray = np.asarray(sources).astype(np.int32 if 2 * bits < 32 else np.int64)
    keys <<= bits
    keys |= np.asarray(targets, dtype=np.int32)
    if weights is None:
        keys.sort()
        data = np.ones(len(keys))
    else:
        keys, order = _sort_with_order(keys, 2 * bits)
        data = np.asarray(weights, dtype=float).take(order)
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
