"""Local moving on a covariance that is held as an array.

Local moving is the first phase of the Louvain method, for which see ``multilevel``. The *gain* of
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

_COUNTERS = np.dtype(
    [
        ("n_communities", "i8"),
        ("n_singletons", "i8"),
        ("singleton_added_at", "i8"),  # the last visit that made a node a singleton
    ]
)


class _DenseState(NamedTuple):
    """A partition of n nodes, as local moving on an array keeps it up to date.

    Communities have ids below n, and are created when two singletons join. One that shrinks to a
    single node stays a community. Time is counted in visits to nodes.
    """

    community: Ints  # (n,) of each node, or _SINGLETON
    community_ids: Ints  # (n,) the first n_communities are in use, and the others are free
    row_sums: Floats  # (n, n) by community id. The rows of ids that are never used stay untouched.
    sizes: Ints  # (n,) by community id
    community_constraint: Ints  # (n,) by community id: its nodes' label in the constraint partition
    changed_at: Ints  # (n,) by community id: the last visit at which a node joined or left
    singletons: Ints  # (n,) the first n_singletons are the nodes that are singletons
    singleton_position: Ints  # (n,) by node: its index in that list
    counters: np.ndarray  # (1,) a _COUNTERS record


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
    counters = np.zeros(1, _COUNTERS)
    counters["n_singletons"] = n
    return _DenseState(
        community=np.full(n, _SINGLETON),
        community_ids=np.arange(n),
        row_sums=np.empty_like(S),
        sizes=np.empty(n, np.int64),
        community_constraint=np.empty(n, np.int64),
        changed_at=np.empty(n, np.int64),
        singletons=np.arange(n),
        singleton_position=np.arange(n),
        counters=counters,
    )


@kernel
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
    n_stable = 0  # nodes in a row that are known to be in their best community
    for visit in range(_MAX_SWEEPS * n):
        if visit < n:
            # The first sweep only builds the starting partition.
            i = np.int64(visit)
            if representatives[i] == i:
                continue
            target = community[representatives[i]]
            partner = representatives[i] if target == _SINGLETON else _NO_PARTNER
        else:
            if n_stable == n:
                break
            i = order[visit % n]
            target, partner = _best_move(S, state, constraint, i, tolerance[i], visit)
            if target == community[i] and partner == _NO_PARTNER:
                n_stable += 1
                continue
            n_stable = 1

        _leave_community(S, state, i, visit)
        if partner != _NO_PARTNER:
            _pair_up(S, state, i, partner, constraint[i], visit)
        else:
            _join_community(S, state, i, target, visit)


@subroutine
def _best_move(
    S: Floats, state: _DenseState, constraint: Ints, i: Index, tolerance: float, visit: int
) -> tuple[Index, Index]:
    """Where node i has its highest gain, as ``(target, partner)``.

    If ``partner`` is a node, i should form a new community with that singleton. Otherwise i should
    be in ``target``, which may be its own community, another, or ``_SINGLETON``.
    """
    n = len(S)
    row = S[i]
    row_sums = state.row_sums
    changed_at = state.changed_at
    counters = state.counters[0]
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
    last_visit = visit - n
    was_compared = last_visit >= n  # the first sweep compares nothing
    changed_since = -1
    if was_compared and (own == _SINGLETON or changed_at[own] < last_visit):
        changed_since = last_visit

    # Try the other communities.
    for position in range(counters.n_communities):
        c = state.community_ids[position]
        if (
            changed_at[c] >= changed_since
            and state.community_constraint[c] == own_constraint
            and row_sums[c, i] > to_beat
            and c != own
        ):
            target = c
            to_beat = row_sums[c, i] + tolerance

    # Try the other singletons.
    partner = _NO_PARTNER
    if counters.singleton_added_at >= changed_since:
        for position in range(counters.n_singletons):
            j = state.singletons[position]
            if row[j] > to_beat and constraint[j] == own_constraint and j != i:
                partner = j
                to_beat = row[j] + tolerance
    return target, partner


@subroutine
def _leave_community(S: Floats, state: _DenseState, i: Index, visit: int) -> None:
    """Take node i out of its community, or off the list of singletons."""
    own = state.community[i]
    if own == _SINGLETON:
        _unlist_singleton(state, i)
    elif state.sizes[own] > 1:
        state.sizes[own] -= 1
        state.changed_at[own] = visit
        row_sum = state.row_sums[own]
        _subtract_rows(row_sum, S[i], row_sum)
    else:
        # The community is now empty. Its id changes places with the last one in use.
        counters = state.counters[0]
        counters.n_communities -= 1
        ids = state.community_ids
        position = 0
        while ids[position] != own:
            position += 1
        ids[position] = ids[counters.n_communities]
        ids[counters.n_communities] = own


@subroutine
def _join_community(S: Floats, state: _DenseState, i: Index, target: Index, visit: int) -> None:
    """Put node i, which has just left its place, into ``target``. That may be ``_SINGLETON``."""
    state.community[i] = target
    if target == _SINGLETON:
        counters = state.counters[0]
        state.singletons[counters.n_singletons] = i
        state.singleton_position[i] = counters.n_singletons
        counters.n_singletons += 1
        counters.singleton_added_at = visit
    else:
        state.sizes[target] += 1
        state.changed_at[target] = visit
        row_sum = state.row_sums[target]
        _add_rows(row_sum, S[i], row_sum)


@subroutine
def _pair_up(
    S: Floats, state: _DenseState, i: Index, partner: Index, constraint_label: Index, visit: int
) -> None:
    """Make a new community of node i, which has just left its place, and a singleton."""
    _unlist_singleton(state, partner)
    counters = state.counters[0]
    c = state.community_ids[counters.n_communities]
    counters.n_communities += 1

    state.community[i] = c
    state.community[partner] = c
    state.sizes[c] = 2
    state.community_constraint[c] = constraint_label
    state.changed_at[c] = visit
    _add_rows(S[partner], S[i], state.row_sums[c])


@subroutine
def _unlist_singleton(state: _DenseState, i: Index) -> None:
    """Take node i off the list of singletons. The last on the list takes its position."""
    counters = state.counters[0]
    counters.n_singletons -= 1
    last = state.singletons[counters.n_singletons]
    position = state.singleton_position[i]
    state.singletons[position] = last
    state.singleton_position[last] = position


# Adding and subtracting rows have two forms with the same results. A NumPy call is fast when the
# kernel runs as Python, and a plain loop is quick to compile.


def _add_with_numpy(one: Floats, other: Floats, out: Floats) -> None:
    np.add(one, other, out)


def _add_in_loop(one: Floats, other: Floats, out: Floats) -> None:
    for j in range(out.size):
        out[j] = one[j] + other[j]


def _subtract_with_numpy(one: Floats, other: Floats, out: Floats) -> None:
    np.subtract(one, other, out)


def _subtract_in_loop(one: Floats, other: Floats, out: Floats) -> None:
    for j in range(out.size):
        out[j] = one[j] - other[j]


_add_rows = subroutine(_add_with_numpy, compiled=_add_in_loop)
_subtract_rows = subroutine(_subtract_with_numpy, compiled=_subtract_in_loop)
