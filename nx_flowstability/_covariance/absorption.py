"""``W = H·Π`` in bounded time and memory.

When many nodes lead to many closed classes, ``H`` is a full nodes × classes array, and each of
its columns is a linear solve. The search then works with its large entries and one rank-one term
for the rest, which keeps the rows of ``T`` and ``p(t)`` exact. The qualities that are reported
use all of ``H``, at a solve for each community.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints
from .._walks.limit import Limit
from .._walks.solver import StoppedWalk

CLASSES_EACH = 32  # the most entries in a row of H, unless all rows have few in all:
_ENTRIES = 2**19
_STEPS = 200
_ENOUGH = 1e-4  # stop when a step adds this share of what the steps before it did
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Absorption:
    """``H ≈ largest``, and ``W ≈ largest·Π + rest ⊗ rest_distribution``. Equal if ``rest`` is 0."""

    limit: Limit
    largest: sparse.csr_array
    rest: Floats
    rest_distribution: Floats

    def absorbed(self, G: sparse.csr_array) -> Iterator[tuple[Ints, sparse.csr_array]]:
        """``G·H`` in full, a few rows at a time, each block with the numbers of its rows."""
        chain, members = self.limit.chain, indicator_matrix(self.limit.closed).T
        known = G @ (sparse.diags_array((self.rest == 0) * 1.0) @ self.largest)
        unknown = G @ sparse.diags_array((self.rest > 0) * 1.0, shape=(G.shape[1], chain.shape[0]))
        is_known = unknown.sum(axis=1) == 0
        yield np.flatnonzero(is_known), known[is_known]
        others, transient = np.flatnonzero(~is_known), self.limit.closed < 0
        exits, height = chain[transient] @ members, max(_ENTRIES // chain.shape[0], 4)
        for start in range(0, others.size, height):
            rows = others[start : start + height]
            visits = self._solver.solve(unknown[rows][:, transient].T.toarray(order="C"))
            yield rows, known[rows] + sparse.csr_array(visits.T @ exits)

    @cached_property
    def _solver(self) -> StoppedWalk:
        transient = np.flatnonzero(self.limit.closed < 0)
        return StoppedWalk.within(self.limit.chain, transient, transposed=True)


def absorption_of(limit: Limit, p0: Floats, width: float) -> Absorption:
    """All of ``H`` if it has at most ``width`` columns, else its entries of at least 1/width."""
    if limit.mass.size <= width:
        return Absorption(limit, limit.absorption(), 0 * p0, 0 * p0)
    largest = _large_chances(limit, 1 / width)[: p0.size]
    rest = 1 - largest.sum(axis=1)
    rest[(rest < _ROUNDING) | (limit.closed[: p0.size] >= 0)] = 0.0
    rest_mass = np.maximum(limit.mass - p0 @ largest, 0.0)
    distribution = (rest_mass / (rest_mass.sum() or 1.0)) @ limit.stationary
    return Absorption(limit, largest, rest, distribution)


def affordable_width(nodes: int) -> float:
    """How many entries of ``H`` each of so many nodes may hold."""
    return max(CLASSES_EACH, _ENTRIES / nodes)


def _large_chances(limit: Limit, least: float) -> sparse.csr_array:
    """A lower bound on ``H``: repeat ``H ← M·H``, dropping chances under the ``least``."""
    chain, H = limit.chain, indicator_matrix(limit.closed).T.tocsr()
    cuts = np.searchsorted(chain.indptr, np.arange(0, chain.nnz, int(8 * _ENTRIES * least) + 1))
    stripes = [chain[a:b] for a, b in pairwise(np.unique(np.r_[cuts, chain.shape[0]]))]
    closed, held = H.nnz, 0.0
    for _ in range(_STEPS):
        H = sparse.vstack([_above(stripe @ H, least) for stripe in stripes], format="csr")
        before, held = held, H.data.sum() - closed
        if held - before <= _ENOUGH * held:
            break
    return H


def _above(chances: sparse.csr_array, least: float) -> sparse.csr_array:
    cancellation.check()
    chances.data[chances.data < least] = 0.0
    chances.eliminate_zeros()
    return chances.copy()  # lets go of the space that the dropped entries took
