"""What it costs to go through all the intervals, known before any of it is done."""

from typing import NamedTuple

import numpy as np

from ..._walks.temporal_walk import TemporalWalk, coverage

MAX_TEMPORAL_CACHE_BYTES = (
    400e6  # of one walk's covariances, which later rounds of a scan ask for again
)
_AFFORDABLE = 3e9  # numbers read in one pass: a few seconds, as for the largest static array
_OVERHEAD = 200  # of finding one event's share of T, in columns
_SERIES = 6  # passes over each event in an interval so crowded that its groups are large
_SPARE_PRESENCES = 2e6


class TemporalCost(NamedTuple):
    """An event is one *presence* in each interval that it spans."""

    n: int
    events: int
    presences: int
    rows: float  # that a pass combines

    @classmethod
    def of(cls, walk: TemporalWalk) -> "TemporalCost":
        ways = walk.ways
        present = coverage(ways.first, ways.after, walk.lengths.size)
        is_crowded = present > walk.n / 2  # groups grow large at about one way for two nodes
        rows = float(present @ np.where(is_crowded, _SERIES, 1))
        return cls(walk.n, ways.first.size, int(present.sum()), rows)

    def affords_covariance(self) -> bool:
        """Whether the exact ``S(t)`` is soon made."""
        return self._affords(self.rows * (self.n + _OVERHEAD))

    def affords_quality(self, communities: int) -> bool:
        """Whether the exact quality of so many communities is soon known."""
        everyone = self.n * (1 + communities)
        return self._affords(self.rows * (communities + _OVERHEAD) + everyone)

    def _affords(self, work: float) -> bool:
        """In time, and in memory that follows the number of events."""
        return work <= _AFFORDABLE and self.presences <= max(4 * self.events, _SPARE_PRESENCES)
