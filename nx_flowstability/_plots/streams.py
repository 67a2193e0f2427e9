"""Which community becomes which, from one column of an alluvial diagram to the next."""

from itertools import pairwise

import numpy as np

from .._runtime.arrays import Ints
from .colours import in_a_row, told_apart

POOL = -1  # in place of a community that is too small to draw


def overlaps(one: Ints, other: Ints) -> Ints:
    """The nodes shared by each community of ``one`` and each of ``other``, the pools last."""
    rows, columns = one.max() + 2, other.max() + 2
    pairs = one % rows * columns + other % columns
    return np.bincount(pairs, minlength=rows * columns).reshape(rows, columns)


def stacking_orders(columns: Ints) -> list[Ints]:
    """Each column's communities from the top: next to those they will merge with, then the pool."""
    orders = [np.arange(columns[-1].max() + 2)]
    for later, earlier in pairwise(columns[::-1]):
        shared, place = overlaps(earlier, later)[:-1], np.argsort(orders[0])
        mean_place = shared @ place / shared.sum(axis=1)
        orders.insert(0, np.r_[np.lexsort((mean_place, place[shared.argmax(axis=1)])), len(shared)])
    return orders


def colour_numbers(columns: Ints, orders: list[Ints], start: int) -> list[Ints]:
    """A colour for each community, handed on both ways from column ``start``."""
    colours = {start: told_apart(in_a_row(orders[start][:-1]))}
    for k in (*range(start + 1, len(columns)), *range(start - 1, -1, -1)):
        known = k - 1 if k > start else k + 1
        heirs = _inherited(overlaps(columns[k], columns[known])[:-1, :-1], colours[known])
        stack = orders[k][:-1]
        heirs[stack[1:][np.diff(heirs[stack]) == 0]] = -1  # two of one colour have come together
        colours[k] = told_apart(in_a_row(stack), heirs)
    return [colours[k] for k in range(len(columns))]


def _inherited(shared: Ints, colours: Ints) -> Ints:
    """Each colour goes to one community at most, by the largest overlaps first. Others get −1."""
    heirs, left = np.full(len(shared), -1), shared.copy()
    while left.any():
        heir, giver = np.unravel_index(left.argmax(), left.shape)
        heirs[heir] = colours[giver]
        left[heir], left[:, giver] = 0, 0
    return heirs
