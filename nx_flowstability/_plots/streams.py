"""Which community becomes which, from one column of an alluvial diagram to the next."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from .._runtime.arrays import Ints
from .colours import told_apart

POOL, ABSENT = -1, -2  # in place of a community that is too small to draw, and of none


def overlaps(one: Ints, other: Ints) -> Ints:
    """The nodes shared by each community of ``one`` and each of ``other``, the pools last."""
    shared = np.zeros((one.max(initial=POOL) + 2, other.max(initial=POOL) + 2), np.int64)
    both = (one != ABSENT) & (other != ABSENT)
    np.add.at(shared, (one[both], other[both]), 1)
    return shared


def stacking_orders(columns: Ints) -> list[Ints]:
    """Each column's communities from the top: next to those they will merge with, then the pool."""
    orders = [np.arange(columns[-1].max(initial=POOL) + 2)]
    for later, earlier in pairwise(columns[::-1]):
        shared, place = overlaps(earlier, later)[:-1], np.argsort(orders[0])
        mean_place = shared @ place / shared.sum(axis=1).clip(min=1)
        orders.insert(0, np.r_[np.lexsort((mean_place, place[shared.argmax(axis=1)])), len(shared)])
    return orders


def colours_by_overlap(columns: Ints, stacks: list[Ints], start: int) -> list[Ints]:
    """Handed on both ways from column ``start``: each to one heir, the largest overlaps first."""
    colours: dict[int, Ints] = {}
    for k in (*range(start, len(columns)), *range(start - 1, -1, -1)):
        known, stack, heirs = k - np.sign(k - start), stacks[k], np.full(stacks[k].size, -1)
        left = overlaps(columns[k], columns[known])[:-1, :-1]
        while k != start and left.any():
            heir, giver = np.unravel_index(left.argmax(), left.shape)
            heirs[heir], left[heir], left[:, giver] = colours[known][giver], 0, 0
        heirs[stack[1:][np.diff(heirs[stack]) == 0]] = -1  # two of one colour have come together
        colours[k] = told_apart(stack.size, stack[:-1], stack[1:], heirs)
    return [colours[k] for k in range(len(columns))]


def colours_by_id(ids: Sequence[Sequence[Hashable]], stacks: list[Ints]) -> list[Ints]:
    """One colour for each id, in every column."""
    seen: dict[Hashable, int] = {}
    drawn = (names[: stack.size] for names, stack in zip(ids, stacks, strict=True))
    rows = [np.array([seen.setdefault(x, len(seen)) for x in names], int) for names in drawn]
    downwards = np.concatenate([row[stack] for row, stack in zip(rows, stacks, strict=True)])
    colours = told_apart(len(seen), downwards[:-1], downwards[1:])
    return [colours[row] for row in rows]
