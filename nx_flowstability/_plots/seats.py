"""Where the network picture's nodes go: evenly over their disc, each near its neighbours."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from .._runtime.arrays import Floats, Ints, reciprocal
from .bundles import unit
from .discs import GOLDEN, Discs

_ROUNDS = 24
_EXACT = 300  # the most nodes that are seated by an exact assignment, which takes cubic time


def seat_nodes(
    adjacency: sparse.csr_array, groups: Ints, discs: Discs, rng: np.random.Generator
) -> Floats:
    """Each node heads for the mean of its neighbours, and takes a free seat near there.

    Seats never overlap. So a group's own clusters gather, and nodes face the groups they link to.
    """
    seats = _sunflowers(np.sort(groups))
    links = sparse.csr_array((adjacency + adjacency.T) > 0, dtype=float).tocoo()
    inner = groups[links.row] == groups[links.col]
    share = reciprocal(links.sum(axis=1))[links.row]
    within = sparse.csr_array((share * inner, links.coords), shape=links.shape)
    # A link to another group pulls towards the point of the rim that faces it.
    towards = unit(discs.centres[groups[links.col]] - discs.centres[groups[links.row]])
    towards *= (share * discs.radii[groups[links.row]])[:, None]
    outside = np.zeros((groups.size, 2))
    np.add.at(outside, links.row, towards)

    # Nodes without links have the outer seats, where they come between no others.
    blocks = 2 * groups + (links.sum(axis=1) == 0)
    block_of_seat, places = np.sort(blocks), rng.normal(size=(groups.size, 2))
    for turn in range(_ROUNDS):
        wishes = places
        for _ in range(3):
            wishes = (wishes + within @ wishes + outside) / 2
        places = _in_strips(wishes, blocks, seats, block_of_seat, turn * GOLDEN)
    if groups.size <= _EXACT:
        for block in np.unique(blocks):
            own, free = blocks == block, seats[block_of_seat == block]
            places[own] = free[linear_sum_assignment(cdist(wishes[own], free, "sqeuclidean"))[1]]
    return discs.centres[groups] + places


def _ranks(sorted_groups: Ints) -> Ints:
    """The place of each within its group."""
    return np.arange(sorted_groups.size) - np.searchsorted(sorted_groups, sorted_groups)


def _sunflowers(group_of_seat: Ints) -> Floats:
    """Points about the origin for each group, with a unit of area for each."""
    rank, size = _ranks(group_of_seat), np.bincount(group_of_seat)[group_of_seat]
    # A few sit best in a ring.
    radius = np.where(size > 6, np.sqrt((rank + 0.5) / np.pi), (size > 1) * (0.3 + 0.11 * size))
    angle = rank * np.where(size > 6, GOLDEN, 2 * np.pi / size)
    return radius[:, None] * np.c_[np.cos(angle), np.sin(angle)]


def _in_strips(
    wishes: Floats, groups: Ints, seats: Floats, group_of_seat: Ints, angle: float
) -> Floats:
    """Cut each group's wishes and seats into equal strips at this angle, and pair them off."""
    rank, size = _ranks(group_of_seat), np.bincount(group_of_seat)[group_of_seat]
    strips = rank * np.ceil(np.sqrt(size)) // size
    turned = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def in_order(points: Floats, owners: Ints) -> Ints:
        across, along = turned @ points.T
        order = np.lexsort((across, owners))
        return order[np.lexsort((along[order], strips, group_of_seat))]

    places = np.empty_like(wishes)
    places[in_order(wishes, groups)] = seats[in_order(seats, group_of_seat)]
    return places
