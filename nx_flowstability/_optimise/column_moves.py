"""One sweep of local moving on a covariance ``X·diag(x_signs)·Xᵀ + U·diag(u_signs)·Uᵀ``.

The moves are those of the Louvain method, and the way to find them without forming ``X·Xᵀ`` is
ours. The *gain* of node i in community c, the sum of ``S[i, j]`` over the other nodes j in c, is

    gain(i, c) = Σ_k X[i, k]·sum(k, c) + Σ_r U[i, r]·U_sums[c, r],  less S[i, i] if i is in c.

Here ``sum(k, c)`` is the signed sum of column k of ``X`` over c. ``column_sums`` keeps a list of
these for each column, with the largest near the front. Reading every list of a node's columns to
its end would make a sweep quadratic in the degrees. So a visit to a node has these steps:

1. Read the short lists whole, and the *long* lists only at the front. Every community that is
   seen becomes a *candidate*, with an estimate of its gain.
2. Put the few candidates with the highest estimates on a *shortlist*.
3. Look those up in the long lists, which gives their exact gains, and move to the best.

The best move may thus be missed, but every move that is made raises the quality.

A node is skipped while its columns have changed too little to alter its choice. The *drift* of a
column is the total weight that has moved in it. The drift of node i is
``Σ_k |X[i, k]|·drift(k)``, and no gain of i changes through ``X`` by more than that grows.
"""

from typing import NamedTuple

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._network.csr import CSR
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .column_sums import ColumnSums, add_to_column, find_entry, make_column_sums, remove_from_column
from .partition_state import PartitionState

# These all trade the time of a sweep against the chance to miss a node's best move.
_READS_PER_SWEEP = 1e7  # list entries, which are shared out among the entries of X
_MIN_READS_PER_LIST = 6
_MAX_READS_PER_LIST = 256
_SHORTLIST_LENGTH = 3  # besides the node's own community
_LONG_PART_FACTOR = 4  # long lists are taken to add at most this many times what their fronts show

# What is known of one community during a visit. All fields are 0 between visits.
_ESTIMATE = np.dtype(
    [
        ("exact_part", "f8"),  # of the gain: from the short lists, and later from U too
        ("long_part", "f8"),  # of the gain: from the fronts of the long lists, so incomplete
        ("was_seen", "i8"),  # 1 if the community was read in any list, and else 0
    ]
)

# The list of candidates opens with two that no column need show: the node's spare label, and the
# community of its similar node.
_N_FIXED_CANDIDATES = 2


class ColumnWorkspace(NamedTuple):
    """What :func:`sweep_columns` needs besides the partition state."""

    X: CSR  # (n, n_columns)
    x_signs: Floats  # (n_columns,)
    sums: ColumnSums
    reads_per_list: int  # a list with more entries is long
    revisit_drift: Floats  # (n,) by node: it is skipped until its drift is above this

    # Scratch space for the node that is being visited.
    estimates: np.ndarray  # (2n,) an _ESTIMATE for each label
    candidates: Ints  # (n + 4,) labels
    shortlist: Ints  # the node's own community, and then the best candidates by falling estimate
    long_entries: Ints  # (n_columns,) the node's entries of X whose columns have long lists


def make_column_workspace(S: FactoredCovariance, labels: Ints) -> ColumnWorkspace:
    """The workspace for sweeps from the partition ``labels``, with every node due for a visit."""
    reads_per_list = np.clip(_READS_PER_SWEEP / S.X.nnz, _MIN_READS_PER_LIST, _MAX_READS_PER_LIST)
    sums = make_column_sums(S.X_transposed_csr, S.x_signs, labels)
    return ColumnWorkspace(
        X=S.X_csr,
        x_signs=S.x_signs,
        sums=sums,
        reads_per_list=int(reads_per_list),
        revisit_drift=np.full(S.n, -1.0),
        estimates=np.zeros(2 * S.n, _ESTIMATE),
        candidates=np.empty(S.n + 4, np.int64),
        shortlist=np.empty(1 + _SHORTLIST_LENGTH, np.int64),
        long_entries=np.empty(S.x_signs.size, np.int64),
    )


def _column_sweep_work(
    state: PartitionState, workspace: ColumnWorkspace, nodes: Ints, *_: object
) -> float:
    """Each entry of a visited row reads a part of its column's list, and may update it."""
    n = state.labels.size
    n_entries = workspace.X.data.size * nodes.size / n
    return n_entries * (50 + min(workspace.reads_per_list, n))


@kernel(work=_column_sweep_work)
def sweep_columns(state: PartitionState, workspace: ColumnWorkspace, nodes: Ints) -> float:
    """Visit each of the ``nodes`` whose gains may have changed enough to move it.

    Returns by how much the moves raised their nodes' gains, which is half the rise in quality.
    """
    labels = state.labels
    revisit_drift = workspace.revisit_drift
    improvement = 0.0
    for i in nodes:
        drift = _node_drift(workspace.X, workspace.sums, i)
        if drift <= revisit_drift[i]:
            continue

        n_candidates, n_long = _list_candidates(state, workspace, i)
        n_shortlisted = _fill_shortlist(state, workspace, i, n_candidates)
        target, rise, lead = _best_on_shortlist(state, workspace, i, n_shortlisted, n_long)
        _clear_estimates(workspace.estimates, workspace.candidates, n_candidates, labels[i])

        # The best gain may fall while the second rises, so half of the lead is safe.
        revisit_drift[i] = drift + max(lead, 0.0) / 2
        if target != labels[i]:
            improvement += rise
            _move_node(state, workspace, i, target)
    return improvement


@subroutine
def _node_drift(X: CSR, sums: ColumnSums, i: Index) -> float:
    """``Σ_k |X[i, k]|·drift(k)``."""
    indptr, columns, values = X
    drift = 0.0
    for e in range(indptr[i], indptr[i + 1]):
        drift += abs(values[e]) * sums.headers[columns[e]].drift
    return drift


@subroutine
def _list_candidates(
    state: PartitionState, workspace: ColumnWorkspace, i: Index
) -> tuple[int, int]:
    """Read the lists of node i's columns, and add what they hold to the estimates.

    Returns the numbers of ``candidates`` and of ``long_entries`` that it wrote.
    """
    indptr, columns, values = workspace.X
    headers, entries, _ = workspace.sums
    estimates = workspace.estimates
    candidates = workspace.candidates

    spare_label = state.labels.size + i
    similar_label = state.labels[state.similar_node[i]]
    candidates[0] = spare_label
    candidates[1] = similar_label if similar_label != spare_label else state.labels[i]
    n_candidates = _N_FIXED_CANDIDATES

    # Whether a list is long, or a community new, is hard to predict. So both are appended without
    # a branch: the item is always written, and the count only moves past it if it is to be kept.
    n_long = 0
    for e in range(indptr[i], indptr[i + 1]):
        header = headers[columns[e]]
        value = values[e]
        is_long = header.length > workspace.reads_per_list
        workspace.long_entries[n_long] = e
        n_long += is_long

        n_reads = workspace.reads_per_list if is_long else header.length
        for f in range(header.start, header.start + n_reads):
            c = entries[f].community
            estimate = estimates[c]
            candidates[n_candidates] = c
            n_candidates += 1 - estimate.was_seen
            estimate.was_seen = 1
            if is_long:
                estimate.long_part += value * entries[f].sum
            else:
                estimate.exact_part += value * entries[f].sum
    return n_candidates, n_long


@subroutine
def _fill_shortlist(
    state: PartitionState, workspace: ColumnWorkspace, i: Index, n_candidates: int
) -> int:
    """Add the low-rank term to the estimates, and shortlist the best that node i may join.

    Returns the length of the shortlist, whose first item is the node's own community.
    """
    estimates = workspace.estimates
    shortlist = workspace.shortlist
    constraint = state.community_constraint
    own = state.labels[i]

    shortlist[0] = own
    n_shortlisted = 1
    for position in range(n_candidates):
        c = workspace.candidates[position]
        is_listed_again = position < _N_FIXED_CANDIDATES and estimates[c].was_seen == 1
        if c == own or is_listed_again or constraint[c] != constraint[own]:
            continue
        estimates[c].exact_part += _low_rank_gain(state.U, state.U_sums, i, c)
        estimated_gain = estimates[c].exact_part + estimates[c].long_part

        # One step of an insertion sort. Whatever ends up beyond the last place is dropped.
        place = n_shortlisted
        while place > 1:
            ahead = estimates[shortlist[place - 1]]
            if estimated_gain <= ahead.exact_part + ahead.long_part:
                break
            if place <= _SHORTLIST_LENGTH:
                shortlist[place] = shortlist[place - 1]
            place -= 1
        if place <= _SHORTLIST_LENGTH:
            shortlist[place] = c
        if n_shortlisted <= _SHORTLIST_LENGTH:
            n_shortlisted += 1
    return n_shortlisted


@subroutine
def _best_on_shortlist(
    state: PartitionState, workspace: ColumnWorkspace, i: Index, n_shortlisted: int, n_long: int
) -> tuple[Index, float, float]:
    """The shortlisted community in which node i has the highest exact gain.

    Returns that community, by how much its gain is above that of staying, and by how much it is
    above the second best.
    """
    _, columns, values = workspace.X
    estimates = workspace.estimates
    own = state.labels[i]

    # The sums of i's own community include i, which is no part of its gain.
    self_covariance = _self_covariance(state, workspace.X, workspace.x_signs, i)
    estimates[own].exact_part += _low_rank_gain(state.U, state.U_sums, i, own) - self_covariance

    target = own
    own_gain = 0.0
    best_gain = -np.inf
    second_gain = -abs(self_covariance)  # which keeps the lead finite if there is no other choice
    for place in range(n_shortlisted):
        c = workspace.shortlist[place]
        gain = estimates[c].exact_part
        long_part = estimates[c].long_part
        optimistic_gain = gain + _LONG_PART_FACTOR * long_part
        if optimistic_gain > best_gain or long_part <= 0:
            # Complete the gain from the long lists.
            for position in range(n_long):
                e = workspace.long_entries[position]
                entry = find_entry(workspace.sums, np.int64(columns[e]), c)
                if entry >= 0:
                    gain += values[e] * workspace.sums.entries[entry].sum
        else:
            # It loses even so, and only matters for the lead.
            gain = optimistic_gain

        if place == 0:
            own_gain = gain
        second_gain = max(second_gain, min(gain, best_gain))
        if gain > best_gain + state.tolerance[i]:
            target = c
            best_gain = gain
    return target, best_gain - own_gain, best_gain - second_gain


@subroutine
def _clear_estimates(
    estimates: np.ndarray, candidates: Ints, n_candidates: int, own: Index
) -> None:
    """Reset the estimates that a visit has touched: the candidates', and that of ``own``."""
    candidates[n_candidates] = own
    for position in range(n_candidates + 1):
        estimate = estimates[candidates[position]]
        estimate.exact_part = 0.0
        estimate.long_part = 0.0
        estimate.was_seen = 0


@subroutine
def _move_node(state: PartitionState, workspace: ColumnWorkspace, i: Index, target: Index) -> None:
    """Move node i to the community ``target``, and update all sums and drifts."""
    indptr, columns, values = workspace.X
    sums = workspace.sums
    own = state.labels[i]

    state.labels[i] = target
    for r in range(state.U.shape[1]):
        state.U_sums[own, r] -= state.signed_U[i, r]
        state.U_sums[target, r] += state.signed_U[i, r]

    own_drift = 0.0
    for e in range(indptr[i], indptr[i + 1]):
        k = np.int64(columns[e])
        signed_value = workspace.x_signs[k] * values[e]
        remove_from_column(sums, k, own, signed_value)
        add_to_column(sums, k, target, signed_value)
        sums.headers[k].drift += abs(values[e])
        own_drift += values[e] * values[e]
    # The move adds to i's own drift, but changes none of its gains.
    workspace.revisit_drift[i] += own_drift


@subroutine
def _low_rank_gain(U: Floats, U_sums: Floats, i: Index, c: Index) -> float:
    """The low-rank term of the covariance between node i and all of community c."""
    gain = 0.0
    for r in range(U.shape[1]):
        gain += U[i, r] * U_sums[c, r]
    return gain


@subroutine
def _self_covariance(state: PartitionState, X: CSR, x_signs: Floats, i: Index) -> float:
    """The terms of ``S[i, i]`` that come from ``X`` and ``U``."""
    indptr, columns, values = X
    total = 0.0
    for e in range(indptr[i], indptr[i + 1]):
        total += x_signs[columns[e]] * values[e] * values[e]
    for r in range(state.U.shape[1]):
        total += state.signed_U[i, r] * state.U[i, r]
    return total
