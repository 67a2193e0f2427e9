"""An estimate of what one exact pass over all the intervals costs. The model is ours.

It decides between the exact and the sampled method, and whether a reported quality is exact. It
counts operations and reads no clock, so that it decides the same on every machine.
"""

from typing import NamedTuple

import numpy as np

from ..._walks.temporal_walk import TemporalWalk

# Later rounds of a scan ask for the same covariances again, so each walk caches this much of them.
MAX_TEMPORAL_CACHE_BYTES = 400e6

# The numbers that one pass may read. That takes a few seconds, as the largest exact static
# covariance does.
_MAX_NUMBERS_READ = 3e9
# Computing an event's part of a transition matrix costs about as much as this many more columns.
_OVERHEAD_COLUMNS = 200
# A large component is multiplied by a series, which passes over each event about this often.
_SERIES_PASSES = 6
# Memory must stay in proportion to the number of events, unless it is small anyway.
_MAX_MEAN_INTERVALS_PER_EVENT = 4
_ALWAYS_AFFORDABLE_PAIRS = 2e6  # of an event and an interval


class TemporalCost(NamedTuple):
    """The sizes that decide the cost of a walk on events.

    Attributes
    ----------
    n : int
        The number of nodes.
    n_events : int
    n_event_intervals : int
        The number of pairs of an event and an interval in which it is present.
    row_operations : float
        About how often one pass adds a multiple of one row of an array to another.
    """

    n: int
    n_events: int
    n_event_intervals: int
    row_operations: float

    @classmethod
    def of(cls, walk: TemporalWalk) -> "TemporalCost":
        """Count the sizes of ``walk``."""
        n_present = walk.events_per_interval()
        # A random graph gets a giant component at about one edge for every two nodes.
        has_large_component = n_present > walk.n / 2
        passes = np.where(has_large_component, _SERIES_PASSES, 1)
        return cls(walk.n, walk.events.first.size, int(n_present.sum()), float(n_present @ passes))

    def affords_covariance(self) -> bool:
        """Return whether the exact ``S(t)`` can be afforded. Its rows have n columns."""
        return self._affords(self.row_operations * (self.n + _OVERHEAD_COLUMNS))

    def affords_quality(self, n_communities: int) -> bool:
        """Return whether the exact quality of a partition can be afforded.

        Its rows have a column for each community.
        """
        propagation = self.row_operations * (n_communities + _OVERHEAD_COLUMNS)
        initialisation = self.n * (1 + n_communities)
        return self._affords(propagation + initialisation)

    def _affords(self, numbers_read: float) -> bool:
        """Return whether a pass that reads so many numbers fits in both time and memory."""
        max_pairs = max(_MAX_MEAN_INTERVALS_PER_EVENT * self.n_events, _ALWAYS_AFFORDABLE_PAIRS)
        return numbers_read <= _MAX_NUMBERS_READ and self.n_event_intervals <= max_pairs
