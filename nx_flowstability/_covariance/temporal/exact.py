"""``method="exact"`` on events: ``S = Σ_k τ_k·S_k``, as a dense array."""

from typing import Any

import numpy as np

from ..._walks.temporal import TemporalWalk
from ..base import Method
from ..dense import DenseCovariance
from ..exact import REMEMBERED_BYTES
from .gram import gram
from .steps import steps_of

_NOISE = 1e-11  # S is the difference of two terms that each sum to 1: less is their rounding


class TemporalExact(Method):
    """Keeps the steps, which all times share, and as many covariances as it may."""

    def __init__(self, walk: TemporalWalk) -> None:
        self._walk, self._steps = walk, steps_of(walk)
        self._made: dict[float, DenseCovariance] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporalExact, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        covariance = self._made.get(t) or self._covariance(t)
        if (len(self._made) + 1) * covariance.S.nbytes <= REMEMBERED_BYTES:
            self._made[t] = covariance
        return covariance

    def _covariance(self, t: float) -> DenseCovariance:
        """``P0·G·P0 − p0ᵀp0``."""
        walk = self._walk
        S = np.ascontiguousarray(gram(self._steps, walk.q, t))
        S -= 1.0
        S /= walk.n**2
        return DenseCovariance(S, walk.p0, 2.0 if walk.n * S.trace() > _NOISE else 0.0)
