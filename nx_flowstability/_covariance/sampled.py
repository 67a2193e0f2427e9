"""``method="sampled"``: the exact method's covariance, from walkers in place of ``T``."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats, Ints
from .._walks.uniformization import Uniformization, poisson_probabilities
from .._walks.walk import Walk
from .._walks.walkers import Walkers
from .base import CovarianceMethod
from .evaluator import Halves, QualityEvaluator
from .factored import FactoredCovariance
from .registry import EXACT_NODES
from .shares import covariance_of_shares

_WALKERS = 2**20  # for one covariance, within these bounds for each node:
_EACH = 8, 64
_FRESH_EACH = 1, 256  # in each half. A quality sums over all nodes, so one has few to answer for.
_LIGHTEST = 0.1  # of a walker's weight
_LONG = 32  # beyond this time, longer walks are paid for with fewer walkers
_EXACT_WORK = 1e10  # of a series that scores a partition, but it takes at least so many columns:
_EXACT_COLUMNS = 16


def walkers_per_node(nodes: int, t: float = 1.0, bounds: tuple[int, int] = _EACH) -> int:
    """How many walkers start from each of so many nodes."""
    return int(np.clip(_WALKERS / max(nodes, 1) * min(_LONG / t, 1), *bounds))


@dataclass(frozen=True, eq=False)
class SampledMethod(CovarianceMethod):
    """``seed`` decides the walkers' ways, and ``T`` is the same from ``settled`` on."""

    walk: Walk
    series: Uniformization
    walkers: Walkers
    settled: float
    seed: int
    levels: Mapping[float, Ints] = field(default_factory=dict)  # groups, from each time on

    @classmethod
    def up_to(cls, walk: Walk, last: float, seed: int) -> "SampledMethod":
        """Prepare for times up to ``last``."""
        series = Uniformization.of(walk)
        return cls(walk, series, Walkers.of(walk), series.settled_by(max(last, _LONG)), seed)

    def at(self, t: float) -> FactoredCovariance:
        """Exact terms for no jump and one, walkers for more, and one rank for all that teleport.

        Where walkers end after teleporting hardly depends on where they began. Sampled, they
        would be nothing but noise.
        """
        walk, t = self.walk, min(t, self.settled)
        exact, chances, each = self._terms(t)
        shares = exact[1] * walk.links + exact[0] * sparse.eye_array(walk.n, format="csr")
        if each:
            shares = shares + self.walkers.shares(chances, each, self._rng(t, 0), land=False)
        p = self.series.distribution(t)
        if not walk.alpha.any():
            return covariance_of_shares(shares, walk.p0, p)
        landed = np.maximum(p - self.series.unteleported(t), 0.0)
        teleported = 1 - shares @ np.ones(walk.n), landed / (landed.sum() or 1.0)
        return covariance_of_shares(shares, walk.p0, p, [teleported])

    @property
    def entries(self) -> int:
        """About the most that a sample holds."""
        return self.walk.links.nnz + self.walk.n * walkers_per_node(self.walk.n)

    def groups(self, t: float) -> Ints:
        """The groups of nodes that a search starts from."""
        return self.levels[max(start for start in self.levels if start <= t)]

    def noise(self, t: float) -> float:
        """The variance of a share of one node's walkers in ``at(t)``, over that share."""
        _, chances, each = self._terms(min(t, self.settled))
        return float(chances.sum() ** 2 / max(each, 1))

    def evaluator(self, t: float) -> QualityEvaluator:
        t = min(t, self.settled)
        most = max(_EXACT_WORK / self.series.work(t), _EXACT_COLUMNS)
        if t <= _LONG and self.walk.n <= EXACT_NODES:  # where it stands in for the exact method
            most = np.inf
        return QualityEvaluator(self.series, t, most, partial(self._fresh, t))

    def _terms(self, t: float) -> tuple[Floats, Floats, int]:
        """The chances of no jump and one where those terms are exact, those that are left to
        walkers, and how many walkers each node needs for them."""
        chances = poisson_probabilities(t)
        walker = max(chances[1:].sum() / walkers_per_node(self.walk.n, t), 1e-300)
        # A term is exact unless its entries would be far lighter than a walker.
        entries = np.array([1, self.walk.links.nnz / self.walk.n])
        exact = np.where(chances[:2] >= _LIGHTEST * walker * entries, chances[:2], 0.0)
        chances[:2] -= exact
        return exact, chances, math.ceil(chances.sum() / walker)

    def _fresh(self, t: float) -> Halves:
        """Two samples of ``T``, with nothing approximated."""
        n, chances, rng = self.walk.n, poisson_probabilities(t), self._rng(t, 1)
        stayed = chances[0] * sparse.eye_array(n, format="csr")
        chances[0] = 0.0
        each = math.ceil(min(2 * chances.sum(), 1) * walkers_per_node(n, t, _FRESH_EACH))
        one, other = (stayed + self.walkers.shares(chances, each, rng, land=True) for _ in range(2))
        return one, other

    def _rng(self, t: float, use: int) -> np.random.Generator:
        return np.random.default_rng([use, int(np.float64(t).view(np.uint64)), self.seed])
