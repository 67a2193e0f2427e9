"""Letting the nodes whose labels are known guide the rest."""

import numpy as np
from scipy import sparse

from .._partitions.labels import count_labels, indicator_matrix, majority_labels, renumber
from .._runtime import cancellation
from .._runtime.arrays import Bools, Ints, reciprocal
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.planted_partition import settled
from .._sbm.refinement import refine
from .nesting import extended

_STEPS, _ONWARD = 10, 0.8  # of a walker, and the chance that it takes the next
_MIXED = 0.9  # of the flow that all labels bring to a node, which tells nothing
_ENTRIES = 3e7  # nodes × labels, up to which every label is spread


def guided(
    counts: CountGraph, known: Ints, unguided: Ints, are_roles: bool, rng: np.random.Generator
) -> Ints:
    """Spread the labels, and let the others settle. ``unguided`` offers further communities."""
    is_known = known >= 0
    holders, places = np.unique(unguided[is_known], return_inverse=True)
    held = np.full(count_labels(unguided), -1)
    held[holders] = majority_labels(known[is_known], places)
    labels = _spread(counts, known)
    if are_roles:
        labels = np.where(held[unguided] < 0, labels, held[unguided])
    is_further = (held[unguided] < 0) & _may_lack_labels(held, np.bincount(unguided), is_known)
    labels = np.where(is_further | (labels < 0), count_labels(known) + unguided, labels)
    labels = np.unique(np.where(is_known, known, labels), return_inverse=True)[1]
    if are_roles:
        return refine(counts, labels, ~is_known, rng)
    for _ in range(2):
        labels = renumber(settled(BlockState(counts, labels), rng, np.where(is_known, np.inf, 0.0)))
    return labels


def _spread(counts: CountGraph, known: Ints) -> Ints:
    """The label whose walkers reach each node most, along links both ways, or −1 if none does.

    A label with more known nodes is the likelier, by the root of their number.
    """
    if known.size * count_labels(known) > _ENTRIES:
        return extended(counts, known)
    scale = sparse.diags_array(np.sqrt(reciprocal(np.add(*counts.degrees))))
    step = _ONWARD * scale @ (counts.edges + counts.edges.T) @ scale
    flow = start = indicator_matrix(known).T.toarray()
    for _ in range(_STEPS):
        cancellation.check()
        flow = start + step @ flow
    flow = flow / flow.sum(axis=0)
    flow = (flow - _MIXED * flow.min(axis=1, keepdims=True)) * np.sqrt(start.sum(axis=0))
    return extended(counts, np.where(flow.any(axis=1), flow.argmax(axis=1), -1))


def _may_lack_labels(held: Ints, sizes: Ints, is_known: Bools) -> bool:
    """Whether communities without a known node are likely to be of labels not yet seen.

    They are if most others have a label to themselves, or if they hold half of the nodes, or far
    more than they would, had the known ones been drawn at random.
    """
    labels, by_chance = held[held >= 0], sizes @ (1 - is_known.mean()) ** sizes
    has_own = np.bincount(labels)[labels] == 1
    many = min(sizes.sum() / 2, 2 * by_chance + sizes.sum() / 10)
    return bool(has_own.mean() > 1 / 2 or labels.max() == 0 or sizes[held < 0].sum() >= many)
