"""The forward and backward continuous-time random walks on a temporal network.

An *event* is an edge that is present for a stretch of time. The beginnings and ends of all events
cut the observed span into *intervals*, within each of which the network is static. Interval k has
the length ``τ_k`` and the adjacency matrix ``A_k``. Over that interval, walkers move by::

    T_k = exp(−λ·τ_k·(I − M_k))

``M_k`` is ``A_k`` with each row scaled to sum to 1, and with a self-loop on each node that has no
outgoing event. These are the walks of [1].

The scale of the rate is ours: ``λ = t / b``, where b is the mean time for which a node has any
event. So the Markov time t is about the number of jumps that a walker makes.

References
----------
.. [1] Bovet, Delvenne and Lambiotte, "Flow stability for dynamic community detection", Science
   Advances 8, eabj3063 (2022).
"""

from dataclasses import dataclass

import numpy as np

from .._network.events import Events, IntervalEdges
from .._network.network import in_units_of
from .._runtime.arrays import Floats, Ints

# Multiples of this add up without rounding while their sum is near 1, since a float has 53 bits.
_EXACT_SUM_UNIT = 2.0**-48


@dataclass(frozen=True, eq=False)
class TemporalWalk:
    """A walk on events. All times and lengths are shares of the observed span.

    Attributes
    ----------
    lengths : (intervals,) array
        The length ``τ_k`` of each interval, in the order in which the walk takes them.
    events
        Each event's source, target and weight, and the range of intervals in which it is present.
    n : int
        The number of nodes.
    mean_active_time : float
        b, the mean over the nodes of the time for which a node has any event, in or out.
    """

    lengths: Floats
    events: IntervalEdges
    n: int
    mean_active_time: float

    @property
    def p0(self) -> Floats:
        """The initial distribution, which is uniform, with shape (n,)."""
        return np.full(self.n, 1 / self.n)

    @property
    def boundaries(self) -> Floats:
        """When each interval begins and when the last one ends, with shape (intervals + 1,)."""
        return cumulative_sum_from_zero(self.lengths)

    def events_per_interval(self) -> Ints:
        """Return how many events are present in each interval, with shape (intervals,)."""
        return count_covering_ranges(self.events.first, self.events.after, self.lengths.size)


def temporal_walks(events: Events) -> tuple[TemporalWalk, TemporalWalk]:
    """Return the forward walk, and the backward walk, which reverses both time and the edges."""
    n = len(events.nodes)
    lengths = events.lengths
    relative_weights = in_units_of(events.seen.weights, events.seen.weights.max())
    forward_events = events.seen._replace(weights=relative_weights)
    backward_events = IntervalEdges(
        first=lengths.size - forward_events.after,
        after=lengths.size - forward_events.first,
        sources=forward_events.targets,
        targets=forward_events.sources,
        weights=relative_weights,
    )
    mean_active_time = _total_active_time(forward_events, lengths) / n
    forward = TemporalWalk(lengths, forward_events, n, mean_active_time)
    backward = TemporalWalk(lengths[::-1].copy(), backward_events, n, mean_active_time)
    return forward, backward


def cumulative_sum_from_zero(values: Floats) -> Floats:
    """Return the sums of the first 0, 1, 2, … ``values``, up to the sum of them all."""
    return np.r_[0.0, np.cumsum(values)]


def count_covering_ranges(first: Ints, after: Ints, size: int) -> Ints:
    """Return, for each of 0 to ``size − 1``, how many of the ranges ``first:after`` hold it."""
    n_opening = np.bincount(first, minlength=size + 1)
    n_closing = np.bincount(after, minlength=size + 1)
    return np.cumsum(n_opening - n_closing)[:size]


def _total_active_time(events: IntervalEdges, lengths: Floats) -> float:
    """Return the time for which a node has any event, in or out, summed over the nodes."""
    # Lay the nodes' time axes end to end, and put each event on those of its source and target.
    # The answer is then the length of a union of ranges on one axis.
    axis_size = lengths.size + 1
    offsets = np.r_[events.sources, events.targets] * axis_size
    first = offsets + np.tile(events.first, 2)
    after = offsets + np.tile(events.after, 2)

    # Sort the ranges, and trim off each one the part that earlier ones cover.
    order = np.argsort(first, kind="stable")
    covered_until = np.maximum.accumulate(after[order])
    trimmed_first = np.maximum(first[order], np.r_[0, covered_until[:-1]])
    return float(_range_sums(lengths, trimmed_first % axis_size, covered_until % axis_size).sum())


def _range_sums(lengths: Floats, first: Ints, after: Ints) -> Floats:
    """Return the sum of ``lengths[first:after]`` for each range.

    A plain difference of cumulative sums would lose a short range that follows a long gap. So each
    length is split into a coarse part, which is summed exactly, and a tiny remainder.
    """
    coarse = np.rint(lengths / _EXACT_SUM_UNIT) * _EXACT_SUM_UNIT
    coarse_sums = cumulative_sum_from_zero(coarse)
    remainder_sums = cumulative_sum_from_zero(lengths - coarse)
    coarse_part = coarse_sums[after] - coarse_sums[first]
    remainder_part = remainder_sums[after] - remainder_sums[first]
    return coarse_part + remainder_part
