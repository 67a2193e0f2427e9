"""A sparse matrix as the compiled kernels see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._runtime.arrays import Floats, Ints


class CSR(NamedTuple):
    """Compressed sparse rows, as in SciPy: row i is at ``indptr[i]:indptr[i + 1]``.

    A matrix by columns (CSC) is held as the CSR of its transpose.
    """

    indptr: Ints
    indices: NDArray[np.int32]
    data: Floats

    def unsigned(self) -> "CSR":
        """A view of the same arrays, with unsigned indices.

        numba checks each signed index for being negative, which makes a tight loop over the
        entries two or three times as slow. Do no arithmetic on these indices: mixed with a signed
        integer, a 64-bit one becomes a float.
        """
        return CSR(self.indptr.view(np.uint64), self.indices.view(np.uint32), self.data)


def as_csr(matrix: sparse.csr_array | sparse.csc_array) -> CSR:
    """Return a matrix's arrays, in the one set of types that the kernels are compiled for."""
    indptr = matrix.indptr.astype(np.int64)
    indices = matrix.indices.astype(np.int32, copy=False)
    return CSR(indptr, indices, matrix.data)
