"""Local moving on a covariance that is held as sparse and low-rank factors.

Local moving is the first phase of the Louvain method, for which see ``louvain``. Each node i
in turn moves to the community c with the highest *gain*, the sum of ``S[i, j]`` over the other
nodes j in c. Leaving out the signs on the columns, ``S`` has one of two forms:

``B + U·Uᵀ``
    ``B`` is a sparse matrix of links, none of them negative. This is modularity's form, and
    :func:`_sweep_neighbours` is the usual sweep over the communities of a node's neighbours. As
    in the fast local moving of the Leiden algorithm, a node is only visited again once a
    neighbour has moved.
``B + X·Xᵀ + U·Uᵀ``
    ``X`` is sparse, and ``B`` is diagonal, so it has no part in a gain. The sweep for this form is
    ours, and is in ``column_moves``.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._network.csr import CSR
from .._runtime import cancellation
from .._runtime.arrays import Bools, Floats, Ints, Unsigned
from .._runtime.compiled import kernel
from .column_moves import make_column_workspace, sweep_columns
from .partition_state import PartitionState, compact_state, make_partition_state

# Sweeps end after this many, or once one improves by no more than this share of all before it.
# Both give up a little quality for time: aggregation and later passes make most of it up.
_MAX_SWEEPS = 40
MIN_RELATIVE_IMPROVEMENT = 1e-3

# Above this, the sums by label no longer fit the cache of one core unless they are kept together.
_MAX_NODES_IN_CACHE = 50_000

# A kernel cannot be interrupted, so one call gets the nodes of about this many entries of S.
_ENTRIES_PER_BATCH = 2**21


class _NeighbourWorkspace(NamedTuple):
    """What :func:`_sweep_neighbours` needs besides the partition state."""

    B: CSR  # (n, n)
    is_null_model: bool  # whether no entry of the low-rank term is positive
    needs_visit: Bools  # (n,) by node
    link_weights: Floats  # (2n,) by label: the sum of B[i, j] over it. All 0 between visits.
    candidates: Unsigned  # (n + 4,) the communities that the visited node might join


def move_nodes_factored(
    S: FactoredCovariance,
    tolerance: Floats,
    labels: Ints,
    constraint: Ints,
    order: Ints,
    min_improvement: float = MIN_RELATIVE_IMPROVEMENT,
) -> Ints:
    """Sweep over the nodes until a sweep hardly raises the quality.

    Parameters
    ----------
    S : FactoredCovariance
        The covariance of n nodes.
    tolerance : ndarray of shape (n,)
        For each node, the largest difference between two gains that counts as a tie.
    labels : ndarray of shape (n,)
        The partition to start from, with labels below n.
    constraint : ndarray of shape (n,)
        The constraint partition: a node only joins nodes that have the same label in it.
    order : ndarray of shape (n,)
        A random order of the nodes.
    min_improvement : float
        A sweep is the last if it gains no more than this share of what all before it did.

    Returns
    -------
    ndarray of shape (n,)
        The new labels. They are below 2n, and not consecutive.
    """
    state = make_partition_state(S, tolerance, labels, constraint, order)
    if S.X.nnz > 0:
        sweep = partial(sweep_columns, state, make_column_workspace(S, labels))
        # Visiting one community after another keeps the columns that its nodes share in the
        # processor's cache. The random order also serves as a random rank for each community.
        communities = constraint if constraint.any() else labels
        order = order[np.argsort(order[communities[order]], kind="stable")]
    else:
        workspace = _NeighbourWorkspace(
            B=S.B_csr.unsigned(),
            is_null_model=bool((S.u_signs < 0).all() and (S.U >= 0).all()),
            needs_visit=np.ones(S.n, dtype=bool),
            link_weights=np.zeros(2 * S.n),
            candidates=np.empty(S.n + 4, np.uint32),
        )
        state = state._replace(labels=state.labels.astype(np.uint32))
        order = order.astype(np.uint32)
        sweep = partial(_sweep_neighbours, state, workspace)
    batches = np.array_split(order, 1 + S.n_entries // _ENTRIES_PER_BATCH)

    total_improvement = 0.0
    for _ in range(_MAX_SWEEPS):
        improvement = 0.0
        for batch in batches:
            cancellation.check()
            improvement += sweep(batch)
        if improvement <= min_improvement * total_improvement:
            break
        total_improvement += improvement
        if S.X.nnz == 0 and S.n > _MAX_NODES_IN_CACHE:
            compact_state(state)
    return state.labels.astype(np.int64, copy=False)


@kernel
def _sweep_neighbours(
    state: PartitionState, workspace: _NeighbourWorkspace, nodes: Unsigned
) -> float:
    """Move each of the ``nodes`` that needs a visit, on a covariance ``B + U·Uᵀ``.

    Returns by how much the moves raised their nodes' gains, which is half the rise in quality.
    """
    labels, community_constraint, similar_node, tolerance, U, signed_U, U_sums = state
    B, is_null_model, needs_visit, link_weights, candidates = workspace
    indptr, neighbours, weights = B
    rank = U.shape[1]

    one = np.uint64(1)  # a signed 1 would make an unsigned count a float
    improvement = 0.0
    for i in nodes:
        if not needs_visit[i]:
            continue
        own = labels[i]

        # The candidates are i's own community, its neighbours' communities, its spare label and
        # the community of its similar node.
        candidates[0] = own
        n_candidates = one
        for e in range(indptr[i], indptr[i + 1]):
            if neighbours[e] != i:
                c = labels[neighbours[e]]
                # Whether c is new is hard to predict, so there is no branch on it: c is always
                # written, and is only kept if it had no weight yet.
                candidates[n_candidates] = c
                n_candidates += np.uint64(link_weights[c] == 0)
                link_weights[c] += weights[e]
        candidates[n_candidates] = labels.size + i
        n_candidates += one
        candidates[n_candidates] = labels[similar_node[i]]
        n_candidates += one

        # Take i out of its community, and find its highest gain. A community that is listed twice
        # lacks its link weight the second time, so it cannot win then.
        for r in range(rank):
            U_sums[own, r] -= signed_U[i, r]
        target = own
        own_gain = 0.0
        best_gain = 0.0
        for position in range(n_candidates):
            c = candidates[position]
            gain = link_weights[c]
            link_weights[c] = 0.0
            if rank == 1:  # as in modularity: spare the setting up of a loop
                if is_null_model and position > 0 and gain <= best_gain:
                    continue  # the null model can only lower it, and need not be read
                gain += U[i, 0] * U_sums[c, 0]
            else:
                for r in range(rank):
                    gain += U[i, r] * U_sums[c, r]
            if position == 0:
                own_gain = gain
                best_gain = gain
            elif (
                gain > best_gain + tolerance[i]
                and community_constraint[c] == community_constraint[own]
            ):
                target = c
                best_gain = gain

        # Put i there. If it has moved, its neighbours in other communities need another visit,
        # which is again recorded without a branch.
        for r in range(rank):
            U_sums[target, r] += signed_U[i, r]
        if target != own:
            labels[i] = target
            improvement += best_gain - own_gain
            for e in range(indptr[i], indptr[i + 1]):
                needs_visit[neighbours[e]] |= labels[neighbours[e]] != target
        needs_visit[i] = False
    return improvement
