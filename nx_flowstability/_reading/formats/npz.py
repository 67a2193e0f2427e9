"""An adjacency matrix in NumPy's npy or npz format.

Specification: the documentation of ``numpy.lib.format`` and, for a sparse matrix, that of
``scipy.sparse.save_npz``. Pickled arrays are never loaded.
"""

import io
from typing import Any

import numpy as np
from scipy import sparse

from ..._network.quoting import quote_all
from ..limits import check_declared_count
from ..messages import BadFile
from ..parsed_graph import ParsedGraph, graph_from_matrix, numeric_names
from ..read_options import ReadOptions

# Graph-learning collections keep a CSR matrix under such a prefix, beside the nodes' features.
_CSR_PREFIXES = ("adj_", "adj_matrix.")


def read(raw: bytes, options: ReadOptions) -> ParsedGraph:
    """Parse an npy or npz file. Nodes are numbered from 0."""
    try:
        matrix = _load_matrix(raw)
    except MemoryError:  # NumPy reserves an array's memory, untouched, before it reads the data
        raise BadFile("an array declares a size past the limit of memory") from None
    if len(matrix.shape) != 2:
        raise BadFile(f"an array of shape {matrix.shape} is no adjacency matrix")

    # The file may be compressed, so the size of its data counts too.
    content_bytes = max(len(raw), 2 * matrix.data.nbytes)
    check_declared_count(max(matrix.shape), "nodes", content_bytes)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    n_rows, n_columns = matrix.shape
    return graph_from_matrix(matrix, numeric_names(n_rows), numeric_names(n_columns), options)


def _load_matrix(raw: bytes) -> Any:
    """The file's one dense or sparse array."""
    arrays = np.load(io.BytesIO(raw), allow_pickle=False)
    if isinstance(arrays, np.ndarray):
        return arrays

    for prefix in _CSR_PREFIXES:
        if prefix + "indptr" in arrays.files:
            csr_parts = tuple(arrays[prefix + part] for part in ("data", "indices", "indptr"))
            return sparse.csr_array(csr_parts, shape=tuple(arrays[prefix + "shape"]))
    if len(arrays.files) == 1:
        return arrays[arrays.files[0]]
    if len(arrays.files) > 1 and "format" not in arrays.files:
        raise BadFile(f"there must be one matrix, not the arrays {quote_all(arrays.files)}")
    return sparse.load_npz(io.BytesIO(raw))
