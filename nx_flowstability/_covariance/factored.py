"""A covariance in sparse plus low-rank form, for networks too large for an n × n array.

The form is ours. Every method but the exact one uses it::

    S = B + X·diag(x_signs)·Xᵀ + U·diag(u_signs)·Uᵀ

``B`` and ``X`` are sparse, and come from the links. ``U`` has a few dense columns, for
teleportation and the null term ``−p0ᵀ·p0``. ``X·Xᵀ`` is never formed for many nodes, since one
hub would make it dense.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._partitions.graph_kernels import aggregate_matrix
from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .._walks.walk import Walk
from .base import Covariance
from .registry import MemoryEstimate

# Dropping columns copies X, so aggregation does so only if fewer than this fraction remain.
_MAX_REMAINING_COLUMNS = 0.9
# Singular values and eigenvalues below these fractions of the largest are rounding error.
_SINGULAR_VALUE_TOLERANCE = 1e-14
_EIGENVALUE_TOLERANCE = 1e-15
_DENSE_BLOCK_COLUMNS = 1024  # of X that are made dense at once, which bounds the memory

# Rough sizes, for the memory estimate.
_BYTES_PER_LINK = 40  # of a prepared walk: its transpose and alias tables, or its limit's chain
_BYTES_PER_ENTRY = 100  # of X: by rows, by columns, in the column sums, and in an aggregated copy
_OVERHEAD_ENTRIES_PER_NODE = 8  # a node's dense columns and bookkeeping, counted as entries of X


@dataclass(frozen=True, eq=False)
class FactoredCovariance(Covariance):
    """``S = B + X·diag(x_signs)·Xᵀ + U·diag(u_signs)·Uᵀ``.

    Attributes
    ----------
    B : sparse array of shape (n, n)
        Symmetric. Off its diagonal it is never negative, and is 0 unless ``X`` has no columns.
    X : sparse array of shape (n, m)
    x_signs : array of shape (m,)
        Each is 1 or −1.
    U : array of shape (n, r)
        Dense, with a small r.
    u_signs : array of shape (r,)
        Each is 1 or −1.
    p0, scale
        As in :class:`Covariance`.
    """

    B: sparse.csr_array
    X: sparse.csr_array
    x_signs: Floats
    U: Floats
    u_signs: Floats
    p0: Floats
    scale: float

    @property
    def n_entries(self) -> int:
        """The number of values stored in ``B``, ``X`` and ``U``."""
        return self.B.nnz + self.X.nnz + self.U.size

    @property
    def n_gram_products(self) -> float:
        """The number of multiplications that forming ``X·Xᵀ`` would take."""
        column_sizes = np.bincount(self.X.indices).astype(float)
        return float((column_sizes**2).sum())

    @cached_property
    def B_csr(self) -> CSR:
        """``B``, in the form that kernels take."""
        return as_csr(self.B)

    @cached_property
    def X_csr(self) -> CSR:
        """``X``, in the form that kernels take."""
        return as_csr(self.X)

    @cached_property
    def X_transposed_csr(self) -> CSR:
        """``Xᵀ``, in the form that kernels take."""
        return as_csr(self.X.tocsc())

    def diagonal(self) -> Floats:
        """``S[i, i]``, of shape (n,)."""
        from_X = _square_entries(self.X) @ self.x_signs
        from_U = self.U**2 @ self.u_signs
        return self.B.diagonal() + from_X + from_U

    def quality(self, labels: Ints) -> float:
        B = self.B
        is_internal = np.repeat(labels, np.diff(B.indptr)) == labels[B.indices]
        from_B = B.data[is_internal].sum()

        # A column x adds the square of its sum over each community.
        indicator = indicator_matrix(labels)
        X_sums = indicator @ self.X
        U_sums = indicator @ self.U
        from_X = X_sums.data**2 @ self.x_signs[X_sums.indices]
        from_U = (U_sums**2 @ self.u_signs).sum()
        return float(from_B + from_X + from_U)

    def aggregate(self, labels: Ints) -> "FactoredCovariance":
        indicator = indicator_matrix(labels)
        if (labels >= 0).all():
            B = aggregate_matrix(self.B, labels)
        else:
            B = indicator @ self.B @ indicator.T
        X = indicator @ self.X
        x_signs = self.x_signs

        # A column with entries in only one group adds only to the diagonal, and can move into B.
        spans_groups = np.bincount(X.indices, minlength=X.shape[1]) > 1
        if spans_groups.sum() < _MAX_REMAINING_COLUMNS * spans_groups.size:
            moved_signs = np.where(spans_groups, 0.0, x_signs)
            B = B + sparse.diags_array(_square_entries(X) @ moved_signs)
            X = X[:, spans_groups]
            x_signs = x_signs[spans_groups]
        return replace(
            self, B=B.tocsr(), X=X, x_signs=x_signs, U=indicator @ self.U, p0=indicator @ self.p0
        )

    def toarray(self) -> Floats:
        S = (self.U * self.u_signs) @ self.U.T + self.B.toarray()
        if self.X.nnz:
            _add_gram_matrix(S, self.X_transposed_csr, self.x_signs)
        return (S + S.T) / 2


def estimate_factored_memory(walks: Sequence[Walk], entries_per_node: float) -> MemoryEstimate:
    """The memory of a method that stores an entry for each link, and so many more for each node."""
    n = max(walk.n for walk in walks)
    n_links = max(walk.links.nnz for walk in walks)
    n_entries = n_links + n * (min(entries_per_node, n) + _OVERHEAD_ENTRIES_PER_NODE)
    return MemoryEstimate(
        shared_bytes=len(walks) * _BYTES_PER_LINK * n_links,
        task_bytes=_BYTES_PER_ENTRY * n_entries,
        advice="Give it fewer times or more memory",
    )


def factorise_low_rank(basis: Floats, core: Floats, p0: Floats) -> tuple[Floats, Floats]:
    """Write ``P0·basis·core·basisᵀ·P0`` as ``U·diag(signs)·Uᵀ``, with the fewest columns.

    Parameters
    ----------
    basis : array of shape (n, m)
        A few columns, which may be linearly dependent.
    core : array of shape (m, m)
        Symmetric, and possibly indefinite.
    p0 : array of shape (n,)

    Returns
    -------
    U : array of shape (n, r), with r ≤ m
    signs : array of shape (r,)
    """
    # Find combinations of the basis that are orthonormal under the weights p0. They come from the
    # R of a QR decomposition. Its Q is not used, as it is inaccurate in rows with a tiny p0.
    R = np.linalg.qr(np.sqrt(p0)[:, None] * basis, mode="r")
    _, singular_values, Vt = np.linalg.svd(R, full_matrices=False)
    is_independent = singular_values > _SINGULAR_VALUE_TOLERANCE * singular_values.max()
    singular_values = singular_values[is_independent]
    Vt = Vt[is_independent]

    # Diagonalise the core in those coordinates.
    orthonormal_core = (singular_values[:, None] * Vt) @ core @ (Vt.T * singular_values)
    eigenvalues, eigenvectors = np.linalg.eigh(orthonormal_core)
    magnitudes = np.abs(eigenvalues)
    is_nonzero = magnitudes > _EIGENVALUE_TOLERANCE * magnitudes.max(initial=0.0)

    # Each eigenvector, scaled by the root of its eigenvalue's magnitude, gives a column of U.
    coefficients = (Vt.T / singular_values) @ eigenvectors[:, is_nonzero]
    coefficients = coefficients * np.sqrt(magnitudes[is_nonzero])
    U = np.ascontiguousarray(p0[:, None] * (basis @ coefficients))
    return U, np.sign(eigenvalues[is_nonzero])


def _square_entries(X: sparse.csr_array) -> sparse.csr_array:
    """The matrix of ``X[i, j]²``, which shares its index arrays with ``X``."""
    return sparse.csr_array((X.data**2, X.indices, X.indptr), shape=X.shape)


def _add_gram_matrix(S: Floats, X_transposed: CSR, signs: Floats) -> None:
    """Add ``X·diag(signs)·Xᵀ`` to ``S``, of shape (n, n), in place."""
    n = len(S)
    indptr, indices, data = X_transposed
    X = sparse.csc_array((data, indices, indptr), shape=(n, signs.size))

    # Sparse columns are added entry by entry, at a cost of their size squared.
    is_dense = np.diff(indptr) > max(n / 5, 16)
    _add_outer_products(S, X_transposed, np.where(is_dense, 0.0, signs))

    # The others are quicker through BLAS, although it also multiplies their zeros.
    for sign in (1.0, -1.0):
        dense_columns = np.flatnonzero(is_dense & (signs == sign))
        for start in range(0, dense_columns.size, _DENSE_BLOCK_COLUMNS):
            block = X[:, dense_columns[start : start + _DENSE_BLOCK_COLUMNS]].toarray()
            S += sign * (block @ block.T)


@kernel
def _add_outer_products(S: Floats, X_transposed: CSR, signs: Floats) -> None:
    """Add ``sign·x·xᵀ`` to ``S`` for each column x of ``X`` whose sign is not 0."""
    indptr, indices, data = X_transposed
    for column in range(signs.size):
        if signs[column] != 0:
            for first in range(indptr[column], indptr[column + 1]):
                row = S[indices[first]]
                value = signs[column] * data[first]
                for second in range(indptr[column], indptr[column + 1]):
                    row[indices[second]] += value * data[second]
