"""A covariance held as sparse and low-rank factors, for graphs too large for an array."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .base import Covariance


@dataclass(frozen=True, eq=False)
class FactoredCovariance(Covariance):
    """``S = B + X·diag(x_signs)·Xᵀ + U·diag(u_signs)·Uᵀ``.

    ``B`` is sparse and symmetric, ``X`` is sparse, and ``U`` is dense with a few columns.
    ``X·Xᵀ`` is never formed for many nodes: one hub would fill it. Off its diagonal ``B`` is
    never negative, and is 0 unless ``X`` is empty.
    """

    B: sparse.csr_array
    X: sparse.csr_array
    x_signs: Floats
    U: Floats
    u_signs: Floats
    p0: Floats
    scale: float

    @property
    def entries(self) -> int:
        """The numbers held."""
        return self.B.nnz + self.X.nnz + self.U.size

    @property
    def products(self) -> float:
        """The multiplications in ``X·Xᵀ``."""
        return float((np.bincount(self.X.indices).astype(float) ** 2).sum())

    @cached_property
    def pairs(self) -> CSR:
        """``B`` for the kernels."""
        return as_csr(self.B)

    @cached_property
    def rows(self) -> CSR:
        """``X`` by rows, for the kernels."""
        return as_csr(self.X)

    @cached_property
    def columns(self) -> CSR:
        """``X`` by columns, for the kernels."""
        return as_csr(self.X.tocsc())

    def diagonal(self) -> Floats:
        """``S[i, i]`` for each i."""
        return self.B.diagonal() + _squared(self.X) @ self.x_signs + self.U**2 @ self.u_signs

    def quality(self, labels: Ints) -> float:
        G, B = indicator_matrix(labels), self.B
        inside = B.data[np.repeat(labels, np.diff(B.indptr)) == labels[B.indices]].sum()
        X, U = G @ self.X, G @ self.U
        return float(inside + X.data**2 @ self.x_signs[X.indices] + (U**2 @ self.u_signs).sum())

    def aggregate(self, labels: Ints) -> "FactoredCovariance":
        G = indicator_matrix(labels)
        B, X, signs = G @ self.B @ G.T, G @ self.X, self.x_signs
        # A column within one group is only a term of that group's diagonal entry.
        shared = np.bincount(X.indices, minlength=X.shape[1]) > 1
        if shared.sum() < 0.9 * shared.size:
            B = B + sparse.diags_array(_squared(X) @ (signs * ~shared))
            X, signs = X[:, shared], signs[shared]
        return replace(self, B=B.tocsr(), X=X, x_signs=signs, U=G @ self.U, p0=G @ self.p0)

    def toarray(self) -> Floats:
        S = (self.U * self.u_signs) @ self.U.T + self.B.toarray()
        if self.X.nnz:
            _add_gram(S, self.columns, self.x_signs)
        return (S + S.T) / 2


def signed_columns(basis: Floats, core: Floats, p0: Floats) -> tuple[Floats, Floats]:
    """The fewest ``U`` and signs with ``U·diag(signs)·Uᵀ = P0·basis·core·basisᵀ·P0``."""
    root = np.sqrt(p0)[:, None]
    R = np.linalg.qr(root * basis, mode="r")
    # Orthonormal combinations of the basis, found from R alone so that light rows stay accurate.
    _, lengths, turn = np.linalg.svd(R, full_matrices=False)
    real = lengths > 1e-14 * lengths.max()
    lengths, turn = lengths[real], turn[real]
    values, vectors = np.linalg.eigh((lengths[:, None] * turn) @ core @ (turn.T * lengths))
    kept = np.abs(values) > 1e-15 * np.abs(values).max(initial=0.0)
    mix = (turn.T / lengths) @ vectors[:, kept] * np.sqrt(np.abs(values[kept]))
    return np.ascontiguousarray(p0[:, None] * (basis @ mix)), np.sign(values[kept])


def _squared(X: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array((X.data**2, X.indices, X.indptr), shape=X.shape)


def _add_gram(S: Floats, columns: CSR, signs: Floats) -> None:
    """Add ``X·diag(signs)·Xᵀ``: full columns through BLAS, the others pair by pair."""
    indptr, indices, data = columns
    X = sparse.csc_array((data, indices, indptr), shape=(len(S), signs.size))
    full = np.diff(indptr) > max(len(S) / 5, 16)
    _add_outer_products(S, columns, signs * ~full)
    for sign in (1.0, -1.0):
        chosen = np.flatnonzero(full & (signs == sign))
        for start in range(0, chosen.size, 1024):
            block = X[:, chosen[start : start + 1024]].toarray()
            S += sign * (block @ block.T)


@kernel
def _add_outer_products(S: Floats, columns: CSR, signs: Floats) -> None:
    indptr, indices, data = columns
    for k in range(signs.size):
        if signs[k] != 0:
            for e in range(indptr[k], indptr[k + 1]):
                row, value = S[indices[e]], signs[k] * data[e]
                for f in range(indptr[k], indptr[k + 1]):
                    row[indices[f]] += value * data[f]
