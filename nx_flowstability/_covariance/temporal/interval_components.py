"""The connected components of each interval's events, in the order of time.

Within an interval, a walker cannot leave its weakly connected component of that interval's
events. So ``T_k`` is block diagonal, with one block for each component, and is the identity on the
nodes that have no event. The product ``T_1⋯T_k`` can therefore be applied one component at a time,
and each component touches only the rows of its own nodes, which are usually few.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._runtime import cancellation
from ..._runtime.arrays import Floats, Ints
from ..._walks.temporal_walk import TemporalWalk

# The work between two checks for Ctrl-C, in links times columns. Each link also has a fixed cost,
# which is counted as a few more columns.
_MAX_BATCH_WORK = 3e7
_LINK_OVERHEAD_COLUMNS = 8


class IntervalComponents(NamedTuple):
    """The block of ``M_k`` for every component of every interval.

    A *member* is one node in one component. A *link* is a nonzero entry of a block. Members that
    have an outgoing event are *senders*, and come first in their component. Each of the others
    has a self-loop as its only link.

    Attributes
    ----------
    start_times : (components,) array
        When each component's interval begins, as a share of the span.
    mean_jumps : (components,) array
        ``λ·τ_k`` at Markov time 1, which is the mean number of jumps in the interval.
    n_senders : (components,) int array
    member_indptr : (components + 1,) int array
        Component c has the members ``member_indptr[c]:member_indptr[c + 1]``.
    link_indptr : (components + 1,) int array
        Component c has the links ``link_indptr[c]:link_indptr[c + 1]``.
    nodes : (members,) int array
        The node of each member.
    sources, targets : (links,) int arrays
        The two ends of each link, counted from the first member of its component.
    probabilities : (links,) array
        Each link's entry of ``M_k``.
    """

    start_times: Floats
    mean_jumps: Floats
    n_senders: Ints
    member_indptr: Ints
    link_indptr: Ints
    nodes: Ints
    sources: Ints
    targets: Ints
    probabilities: Floats


def find_interval_components(walk: TemporalWalk) -> IntervalComponents:
    """Find the components of all of a walk's intervals. They serve every Markov time."""
    intervals, nodes, A = _block_diagonal_adjacency(walk)
    out_strength = A.sum(axis=1)
    _, labels = connected_components(A, directed=False)

    # Sort the members by interval and then by component, with a component's senders first.
    order = np.lexsort((out_strength == 0, labels, intervals))
    is_sender = out_strength[order] > 0
    member_indptr = np.flatnonzero(np.diff(labels[order], prepend=-1, append=-1))
    n_components = member_indptr.size - 1
    component_of_member = np.repeat(np.arange(n_components), np.diff(member_indptr))
    interval_of_component = intervals[order[member_indptr[:-1]]]

    # A walker on a member without an outgoing event stays where it is.
    self_loops = sparse.diags_array(np.where(is_sender, 0.0, 1.0))
    links = sparse.coo_array(A[order][:, order] + self_loops)
    first_member = member_indptr[component_of_member[links.row]]

    return IntervalComponents(
        start_times=walk.boundaries[interval_of_component],
        mean_jumps=walk.lengths[interval_of_component] / walk.mean_active_time,
        n_senders=np.bincount(component_of_member[is_sender]),
        member_indptr=member_indptr,
        link_indptr=np.searchsorted(links.row, member_indptr),
        nodes=nodes[order],
        sources=links.row - first_member,
        targets=links.col - first_member,
        probabilities=links.data / links.sum(axis=1)[links.row],
    )


def _block_diagonal_adjacency(walk: TemporalWalk) -> tuple[Ints, Ints, sparse.csr_array]:
    """Return all the adjacency matrices ``A_k`` as the blocks of one matrix.

    It has a row for each member: a pair of an interval and a node that has an event in it.

    Returns
    -------
    intervals, nodes : (members,) int arrays
    A : (members, members) sparse array
    """
    events = walk.events

    # Make one copy of each event for every interval in which it is present. An event's copies end
    # at the cumulative count, where its intervals end at `after`, which gives the shift between.
    n_copies = events.after - events.first
    event_of_copy = np.repeat(np.arange(n_copies.size), n_copies)
    shift = np.cumsum(n_copies) - events.after
    interval_of_copy = np.arange(event_of_copy.size) - shift[event_of_copy]

    # Encode both ends of each copy as interval·n + node, and number the distinct codes.
    ends = np.array([events.sources[event_of_copy], events.targets[event_of_copy]])
    ends = interval_of_copy * walk.n + ends
    codes, ends = np.unique(ends.ravel(), return_inverse=True)
    sources, targets = ends.astype(np.int32).reshape(2, -1)

    weights = events.weights[event_of_copy]
    A = sparse.csr_array((weights, (sources, targets)), shape=(codes.size, codes.size))
    return codes // walk.n, codes % walk.n, A


def component_batches(
    components: IntervalComponents, n_columns: int, reverse: bool = False
) -> Iterator[tuple[int, int]]:
    """Yield ranges ``first:after`` of components, and check for Ctrl-C before each.

    A range is a short piece of work on an array with ``n_columns`` columns. The ranges come in
    the order of time, or with ``reverse`` from the last to the first.
    """
    cumulative_work = components.link_indptr[1:] * (n_columns + _LINK_OVERHEAD_COLUMNS)
    batch_of_component = cumulative_work // _MAX_BATCH_WORK
    cuts = np.flatnonzero(np.diff(batch_of_component)) + 1
    batches = list(pairwise([0, *cuts.tolist(), cumulative_work.size]))
    if reverse:
        batches.reverse()
    for batch in batches:
        cancellation.check()
        yield batch
