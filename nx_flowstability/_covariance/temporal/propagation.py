"""Distributions propagated through the intervals, and from them a partition's exact quality.

The quality is the sum of ``S[i, j]`` over the pairs of nodes in the same community. Let ``m_ck``
be the part of the distribution ``p_k`` whose walkers started in community c. Then::

    quality = Σ_k τ_k Σ_j Σ_c m_ck[j]² / p_k[j] − Σ_c p0(c)²

The first term is the probability that two walkers who meet started in the same community,
averaged over time. It is called the *meeting sum* here. It takes one column for each community,
and no n × n array.

The way in which it is summed is ours. A node's term changes only when the node is in an event, so
it is added only then, weighted by the time for which it has been constant.
"""

from typing import NamedTuple

import numpy as np

from ..._partitions.labels import count_labels
from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, subroutine
from .component_transition import (
    MemberRows,
    TransitionWorkspace,
    apply_transition,
    make_transition_workspace,
    transition_work,
)
from .interval_components import IntervalComponents, component_batches

# Communities are propagated in blocks of at most 64 MiB. Larger blocks would take fewer passes.
_MAX_BLOCK_ENTRIES = 2**23


class PropagationState(NamedTuple):
    """Where the walkers are, during or after a pass through the intervals.

    Attributes
    ----------
    mass : (n, columns) array
        Column 0 is the distribution ``p`` of all walkers. Each other column is the part of it
        that started in one community.
    summed_until : (n,) array
        The time up to which each node's terms are in the meeting sum.
    p_before : (members,) array
        For each member of each component, its node's ``p`` just before that component.
    """

    mass: Floats
    summed_until: Floats
    p_before: Floats


def exact_temporal_quality(components: IntervalComponents, t: float, labels: Ints) -> float:
    """Return the quality at Markov time ``t`` of the partition ``labels``, of shape (n,)."""
    n = labels.size
    n_communities = count_labels(labels)
    communities_per_block = max(_MAX_BLOCK_ENTRIES // n, 1)

    meeting_sum = 0.0
    for first in range(0, n_communities, communities_per_block):
        communities = np.arange(first, min(first + communities_per_block, n_communities))
        is_member = labels[:, None] == communities
        initial_mass = np.c_[np.ones(n), is_member] / n
        meeting_sum += propagate_mass(components, t, initial_mass)[1]

    community_mass = np.bincount(labels) / n
    return meeting_sum - float((community_mass**2).sum())


def propagate_mass(
    components: IntervalComponents, t: float, initial_mass: Floats
) -> tuple[PropagationState, float]:
    """Move walkers through all the intervals, at Markov time ``t``.

    ``initial_mass`` has shape (n, columns). Its column 0 is ``p0``, and each other column is the
    part of ``p0`` on one community. Returns the state at the end of the span, and those
    communities' part of the meeting sum.
    """
    n, n_columns = initial_mass.shape
    state = PropagationState(
        mass=initial_mass.copy(),
        summed_until=np.zeros(n),
        p_before=np.empty(components.nodes.size),
    )
    workspace = make_transition_workspace(components, n_columns, transposed=True)
    meeting_sum = sum(
        _propagate_batch(components, first, after, t, state, workspace)
        for first, after in component_batches(components, n_columns)
    )
    return state, meeting_sum


def _propagation_work(
    components: IntervalComponents,
    first: Index,
    after: Index,
    t: float,
    state: PropagationState,
    *_: object,
) -> float:
    """The transitions, and one pass over the masses."""
    n_columns = state.mass.shape[1]
    return state.mass.size + transition_work(components, first, after, t, n_columns)


@kernel(work=_propagation_work)
def _propagate_batch(
    components: IntervalComponents,
    first: Index,
    after: Index,
    t: float,
    state: PropagationState,
    workspace: TransitionWorkspace,
) -> float:
    """Advance ``state`` through the components ``first:after``, and return their meeting terms."""
    n, n_columns = state.mass.shape
    meeting_sum = 0.0
    for component in range(first, after):
        first_member = components.member_indptr[component]
        nodes = components.nodes[first_member : components.member_indptr[component + 1]]
        for i in range(nodes.size):
            meeting_sum += _collect_meeting_term(state, nodes[i], components.start_times[component])
            state.p_before[first_member + i] = state.mass[nodes[i], 0]
        rows = MemberRows(state.mass, nodes, n_columns)
        apply_transition(components, component, t, rows, workspace)

    # After the last component, every node's term lasts to the end of the span.
    if after == components.start_times.size:
        for node in range(n):
            meeting_sum += _collect_meeting_term(state, node, 1.0)
    return meeting_sum


@subroutine
def _collect_meeting_term(state: PropagationState, node: Index, now: float) -> float:
    """Return what a node has added to the meeting sum since the last call for it, up to ``now``."""
    duration = now - state.summed_until[node]
    state.summed_until[node] = now
    mass = state.mass[node]
    sum_of_squares = 0.0
    for c in range(1, mass.size):
        sum_of_squares += mass[c] * mass[c]
    if sum_of_squares > 0:
        return duration * sum_of_squares / mass[0]
    return 0.0
