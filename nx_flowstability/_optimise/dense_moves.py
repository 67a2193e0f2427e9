"""Local moving on a covariance that is held as an array.

Local moving is the first phase of the Louvain method, for which see ``louvain``. The *gain* of
node i in community c is

    gain(i, c) = Σ S[j, i] over the nodes j ≠ i in c,

and moving i from community a to b raises the quality by ``2·(gain(i, b) − gain(i, a))``. A node
on its own has the gain 0. Each node in turn moves to where its gain is highest.

The bookkeeping is ours:

- Each community has the sum of its nodes' rows of ``S``. So a gain is one look-up, and a move is
  two vector additions.
- A *singleton*, a node that is in no community, needs no such sum, since its row of ``S`` is
  that sum. A start from singletons therefore copies nothing.
- A node whose own community has not changed since its last visit skips the other communities
  that have not changed either. They lost then, and would lose again.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

_SINGLETON = -1  # in place of a community
_NO_PARTNER = -1  # in place of a node
_MAX_SWEEPS = 200  # far more than are needed: only rounding errors could keep nodes moving so long


class _DenseState(NamedTuple):
    """A partition of n nodes, as local moving on an array keeps it up to date.

    Communities have ids below n, and are created when two singletons join. One that shrinks to a
    single node stays a community. Time is counted in visits to nodes. The kernel itself holds the
    lengths of the two lists, ``n_communities`` and ``n_singletons``.
    """

    community: Ints  # (n,) of each node, or _SINGLETON
    community_ids: Ints  # (n,) the first n_communities are in use, and the others are free
    row_sums: Floats  # (n, n) by community id. The rows of ids that are never used stay untouched.
    sizes: Ints  # (n,) by community id
    community_constraint: Ints  # (n,) by community id: its nodes' label in the constraint partition
    changed_at: Ints  # (n,) by community id: the last visit at which a node joined or left
    singletons: Ints  # (n,) the first n_singletons are the nodes that are singletons
    singleton_position: Ints  # (n,) by node: its index in that list


def move_nodes_dense(
    S: Floats, tolerance: Floats, labels: Ints, constraint: Ints, order: Ints
) -> Ints:
    """Sweep over the nodes until none can raise the quality by moving.

    Parameters
    ----------
    S : ndarray of shape (n, n)
        The covariance, in single or double precision.
    tolerance : ndarray of shape (n,)
        For each node, the largest difference between two gains that counts as a tie.
    labels : ndarray of shape (n,)
        The partition to start from, with labels below n.
    constraint : ndarray of shape (n,)
        The constraint partition: a node only joins nodes that have the same label in it.
    order : ndarray of shape (n,)
        The order in which each sweep visits the nodes.

    Returns
    -------
    ndarray of shape (n,)
        The new labels. They are below 2n, and not consecutive.
    """
    n = labels.size
    nodes = np.arange(n)

    # One node of each starting community represents it.
    representative_by_label = np.empty_like(labels)
    representative_by_label[labels] = nodes
    representatives = representative_by_label[labels]

    state = _all_singletons(S)
    _sweep_until_stable(S, state, tolerance, representatives, constraint, order)
    return np.where(state.community == _SINGLETON, n + nodes, state.community)


def _all_singletons(S: Floats) -> _DenseState:
    """The state in which every node of ``S`` is a singleton."""
    n = len(S)
    return _DenseState(
        community=np.full(n, _SINGLETON),
        community_ids=np.arange(n),
        row_sums=np.empty_like(S),
        sizes=np.empty(n, np.int64),
        community_constraint=np.empty(n, np.int64),
        changed_at=np.empty(n, np.int64),
        singletons=np.arange(n),
        singleton_position=np.arange(n),
    )


def _dense_sweep_work(S: Floats, *_: object) -> float:
    """Each node is visited a few times, and reads a part of its row."""
    return len(S) * (5 + len(S) / 8)


@kernel(work=_dense_sweep_work)
def _sweep_until_stable(
    S: Floats,
    state: _DenseState,
    tolerance: Floats,
    representatives: Ints,
    constraint: Ints,
    order: Ints,
) -> None:
    """Turn ``state`` from singletons into the starting partition, and that into a local optimum.

    In the starting partition, node i is with the node ``representatives[i]``.
    """
    community = state.community
    n = community.size
    n_communities = 0
    n_singletons = n
    singleton_added_at = 0  # the last visit that made a node a singleton
    n_stable = 0  # nodes in a row that are known to be in their best community

    for visit in range(_MAX_SWEEPS * n):
        if n_stable == n:
            break
        is_first_sweep = visit < n
        i = visit if is_first_sweep else order[visit % n]
        own = community[i]

        # Choose the move. The first sweep only builds the starting partition.
        if is_first_sweep:
            if representatives[i] == i:
                continue
            target = community[representatives[i]]
            partner = representatives[i] if target == _SINGLETON else _NO_PARTNER
        else:
            target, partner = _best_move(
                S[i],
                state,
                constraint,
                i,
                tolerance[i],
                visit - n,
                n_communities,
                n_singletons,
                singleton_added_at,
            )
            if target == own and partner == _NO_PARTNER:
                n_stable += 1
                continue
            n_stable = 1

        # Take i out of its place.
        if own == _SINGLETON:
            n_singletons = _unlist_singleton(state, i, n_singletons)
        elif state.sizes[own] == 1:
            n_communities = _free_community_id(state.community_ids, own, n_communities)
        else:
            state.sizes[own] -= 1
            state.changed_at[own] = visit
            row_sum = state.row_sums[own]
            _combine_rows(row_sum, S[i], row_sum, subtract=True)

        # Put it into a new community with its partner, on its own, or into the target.
        if partner != _NO_PARTNER:
            n_singletons = _unlist_singleton(state, partner, n_singletons)
            target = state.community_ids[n_communities]
            n_communities += 1
            community[partner] = target
            state.sizes[target] = 2
            state.community_constraint[target] = constraint[i]
            state.changed_at[target] = visit
            _combine_rows(S[partner], S[i], state.row_sums[target], subtract=False)
        elif target == _SINGLETON:
            state.singletons[n_singletons] = i
            state.singleton_position[i] = n_singletons
            n_singletons += 1
            singleton_added_at = visit
        else:
            state.sizes[target] += 1
            state.changed_at[target] = visit
            row_sum = state.row_sums[target]
            _combine_rows(row_sum, S[i], row_sum, subtract=False)
        community[i] = target


@subroutine
def _best_move(
    row: Floats,
    state: _DenseState,
    constraint: Ints,
    i: Index,
    tolerance: float,
    last_visit: int,
    n_communities: int,
    n_singletons: int,
    singleton_added_at: int,
) -> tuple[Index, Index]:
    """Where node i has its highest gain, as ``(target, partner)``.

    ``row`` is ``S[i]``, and ``last_visit`` is the visit one sweep ago. If ``partner`` is a node, i
    should form a new community with that singleton. Otherwise i should be in ``target``, which may
    be its own community, another, or ``_SINGLETON``.
    """
    community_ids = state.community_ids
    community_constraint = state.community_constraint
    row_sums = state.row_sums
    changed_at = state.changed_at
    singletons = state.singletons
    own = state.community[i]
    own_constraint = constraint[i]

    # Staying, or else being alone, sets the gain that any other move has to beat.
    target = own
    to_beat = tolerance
    if own != _SINGLETON and state.sizes[own] > 1:
        to_beat = row_sums[own, i] - row[i] + tolerance
    if to_beat < 0:
        target = _SINGLETON
        to_beat = tolerance

    # If i's own gain is as it was at its last visit, only what has changed since then can beat it.
    was_compared = last_visit >= row.size  # the first sweep compares nothing
    changed_since = -1
    if was_compared and (own == _SINGLETON or changed_at[own] < last_visit):
        changed_since = last_visit

    # Try the other communities.
    for position in range(n_communities):
        c = community_ids[position]
        if (
            changed_at[c] >= changed_since
            and community_constraint[c] == own_constraint
            and row_sums[c, i] > to_beat
            and c != own
        ):
            target = c
            to_beat = row_sums[c, i] + tolerance

    # Try the other singletons.
    partner = _NO_PARTNER
    if singleton_added_at >= changed_since:
        for position in range(n_singletons):
            j = singletons[position]
            if row[j] > to_beat and constraint[j] == own_constraint and j != i:
                partner = j
                to_beat = row[j] + tolerance
    return target, partner


@subroutine
def _unlist_singleton(state: _DenseState, i: Index, n_singletons: int) -> int:
    """Replace node i on the list of singletons by the last one. Returns the new length."""
    last = state.singletons[n_singletons - 1]
    position = state.singleton_position[i]
    state.singletons[position] = last
    state.singleton_position[last] = position
    return n_singletons - 1


@subroutine
def _free_community_id(community_ids: Ints, c: Index, n_communities: int) -> int:
    """Swap the id c with the last one in use, and return the number that are still in use."""
    position = 0
    while community_ids[position] != c:
        position += 1
    last = n_communities - 1
    community_ids[position] = community_ids[last]
    community_ids[last] = c
    return last


def _combine_with_numpy(one: Floats, other: Floats, out: Floats, subtract: bool) -> None:
    """Write ``one + other`` or ``one − other`` into ``out``. All have shape (n,)."""
    if subtract:
        np.subtract(one, other, out)
    else:
        np.add(one, other, out)


def _combine_in_loop(one: Floats, other: Floats, out: Floats, subtract: bool) -> None:
    """The same, entry by entry."""
    for j in range(out.size):
        out[j] = one[j] - other[j] if subtract else one[j] + other[j]


# The NumPy call is fast when the kernel runs as Python, and the loop is quick to compile.
_combine_rows = subroutine(_combine_with_numpy, compiled=_combine_in_loop)
