"""``method="exact"``: the covariance of ``T(t) = exp(−t(I − M))``, as a dense array."""

import math
from typing import Any

import numpy as np

from .._runtime import cancellation
from .._runtime.arrays import Floats, reciprocal
from .._walks.walk import Walk
from .base import CovarianceMethod
from .dense import DenseCovariance
from .evaluator import ROUNDING_NOISE

MAX_CACHE_BYTES = 200e6  # of one walk's covariances, which later rounds of a scan ask for again
_STRIPE = 2e10  # multiplications between two looks at Ctrl-C


class ExactMethod(CovarianceMethod):
    """Scaling and squaring, which keeps its last results: ``T(2t) = T(t)²``.

    Each time is reached from the same small step by the same squarings, whatever is kept,
    so the result does not depend on which worker had which times.
    """

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._kept: dict[float, tuple[int, Floats]] = {}
        self._made: dict[float, DenseCovariance] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ExactMethod, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        covariance = self._made.get(t) or covariance_of(self._transition(t), self._walk.p0)
        if (len(self._made) + 1) * covariance.S.nbytes <= MAX_CACHE_BYTES:
            self._made[t] = covariance
        return covariance

    def _transition(self, t: float) -> Floats:
        squarings = max(math.frexp(t)[1] + 4, 0)
        step = math.ldexp(t, -squarings)
        done, T = self._kept.get(step, (0, None))
        if T is None or done > squarings:
            done, T = 0, _short_transition(self._walk, step)
        for _ in range(done, squarings):
            T = _square(T)
        # The default times are two interleaved chains of doublings.
        others = [item for item in self._kept.items() if item[0] != step]
        self._kept = dict([*others[-1:], (step, (squarings, T))])
        return T


def covariance_of(T: Floats, p0: Floats) -> DenseCovariance:
    """Equation 4, as ``F·Fᵀ`` with ``F = P0·(T − 1·p)·P^(−1/2)``.

    Centring before the product spares the subtraction of two nearly equal terms after it.
    """
    p = p0 @ T
    F = T - p
    F *= p0[:, None]
    F *= np.sqrt(reciprocal(p))
    S = np.empty_like(T)
    for rows in _stripes(p0.size):
        np.matmul(F[rows], F[rows].T, out=S[rows, rows])  # NumPy sees the symmetry: syrk
        np.matmul(F[rows], F[: rows.start].T, out=S[rows, : rows.start])
        S[: rows.start, rows] = S[rows, : rows.start].T
    scale = float(np.abs(S, out=F).sum())
    return DenseCovariance(S, p0, scale if scale > ROUNDING_NOISE else 0.0)


def _short_transition(walk: Walk, t: float) -> Floats:
    """``exp(−t)·Σ (tM)ᵏ/k!`` by Horner's rule, for t < 1/16. No term is negative."""
    terms = next(k for k in range(1, 20) if t**k / math.factorial(k + 1) < 1e-17)
    links = walk.links if walk.is_sparse else walk.links.toarray()
    T = np.eye(walk.n)
    for k in range(terms, 0, -1):
        followed = np.empty_like(T)
        for rows in _stripes(walk.n):
            followed[rows] = (t / k * links[rows]) @ T
        if walk.alpha.any():
            followed += np.outer(t / k * walk.alpha, walk.q @ T)
        T = followed
        T.flat[:: walk.n + 1] += 1.0
    return _normalised(T)


def _square(T: Floats) -> Floats:
    squared = np.empty_like(T)
    for rows in _stripes(len(T)):
        np.matmul(T[rows], T, out=squared[rows])
    return _normalised(squared)


def _stripes(n: int) -> Any:
    height = max(int(_STRIPE / n**2), 128)
    for start in range(0, n, height):
        cancellation.check()
        yield slice(start, start + height)


def _normalised(T: Floats) -> Floats:
    """Rows that sum to 1, or squaring would double their error, and no slow subnormals."""
    T *= 1 / T.sum(axis=1, keepdims=True)
    T *= T > 1e-100
    return T
