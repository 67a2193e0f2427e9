"""Where the network picture's nodes go: evenly over their disc, each near its neighbours."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from .._runtime.arrays import Ints, reciprocal
from .discs import Discs, Points, unit

_GOLDEN = np.pi * (3 - np.sqrt(5))  # the angle between a sunflower's seeds, which spread evenly
_ROUNDS = 24
_EXACT = 300  # the most nodes that are seated by an exact assignment, which takes cubic time


def seat_nodes(adjacency: sparse.csr_array, groups: Ints, discs: Discs) -> Points:
    """Each node heads for the mean of its neighbours, and takes a free seat near there.

    Seats never overlap. So a group's own clusters gather, and nodes face the groups they link to.
    """
    rank, size = _ranks(groups)
    # Each seat has a unit of area. A few sit best in a ring.
    radius = np.where(size > 6, np.sqrt((rank + 0.5) / np.pi), (size > 1) * (0.3 + 0.11 * size))
    seats = radius * np.exp(1j * rank * np.where(size > 6, _GOLDEN, 2 * np.pi / size))

    links = sparse.csr_array((adjacency + adjacency.T) > 0, dtype=float).tocoo()
    own, other = groups[links.row], groups[links.col]
    share = reciprocal(links.sum(axis=1))[links.row]
    within = sparse.csr_array((share * (own == other), links.coords), shape=links.shape)
    # A link to another group pulls towards the point of the rim that faces it.
    towards = share * discs.radii[own] * unit(discs.centres[other] - discs.centres[own])
    outside = sparse.csr_array((towards, links.coords), shape=links.shape).sum(axis=1)

    # Nodes without links have the outer seats, where they come between no others.
    blocks = 2 * groups + (links.sum(axis=1) == 0)
    block_of_seat = np.sort(blocks)
    places = np.random.default_rng(0).normal(size=(groups.size, 2)) @ [1, 1j]
    for turn in np.exp(-1j * _GOLDEN * np.arange(_ROUNDS)):
        wishes = places
        for _ in range(3):
            wishes = (wishes + within @ wishes + outside) / 2
        places[_in_strips(wishes * turn, blocks)] = seats[_in_strips(seats * turn, block_of_seat)]
    for block in np.unique(blocks) if groups.size <= _EXACT else ():
        theirs, free = blocks == block, seats[block_of_seat == block]
        places[theirs] = free[linear_sum_assignment(np.abs(wishes[theirs, None] - free) ** 2)[1]]
    return discs.centres[groups] + places


def _ranks(groups: Ints) -> tuple[Ints, Ints]:
    """Once they are sorted by group: the place of each within its group, and that group's size."""
    ranked = np.sort(groups)
    return np.arange(ranked.size) - np.searchsorted(ranked, ranked), np.bincount(ranked)[ranked]


def _in_strips(points: Points, groups: Ints) -> Ints:
    """An order that cuts each group into equal upright strips, and runs along each."""
    (rank, size), order = _ranks(groups), np.lexsort((points.real, groups))
    strips = rank * np.ceil(np.sqrt(size)) // size
    return order[np.lexsort((points.imag[order], strips, groups[order]))]
