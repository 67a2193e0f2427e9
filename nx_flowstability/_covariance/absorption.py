"""``W = H·Π`` in bounded memory.

When many nodes lead to many closed classes, ``H`` is a full nodes × classes array. The search
then works with its largest entries and one rank-one term for the rest, which keeps the rows of
``T`` and ``p(t)`` exact. The qualities that are reported still use all of ``H``.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats
from .._walks.limit import Limit


@dataclass(frozen=True, eq=False)
class Absorption:
    """``W ≈ largest·stationary + rest ⊗ rest_distribution``, and equal when ``rest`` is 0."""

    largest: sparse.csr_array
    stationary: sparse.csr_array
    rest: Floats
    rest_distribution: Floats


def largest_absorption(limit: Limit, p0: Floats, budget: float) -> Absorption:
    """Keep the ``budget`` entries of ``H`` that weigh most in the covariance."""
    # A class's column enters the covariance divided by the root of its mass.
    importance = 1 / np.sqrt(np.maximum(limit.mass, 1e-300))
    blocks: list[sparse.csc_array] = []
    floor, held = 0.0, 0
    for start, block in limit.absorption_blocks():
        blocks.append(_above(block, importance[start:], floor))
        held += blocks[-1].nnz
        is_last = start + block.shape[1] == limit.mass.size
        if held > (budget if is_last else 2 * budget):
            H = sparse.hstack(blocks, format="csc")
            floor = np.partition(_weighed(H, importance), -int(budget))[-int(budget)]
            blocks = [_above(H, importance, floor)]
            held = blocks[0].nnz
    largest = sparse.hstack(blocks, format="csr")
    rest = np.maximum(1 - largest.sum(axis=1), 0.0) * (floor > 0)
    rest_mass = np.maximum(limit.mass - p0 @ largest, 0.0)
    distribution = (rest_mass / (rest_mass.sum() or 1.0)) @ limit.stationary
    return Absorption(largest, limit.stationary, rest, distribution)


def _weighed(H: sparse.csc_array, importance: Floats) -> Floats:
    return H.data * np.repeat(importance[: H.shape[1]], np.diff(H.indptr))


def _above(H: sparse.csc_array, importance: Floats, floor: float) -> sparse.csc_array:
    H.data[_weighed(H, importance) <= floor] = 0.0
    H.eliminate_zeros()
    return H.copy()  # lets go of the space that the dropped entries took
