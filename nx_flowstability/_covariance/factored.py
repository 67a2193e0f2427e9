"""A covariance held as sparse and low-rank factors, for graphs too large for an array."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.compressed import Compressed, compressed
from .._partitions.labels import indicator
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .base import Covariance


@dataclass(frozen=True, eq=False)
class FactoredCovariance(Covariance):
    """``S = B + X·diag(x_signs)·Xᵀ + U·diag(u_signs)·Uᵀ``.

    ``B`` is sparse and symmetric, ``X`` is sparse, and ``U`` is dense with a few columns.
    ``X·Xᵀ`` is never formed for many nodes: one hub would fill it.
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
    def pairs(self) -> Compressed:
        """``B`` for the kernels."""
        return compressed(self.B)

    @cached_property
    def rows(self) -> Compressed:
        """``X`` by rows, for the kernels."""
        return compressed(self.X)

    @cached_property
    def columns(self) -> Compressed:
        """``X`` by columns, for the kernels."""
        return compressed(self.X.tocsc())

    def diagonal(self) -> Floats:
        return self.B.diagonal() + _squared(self.X) @ self.x_signs + self.U**2 @ self.u_signs

    def quality(self, labels: Ints) -> float:
        low_rank = sum(
            sign * (np.bincount(labels, column) ** 2).sum()
            for sign, column in zip(self.u_signs, self.U.T, strict=True)
        )
        return float(_sum_within(self.pairs, self.columns, self.x_signs, labels) + low_rank)

    def aggregate(self, labels: Ints) -> "FactoredCovariance":
        G = indicator(labels)
        B, X = G @ self.B @ G.T.tocsr(), G @ self.X
        # A column within one group is only a term of that group's diagonal entry.
        shared = np.bincount(X.indices, minlength=X.shape[1]) > 1
        if shared.sum() < 0.9 * shared.size:
            B = B + sparse.diags_array(_squared(X) @ (self.x_signs * ~shared))
            X, signs = X[:, shared], self.x_signs[shared]
        else:
            signs = self.x_signs
        return FactoredCovariance(
            B.tocsr(), X, signs, G @ self.U, self.u_signs, G @ self.p0, self.scale
        )

    def toarray(self) -> Floats:
        S = (self.U * self.u_signs) @ self.U.T + self.B.toarray()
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


def _add_gram(S: Floats, columns: Compressed, signs: Floats) -> None:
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
def _add_outer_products(S: Floats, columns: Compressed, signs: Floats) -> None:
    indptr, indices, data = columns
    for k in range(signs.size):
        if signs[k] != 0:
            for e in range(indptr[k], indptr[k + 1]):
                row, value = S[indices[e]], signs[k] * data[e]
                for f in range(indptr[k], indptr[k + 1]):
                    row[indices[f]] += value * data[f]


@kernel
def _sum_within(pairs: Compressed, columns: Compressed, signs: Floats, labels: Ints) -> float:
    total = 0.0
    indptr, indices, data = pairs
    for i in range(labels.size):
        for e in range(indptr[i], indptr[i + 1]):
            total += data[e] * (labels[indices[e]] == labels[i])
    indptr, indices, data = columns
    sums = np.zeros(labels.size)
    for k in range(signs.size):
        for e in range(indptr[k], indptr[k + 1]):
            sums[labels[indices[e]]] += data[e]
        squares = 0.0
        for e in range(indptr[k], indptr[k + 1]):
            community = labels[indices[e]]
            squares += sums[community] * sums[community]
            sums[community] = 0.0
        total += signs[k] * squares
    return total
