"""A matrix from ``scipy.sparse.save_npz``, or from NumPy. Nodes are numbered from 0."""

import io
from typing import Any

import numpy as np
from scipy import sparse

from ..edges import Edges, matrix_edges, numbered
from ..limits import check_declared
from ..problems import BadFile, listed
from ..read_options import ReadOptions


def read(raw: bytes, options: ReadOptions) -> Edges:
    try:
        matrix = _matrix(raw)
    except MemoryError:  # NumPy reserves an array's room, untouched, before it looks for the data
        raise BadFile("an array declares a size past the limit of memory") from None
    if len(matrix.shape) != 2:
        raise BadFile(f"an array of shape {matrix.shape} is no adjacency matrix")
    check_declared(max(matrix.shape), "nodes", max(len(raw), 2 * matrix.data.nbytes))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    return matrix_edges(matrix, numbered(matrix.shape[0]), numbered(matrix.shape[1]), options)


def _matrix(raw: bytes) -> Any:
    if isinstance(arrays := np.load(io.BytesIO(raw), allow_pickle=False), np.ndarray):
        return arrays
    # Graph-learning collections keep a CSR matrix under such a prefix, beside the nodes' features.
    if prefix := next((p for p in ("adj_", "adj_matrix.") if p + "indptr" in arrays.files), None):
        *parts, shape = (arrays[prefix + x] for x in ("data", "indices", "indptr", "shape"))
        return sparse.csr_array(tuple(parts), shape=tuple(shape))
    if len(arrays.files) > 1 and "format" not in arrays.files:
        raise BadFile(f"there must be one matrix, not the arrays {listed(arrays.files)}")
    return arrays[arrays.files[0]] if len(arrays.files) == 1 else sparse.load_npz(io.BytesIO(raw))
