"""The exact method on a large, sparse walk, where sparse products beat dense ones.

A search needs ``S`` to a few digits only, so it gets a draft in single precision. The partition
that it finds is then scored in full precision.
"""

from dataclasses import dataclass

import numpy as np

from .._walks.sparse_dense_product import ColumnBlock
from .._walks.uniformization import Uniformization
from .._walks.walk import Walk
from .base import PRECISION, CovarianceMethod
from .dense import DenseCovariance
from .evaluator import FADED, ROUNDING_NOISE, SINGLE_PRECISION, QualityEvaluator
from .exact import ExactMethod

_LIGHTEST = 1e-12  # a node's mass, for single precision to hold its square
_SMALL = 700  # nodes: dense products cost less than the search, and all can be remembered
# A column's series, in bytes read for each N², that takes as long as one step of squaring and
# its product, and as long as all the steps up to a long time.
_ONE_STEP, _ALL_STEPS = 0.5, 5
_TILE = 64


@dataclass(frozen=True, eq=False)
class Drafted(CovarianceMethod):
    """Leaves to ``exact`` the times that are too long for a series."""

    series: Uniformization
    exact: ExactMethod

    def at(self, t: float) -> DenseCovariance:
        evaluator, p0 = self.evaluator(t), self.series.p0
        if evaluator is None:
            return self.exact.at(t)
        nodes = np.arange(p0.size)
        if p0.min() > _LIGHTEST:
            S = evaluator.pulls(nodes, np.float32)
            if (scale := _mirror(S)) > FADED:
                return DenseCovariance(S, p0, scale * SINGLE_PRECISION / PRECISION)
        S = evaluator.pulls(nodes, np.float64)
        scale = _mirror(S)
        return DenseCovariance(S, p0, scale if scale > ROUNDING_NOISE else 0.0)

    def evaluator(self, t: float) -> QualityEvaluator | None:
        pays = self.series.work(t, np.float32) < _ALL_STEPS * self.series.p0.size**2
        return QualityEvaluator(self.series, t) if pays else None


def quickest_exact(walk: Walk) -> CovarianceMethod:
    """The exact method by series if the walk is large and sparse, and otherwise by squaring."""
    if (
        walk.n > _SMALL
        and (series := Uniformization.of(walk)).work(1, np.float32) < _ONE_STEP * walk.n**2
    ):
        return Drafted(series, ExactMethod(walk))
    return ExactMethod(walk)


def _mirror(S: ColumnBlock) -> float:
    """Make ``S`` symmetric to the last bit, and return the sum of the entries' sizes."""
    size = 0.0
    for top in range(0, len(S), _TILE):
        rows = slice(top, top + _TILE)
        S[rows, rows] = (S[rows, rows] + S[rows, rows].T) / 2
        S[rows, rows.stop :] = S[rows.stop :, rows].T
        size += float(np.abs(S[rows]).sum())
    return size
