"""The covariance of a transition matrix that is sparse, but for a few rank-one terms.

The linear and the sampled methods both have such a ``T``. Centring is one more rank-one term,
``−1·p``, so the centred factor is sparse plus low rank too::

    F = P0·(T − 1·p)·P^(−1/2) = X + P0·L·Vᵀ

``X`` is sparse, and ``L`` and ``V`` have a column for each rank-one term. With ``Z = P0⁻¹·X·V``,
the product has the form of a :class:`FactoredCovariance`::

    S = F·Fᵀ = X·Xᵀ + P0·(Z·Lᵀ + L·Zᵀ + L·(Vᵀ·V)·Lᵀ)·P0

This rearrangement of the paper's equation 4 is ours.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, reciprocal
from .factored import FactoredCovariance, factorise_low_rank

# A covariance whose terms cancel to less than this fraction of their size counts as 0. It is
# about a thousand times the precision of float64.
_CANCELLATION_TOLERANCE = 1e-13

RankOne = tuple[Floats, Floats]  # a column and a row, which stand for their outer product


def covariance_of_sparse_transition(
    sparse_part: sparse.sparray,
    p0: Floats,
    p: Floats | None = None,
    rank_one_terms: Sequence[RankOne] = (),
) -> FactoredCovariance:
    """The covariance of ``T = sparse_part + Σ rank_one_terms``, whose rows sum to 1.

    Parameters
    ----------
    sparse_part : sparse array of shape (n, m)
        The fraction of each node's walkers that end in each state. The states are usually the
        nodes. For events in time, a state is a node at one moment.
    p0 : array of shape (n,)
    p : array of shape (m,), optional
        The walkers' distribution at the end, by default ``p0·T``. If ``T`` is a sample, giving
        the true distribution leaves the entries off the diagonal of ``S`` unbiased.
    rank_one_terms : sequence of pairs of arrays, of shapes (n,) and (m,)
    """
    if p is None:
        p = p0 @ sparse_part + sum((p0 @ column) * row for column, row in rank_one_terms)
    inverse_root_p = np.sqrt(reciprocal(p))
    X = scale_rows_and_columns(sparse_part, p0, inverse_root_p)
    L, V = low_rank_factors(rank_one_terms, p, inverse_root_p, p0.size)
    Z = X @ V / p0[:, None]
    return assemble_covariance(X, np.ones(p.size), Z, L, V, p0)


def low_rank_factors(
    rank_one_terms: Sequence[RankOne], p: Floats, inverse_root_p: Floats, n: int
) -> tuple[Floats, Floats]:
    """``L`` and ``V``, with ``L·Vᵀ = (Σ rank_one_terms − 1·p)·P^(−1/2)``.

    For ``p`` of shape (m,), they have shapes (n, r) and (m, r). Terms that are 0 are left out.
    """
    terms = [(np.ones(n), -p)]
    terms += [(column, row) for column, row in rank_one_terms if column.any()]
    L = np.column_stack([column for column, _ in terms])
    V = np.column_stack([row * inverse_root_p for _, row in terms])
    return L, V


def scale_rows_and_columns(
    matrix: sparse.sparray, row_factors: Floats, column_factors: Floats
) -> sparse.csr_array:
    """``diag(row_factors)·matrix·diag(column_factors)``, as a new matrix."""
    product = sparse.csr_array(matrix, copy=True)
    row_sizes = np.diff(product.indptr)
    product.data *= np.repeat(row_factors, row_sizes) * column_factors[product.indices]
    product.eliminate_zeros()
    return product


def assemble_covariance(
    X: sparse.csr_array, x_signs: Floats, Z: Floats, L: Floats, V: Floats, p0: Floats
) -> FactoredCovariance:
    """``X·diag(x_signs)·Xᵀ + P0·(Z·Lᵀ + L·Zᵀ + L·(Vᵀ·V)·Lᵀ)·P0``, which must be semi-definite.

    ``X`` has n rows and a column for each sign. ``Z`` and ``L`` have shape (n, r), and ``V`` has
    r columns. If the terms cancel to within rounding, the result is the zero matrix.
    """
    gram = V.T @ V
    identity = np.eye(len(gram))
    core = np.block([[np.zeros_like(identity), identity], [identity, gram]])
    U, u_signs = factorise_low_rank(np.hstack([Z, L]), core, p0)

    sparse_scale = (abs(X).sum(axis=0) ** 2).sum()
    low_rank_scale = (p0 @ np.abs(L)) ** 2 @ gram.diagonal()
    scale = float(sparse_scale + low_rank_scale)
    B = sparse.csr_array((p0.size, p0.size))
    covariance = FactoredCovariance(B, X, x_signs, U, u_signs, p0, scale)

    # A positive semi-definite matrix is 0 if its diagonal is.
    if (covariance.diagonal() / p0).sum() > _CANCELLATION_TOLERANCE * scale:
        return covariance
    return FactoredCovariance(B, X[:, :0], x_signs[:0], U[:, :0], u_signs[:0], p0, scale=0.0)
