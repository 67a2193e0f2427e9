"""A matrix from ``scipy.sparse.save_npz``, or from NumPy. Nodes are numbered from 0."""

import io
import math
import zipfile

import numpy as np
from scipy import sparse

from ..edges import Edges, matrix_edges, numbered
from ..limits import check_declared
from ..options import Options
from ..problems import BadFile, listed


def read(raw: bytes, options: Options) -> Edges:
    arrays, size = _arrays(raw)
    # Graph-learning collections keep a CSR matrix under this prefix, beside the nodes' features.
    prefix = next((p for p in ("adj_", "adj_matrix.") if p + "indptr" in arrays), None)
    if prefix is None and "format" not in arrays:
        if len(arrays) != 1:
            raise BadFile(f"there must be one matrix, not the arrays {listed(arrays)}")
        matrix = _array(*arrays.values())
        _check_shape(matrix.shape, size)
    else:
        shape = tuple(_array(arrays[f"{prefix or ''}shape"]).tolist())
        _check_shape(shape, size)
        if prefix is None:
            matrix = sparse.load_npz(io.BytesIO(raw))
        else:
            parts = (_array(arrays[prefix + part]) for part in ("data", "indices", "indptr"))
            matrix = sparse.csr_array(tuple(parts), shape=shape)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # SciPy's routines trust the indices
    return matrix_edges(matrix, numbered(matrix.shape[0]), numbered(matrix.shape[1]), options)


def _arrays(raw: bytes) -> tuple[dict[str, bytes], int]:
    """Each array's bytes by its name, and their total size."""
    if not raw.startswith(b"PK"):
        return {"": raw}, len(raw)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        arrays = {
            item.filename.removesuffix(".npy"): archive.open(item).read(item.file_size + 1)
            for item in archive.infolist()
        }
    for content in arrays.values():
        _check_header(content)
    return arrays, sum(map(len, arrays.values()))


def _check_header(content: bytes) -> None:
    file, npy = io.BytesIO(content), np.lib.format
    read = npy.read_array_header_1_0 if npy.read_magic(file)[0] == 1 else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    if not dtype.hasobject:
        check_declared(math.prod(shape) * dtype.itemsize, "bytes in an array", len(content))


def _array(content: bytes) -> np.ndarray:
    _check_header(content)
    return np.load(io.BytesIO(content), allow_pickle=False)


def _check_shape(shape: tuple[int, ...], size: int) -> None:
    if len(shape) != 2:
        raise BadFile(f"an array of shape {shape} is no adjacency matrix")
    check_declared(max(shape), "nodes", size)
