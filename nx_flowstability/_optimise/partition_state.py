"""The partition state that both kinds of local moving on a factored covariance share.

Every factored covariance has a dense term of low rank, ``U·diag(u_signs)·Uᵀ``, which holds the
null model and teleportation. Its part in the gain of node i in community c is

    Σ_r U[i, r] · (Σ u_signs[r]·U[j, r] over the nodes j in c).

The state keeps the inner sums, as the Louvain method keeps each community's total degree.
"""

from typing import NamedTuple

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._runtime.arrays import Floats, Ints


class PartitionState(NamedTuple):
    """A partition of n nodes, with its sums of the low-rank term.

    There are 2n labels. The label n + i is the *spare label* of node i: it starts out empty, so
    that the node can always leave for a community of its own.
    """

    labels: Ints  # (n,)
    community_constraint: Ints  # (2n,) each community's label in the constraint partition
    similar_node: Ints  # (n,) for each node, one whose community it tries even without a link
    tolerance: Floats  # (n,) for each node, the largest difference of gains that is a tie
    U: Floats  # (n, rank)
    signed_U: Floats  # (n, rank) U·diag(u_signs)
    U_sums: Floats  # (2n, rank) the sum of the rows of signed_U in each community


def make_partition_state(
    S: FactoredCovariance, tolerance: Floats, labels: Ints, constraint: Ints, order: Ints
) -> PartitionState:
    """The state of the partition ``labels``, which it copies. All arrays have shape (n,).

    ``constraint`` is the constraint partition, and ``order`` is a random order of the nodes.
    """
    community_constraint = np.tile(constraint, 2)
    community_constraint[labels] = constraint

    signed_U = S.U * S.u_signs
    U_sums = np.zeros((2 * S.n, S.u_signs.size))
    for r, column in enumerate(signed_U.T):
        U_sums[:, r] = np.bincount(labels, weights=column, minlength=2 * S.n)

    similar_node = _similar_nodes(S, order)
    return PartitionState(
        labels.copy(), community_constraint, similar_node, tolerance, S.U, signed_U, U_sums
    )


def compact_state(state: PartitionState) -> None:
    """Renumber the communities from 0, in place, so that their sums lie together in memory."""
    is_used = np.zeros(len(state.U_sums), dtype=bool)
    is_used[state.labels] = True
    used = np.flatnonzero(is_used)
    n = state.labels.size
    node_constraint = state.community_constraint[state.labels]

    state.labels[:] = (np.cumsum(is_used) - 1)[state.labels]
    state.U_sums[: used.size] = state.U_sums[used]
    state.U_sums[used.size :] = 0.0
    state.community_constraint[state.labels] = node_constraint
    state.community_constraint[n:] = node_constraint


def _similar_nodes(S: FactoredCovariance, order: Ints) -> Ints:
    """For each node, another with a similar row of ``U``. The result has shape (n,).

    Nodes whose walkers only teleport belong together, but share no entry of the sparse terms,
    through which a sweep finds its candidates. So the nodes are sorted by the last column of
    ``U`` per unit of mass, and each is given the one before it. Ties follow ``order``.
    """
    if (S.u_signs > 0).any():
        key = S.U[:, -1] / S.p0
        # Single precision makes ties of values that differ only by rounding.
        order = order[np.argsort(key[order].astype(np.float32), kind="stable")]
    similar_node = np.empty_like(order)
    similar_node[order] = np.roll(order, 1)
    return similar_node
