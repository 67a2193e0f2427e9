"""The forward and backward walks on events."""

from dataclasses import dataclass

import numpy as np

from .._network.events import Events, Present
from .._network.network import in_units_of
from .._runtime.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class TemporalWalk:
    """In interval k a walker jumps by ``M_k``, at the rate ``λ = t / busy``.

    ``ways`` are the events, among ``n`` nodes. Lengths of time are shares of the span.
    """

    lengths: Floats
    ways: Present
    n: int
    busy: float

    @property
    def p0(self) -> Floats:
        return np.full(self.n, 1 / self.n)

    @property
    def clock(self) -> Floats:
        """When each interval begins, and the last one ends."""
        return np.r_[0.0, np.cumsum(self.lengths)]


def temporal_walks(events: Events) -> tuple[TemporalWalk, TemporalWalk]:
    """Forward, and backward: the intervals in reverse order, and the edges reversed."""
    lengths, n, seen = events.lengths, len(events.nodes), events.seen
    seen = seen._replace(weights=in_units_of(seen.weights, seen.weights.max()))
    busy = _busy_time(seen, lengths) / n
    first, after = lengths.size - seen.after, lengths.size - seen.first
    back = Present(first, after, seen.targets, seen.sources, seen.weights)
    return TemporalWalk(lengths, seen, n, busy), TemporalWalk(lengths[::-1].copy(), back, n, busy)


def coverage(first: Ints, after: Ints, size: int) -> Ints:
    """In how many of the ranges each of so many places lies."""
    changes = np.bincount(first, minlength=size + 1) - np.bincount(after, minlength=size + 1)
    return np.cumsum(changes)[:size]


def length_of(first: Ints, after: Ints, lengths: Floats) -> Floats:
    """The summed ``lengths`` of runs of intervals, accurate for a short run after a long gap."""
    # Multiples of 2⁻⁴⁸ add up without rounding, and what they leave is too small to matter.
    coarse = np.rint(lengths * 2.0**48) / 2.0**48
    clocks = (np.r_[0.0, np.cumsum(part)] for part in (coarse, lengths - coarse))
    return np.add(*(clock[after] - clock[first] for clock in clocks))


def _busy_time(seen: Present, lengths: Floats) -> float:
    """The time during which a node has any event, in or out, summed over the nodes."""
    stride = lengths.size + 1  # gives each node a stretch of one long axis
    offsets = np.r_[seen.sources, seen.targets] * stride
    first, after = offsets + np.tile(seen.first, 2), offsets + np.tile(seen.after, 2)
    order = np.argsort(first, kind="stable")
    covered = np.maximum.accumulate(after[order])
    first = np.maximum(first[order], np.r_[0, covered[:-1]])
    return float(length_of(first % stride, covered % stride, lengths).sum())
