"""A partition as the sweeps over a factored covariance keep it up."""

from typing import NamedTuple

import numpy as np

from .._covariance.factored import FactoredCovariance
from .._runtime.arrays import Floats, Ints


class PartitionState(NamedTuple):
    """There are 2N labels: node i can always leave for the label N + i, which starts out empty."""

    labels: Ints
    fences: Ints  # of each label
    kin: Ints  # for each node, one that is alike in U: nodes that only teleport share no link
    tolerance: Floats  # for each node, the least gain that is not a tie
    U: Floats
    signed: Floats  # U with its signs
    totals: Floats  # of that, for each label


def partition_state(
    S: FactoredCovariance, tolerance: Floats, labels: Ints, fence: Ints, order: Ints
) -> PartitionState:
    """The seats at ``labels``. Among nodes that are equally alike, kin follow the ``order``."""
    if (S.u_signs > 0).any():
        order = order[np.argsort((S.U[:, -1] / S.p0)[order].astype(np.float32), kind="stable")]
    kin, fences = np.empty_like(order), np.tile(fence, 2)
    kin[order], fences[labels] = np.roll(order, 1), fence
    signed, totals = S.U * S.u_signs, np.zeros((2 * S.n, S.u_signs.size))
    for r, column in enumerate(signed.T):
        totals[:, r] = np.bincount(labels, column, 2 * S.n)
    return PartitionState(labels.copy(), fences, kin, tolerance, S.U, signed, totals)
