"""``method="linear"``: the covariance of a piecewise linear ``T(t)``, from the paper's appendix A.

``T`` runs straight from ``I`` at t = 0 to ``M`` at t = 1. From there it runs straight to the
walk's long-run limit ``W``, which it reaches at ``stationary_time``. So at any time::

    T = c·I + a·M + b·W,  with  c + a + b = 1

Keeping this sparse is our part. A *closed class* is a strongly connected set of nodes that walkers
cannot leave. The limit is ``W = H·Π``, where ``H[i, k]`` is the probability that a walker from i
is absorbed in class k, and row k of ``Π`` is that class's stationary distribution. The centred
factor then has three terms, which are never added up into an array::

    F = X + P0·L·Vᵀ + h·E

- ``X`` is sparse, for staying put and following a link.
- ``L·Vᵀ`` has low rank, for teleportation and centring.
- ``h·E`` is for ``W``, and is sparse. ``E`` is ``Π·P^(−1/2)`` with its rows scaled to unit norm.
  They are orthonormal, since classes share no node. ``h`` is ``b·P0·H`` times those norms.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, reciprocal
from .._walks.limit import CesaroLimit
from .._walks.walk import Walk
from .absorption import MAX_CLASSES_PER_NODE, Absorption, approximate_absorption, max_row_entries
from .base import CovarianceMethod
from .factored import FactoredCovariance, estimate_factored_memory
from .registry import MemoryEstimate, MethodSettings
from .sparse_transition import assemble_covariance, low_rank_factors, scale_rows_and_columns


def prepare(walk: Walk, settings: MethodSettings) -> "LinearMethod":
    """Solve for the walk's limit, if any time needs it."""
    return LinearMethod.up_to(
        walk, settings.last_time, settings.stationary_time, settings.full_accuracy
    )


def estimate_memory(walks: Sequence[Walk], n_times: int) -> MemoryEstimate:
    """The links, and rows of ``H`` that are taken to be half as long as they may be."""
    return estimate_factored_memory(walks, entries_per_node=MAX_CLASSES_PER_NODE / 2)


@dataclass(frozen=True, eq=False)
class LinearMethod(CovarianceMethod):
    """The covariances of ``walk`` under the piecewise linear ``T``.

    ``limit`` is None if no time is above 1. ``absorption`` is None then too, and also if the walk
    has only one closed class.
    """

    walk: Walk
    stationary_time: float
    limit: CesaroLimit | None
    absorption: Absorption | None

    @classmethod
    def up_to(
        cls, walk: Walk, last_time: float, stationary_time: float, full_accuracy: bool
    ) -> "LinearMethod":
        """Prepare for times up to ``last_time``. With ``full_accuracy``, keep all of ``H``."""
        limit = walk.limit() if last_time > 1 else None
        absorption = None
        if limit is not None and limit.class_mass.size > 1:
            row_entries = np.inf if full_accuracy else max_row_entries(walk.n)
            absorption = approximate_absorption(limit, walk.p0, row_entries)
        return cls(walk, stationary_time, limit, absorption)

    def at(self, t: float) -> FactoredCovariance:
        walk = self.walk
        p0 = walk.p0
        ones = np.ones(walk.n)
        c, a, b = self._coefficients(t)
        p_from_steps, p_from_limit = self._distribution_parts(t)
        p = p_from_steps + p_from_limit
        inverse_root_p = np.sqrt(reciprocal(p))

        # The terms of c·I + a·M.
        sparse_part = a * walk.links + sparse.diags_array(c * ones)
        X = scale_rows_and_columns(sparse_part, p0, inverse_root_p)
        teleportation = (a * walk.alpha, walk.q)

        # With one closed class, all rows of W are the same, and centring removes it.
        absorption = self.absorption
        if absorption is None or b == 0:
            L, V = low_rank_factors([teleportation], p_from_steps, inverse_root_p, walk.n)
            Z = X @ V / p0[:, None]
            return assemble_covariance(X, ones, Z, L, V, p0)

        # The terms of b·W: h·E for the stored entries of H, and a rank-one term for the others.
        remainder = (b * absorption.remainder, absorption.remainder_distribution)
        L, V = low_rank_factors([teleportation, remainder], p, inverse_root_p, walk.n)
        limit = absorption.limit
        E = scale_rows_and_columns(limit.stationary, np.ones(limit.class_mass.size), inverse_root_p)
        norms = np.sqrt(E.multiply(E).sum(axis=1))
        E = scale_rows_and_columns(E, reciprocal(norms), ones)
        h = scale_rows_and_columns(absorption.stored, b * p0, norms)

        Z = (X @ V + h @ (E @ V)) / p0[:, None]
        columns, signs = _factorise_gram_matrix(X, h, E)
        return assemble_covariance(columns, signs, Z, L, V, p0)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """If the search saw only part of ``H``, score the partitions with all of it."""
        if self.absorption is None or not self.absorption.remainder.any():
            return list(found)
        return [
            quality if t <= 1 else self._quality(t, labels, self.absorption)
            for t, labels, quality in zip(times, partitions, found, strict=True)
        ]

    def _coefficients(self, t: float) -> tuple[float, float, float]:
        """c, a and b in ``T(t) = c·I + a·M + b·W``."""
        if t <= 1:
            return 1 - t, t, 0.0
        b = min((t - 1) / (self.stationary_time - 1), 1.0)
        return 0.0, 1 - b, b

    def _distribution_parts(self, t: float) -> tuple[Floats, Floats]:
        """``p0·(c·I + a·M)`` and ``p0·b·W``, each of shape (n,). They add up to ``p(t)``."""
        c, a, b = self._coefficients(t)
        from_steps = c * self.walk.p0 + a * self.walk.advance(self.walk.p0)
        if self.limit is None:
            return from_steps, np.zeros_like(from_steps)
        return from_steps, b * self.limit.distribution

    def _quality(self, t: float, labels: Ints, absorption: Absorption) -> float:
        """The quality of ``labels`` at a time above 1, with all of ``H``.

        It is ``‖G·T·P^(−1/2)‖² − ‖G·1‖²``, where row c of ``G`` is ``p0`` on community c and 0
        elsewhere. ``G·T`` is a sum over three kinds of walker: those that followed a link, those
        that teleported, and those that were absorbed. Its square is expanded term by term.
        """
        walk = self.walk
        _, a, b = self._coefficients(t)
        p_from_steps, p_from_limit = self._distribution_parts(t)
        inverse_p = reciprocal(p_from_steps + p_from_limit)
        G = indicator_matrix(labels, walk.p0)

        # The terms without W, and the null term.
        followed = a * (G @ walk.links)  # (k, n)
        teleported = a * (G @ walk.alpha)  # (k,), and they land by q
        quality = (
            (followed.multiply(followed) @ inverse_p).sum()
            + 2 * teleported @ (followed @ (walk.q * inverse_p))
            + (teleported @ teleported) * (walk.q**2 @ inverse_p)
            - (G.sum(axis=1) ** 2).sum()
        )

        # The inner products, under the weights 1/p, of each class's stationary distribution with
        # the walkers that followed a link, with q, and with itself.
        stationary = absorption.limit.stationary  # (classes, n)
        weighted_stationary = sparse.diags_array(inverse_p) @ stationary.T
        with_followed = followed @ weighted_stationary
        with_q = walk.q @ weighted_stationary
        with_itself = stationary.multiply(stationary) @ inverse_p

        # The terms with W, a few communities at a time.
        for communities, absorbed in absorption.exact_product_blocks(b * G):
            quality += (
                (absorbed.multiply(absorbed) @ with_itself).sum()
                + 2 * absorbed.multiply(with_followed[communities]).sum()
                + 2 * teleported[communities] @ (absorbed @ with_q)
            )
        return float(quality)


def _factorise_gram_matrix(
    X: sparse.csr_array, h: sparse.csr_array, E: sparse.csr_array
) -> tuple[sparse.csr_array, Floats]:
    """Sparse columns ``Y`` and their signs, with ``Y·diag(signs)·Yᵀ = (X + h·E)·(X + h·E)ᵀ``.

    ``X`` has shape (n, n), ``h`` (n, classes) and ``E`` (classes, n). The rows of ``E`` are
    orthonormal, so with ``z = X·Eᵀ`` the product is ``X·Xᵀ + (h + z)·(h + z)ᵀ − z·zᵀ``.
    """
    z = (X @ E.T).tocsr()
    # For a class of one node, its column of z is that node's column of X, and the two cancel.
    is_singleton_class = np.diff(E.indptr) == 1
    is_kept_in_X = np.ones(X.shape[1], dtype=bool)
    is_kept_in_X[E[is_singleton_class].indices] = False
    parts = [X[:, is_kept_in_X], h + z, z[:, ~is_singleton_class]]
    signs = np.repeat([1.0, 1.0, -1.0], [part.shape[1] for part in parts])
    return sparse.hstack(parts, format="csr"), signs
