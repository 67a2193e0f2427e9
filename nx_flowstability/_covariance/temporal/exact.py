"""``method="exact"`` on events: ``S = Σ_k τ_k·S_k``, as a dense array."""

from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from ..._runtime.arrays import Floats
from ..._walks.temporal import TemporalWalk
from ..base import Method
from ..dense import DenseCovariance
from .gram import gram
from .steps import steps_of

REMEMBERED_BYTES = 400e6  # of one walk's covariances, which later rounds of a scan ask for again
_NOISE = 1e-11  # S is the difference of two terms that each sum to 1: less is their rounding


class TemporalExact(Method):
    """Keeps the steps, which all times share, and one triangle of as many ``S`` as it may."""

    def __init__(self, walk: TemporalWalk) -> None:
        self._walk, self._steps = walk, steps_of(walk)
        self._made: dict[float, tuple[Floats, Floats]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporalExact, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        pairs, diagonal = made = self._made.get(t) or self._triangle(t)
        if (len(self._made) + 1) * pairs.nbytes <= REMEMBERED_BYTES:
            self._made[t] = made
        S = squareform(pairs)
        np.fill_diagonal(S, diagonal)
        return DenseCovariance(S, self._walk.p0, 2.0 if len(S) * S.trace() > _NOISE else 0.0)

    def _triangle(self, t: float) -> tuple[Floats, Floats]:
        """``P0·G·P0 − p0ᵀp0``, above the diagonal and on it."""
        G, n = gram(self._steps, self._walk.q, t), self._walk.n
        return (squareform(G, checks=False) - 1) / n**2, (G.diagonal() - 1) / n**2
