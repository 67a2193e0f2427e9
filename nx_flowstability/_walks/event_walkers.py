"""A Monte Carlo estimate of the products ``T_1⋯T_k`` of a walk on events, from simulated walkers.

The simulation goes from jump to jump, so its cost does not depend on the number of intervals.
A walker jumps at a constant rate while its node has an outgoing event, and otherwise waits. The
time of its next jump is drawn by inverse transform sampling: the jump comes when the node has had
outgoing events for an exponentially distributed time. The event is then drawn by its weight.

The beginnings and ends of a node's outgoing events cut its time into *periods*, in each of which
the same events, at least one, are present. A long event spans many periods. To list it under each
of them could take memory quadratic in the number of events, so events are held in a segment tree.
A *segment* is an aligned run of 1, 2, 4, … periods, and an event is listed under the few segments
that make up its range. The events of a period are those of its one segment on each level.

The first waiting times, and the times at which the walkers are observed, are stratified samples.
These are all textbook methods, and their use for flow stability is ours.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints, sum_by
from .._runtime.compiled import kernel, subroutine
from .temporal_walk import TemporalWalk, count_covering_ranges, cumulative_sum_from_zero

_MAX_JUMPS_PER_BATCH = 2**20  # about how many are simulated between two checks for Ctrl-C


class OutgoingEvents(NamedTuple):
    """An index of the events that leave each node at each time. All Markov times share it.

    Its unit of time is the mean wait for a jump at Markov time 1. Its clock stands still while the
    network has no event, so that a long silence costs no precision. Periods are numbered by node,
    and within a node by time. A *listing* is one event under one segment.

    Attributes
    ----------
    interval_ends : (intervals,) array
        When each of the walk's intervals ends.
    period_indptr : (n + 1,) int array
        Node i has the periods ``period_indptr[i]:period_indptr[i + 1]``.
    period_starts : (periods,) array
        When each period begins.
    exposure : (periods + 1,) array
        The total length of all periods with a lower number. Between two moments on one node,
        exposure grows by the time for which a walker was able to jump.
    out_strength : (periods,) array
        The total weight of each period's events.
    level_starts : (levels,) int array
        On each level of the tree, period p lies in segment ``level_starts[level] + (p >> level)``.
    segment_weights : (segments,) array
        The total weight of the events that are listed under each segment.
    listing_indptr : (segments + 1,) int array
        Segment s has the listings ``listing_indptr[s]:listing_indptr[s + 1]``.
    targets : (listings,) int array
        The target of each listing's event.
    cumulative_shares : (listings + 1,) array
        The running sum, from 0, of each listing's share of the weight of its segment.
    """

    interval_ends: Floats
    period_indptr: Ints
    period_starts: Floats
    exposure: Floats
    out_strength: Floats
    level_starts: Ints
    segment_weights: Floats
    listing_indptr: Ints
    targets: Ints
    cumulative_shares: Floats


class Observations(NamedTuple):
    """A quadrature rule for the average over time. Both arrays have shape (observations,)."""

    intervals: Ints  # ascending; the walkers are observed at the end of each
    weights: Floats  # the share of the span that each observation stands for


def index_outgoing_events(walk: TemporalWalk) -> OutgoingEvents:
    """Build the index that walkers on ``walk`` follow."""
    events = walk.events
    running_lengths = np.where(walk.events_per_interval() > 0, walk.lengths, 0.0)
    clock = cumulative_sum_from_zero(running_lengths) / walk.mean_active_time

    # Lay the nodes' time axes end to end, and cut that one axis where an event begins or ends.
    axis_size = walk.lengths.size + 1
    endpoints = events.sources * axis_size + np.array([events.first, events.after])
    cuts, cut_of_endpoint = np.unique(endpoints.ravel(), return_inverse=True)
    first_cut, after_cut = cut_of_endpoint.reshape(2, -1)

    # A period lies between two consecutive cuts, if an event is present there.
    opening_cuts = np.flatnonzero(count_covering_ranges(first_cut, after_cut, cuts.size))
    n_periods = opening_cuts.size
    period_starts = clock[cuts[opening_cuts] % axis_size]
    period_ends = clock[cuts[opening_cuts + 1] % axis_size]
    period_indptr = np.searchsorted(cuts[opening_cuts], np.arange(walk.n + 1) * axis_size)

    # List each event under the segments that make up its range of periods.
    first_period, after_period = np.searchsorted(opening_cuts, [first_cut, after_cut])
    level_indptr, segments, listed = _split_into_segments(first_period, after_period, n_periods)
    level_starts = level_indptr[:-1]
    n_segments = level_indptr[-1]
    weights = events.weights[listed]
    segment_weights = sum_by(segments, weights, n_segments)

    periods = np.arange(n_periods)
    out_strength = np.sum(
        [segment_weights[start + (periods >> level)] for level, start in enumerate(level_starts)],
        axis=0,
    )
    return OutgoingEvents(
        interval_ends=clock[1:],
        period_indptr=period_indptr,
        period_starts=period_starts,
        exposure=cumulative_sum_from_zero(period_ends - period_starts),
        out_strength=out_strength,
        level_starts=level_starts,
        segment_weights=segment_weights,
        listing_indptr=np.searchsorted(segments, np.arange(n_segments + 1)),
        targets=events.targets[listed],
        cumulative_shares=cumulative_sum_from_zero(weights / segment_weights[segments]),
    )


def _split_into_segments(first: Ints, after: Ints, n_leaves: int) -> tuple[Ints, Ints, Ints]:
    """Split each of the non-empty ranges ``first:after`` into the segments of a segment tree.

    Returns
    -------
    level_indptr : (levels + 1,) int array
        The number of the first segment on each level, from the leaves up, and then their total.
    segments : (parts,) int array
        The segment of each part, in ascending order.
    owners : (parts,) int array
        The range that each part belongs to.
    """
    level_indptr = [0]
    level_size = n_leaves
    segment_arrays = []
    owner_arrays = []
    ranges = np.arange(first.size)
    while ranges.size > 0:
        # A segment at an end of a range becomes a part if its sibling is outside the range.
        level_start = level_indptr[-1]
        takes_first = first % 2 == 1
        segment_arrays.append(level_start + first[takes_first])
        owner_arrays.append(ranges[takes_first])
        takes_last = after % 2 == 1
        segment_arrays.append(level_start + after[takes_last] - 1)
        owner_arrays.append(ranges[takes_last])
        level_indptr.append(level_start + level_size)

        # The rest of each range consists of whole segments of the level above.
        level_size = (level_size + 1) // 2
        first = (first + 1) // 2
        after = after // 2
        has_rest = first < after
        ranges = ranges[has_rest]
        first = first[has_rest]
        after = after[has_rest]

    order = np.argsort(np.concatenate(segment_arrays), kind="stable")
    segments = np.concatenate(segment_arrays)[order]
    owners = np.concatenate(owner_arrays)[order]
    return np.array(level_indptr), segments, owners


def stratified_observations(walk: TemporalWalk, offsets: Floats) -> Observations:
    """Cut the span into one stratum for each offset, and observe the walkers once in each.

    An offset, from 0 to 1, is the position of the observation within its stratum. Early strata
    are shorter, because the covariance changes fastest at first. Observations that fall into the
    same interval are merged.
    """
    strata_bounds = np.linspace(0, 1, offsets.size + 1) ** 2
    strata_lengths = np.diff(strata_bounds)
    times = strata_bounds[:-1] + offsets * strata_lengths
    interval_of_stratum = np.searchsorted(walk.boundaries[1:-1], times, "right")
    intervals, observation_of_stratum = np.unique(interval_of_stratum, return_inverse=True)
    return Observations(intervals, sum_by(observation_of_stratum, strata_lengths))


def sample_event_transitions(
    outgoing: OutgoingEvents,
    t: float,
    observations: Observations,
    walkers_per_node: int,
    rng: np.random.Generator,
) -> sparse.csr_array:
    """Return an unbiased estimate of ``T_1⋯T_k`` at each observation, for Markov time ``t``.

    The result has shape (n, n × observations). The matrices stand side by side, each multiplied
    by the weight of its observation, so that every row sums to 1.
    """
    times = outgoing.interval_ends[observations.intervals]
    n = outgoing.period_indptr.size - 1

    # The probability of never jumping is known. So only walkers that jump are simulated, and one
    # more walker for each node stays there and carries that probability.
    node_exposure = np.diff(outgoing.exposure[outgoing.period_indptr])
    jump_probability = -np.expm1(-t * node_exposure)
    locations = np.empty((n, times.size, walkers_per_node + 1), dtype=np.int32)
    locations[:, :, -1] = np.arange(n)[:, None]

    nodes_per_batch = 1 + int(_MAX_JUMPS_PER_BATCH / (walkers_per_node * max(t, 1)))
    for first_node in range(0, n, nodes_per_batch):
        cancellation.check()
        batch = locations[first_node : first_node + nodes_per_batch]
        _simulate_event_walkers(outgoing, t, times, jump_probability, first_node, batch, rng)

    # Make one entry for each walker at each observation. The locations become column numbers.
    locations += n * np.arange(times.size, dtype=np.int32)[:, None]
    walker_weights = np.empty((n, walkers_per_node + 1))
    walker_weights[:, :-1] = jump_probability[:, None] / walkers_per_node
    walker_weights[:, -1] = 1 - jump_probability
    data = walker_weights[:, None, :] * observations.weights[:, None]
    indptr = np.arange(n + 1) * times.size * (walkers_per_node + 1)
    estimate = sparse.csr_array(
        (data.ravel(), locations.ravel(), indptr), shape=(n, n * times.size)
    )

    # Converting to CSC sorts the entries, and does so more quickly than sum_duplicates would.
    estimate = estimate.tocsc()
    estimate.sum_duplicates()
    return estimate.tocsr()


def _event_simulation_work(
    outgoing: OutgoingEvents,
    t: float,
    times: Floats,
    jump_probability: Floats,
    first_node: Index,
    locations: NDArray[np.int32],
    *_: object,
) -> float:
    """Each walker jumps about ``t`` times, and is recorded at each of the ``times``."""
    n_walkers = locations.shape[0] * locations.shape[2]
    return locations.size + 10 * n_walkers * (1 + t)


@kernel(work=_event_simulation_work)
def _simulate_event_walkers(
    outgoing: OutgoingEvents,
    t: float,
    times: Floats,
    jump_probability: Floats,
    first_node: Index,
    locations: NDArray[np.int32],
    rng: np.random.Generator,
) -> None:
    """Fill ``locations[i, k, w]`` with the node at ``times[k]`` of walker w from row i.

    The walkers of row i start on node ``first_node + i``. The last w, which is the walker that
    never jumps, is left as it is. ``jump_probability``, of shape (n,), is the probability that a
    walker from each node jumps at all.
    """
    n_walkers = locations.shape[2] - 1
    for row in range(len(locations)):
        for walker in range(n_walkers):
            node = first_node + row
            now = 0.0
            n_observed = 0
            # The quantiles of the first wait that end in a jump are cut into equal strata, and
            # each walker draws from its own.
            quantile = jump_probability[node] * (walker + rng.random()) / n_walkers

            while n_observed < times.size:
                # Add an exponential wait to the exposure, and convert that back to a time. If the
                # node's events end sooner, the walker stays for good.
                period, exposure = _exposure_at(outgoing, node, now)
                exposure -= math.log1p(-quantile) / t
                after = outgoing.period_indptr[node + 1]
                jump_time = np.inf
                if exposure < outgoing.exposure[after]:
                    period = _last_not_above(outgoing.exposure, period, after, exposure)
                    time_in_period = exposure - outgoing.exposure[period]
                    jump_time = outgoing.period_starts[period] + time_in_period

                # The walker is on this node at every observation up to its jump.
                while n_observed < times.size and times[n_observed] <= jump_time:
                    locations[row, n_observed, walker] = node
                    n_observed += 1

                if n_observed < times.size:
                    node = draw_event_target(outgoing, period, rng.random())
                    now = jump_time
                    quantile = rng.random()


@subroutine
def _exposure_at(outgoing: OutgoingEvents, node: Index, now: float) -> tuple[Index, float]:
    """Return the node's latest period to have begun, or else its first, and the exposure now."""
    first = outgoing.period_indptr[node]
    after = outgoing.period_indptr[node + 1]
    if first == after:  # the node never has an outgoing event
        return first, outgoing.exposure[first]
    period = _last_not_above(outgoing.period_starts, first, after, now)
    time_since_start = max(now - outgoing.period_starts[period], 0.0)
    exposure = outgoing.exposure[period] + time_since_start
    return period, min(exposure, outgoing.exposure[period + 1])


@subroutine
def draw_event_target(outgoing: OutgoingEvents, period: Index, uniform: float) -> Index:
    """Return the target of one of a period's events, drawn by weight with a number in [0, 1)."""
    # Choose one of the segments that hold the period. What is left of the random number is
    # scaled to [0, 1) again. If rounding leaves some weight over, the last segment is taken.
    remaining_weight = uniform * outgoing.out_strength[period]
    segment = 0
    for level in range(outgoing.level_starts.size):
        candidate = outgoing.level_starts[level] + (period >> level)
        weight = outgoing.segment_weights[candidate]
        if weight > 0:
            segment = candidate
            uniform = remaining_weight / weight
            remaining_weight -= weight
            if remaining_weight < 0:
                break

    # Choose one of the events that are listed under that segment.
    first = outgoing.listing_indptr[segment]
    after = outgoing.listing_indptr[segment + 1]
    share = outgoing.cumulative_shares[first] + uniform
    listing = _last_not_above(outgoing.cumulative_shares, first, after, share)
    return outgoing.targets[listing]


@subroutine
def _last_not_above(values: Floats, first: Index, after: Index, limit: float) -> Index:
    """Return the last index in ``first:after`` whose value is at most ``limit``, or else ``first``.

    This is a binary search, so ``values`` must be ascending in that range.
    """
    size = after - first
    while size > 1:
        half = size >> 1
        # This is arithmetic on purpose: the processor could not predict a branch here.
        first += half * (values[first + half] <= limit)
        size -= half
    return first
