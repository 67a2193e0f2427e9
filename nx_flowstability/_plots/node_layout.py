"""Where the network figure's nodes go: evenly over their disc, each near its neighbours.

Each disc has one slot for each of its nodes, so nodes never overlap. The slots lie on Vogel's
sunflower spiral [1]: slot k is at radius √((k + ½)/π) and at k times the golden angle, which gives
every slot a unit of area.

The way in which nodes are matched to slots is ours. It alternates two steps:

1. Laplacian smoothing moves each node towards the barycentre of its neighbours. The point that it
   reaches is its target.
2. Targets are matched to slots by sorting both into strips, a quick stand-in for the linear
   assignment that minimises Σ |target − slot|². In a small network, the last matching is exact.

So clusters within a community gather, and nodes face the communities that they link to.

References
----------
[1] H. Vogel, "A better way to construct the sunflower head", Mathematical Biosciences 44,
    179–189 (1979).
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from .._runtime.arrays import Ints, reciprocal
from .geometry import Discs, Points, from_xy, unit_vectors

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_MAX_NODES_IN_RING = 6  # so few look tidier on a ring than on a spiral
# More rounds and steps give shorter edges, and take longer.
_N_ROUNDS = 24
_N_SMOOTHING_STEPS = 3  # in each round
_MAX_NODES_FOR_EXACT_ASSIGNMENT = 300  # it takes cubic time


def place_nodes(adjacency: sparse.csr_array, groups: Ints, discs: Discs) -> Points:
    """Give each node a slot in its group's disc.

    Parameters
    ----------
    adjacency : sparse array of shape (n_nodes, n_nodes)
        Directions and weights are ignored.
    groups : ndarray of shape (n_nodes,)
        The index of each node's disc.
    discs : Discs
        With a unit of area for each node.

    Returns
    -------
    ndarray of shape (n_nodes,)
        The nodes' positions. The same input always gives the same positions.
    """
    slots = _sunflower_slots(groups)
    links = sparse.csr_array((adjacency + adjacency.T) > 0, dtype=float).tocoo()
    inside_weights, outside_pull = _barycentre_terms(links, groups, discs)

    # Each group is split into two sets that are matched separately. Nodes without links get the
    # outer slots, where they come between no others.
    is_isolated = links.sum(axis=1) == 0
    set_of_node = np.where(is_isolated, 2 * groups + 1, 2 * groups)
    set_of_slot = np.sort(set_of_node)

    # Offsets, targets and slots are all measured from the centre of their disc. The strips turn
    # from round to round, so that they favour no direction.
    offsets = from_xy(np.random.default_rng(0).normal(size=(groups.size, 2)))
    for rotation in np.exp(-1j * _GOLDEN_ANGLE * np.arange(_N_ROUNDS)):
        targets = offsets
        for _ in range(_N_SMOOTHING_STEPS):
            targets = (targets + inside_weights @ targets + outside_pull) / 2
        node_order = _strip_order(targets * rotation, set_of_node)
        slot_order = _strip_order(slots * rotation, set_of_slot)
        offsets[node_order] = slots[slot_order]

    if groups.size <= _MAX_NODES_FOR_EXACT_ASSIGNMENT:
        for node_set in np.unique(set_of_node):
            is_member = set_of_node == node_set
            own_slots = slots[set_of_slot == node_set]
            squared_distances = np.abs(targets[is_member, None] - own_slots) ** 2
            _, assigned = linear_sum_assignment(squared_distances)
            offsets[is_member] = own_slots[assigned]
    return discs.centres[groups] + offsets


def _sunflower_slots(groups: Ints) -> Points:
    """Return the slots, of shape (n_nodes,): group by group, each from its centre outwards."""
    rank, group_size = _ranks_and_sizes(groups)
    is_spiral = group_size > _MAX_NODES_IN_RING
    spiral_radius = np.sqrt((rank + 0.5) / np.pi)
    ring_radius = np.where(group_size > 1, 0.3 + 0.11 * group_size, 0.0)
    radius = np.where(is_spiral, spiral_radius, ring_radius)
    angle_step = np.where(is_spiral, _GOLDEN_ANGLE, 2 * np.pi / group_size)
    return radius * np.exp(1j * rank * angle_step)


def _barycentre_terms(
    links: sparse.coo_array, groups: Ints, discs: Discs
) -> tuple[sparse.csr_array, Points]:
    """Return W and b such that ``W @ offsets + b`` is the barycentre of each node's neighbours.

    W, of shape (n_nodes, n_nodes), covers the neighbours in the node's own disc. b, of shape
    (n_nodes,), covers the others: each counts as the point of the rim that faces its disc.
    """
    own_group = groups[links.row]
    other_group = groups[links.col]
    link_weight = reciprocal(links.sum(axis=1))[links.row]

    weight_if_inside = np.where(own_group == other_group, link_weight, 0.0)
    inside_weights = sparse.csr_array((weight_if_inside, links.coords), shape=links.shape)

    direction = unit_vectors(discs.centres[other_group] - discs.centres[own_group])
    pull = link_weight * discs.radii[own_group] * direction
    outside_pull = sparse.csr_array((pull, links.coords), shape=links.shape).sum(axis=1)
    return inside_weights, outside_pull


def _ranks_and_sizes(groups: Ints) -> tuple[Ints, Ints]:
    """For each entry of ``np.sort(groups)``, return its rank in its group and that group's size."""
    sorted_groups = np.sort(groups)
    group_start = np.searchsorted(sorted_groups, sorted_groups)
    rank = np.arange(sorted_groups.size) - group_start
    return rank, np.bincount(sorted_groups)[sorted_groups]


def _strip_order(points: Points, groups: Ints) -> Ints:
    """Return the indices that sort points by group, then by vertical strip, and then by y.

    A group of n points is cut into ⌈√n⌉ strips with equally many points. So the points that have
    the same rank in two such orders lie in about the same part of their groups.
    """
    by_x = np.lexsort((points.real, groups))
    rank, group_size = _ranks_and_sizes(groups)
    n_strips = np.ceil(np.sqrt(group_size))
    strip = rank * n_strips // group_size
    return by_x[np.lexsort((points.imag[by_x], strip, groups[by_x]))]
