"""``method="exact"`` on events: ``S = Σ_k τ_k·S_k``, as a dense array."""

from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from ..._runtime.arrays import Floats
from ..._walks.temporal_walk import TemporalWalk
from ..base import CovarianceMethod
from ..dense import DenseCovariance
from .cost import MAX_TEMPORAL_CACHE_BYTES
from .gram import gram
from .steps import steps_of

_NOISE = 1e-11  # S is the difference of two terms that each sum to 1: less is their rounding


class TemporalExactMethod(CovarianceMethod):
    """Keeps the steps, which all times share, and one triangle of as many ``S`` as it may."""

    def __init__(self, walk: TemporalWalk) -> None:
        self._walk, self._steps = walk, steps_of(walk)
        self._made: dict[float, tuple[Floats, Floats]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporalExactMethod, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        """``P0·G·P0 − p0ᵀp0``."""
        n = self._walk.n
        if (made := self._made.get(t)) is None:
            G = gram(self._steps, n, t)
            made = (squareform(G, checks=False) - 1) / n**2, (G.diagonal() - 1) / n**2
            if (len(self._made) + 1) * made[0].nbytes <= MAX_TEMPORAL_CACHE_BYTES:
                self._made[t] = made
        S = squareform(made[0])
        np.fill_diagonal(S, made[1])
        return DenseCovariance(S, self._walk.p0, 2.0 if n * S.trace() > _NOISE else 0.0)
