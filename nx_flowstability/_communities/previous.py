"""Keeping to an earlier partition, unless the links say otherwise."""

import numpy as np
from scipy.special import xlogy

from .._blocks.counts import Counts
from .._blocks.description import description_length
from .._blocks.refine import touched_up
from .._blocks.settle import rates, settled
from .._blocks.table import Table
from .._partitions.labels import canonical, count, meet, of_groups
from .._runtime.arrays import Floats, Ints, sum_by
from .nesting import around, extended, within

_PULL = 2.0  # nats that a node must gain to leave its community
# A fresh search splits a community from a worth of 1/2. Between these two, what was stays.
_MERGE, _SPLIT = 1 / 4, 3 / 4
_LUCK = 0.05  # about the share by which the saving of roles varies between seeds


def carried(
    counts: Counts, previous: Ints, fresh: Ints, are_roles: bool, rng: np.random.Generator
) -> Ints:
    """Settle from ``previous``, and take those splits and mergers of ``fresh`` that are clear."""
    is_new = previous < 0
    has_appeared = (2 * np.bincount(fresh, is_new) > np.bincount(fresh))[fresh] & is_new
    labels = extended(counts, np.where(has_appeared, count(previous) + fresh, previous))
    labels = meet(np.unique(labels, return_inverse=True)[1], counts.component)
    if are_roles:
        labels = touched_up(counts, labels, 10, rng)
        whole, own, other = (description_length(counts, x) for x in (0 * fresh, labels, fresh))
        return labels if whole - own > (1 - _LUCK) * (whole - other) else fresh
    pull, scale = np.where(is_new, 0.0, _PULL), Table(counts, fresh)
    if scale.size > count(counts.component):
        finer = within(counts, fresh, labels)
        labels = meet(labels, finer * (_worth(labels, finer, scale) > _SPLIT)[labels])
        coarser = meet(around(fresh, labels), counts.component)
        labels = meet(coarser, labels * (_worth(coarser, labels, scale) > _MERGE)[coarser])
    return canonical(settled(Table(counts, labels), rng, pull))


def _worth(coarse: Ints, fine: Ints, scale: Table) -> Floats:
    """What splitting each coarse community gains for a nat of labels, over what ``scale`` does."""
    counts, outside = scale.counts, rates(scale)[1]

    def figures(table: Table) -> Floats:
        within, chance = table.within, outside * table.expected + 1e-9
        gains = xlogy(within, within / chance) - within + chance
        return np.array([gains, -xlogy(table.members, table.members)])

    parents = of_groups(coarse, fine)
    parts = np.array([sum_by(parents, row) for row in figures(Table(counts, fine))])
    gains, nats = parts - figures(Table(counts, coarse))
    gain, nat = figures(scale).sum(axis=1) - figures(Table(counts, counts.component)).sum(axis=1)
    return gains / np.maximum(nats, 1e-9) * nat / max(gain, 1e-9)
