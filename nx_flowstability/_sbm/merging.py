"""Greedy agglomeration of blocks, after Peixoto's heuristic for SBMs [1]_.

Each block proposes its cheapest merger, and the cheapest proposals are carried out. There are
three costs:

- ``propose_by_likelihood``: the log-likelihood that the degree-corrected SBM loses. With
  ``f(x) = x·log x``, that likelihood is ``Σ_kl f(E[k, l]) − Σ_k f(E[k, ·]) − Σ_k f(E[·, k])``
  (Karrer and Newman [2]_). This merges blocks that link alike.
- ``propose_by_likelihood_and_strengths``: that, and the log-likelihood that the nodes' strengths
  lose, if each block's are geometric. With n nodes whose strengths sum to s, it is
  ``f(n) + f(s) − f(n + s)`` for each direction. The first cost is blind to strengths, and so joins
  nodes that only send with nodes that only receive for nothing, though the description length
  charges for it. The strengths include the edges known to be lost. This cost is ours.
- ``propose_by_edges``: minus the count between the two, over the count that the null model
  expects. This merges blocks that link to each other.

References
----------
.. [1] T. P. Peixoto, "Efficient Monte Carlo and greedy heuristic for the inference of stochastic
   block models", Phys. Rev. E 89, 012804 (2014).
.. [2] B. Karrer and M. E. J. Newman, "Stochastic blockmodels and community structure in
   networks", Phys. Rev. E 83, 016107 (2011).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR, as_csr
from .._partitions.labels import renumber
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints, sum_by
from .._runtime.compiled import kernel, subroutine
from .block_state import BlockState

# These trade time against the quality of the mergers.
_MIN_BLOCKS_FOR_BATCHES = 12  # fewer are merged one pair at a time
_MAX_COMPARISONS = 3e5  # pairs of entries of E that one round of proposals compares,
_MIN_ROW_WIDTH = 4  # but so many of the largest entries of each row and column are always read


class MergeProposals(NamedTuple):
    """For each block, the best one to merge with (itself if there is none), and the cost."""

    partner: Ints  # (B,)
    cost: Floats  # (B,)


MergeRule = Callable[[BlockState], MergeProposals]


class _BlockRows(NamedTuple):
    """``E`` or its transpose, with the largest entries of each row and column first."""

    rows: CSR
    columns: CSR
    row_sums: Floats


def merge_step(state: BlockState, min_blocks: int, propose: MergeRule) -> BlockState:
    """Merge one pair if there are few blocks, and a sixth to a third of them if there are many.

    At least ``min_blocks`` are left. That must be no less than the number of components.
    """
    n_mergeable = state.n_blocks - state.graph.n_components
    n_merges = 1 if n_mergeable < _MIN_BLOCKS_FOR_BATCHES else n_mergeable // 3
    goal = max(state.n_blocks - n_merges, min_blocks)

    # A proposal lapses when one of its blocks changes, so it may take rounds to get halfway.
    halfway = (state.n_blocks + goal) // 2
    while state.n_blocks > halfway:
        cancellation.check()
        partner, cost = propose(state)
        proposers = np.flatnonzero(partner != np.arange(state.n_blocks))
        proposers = proposers[np.argsort(cost[proposers], kind="stable")]
        merged_into = _accept_proposals(proposers, partner, state.sizes, state.n_blocks - goal)
        state = BlockState(state.graph, renumber(merged_into[state.labels]))
    return state


def propose_by_likelihood(state: BlockState) -> MergeProposals:
    """Each block's merger of least loss, among the blocks that it links to or shares one with."""
    return _propose_least_losses(state, np.zeros((state.n_blocks, 0)))


def propose_by_likelihood_and_strengths(state: BlockState) -> MergeProposals:
    """The same, where blocks whose nodes differ in mean out- or in-strength lose more."""
    graph = state.graph
    lost_out = sum_by(state.labels, graph.lost_out * graph.has_edges)
    lost_in = sum_by(state.labels, graph.lost_in * graph.has_edges)
    strengths = np.column_stack([state.out_strength + lost_out, state.in_strength + lost_in])
    return _propose_least_losses(state, strengths)


def _propose_least_losses(state: BlockState, strengths: Floats) -> MergeProposals:
    """``strengths`` (B, kinds) has each block's sum of each kind of strength that is to count."""
    rows = _sort_largest_first(state.block_counts)
    columns = _sort_largest_first(as_csr(state.block_matrix.tocsc()))
    outgoing = _BlockRows(rows, columns, state.out_strength)
    incoming = _BlockRows(columns, rows, state.in_strength)
    width = max(int(_MAX_COMPARISONS / (2 * rows.data.size + 1)), _MIN_ROW_WIDTH)
    return _find_least_losses(
        outgoing, incoming, state.internal_weight, width, state.sizes, strengths
    )


def propose_by_edges(state: BlockState) -> MergeProposals:
    """Each block's neighbour with which it has most edges for what the null model expects."""
    pairs = (state.block_matrix + state.block_matrix.T).tocoo()
    is_off_diagonal = pairs.row != pairs.col
    block = pairs.row[is_off_diagonal]
    other = pairs.col[is_off_diagonal]
    expected = state.expected_between(block, other) + state.expected_between(other, block)
    cost = -pairs.data[is_off_diagonal] / expected

    # Sort by block and then by cost, and take each block's first pair.
    order = np.lexsort((cost, block))
    is_first = np.diff(block[order], prepend=-1) != 0
    cheapest = order[is_first]
    proposals = MergeProposals(np.arange(state.n_blocks), np.zeros(state.n_blocks))
    proposals.partner[block[cheapest]] = other[cheapest]
    proposals.cost[block[cheapest]] = cost[cheapest]
    return proposals


def _sort_largest_first(matrix: CSR) -> CSR:
    """The same matrix, with each row's entries in falling order."""
    row = np.repeat(np.arange(matrix.indptr.size - 1), np.diff(matrix.indptr))
    fraction = matrix.data / (2 * matrix.data.max(initial=1.0))  # under 1, so rows stay apart
    order = np.argsort(row - fraction)
    return CSR(matrix.indptr, matrix.indices[order], matrix.data[order])


@subroutine
def _pooling_gain(x: float, y: float) -> float:
    """``f(x + y) − f(x) − f(y)``, with ``f(x) = x·log x``."""
    if x <= 0 or y <= 0:
        return 0.0
    return x * math.log(1 + y / x) + y * math.log(1 + x / y)


@subroutine
def _add_shared_columns(
    E: _BlockRows,
    k: Index,
    width: int,
    shared: Floats,
    direct: Floats,
    touched: Ints,
    n_touched: Index,
) -> Index:
    """Compare row k of ``E`` with the other rows, through the columns that they share.

    For each other block l, this adds ``Σ_c _pooling_gain(E[k, c], E[l, c])`` over the third
    blocks c to ``shared[l]``, and writes ``E[k, l]`` to ``direct[l]``. Only the ``width`` largest
    entries of a column are read. Blocks that are new to ``shared`` are appended to
    ``touched[:n_touched]``, without a branch. Returns the new ``n_touched``.
    """
    rows = E.rows
    columns = E.columns
    for e in range(rows.indptr[k], rows.indptr[k + 1]):
        c = rows.indices[e]
        if c == k:
            continue

        # A neighbour is a candidate itself, even if it shares nothing.
        direct[c] = rows.data[e]
        touched[n_touched] = c
        n_touched += shared[c] == 0
        shared[c] += 1e-300

        first = columns.indptr[c]
        for f in range(first, min(first + width, columns.indptr[c + 1])):
            other = columns.indices[f]
            if other != k and other != c:
                touched[n_touched] = other
                n_touched += shared[other] == 0
                shared[other] += _pooling_gain(rows.data[e], columns.data[f])
    return n_touched


def _comparison_work(
    outgoing: _BlockRows, incoming: _BlockRows, internal: Floats, width: int, *_: object
) -> float:
    """Each entry is compared with up to ``width`` others, in its row and in its column."""
    return outgoing.rows.data.size * (10 + 4 * min(width, internal.size))


@kernel(work=_comparison_work)
def _find_least_losses(
    outgoing: _BlockRows,
    incoming: _BlockRows,
    internal: Floats,
    width: int,
    sizes: Floats,
    strengths: Floats,
) -> MergeProposals:
    """The proposals of ``_propose_least_losses``. ``internal`` (B,) is the diagonal of ``E``."""
    n_blocks = internal.size
    partner = np.arange(n_blocks)
    cost = np.zeros(n_blocks)
    shared = np.zeros(n_blocks)
    weight_to = np.zeros(n_blocks)
    weight_from = np.zeros(n_blocks)
    touched = np.zeros(n_blocks + 1, np.int64)
    for k in range(n_blocks):
        n_touched: Index = np.int64(0)
        n_touched = _add_shared_columns(outgoing, k, width, shared, weight_to, touched, n_touched)
        n_touched = _add_shared_columns(incoming, k, width, shared, weight_from, touched, n_touched)
        cost[k] = np.inf
        for other in touched[:n_touched]:
            # Pooling the two blocks' strengths loses likelihood. Pooling their counts with third
            # blocks regains some, and so does pooling the four counts among themselves.
            loss = _pooling_gain(outgoing.row_sums[k], outgoing.row_sums[other]) - shared[other]
            loss += _pooling_gain(incoming.row_sums[k], incoming.row_sums[other])
            in_own_row = _pooling_gain(internal[k], weight_to[other])
            in_other_row = _pooling_gain(weight_from[other], internal[other])
            loss -= in_own_row + in_other_row
            own_row = internal[k] + weight_to[other]
            other_row = weight_from[other] + internal[other]
            loss -= _pooling_gain(own_row, other_row)
            for kind in range(strengths.shape[1]):
                own_sum = strengths[k, kind]
                other_sum = strengths[other, kind]
                loss += _pooling_gain(sizes[k] + sizes[other], own_sum + other_sum)
                loss -= _pooling_gain(sizes[k], own_sum) + _pooling_gain(sizes[other], other_sum)
            if loss < cost[k]:
                partner[k] = other
                cost[k] = loss

            shared[other] = 0.0
            weight_to[other] = 0.0
            weight_from[other] = 0.0
    return MergeProposals(partner, cost)


@kernel
def _accept_proposals(proposers: Ints, partner: Ints, sizes: Floats, max_merges: int) -> Ints:
    """Carry out the ``proposers``' mergers in order. Returns the block that each joins, (B,).

    A block takes in smaller ones until it has grown by half, after which its costs are stale.
    """
    merged_into = np.arange(partner.size)
    growth = np.zeros(partner.size)
    n_merges = 0
    for proposer in proposers:
        small = proposer
        large = partner[proposer]
        if sizes[small] > sizes[large]:
            small, large = large, small
        is_small_unchanged = merged_into[small] == small and growth[small] == 0
        is_large_open = merged_into[large] == large and 2 * growth[large] < sizes[large]
        if n_merges < max_merges and is_small_unchanged and is_large_open:
            merged_into[small] = large
            growth[large] += sizes[small]
            n_merges += 1
    return merged_into
