"""``method="sampled"`` on events: the time average of ``S_k`` from walkers, at a few stops."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..._partitions.labels import count
from ..._runtime.arrays import Ints
from ..._walks.followers import Followers, Stops
from ..._walks.temporal import TemporalWalk
from ..base import Method
from ..factored import FactoredCovariance
from ..shares import covariance_of_shares
from .cost import Cost
from .flow import true_quality
from .fresh import Fresh
from .remembered import Remembered
from .steps import steps_of

# A covariance counts the walkers that meet, so it gains more from walkers than from stops.
STOPS = 4
LONGEST_TIME = 10_000
_WALKERS = 2**19  # for one covariance, within these bounds for each node:
_EACH = 16, 512
_FRESH_STOPS = 16  # a quality sums over all nodes, and it is the stops that make it vary
_FRESH_EACH = 8  # at least, in each half: with fewer, qualities come out over 0.01 too high
_LONG = 32  # beyond this time, longer walks are paid for with fewer walkers


def walkers_each(nodes: int, t: float = 1.0) -> int:
    """How many walkers start from each of so many nodes."""
    return int(np.clip(_WALKERS / nodes * min(_LONG / t, 1), *_EACH))


@dataclass(frozen=True, eq=False)
class TemporalSampled(Method):
    """``entropy`` decides the walkers' ways."""

    walk: TemporalWalk
    followers: Followers
    entropy: int
    _made: Remembered[sparse.csr_array] = field(default_factory=Remembered)

    @classmethod
    def of(cls, walk: TemporalWalk, entropy: int) -> "TemporalSampled":
        return cls(walk, Followers.of(walk), entropy)

    def at(self, t: float) -> FactoredCovariance:
        """A node at a stop is one place, so the sum over the places is also that over time."""
        shares = self._made.at(t, self._shares, lambda X: X.data.nbytes + X.indices.nbytes)
        return covariance_of_shares(shares, self.walk.p0)

    def fresh(self, t: float) -> Fresh:
        """Walkers that no search has seen, stopped at random."""
        rng, each = self._rng(t, 1), max(walkers_each(self.walk.n, t) // 4, _FRESH_EACH)
        stops = Stops.in_strata(self.walk, rng.random(_FRESH_STOPS))
        one, other = (self.followers.shares(t, stops, each, rng) for _ in range(2))
        return Fresh.of(one, other, self.walk.p0)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """Exact where that can be afforded, and otherwise from fresh walkers."""
        cost = Cost.of(self.walk)
        is_exact = [cost.affords_quality(count(labels)) for labels in partitions]
        steps = steps_of(self.walk) if any(is_exact) else None
        return [
            true_quality(steps, t, labels) if steps and exact else self.fresh(t).quality(labels)
            for t, labels, exact in zip(times, partitions, is_exact, strict=True)
        ]

    def _shares(self, t: float) -> sparse.csr_array:
        stops = Stops.in_strata(self.walk, np.full(STOPS, 0.5))
        return self.followers.shares(t, stops, walkers_each(self.walk.n, t), self._rng(t, 0))

    def _rng(self, t: float, use: int) -> np.random.Generator:
        return np.random.default_rng([use, int(np.float64(t).view(np.uint64)), self.entropy])
