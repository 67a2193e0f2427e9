"""Equation 4 for a transition matrix that is sparse, but for a few dense terms.

The covariance is ``F·Fᵀ`` for ``F = P0·(T − 1·p)·P^(−1/2)``. ``F`` is never added into an array:
it stays ``X + P0·L·Vᵀ``, with ``X`` sparse and a few columns in ``L`` and ``V``.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, reciprocal
from .factored import FactoredCovariance, signed_columns

_NOISE = 1e-13  # of the size of the terms: a covariance that they cancel to less is zero

RankOne = tuple[Floats, Floats]  # a column and a row, which stand for their product


def covariance_of_shares(
    shares: sparse.sparray, p0: Floats, p: Floats | None = None, dense: Sequence[RankOne] = ()
) -> FactoredCovariance:
    """The covariance of ``T = shares + Σ dense``, whose rows sum to 1.

    ``shares[i, j]`` is the share of node i's walkers that end in place j. There may be any number
    of places, such as one for each node at each moment. ``p`` is the true ``p0·T`` if that is
    known, which leaves the entries off the diagonal unbiased; by default it is the walkers' own.
    """
    if p is None:
        p = p0 @ shares + sum((p0 @ column) * row for column, row in dense)
    weights = np.sqrt(reciprocal(p))
    X = scaled(shares, p0, weights)
    L, V = centred_terms(dense, p, weights, p0.size)
    return assembled(X, np.ones(p.size), X @ V / p0[:, None], L, V.T @ V, p0)


def centred_terms(
    dense: Sequence[RankOne], p: Floats, weights: Floats, n: int
) -> tuple[Floats, Floats]:
    """``L`` and ``V``: the term ``−1·p`` of ``n`` nodes, and those of ``dense`` that are not 0."""
    terms = [(np.ones(n), -p), *(term for term in dense if term[0].any())]
    return (
        np.column_stack([column for column, _ in terms]),
        np.column_stack([row * weights for _, row in terms]),
    )


def scaled(matrix: sparse.sparray, rows: Floats, columns: Floats) -> sparse.csr_array:
    """``diag(rows)·matrix·diag(columns)``."""
    product = sparse.csr_array(matrix, copy=True)
    product.data *= np.repeat(rows, np.diff(product.indptr)) * columns[product.indices]
    product.eliminate_zeros()
    return product


def assembled(
    X: sparse.csr_array, signs: Floats, Z: Floats, L: Floats, gram: Floats, p0: Floats
) -> FactoredCovariance:
    """``X·diag(signs)·Xᵀ + P0·(Z·Lᵀ + L·Zᵀ + L·gram·Lᵀ)·P0``."""
    identity = np.eye(len(gram))
    core = np.block([[0 * identity, identity], [identity, gram]])
    U, u_signs = signed_columns(np.hstack([Z, L]), core, p0)
    scale = (abs(X).sum(axis=0) ** 2).sum() + (p0 @ np.abs(L)) ** 2 @ gram.diagonal()
    no_pairs = sparse.csr_array((p0.size, p0.size))
    covariance = FactoredCovariance(no_pairs, X, signs, U, u_signs, p0, float(scale))
    if (covariance.diagonal() / p0).sum() > _NOISE * scale:  # as S is positive semi-definite
        return covariance
    return FactoredCovariance(no_pairs, X[:, :0], signs[:0], U[:, :0], u_signs[:0], p0, 0.0)
