"""A sparse matrix as the compiled kernels see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._runtime.arrays import Floats, Ints


class Compressed(NamedTuple):
    """Row (or column) i has the ``indices`` and ``values`` from ``starts[i]`` to the next start."""

    starts: Ints
    indices: NDArray[np.int32]
    values: Floats


def compressed(matrix: sparse.csr_array | sparse.csc_array) -> Compressed:
    """A matrix's arrays, in the one set of types that the kernels are compiled for."""
    indices = matrix.indices.astype(np.int32, copy=False)
    return Compressed(matrix.indptr.astype(np.int64), indices, matrix.data)
