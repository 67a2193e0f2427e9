"""The absorption probabilities of a Markov chain in bounded time and memory, for the linear method.

``H[i, c]`` is the probability that a walker from node i ends in the closed class c. The walk's
limit is ``W = H·Π``, where row c of ``Π`` is the stationary distribution of class c. For the
transient nodes, those in no closed class, ``H = (I − Q)⁻¹·R``. Here ``Q`` has the steps among
transient nodes, and ``R`` the steps from them into each class.

When many nodes lead to many classes, ``H`` is dense, and each of its columns takes a linear solve.
The search then works with an approximation of ours: the large entries of ``H``, and one rank-one
term for the remainder. The rows of ``T`` still sum to 1, and ``p(t)`` is still exact. The qualities
that are reported use all of ``H``, at the cost of one solve for each community.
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
from .._walks.absorbing_chain import AbsorbingChain
from .._walks.limit import CesaroLimit

# These two trade memory for the accuracy of what the search sees.
MAX_CLASSES_PER_NODE = 32  # entries in a row of H, on a large walk
_ENTRY_BUDGET = 2**19  # entries that are always affordable: 4 MB of float64

# The iteration for H ends when a step adds under this fraction of the probability found so far.
_CONVERGENCE_TOLERANCE = 1e-4
_MAX_ITERATIONS = 200  # what walkers have not reached by then is left to the remainder
_MIN_REMAINDER = 1e-13  # a row of H that is this close to summing to 1 is complete


@dataclass(frozen=True, eq=False)
class Absorption:
    """The approximation ``W ≈ stored·Π + remainder ⊗ remainder_distribution``.

    Attributes
    ----------
    limit : CesaroLimit
        The walk's closed classes, and ``Π``.
    stored : sparse array of shape (n, classes)
        ``H``, or a lower bound on it that has its large entries.
    remainder : array of shape (n,)
        What each row of ``stored`` lacks of summing to 1. Where it is 0, the row is exact.
    remainder_distribution : array of shape (n,)
        Where all the walkers of the remainder end, taken together.
    """

    limit: CesaroLimit
    stored: sparse.csr_array
    remainder: Floats
    remainder_distribution: Floats

    def exact_product_blocks(self, G: sparse.csr_array) -> Iterator[tuple[Ints, sparse.csr_array]]:
        """Yield ``G·H``, with all of ``H``, for ``G`` of shape (k, n), a few rows at a time.

        Each block comes after the indices of its rows, and has a column for each class.
        """
        chain = self.limit.chain
        n_states = chain.shape[0]  # the nodes, and perhaps one more state for teleportation

        # Split G into the nodes whose rows of H are stored exactly, and the others.
        keep_exact = sparse.diags_array((self.remainder == 0).astype(float))
        keep_inexact = sparse.diags_array(
            (self.remainder > 0).astype(float), shape=(G.shape[1], n_states)
        )
        known_product = G @ (keep_exact @ self.stored)
        unsolved = G @ keep_inexact

        needs_no_solve = unsolved.sum(axis=1) == 0
        yield np.flatnonzero(needs_no_solve), known_product[needs_no_solve]

        # For the other rows, solve for the expected visits to each transient state.
        rows_to_solve = np.flatnonzero(~needs_no_solve)
        is_transient = self.limit.closed_class < 0
        R = chain[is_transient] @ indicator_matrix(self.limit.closed_class).T
        block_rows = max(_ENTRY_BUDGET // n_states, 4)
        for start in range(0, rows_to_solve.size, block_rows):
            rows = rows_to_solve[start : start + block_rows]
            initial = unsolved[rows][:, is_transient].T
            visits = self._visits_solver.solve(initial.toarray(order="C"))
            yield rows, known_product[rows] + sparse.csr_array(visits.T @ R)

    @cached_property
    def _visits_solver(self) -> AbsorbingChain:
        """Solves systems in ``(I − Q)ᵀ``."""
        transient = np.flatnonzero(self.limit.closed_class < 0)
        return AbsorbingChain.within(self.limit.chain, transient, transposed=True)


def max_row_entries(n: int) -> float:
    """How many entries each row of ``H`` may have, in a walk of n nodes."""
    return max(MAX_CLASSES_PER_NODE, _ENTRY_BUDGET / n)


def approximate_absorption(limit: CesaroLimit, p0: Floats, row_entries: float) -> Absorption:
    """``H`` with at most ``row_entries`` entries in a row, for walkers that start from ``p0``.

    It is exact if there are no more classes than that. Otherwise it has the entries of at least
    ``1 / row_entries``.
    """
    n = p0.size
    n_classes = limit.class_mass.size
    if n_classes <= row_entries:
        return Absorption(limit, limit.absorption_probabilities(), np.zeros(n), np.zeros(n))

    stored = _large_absorption_probabilities(limit, threshold=1 / row_entries)[:n]
    remainder = 1 - stored.sum(axis=1)
    is_in_a_class = limit.closed_class[:n] >= 0
    remainder[(remainder < _MIN_REMAINDER) | is_in_a_class] = 0.0

    # The remainder goes to each class by what the class lacks of its exact mass, p0·H.
    missing_mass = np.maximum(limit.class_mass - p0 @ stored, 0.0)
    class_probabilities = missing_mass / (missing_mass.sum() or 1.0)
    return Absorption(limit, stored, remainder, class_probabilities @ limit.stationary)


def _large_absorption_probabilities(limit: CesaroLimit, threshold: float) -> sparse.csr_array:
    """A sparse lower bound on ``H``, with a row for each state of ``limit.chain``.

    It starts from the classes' indicator matrix and repeats ``H ← M·H``. After each step, the
    entries under ``threshold`` are dropped.
    """
    chain = limit.chain
    H = indicator_matrix(limit.closed_class).T.tocsr()
    n_absorbing_states = H.nnz

    # A row of H has at most 1/threshold entries. So blocks of rows with this many links bound the
    # size of a product before its small entries are dropped.
    links_per_block = int(8 * _ENTRY_BUDGET * threshold) + 1
    first_rows = np.searchsorted(chain.indptr, np.arange(0, chain.nnz, links_per_block))
    boundaries = np.unique(np.r_[first_rows, chain.shape[0]])
    blocks = [chain[start:stop] for start, stop in pairwise(boundaries)]

    absorbed = 0.0  # the sum of H over the transient states
    for _ in range(_MAX_ITERATIONS):
        H = sparse.vstack(
            [_thresholded_product(block, H, threshold) for block in blocks], format="csr"
        )
        absorbed_before = absorbed
        absorbed = H.data.sum() - n_absorbing_states
        if absorbed - absorbed_before <= _CONVERGENCE_TOLERANCE * absorbed:
            break
    return H


def _thresholded_product(
    block: sparse.csr_array, H: sparse.csr_array, threshold: float
) -> sparse.csr_array:
    """``block·H``, without its entries under ``threshold``."""
    cancellation.check()
    product = block @ H
    product.data[product.data < threshold] = 0.0
    product.eliminate_zeros()
    return product.copy()  # frees the memory of the dropped entries
