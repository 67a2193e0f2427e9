"""``method="sampled"`` on events: the time average of ``S_k`` from walkers, at a few stops."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..._partitions.labels import count_labels, indicator_matrix
from ..._runtime.arrays import Ints, reciprocal
from ..._walks.event_walkers import shares_at, stops_in_strata
from ..._walks.temporal_walk import TemporalWalk
from ..._walks.timetable import Timetable, timetable_of
from ..base import CovarianceMethod
from ..factored import FactoredCovariance
from ..shares import covariance_of_shares
from .cost import MAX_TEMPORAL_CACHE_BYTES, TemporalCost
from .flow import true_quality
from .steps import steps_of

# A covariance counts the walkers that meet, so it gains more from walkers than from stops.
STOPS = 4
LONGEST_TIME = 10_000
_WALKERS = 2**19  # for one covariance, within these bounds for each node:
_EACH = 16, 512
_FRESH_STOPS = 16  # a quality sums over all nodes, and it is the stops that make it vary
_FRESH_EACH = 8  # at least, in each half: with fewer, qualities come out over 0.01 too high
_LONG = 32  # beyond this time, longer walks are paid for with fewer walkers


def event_walkers_per_node(nodes: int, t: float = 1.0) -> int:
    """How many walkers start from each of so many nodes."""
    return int(np.clip(_WALKERS / nodes * min(_LONG / t, 1), *_EACH))


class TemporalSampledMethod(CovarianceMethod):
    """``entropy`` decides the walkers' ways. A copy for a worker has none of their samples."""

    def __init__(self, walk: TemporalWalk, entropy: int, table: Timetable | None = None) -> None:
        self._walk, self._entropy, self._table = walk, entropy, table or timetable_of(walk)
        self._made: dict[float, sparse.csr_array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporalSampledMethod, (self._walk, self._entropy, self._table)

    def at(self, t: float) -> FactoredCovariance:
        """A node at a stop is one place, so the sum over the places is also that over time."""
        if (shares := self._made.get(t)) is None:
            stops, rng = stops_in_strata(self._walk, np.full(STOPS, 0.5)), self._rng(t, 0)
            shares = shares_at(self._table, t, stops, event_walkers_per_node(self._walk.n, t), rng)
            if 12 * sum(X.nnz for X in (shares, *self._made.values())) <= MAX_TEMPORAL_CACHE_BYTES:
                self._made[t] = shares
        return covariance_of_shares(shares, self._walk.p0)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """Exact where that can be afforded, and otherwise from fresh walkers."""
        cost = TemporalCost.of(self._walk)
        is_exact = [cost.affords_quality(count_labels(labels)) for labels in partitions]
        steps = steps_of(self._walk) if any(is_exact) else None
        return [
            true_quality(steps, t, labels) if steps and exact else self._fresh_quality(t, labels)
            for t, labels, exact in zip(times, partitions, is_exact, strict=True)
        ]

    def _fresh_quality(self, t: float, labels: Ints) -> float:
        """The chance that two walkers who meet are of one community, less that for any two.

        They are of two samples that no search has seen: one times itself would add its variance.
        """
        rng, each = self._rng(t, 1), max(event_walkers_per_node(self._walk.n, t) // 4, _FRESH_EACH)
        stops = stops_in_strata(self._walk, rng.random(_FRESH_STOPS))
        G = indicator_matrix(labels, self._walk.p0)
        one, other = (G @ shares_at(self._table, t, stops, each, rng) for _ in range(2))
        a, b = one.sum(axis=0), other.sum(axis=0)
        mass = (a + b) * (a * b > 0)
        met = (one * other) @ (mass / (mass.sum() or 1.0) * reciprocal(a * b))
        return float(met.sum() - (G.sum(axis=1) ** 2).sum())

    def _rng(self, t: float, use: int) -> np.random.Generator:
        return np.random.default_rng([use, int(np.float64(t).view(np.uint64)), self._entropy])
