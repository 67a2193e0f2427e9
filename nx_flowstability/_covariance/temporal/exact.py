"""``method="exact"`` on events: ``S = Σ_k τ_k·S_k``, as a dense array."""

from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from ..._runtime.arrays import Floats
from ..._walks.temporal import TemporalWalk
from ..base import Method
from ..dense import DenseCovariance
from .gram import gram
from .remembered import Remembered
from .steps import steps_of

_NOISE = 1e-11  # S is the difference of two terms that each sum to 1: less is their rounding


class TemporalExact(Method):
    """Keeps the steps, which all times share, and one triangle of as many ``S`` as it may."""

    def __init__(self, walk: TemporalWalk) -> None:
        self._walk, self._steps = walk, steps_of(walk)
        self._made = Remembered[tuple[Floats, Floats]]()

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporalExact, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        pairs, diagonal = self._made.at(t, self._triangle, lambda made: made[0].nbytes)
        S = squareform(pairs)
        np.fill_diagonal(S, diagonal)
        return DenseCovariance(S, self._walk.p0, 2.0 if len(S) * S.trace() > _NOISE else 0.0)

    def _triangle(self, t: float) -> tuple[Floats, Floats]:
        """``P0·G·P0 − p0ᵀp0``, above the diagonal and on it."""
        G, n = gram(self._steps, self._walk.n, t), self._walk.n
        return (squareform(G, checks=False) - 1) / n**2, (G.diagonal() - 1) / n**2
