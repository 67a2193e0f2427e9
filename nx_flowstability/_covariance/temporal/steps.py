"""The intervals as steps: small groups of nodes among which walkers move, one after another.

A step is a connected component of one interval's events.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._runtime.arrays import Floats, Ints
from ..._walks.temporal_walk import TemporalWalk


class Steps(NamedTuple):
    """``M`` among the members of each step, of whom the movers come first."""

    # For each step
    begins: Floats  # as a share of the span
    jumps: Floats  # λτ at t = 1
    movers: Ints  # how many members have a way out
    members: Ints  # where its members start, and the last step's end
    links: Ints  # the same for its links
    # For each member
    nodes: Ints
    # For each link. Its ends count from the step's first member.
    tails: Ints
    heads: Ints
    shares: Floats


def steps_of(walk: TemporalWalk) -> Steps:
    """Find the steps, in the order of time. All Markov times share them."""
    intervals, nodes, A = _weights_by_interval(walk)
    way_out = A.sum(axis=1)
    groups = connected_components(A, directed=False)[1]
    order = np.lexsort((way_out == 0, groups, intervals))
    members, way_out = np.flatnonzero(np.diff(groups[order], prepend=-1, append=-1)), way_out[order]
    step = np.repeat(np.arange(members.size - 1), np.diff(members))

    M = sparse.coo_array(A[order][:, order] + sparse.diags_array((way_out == 0) * 1.0))
    own = intervals[order[members[:-1]]]
    return Steps(
        begins=walk.clock[own],
        jumps=walk.lengths[own] / walk.busy,
        movers=np.bincount(step[way_out > 0]),
        members=members,
        links=np.searchsorted(M.row, members),
        nodes=nodes[order],
        tails=M.row - members[step[M.row]],
        heads=M.col - members[step[M.row]],
        shares=M.data / M.sum(axis=1)[M.row],
    )


def _weights_by_interval(walk: TemporalWalk) -> tuple[Ints, Ints, sparse.csr_array]:
    """The pairs of an interval and a node that it touches, and all ``A_k`` as one matrix."""
    ways, stride = walk.ways, walk.n
    counts = ways.after - ways.first
    way = np.repeat(np.arange(counts.size), counts)
    intervals = np.arange(way.size) - (np.cumsum(counts) - ways.after)[way]
    ends = intervals * stride + np.array([ways.sources[way], ways.targets[way]])
    pairs, ends = np.unique(ends.ravel(), return_inverse=True)
    tails, heads = ends.astype(np.int32).reshape(2, -1)
    A = sparse.csr_array((ways.weights[way], (tails, heads)), shape=(pairs.size,) * 2)
    return pairs // stride, pairs % stride, A
