"""``method="linear"``: the covariance of a ``T(t)`` that runs straight from I to M to W.

With ``T = c·I + a·M + b·W``, the covariance is ``F·Fᵀ`` for ``F = P0·(T − 1·p)·P^(−1/2)``.
``F`` has three kinds of term, and none is ever added into an array:

- ``X``, sparse: staying put and following links
- ``L·Vᵀ``, a few columns: teleportation and centring
- ``h·E``, one column for each closed class: ``W``. The rows of ``E`` are orthonormal.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, reciprocal
from .._walks.limit import Limit
from .._walks.walk import Walk
from .absorption import Absorption, absorption_of, affordable_width
from .base import CovarianceMethod
from .factored import FactoredCovariance
from .shares import assembled, centred_terms, scaled


@dataclass(frozen=True, eq=False)
class LinearMethod(CovarianceMethod):
    """Appendix A's interpolation. ``limit`` is only there if a time above 1 needs it, and
    ``absorption`` only if the walk also has more than one closed class."""

    walk: Walk
    stationary_time: float
    limit: Limit | None
    absorption: Absorption | None

    @classmethod
    def up_to(cls, walk: Walk, last: float, stationary_time: float, whole: bool) -> "LinearMethod":
        """Prepare for times up to ``last``. ``whole`` holds all of ``W``, whatever its size."""
        limit = walk.limit() if last > 1 else None
        absorption = None
        if limit is not None and limit.mass.size > 1:
            absorption = absorption_of(
                limit, walk.p0, np.inf if whole else affordable_width(walk.n)
            )
        return cls(walk, stationary_time, limit, absorption)

    def _mixture(self, t: float) -> tuple[float, float, float]:
        """The shares c, a and b of I, M and W in ``T(t)``."""
        if t <= 1:
            return 1 - t, t, 0.0
        b = min((t - 1) / (self.stationary_time - 1), 1.0)
        return 0.0, 1 - b, b

    def _distributions(self, t: float) -> tuple[Floats, Floats]:
        """``p0·(c·I + a·M)`` and ``p0·b·W``, which add up to ``p(t)``."""
        c, a, b = self._mixture(t)
        moving = c * self.walk.p0 + a * self.walk.advance(self.walk.p0)
        return moving, 0 * moving if self.limit is None else b * self.limit.distribution

    def at(self, t: float) -> FactoredCovariance:
        walk, p0, ones = self.walk, self.walk.p0, np.ones(self.walk.n)
        c, a, b = self._mixture(t)
        moving, settled = self._distributions(t)
        shares, teleported = a * walk.links + sparse.diags_array(c * ones), (a * walk.alpha, walk.q)
        p, classes = moving + settled, self.absorption if b else None
        weights = np.sqrt(reciprocal(p))
        X = scaled(shares, p0, weights)
        if classes is None:  # with one closed class, centring removes W: all its rows are the same
            L, V = centred_terms([teleported], moving, weights, walk.n)
            return assembled(X, ones, X @ V / p0[:, None], L, V.T @ V, p0)

        rest = b * classes.rest, classes.rest_distribution
        L, V = centred_terms([teleported, rest], p, weights, walk.n)
        E = scaled(classes.limit.stationary, np.ones(classes.limit.mass.size), weights)
        lengths = np.sqrt(E.multiply(E).sum(axis=1))
        E = scaled(E, reciprocal(lengths), ones)
        h = scaled(classes.largest, b * p0, lengths)
        cross = X @ V + h @ (E @ V)
        return assembled(*_with_classes(X, h, E), cross / p0[:, None], L, V.T @ V, p0)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """If ``at`` had to leave part of ``H`` out, score the partitions with all of it."""
        if self.absorption is None or not self.absorption.rest.any():
            return list(found)
        return [
            quality if t <= 1 else self._quality(t, labels, self.absorption)
            for t, labels, quality in zip(times, partitions, found, strict=True)
        ]

    def _quality(self, t: float, labels: Ints, absorption: Absorption) -> float:
        """``‖G·T·P^(−1/2)‖² − ‖G·1‖²`` for t > 1, where G sums ``p0`` over each community."""
        walk, stationary = self.walk, absorption.limit.stationary
        _, a, b = self._mixture(t)
        G, inverse = indicator_matrix(labels, walk.p0), reciprocal(np.add(*self._distributions(t)))
        followed, teleported = a * (G @ walk.links), a * (G @ walk.alpha)
        quality = (
            (followed.multiply(followed) @ inverse).sum()
            + 2 * teleported @ (followed @ (walk.q * inverse))
            + (teleported @ teleported) * (walk.q**2 @ inverse)
            - (G.sum(axis=1) ** 2).sum()
        )
        towards = sparse.diags_array(inverse) @ stationary.T
        overlaps, landing = followed @ towards, walk.q @ towards
        norms = stationary.multiply(stationary) @ inverse
        for rows, absorbed in absorption.absorbed(b * G):
            quality += (
                (absorbed.multiply(absorbed) @ norms).sum()
                + 2 * absorbed.multiply(overlaps[rows]).sum()
                + 2 * teleported[rows] @ (absorbed @ landing)
            )
        return float(quality)


def _with_classes(
    X: sparse.csr_array, h: sparse.csr_array, E: sparse.csr_array
) -> tuple[sparse.csr_array, Floats]:
    """The Gram matrix of ``X + h·E`` is ``X·Xᵀ + (h + z)(h + z)ᵀ − z·zᵀ``, with ``z = X·Eᵀ``."""
    z = (X @ E.T).tocsr()
    # For a class of one node, the first and last terms cancel.
    is_single = np.diff(E.indptr) == 1
    others = np.ones(X.shape[1], dtype=bool)
    others[E[is_single].indices] = False
    columns = [X[:, others], h + z, z[:, ~is_single]]
    signs = np.repeat([1.0, 1.0, -1.0], [part.shape[1] for part in columns])
    return sparse.hstack(columns, format="csr"), signs
