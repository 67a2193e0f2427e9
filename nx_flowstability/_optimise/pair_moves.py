"""A sweep of single moves on a covariance ``B + U·Uᵀ``, whose ``B`` has no negative link."""

from .._network.csr import CSR
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.compiled import kernel
from .partition_state import PartitionState


@kernel
def sweep_pairs(
    order: Ints, seats: PartitionState, B: CSR, is_due: Bools, gains: Floats, listed: Ints
) -> float:
    """Visit the nodes that are due, as a node is again once a neighbour has gone elsewhere."""
    labels, fences, kin, tolerance, U, signed, totals = seats
    starts, partners, values = B
    gained = 0.0
    for i in order:
        if not is_due[i]:
            continue
        own, found = labels[i], 1
        for e in range(starts[i], starts[i + 1]):
            if partners[e] != i:
                listed[found] = c = labels[partners[e]]
                found += gains[c] == 0
                gains[c] += values[e]
        listed[0], listed[found], listed[found + 1] = own, labels.size + i, labels[kin[i]]
        for r in range(U.shape[1]):
            totals[own, r] -= signed[i, r]
        target, best, staying = own, 0.0, 0.0
        for place in range(found + 2):
            c = listed[place]
            gain, gains[c] = gains[c], 0.0
            for r in range(U.shape[1]):
                gain += U[i, r] * totals[c, r]
            if place == 0:
                best = staying = gain
            elif gain > best + tolerance[i] and fences[c] == fences[own]:
                target, best = c, gain
        for r in range(U.shape[1]):
            totals[target, r] += signed[i, r]
        if target != own:
            labels[i] = target
            gained += best - staying
            for e in range(starts[i], starts[i + 1]):
                is_due[partners[e]] |= labels[partners[e]] != target
        is_due[i] = False
    return gained
