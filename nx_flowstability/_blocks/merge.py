"""Merging communities: those that play the same role, or those that link to each other most."""

import math
from typing import NamedTuple

import numpy as np

from .._network.compressed import Compressed, compressed
from .._partitions.labels import canonical
from .._runtime.arrays import Bools, Floats, Index, Ints
from .._runtime.compiled import kernel, step
from .table import Table

_READS = 3e5  # pairs of entries that one round compares, but for those of the largest
_LEAST_WIDTH = 4  # so many in each row and column


class Offers(NamedTuple):
    """For each community, the best one to merge with (itself if there is none), and the cost."""

    partner: Ints
    cost: Floats


class _Side(NamedTuple):
    """The table by rows or by columns, and the other way with the largest entries first."""

    own: Compressed
    shared: Compressed
    degrees: Floats


def merged(table: Table, offers: Offers, merges: int, movers: Bools | None = None) -> Ints:
    """Take up to so many of the cheapest offers, of the ``movers`` if they are given.

    An offer lapses once its maker has changed, or its partner has moved or met its match.
    """
    is_open = offers.partner != np.arange(table.size)
    makers = np.flatnonzero(is_open if movers is None else is_open & movers)
    makers = makers[np.argsort(offers.cost[makers], kind="stable")]
    return canonical(_accept(makers, offers.partner, table.members, merges)[table.labels])


def by_likelihood(table: Table) -> Offers:
    """The cost is the log-likelihood that the block model loses."""
    by_row = _largest_first(table.between)
    by_column = _largest_first(compressed(table.matrix.tocsc()))
    sides = _Side(by_row, by_column, table.sent), _Side(by_column, by_row, table.received)
    width = max(int(_READS / (2 * by_row.values.size + 1)), _LEAST_WIDTH)
    return _least_loss(sides, table.within, width)


def by_links(table: Table) -> Offers:
    """The cheapest pair has the most links for what its degrees predict."""
    return _best_linked(table, np.divide)


def by_excess(table: Table) -> Offers:
    """The cheapest pair has the most links beyond what its degrees predict."""
    return _best_linked(table, np.subtract)


def _best_linked(table: Table, compare: np.ufunc) -> Offers:
    pairs = (table.matrix + table.matrix.T).tocoo()
    apart = pairs.row != pairs.col
    one, other = pairs.row[apart], pairs.col[apart]
    chance = table.by_chance(one, other) + table.by_chance(other, one)
    cost = -compare(pairs.data[apart], chance)
    order = np.lexsort((cost, one))
    first = order[np.diff(one[order], prepend=-1) != 0]
    offers = Offers(np.arange(table.size), np.zeros(table.size))
    offers.partner[one[first]], offers.cost[one[first]] = other[first], cost[first]
    return offers


def _largest_first(matrix: Compressed) -> Compressed:
    rows = np.repeat(np.arange(matrix.starts.size - 1), np.diff(matrix.starts))
    order = np.argsort(rows - matrix.values / (2 * matrix.values.max(initial=1.0)))
    return Compressed(matrix.starts, matrix.indices[order], matrix.values[order])


@step
def _mixing(x: float, y: float) -> float:
    """``(x + y)·log(x + y) − x·log x − y·log y``."""
    if x <= 0 or y <= 0:
        return 0.0
    return x * math.log(1 + y / x) + y * math.log(1 + x / y)


@step
def _compare(
    side: _Side, k: Index, width: int, kept: Floats, direct: Floats, listed: Ints, found: Index
) -> Index:
    """Add what merging k keeps on this side to ``kept``, for each that shares a third one."""
    own, shared = side.own, side.shared
    for e in range(own.starts[k], own.starts[k + 1]):
        third = own.indices[e]
        if third == k:
            continue
        direct[third] = own.values[e]
        listed[found] = third
        found += kept[third] == 0
        kept[third] += 1e-300
        first = shared.starts[third]
        for f in range(first, min(first + width, shared.starts[third + 1])):
            other = shared.indices[f]
            if other != k and other != third:
                listed[found] = other
                found += kept[other] == 0
                kept[other] += _mixing(own.values[e], shared.values[f])
    return found


@kernel
def _least_loss(sides: tuple[_Side, _Side], within: Floats, width: int) -> Offers:
    count, (out, inward) = within.size, sides
    partner, cost = np.arange(count), np.zeros(count)
    kept, listed = np.zeros(count), np.zeros(count + 1, np.int64)
    sent, received = np.zeros(count), np.zeros(count)
    for k in range(count):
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
