"""The exact method on a large, sparse walk, where sparse products beat dense ones.

A search needs ``S`` to a few digits only, so it gets a draft in single precision. The partition
that it finds is then scored in full precision.
"""

from dataclasses import dataclass

import numpy as np

from .._walks.lanes import Block
from .._walks.series import Series
from .._walks.walk import Walk
from .base import PRECISION, Method
from .dense import DenseCovariance
from .exact import Exact
from .judge import FADED, NOISE, SINGLE_PRECISION, Judge

_LIGHTEST = 1e-12  # a node's mass, for single precision to hold its square
_SMALL = 700  # nodes: dense products cost less than the search, and all can be remembered
# A column's series, in bytes read for each N², that takes as long as one step of squaring and
# its product, and as long as all the steps up to a long time.
_ONE_STEP, _ALL_STEPS = 0.5, 5
_TILE = 64


@dataclass(frozen=True, eq=False)
class Drafted(Method):
    """Leaves to ``exact`` the times that are too long for a series."""

    series: Series
    exact: Exact

    def at(self, t: float) -> DenseCovariance:
        judge, p0 = self.judge(t), self.series.p0
        if judge is None:
            return self.exact.at(t)
        nodes = np.arange(p0.size)
        if p0.min() > _LIGHTEST:
            S = judge.pulls(nodes, np.float32)
            if (scale := _mirror(S)) > FADED:
                return DenseCovariance(S, p0, scale * SINGLE_PRECISION / PRECISION)
        S = judge.pulls(nodes, np.float64)
        scale = _mirror(S)
        return DenseCovariance(S, p0, scale if scale > NOISE else 0.0)

    def judge(self, t: float) -> Judge | None:
        pays = self.series.work(t, np.float32) < _ALL_STEPS * self.series.p0.size**2
        return Judge(self.series, t) if pays else None


def quickest_exact(walk: Walk) -> Method:
    """The exact method by series if the walk is large and sparse, and otherwise by squaring."""
    if walk.n > _SMALL and (series := Series.of(walk)).work(1, np.float32) < _ONE_STEP * walk.n**2:
        return Drafted(series, Exact(walk))
    return Exact(walk)


def _mirror(S: Block) -> float:
    """Make ``S`` symmetric to the last bit, and return the sum of the entries' sizes."""
    size = 0.0
    for top in range(0, len(S), _TILE):
        rows = slice(top, top + _TILE)
        S[rows, rows] = (S[rows, rows] + S[rows, rows].T) / 2
        S[rows, rows.stop :] = S[rows.stop :, rows].T
        size += float(np.abs(S[rows]).sum())
    return size
