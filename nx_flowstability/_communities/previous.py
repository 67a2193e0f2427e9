"""Keeping to an earlier partition, unless the links say otherwise."""

import numpy as np
from scipy.special import xlogy

from .._partitions.labels import common_refinement, count_labels, group_labels, renumber
from .._runtime.arrays import Floats, Ints, sum_by
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.description_length import description_length
from .._sbm.planted_partition import rates, settled
from .._sbm.refinement import touched_up
from .nesting import around, extended, within

_PULL = 2.0  # nats that a node must gain to leave its community
# A fresh search splits a community from a worth of 1/2. Between these two, what was stays.
_MERGE, _SPLIT = 1 / 4, 3 / 4
_LUCK = 0.05  # about the share by which the saving of roles varies between seeds


def carried(
    counts: CountGraph, previous: Ints, fresh: Ints, are_roles: bool, rng: np.random.Generator
) -> Ints:
    """Settle from ``previous``, and take those splits and mergers of ``fresh`` that are clear."""
    is_new = previous < 0
    has_appeared = (2 * np.bincount(fresh, is_new) > np.bincount(fresh))[fresh] & is_new
    labels = extended(counts, np.where(has_appeared, count_labels(previous) + fresh, previous))
    labels = common_refinement(np.unique(labels, return_inverse=True)[1], counts.component)
    if are_roles:
        labels = touched_up(counts, labels, 10, rng)
        whole, own, other = (description_length(counts, x) for x in (0 * fresh, labels, fresh))
        return labels if whole - own > (1 - _LUCK) * (whole - other) else fresh
    pull, scale = np.where(is_new, 0.0, _PULL), BlockState(counts, fresh)
    if scale.size > count_labels(counts.component):
        finer = within(counts, fresh, labels)
        labels = common_refinement(labels, finer * (_worth(labels, finer, scale) > _SPLIT)[labels])
        coarser = common_refinement(around(fresh, labels), counts.component)
        labels = common_refinement(
            coarser, labels * (_worth(coarser, labels, scale) > _MERGE)[coarser]
        )
    return renumber(settled(BlockState(counts, labels), rng, pull))


def _worth(coarse: Ints, fine: Ints, scale: BlockState) -> Floats:
    """What splitting each coarse community gains for a nat of labels, over what ``scale`` does."""
    counts, outside = scale.counts, rates(scale)[1]

    def figures(table: BlockState) -> Floats:
        within, chance = table.within, outside * table.expected + 1e-9
        gains = xlogy(within, within / chance) - within + chance
        return np.array([gains, -xlogy(table.members, table.members)])

    parents = group_labels(coarse, fine)
    parts = np.array([sum_by(parents, row) for row in figures(BlockState(counts, fine))])
    gains, nats = parts - figures(BlockState(counts, coarse))
    gain, nat = figures(scale).sum(axis=1) - figures(BlockState(counts, counts.component)).sum(
        axis=1
    )
    return gains / np.maximum(nats, 1e-9) * nat / max(gain, 1e-9)
