"""When each node has a way out, and which: all that a single walker needs to follow events.

A node's own beginnings and ends cut its time into *stints*. A long event spans many of them, so it
is filed under a few aligned runs of 1, 2, 4, … stints, as in a segment tree. That keeps the memory
in step with the events, however they overlap.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Index, Ints, sum_by
from .._runtime.compiled import subroutine
from .temporal_walk import TemporalWalk, coverage


class Timetable(NamedTuple):
    """Times are in jumps at t = 1, on a clock that stands still while there is no event."""

    clock: Floats  # at the end of each interval
    stints: Ints  # where each node's stints start, and the last one's end
    begins: Floats  # of each stint
    served: Floats  # the length of all stints before each one, and of all
    way_out: Floats  # the summed weight in each stint
    levels: Ints  # where the runs of 1, 2, 4, … stints start among the runs
    run_weights: Floats
    runs: Ints  # where each run's ways start
    targets: Ints
    bounds: Floats  # the summed shares, each of its own run, of all the ways before each one


def timetable_of(walk: TemporalWalk) -> Timetable:
    ways, stride = walk.ways, walk.lengths.size + 1
    is_eventful = coverage(ways.first, ways.after, walk.lengths.size) > 0
    clock = np.r_[0.0, np.cumsum(walk.lengths * is_eventful)] / walk.busy
    keys = ways.sources * stride + np.array([ways.first, ways.after])
    cuts, places = np.unique(keys.ravel(), return_inverse=True)
    first, after = places.reshape(2, -1)
    stints = np.flatnonzero(coverage(first, after, cuts.size))
    begins, ends = clock[cuts[stints] % stride], clock[cuts[stints + 1] % stride]

    first, after = np.searchsorted(stints, [first, after])
    levels, runs, filed = _filed(first, after, stints.size)
    weights = ways.weights[filed]
    run_weights = sum_by(runs, weights, levels[-1])
    numbers = np.arange(stints.size)
    return Timetable(
        clock=clock[1:],
        stints=np.searchsorted(cuts[stints], np.arange(walk.n + 1) * stride),
        begins=begins,
        served=np.r_[0.0, np.cumsum(ends - begins)],
        way_out=np.sum([run_weights[at + (numbers >> k)] for k, at in enumerate(levels[:-1])], 0),
        levels=levels[:-1],
        run_weights=run_weights,
        runs=np.searchsorted(runs, np.arange(levels[-1] + 1)),
        targets=ways.targets[filed],
        bounds=np.r_[0.0, np.cumsum(weights / run_weights[runs])],
    )


def _filed(first: Ints, after: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    """Split ranges into aligned runs: where each level starts, and each part's run and range."""
    levels, runs, owners, owner = [0], [], [], np.arange(first.size)
    while owner.size:
        is_odd, ends_odd = first % 2 == 1, after % 2 == 1
        runs += [levels[-1] + first[is_odd], levels[-1] + after[ends_odd] - 1]
        owners += [owner[is_odd], owner[ends_odd]]
        levels.append(levels[-1] + size)
        first, after, size = (first + 1) // 2, after // 2, (size + 1) // 2
        owner, first, after = owner[first < after], first[first < after], after[first < after]
    order = np.argsort(np.concatenate(runs), kind="stable")
    return np.array(levels), np.concatenate(runs)[order], np.concatenate(owners)[order]


@subroutine
def served_by(table: Timetable, node: Index, now: float) -> tuple[Index, float]:
    """The node's latest stint to have begun, or its first, and how far ``served`` has come."""
    first, after = table.stints[node], table.stints[node + 1]
    if first == after:
        return first, table.served[first]
    stint = last_up_to(table.begins, first, after, now)
    served = table.served[stint] + max(now - table.begins[stint], 0.0)
    return stint, min(served, table.served[stint + 1])


@subroutine
def way_taken(table: Timetable, stint: Index, draw: float) -> Index:
    """The target of one of the ways that are there in a stint, by their weights."""
    left, run = draw * table.way_out[stint], 0
    for level in range(table.levels.size):
        candidate = table.levels[level] + (stint >> level)
        if table.run_weights[candidate] > 0:
            run = candidate
            draw = left / table.run_weights[run]
            left -= table.run_weights[run]
            if left < 0:
                break
    first, after = table.runs[run], table.runs[run + 1]
    return table.targets[last_up_to(table.bounds, first, after, table.bounds[first] + draw)]


@subroutine
def last_up_to(values: Floats, first: Index, after: Index, value: float) -> Index:
    """The last place in a range of ascending ``values`` not above ``value``, or the first."""
    size = after - first
    while size > 1:
        half = size >> 1
        first += half * (values[first + half] <= value)
        size -= half
    return first
