"""Merging communities: those that play the same role, or those that link to each other most."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR, as_csr
from .._partitions.labels import count_labels, renumber
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine
from .block_state import BlockState

_EVERY = 12  # communities up to which they are merged one pair at a time
_READS = 3e5  # pairs of entries that one round compares, but for those of the largest
_LEAST_WIDTH = 4  # so many in each row and column


class Offers(NamedTuple):
    """For each community, the best one to merge with (itself if there is none), and the cost."""

    partner: Ints
    cost: Floats


class _Side(NamedTuple):
    """The table by rows or by columns, and the other way with the largest entries first."""

    own: CSR
    shared: CSR
    degrees: Floats


def one_step_down(
    table: BlockState, least: int, offers: Callable[[BlockState], Offers]
) -> BlockState:
    """Merge one pair if there are few communities, and a third of them if there are many.

    No fewer than ``least`` are left. An offer lapses once its maker has changed, or its partner
    has moved or met its match, so it may take rounds to get halfway.
    """
    splits = table.size - count_labels(table.counts.component)
    goal = max(table.size - (1 if splits < _EVERY else splits // 3), least)
    halfway = (table.size + goal) // 2
    while table.size > halfway:
        cancellation.check()
        partner, cost = offers(table)
        makers = np.flatnonzero(partner != np.arange(table.size))
        makers = makers[np.argsort(cost[makers], kind="stable")]
        into = _accept(makers, partner, table.members, table.size - goal)
        table = BlockState(table.counts, renumber(into[table.labels]))
    return table


def by_likelihood(table: BlockState) -> Offers:
    """The cost is the log-likelihood that the block model loses."""
    by_row = _largest_first(table.between)
    by_column = _largest_first(as_csr(table.matrix.tocsc()))
    sides = _Side(by_row, by_column, table.sent), _Side(by_column, by_row, table.received)
    width = max(int(_READS / (2 * by_row.data.size + 1)), _LEAST_WIDTH)
    return _least_loss(sides, table.within, width)


def by_links(table: BlockState) -> Offers:
    """The cheapest pair has the most links for what its degrees predict."""
    pairs = (table.matrix + table.matrix.T).tocoo()
    apart = pairs.row != pairs.col
    one, other = pairs.row[apart], pairs.col[apart]
    chance = table.by_chance(one, other) + table.by_chance(other, one)
    cost = -pairs.data[apart] / chance
    order = np.lexsort((cost, one))
    first = order[np.diff(one[order], prepend=-1) != 0]
    offers = Offers(np.arange(table.size), np.zeros(table.size))
    offers.partner[one[first]], offers.cost[one[first]] = other[first], cost[first]
    return offers


def _largest_first(matrix: CSR) -> CSR:
    rows = np.repeat(np.arange(matrix.indptr.size - 1), np.diff(matrix.indptr))
    order = np.argsort(rows - matrix.data / (2 * matrix.data.max(initial=1.0)))
    return CSR(matrix.indptr, matrix.indices[order], matrix.data[order])


@subroutine
def _mixing(x: float, y: float) -> float:
    """``(x + y)·log(x + y) − x·log x − y·log y``."""
    if x <= 0 or y <= 0:
        return 0.0
    return x * math.log(1 + y / x) + y * math.log(1 + x / y)


@subroutine
def _compare(
    side: _Side, k: Index, width: int, kept: Floats, direct: Floats, listed: Ints, found: Index
) -> Index:
    """Add what merging k keeps on this side to ``kept``, for each that shares a third one."""
    own, shared = side.own, side.shared
    for e in range(own.indptr[k], own.indptr[k + 1]):
        third = own.indices[e]
        if third == k:
            continue
        direct[third] = own.data[e]
        listed[found] = third
        found += kept[third] == 0
        kept[third] += 1e-300
        first = shared.indptr[third]
        for f in range(first, min(first + width, shared.indptr[third + 1])):
            other = shared.indices[f]
            if other != k and other != third:
                listed[found] = other
                found += kept[other] == 0
                kept[other] += _mixing(own.data[e], shared.data[f])
    return found


@kernel
def _least_loss(sides: tuple[_Side, _Side], within: Floats, width: int) -> Offers:
    size, (out, inward) = within.size, sides
    partner, cost = np.arange(size), np.zeros(size)
    kept, listed = np.zeros(size), np.zeros(size + 1, np.int64)
    sent, received = np.zeros(size), np.zeros(size)
    for k in range(size):
        found = _compare(out, k, width, kept, sent, listed, np.int64(0))
        found = _compare(inward, k, width, kept, received, listed, found)
        cost[k] = np.inf
        for other in listed[:found]:
            loss = _mixing(out.degrees[k], out.degrees[other]) - kept[other]
            loss += _mixing(inward.degrees[k], inward.degrees[other])
            loss -= _mixing(within[k], sent[other]) + _mixing(received[other], within[other])
            loss -= _mixing(within[k] + sent[other], received[other] + within[other])
            kept[other] = sent[other] = received[other] = 0.0
            if loss < cost[k]:
                partner[k], cost[k] = other, loss
    return Offers(partner, cost)


@kernel
def _accept(makers: Ints, partner: Ints, members: Floats, merges: int) -> Ints:
    """A community takes in others until it has grown by half, after which costs are stale."""
    into, grown = np.arange(partner.size), np.zeros(partner.size)
    for maker in makers:
        small, large = maker, partner[maker]
        if members[small] > members[large]:
            small, large = large, small
        is_fresh = into[small] == small and into[large] == large and grown[small] == 0
        if merges > 0 and is_fresh and 2 * grown[large] < members[large]:
            into[small] = large
            grown[large] += members[small]
            merges -= 1
    return into
