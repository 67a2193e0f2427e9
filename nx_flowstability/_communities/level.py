"""One rung of a ladder, and what it says about the network."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from .._blocks.counts import Counts
from .._blocks.description import lengths_of_parts
from .._blocks.table import Table
from .._runtime.arrays import Floats, Ints, sum_by

LUCK = 0.05  # about the share by which the saving of a level varies between seeds
_DIRECTED = 1 / 3  # of their gain that direction must give for roles to be sources and sinks


@dataclass(frozen=True, eq=False)
class Level:
    """A partition of which no community spans two components. Its table is not kept."""

    labels: Ints
    size: int
    savings: Floats  # by component: the nats by which it shortens the description
    entropies: Floats  # by component: the nats that its labels hold
    modularity: float
    are_camps: bool
    is_cohesive: bool  # whether its communities link among themselves
    has_direction: bool  # whether they are sources and sinks of each other
    is_fit: bool  # whether either is most of what they explain

    @property
    def saving(self) -> float:
        """Over the components that it pays to split."""
        return float(self.savings[self.savings > 0].sum())


class Judge:
    """Weighs partitions of one network against its components, each left whole."""

    def __init__(self, counts: Counts) -> None:
        self.counts = counts
        self._whole = Table(counts, counts.component)

    @cached_property
    def unsplit(self) -> Level:
        """The components."""
        return self(self._whole, are_camps=True)

    @cached_property
    def giant(self) -> int:
        """The largest component."""
        return int(self._whole.members.argmax())

    @property
    def has_giant(self) -> bool:
        """Whether that holds most of the nodes that have edges."""
        return bool(2 * self._whole.members[self.giant] > self._whole.members.sum())

    @cached_property
    def _whole_lengths(self) -> Floats:
        return _lengths(self._whole)

    def __call__(self, table: Table, are_camps: bool) -> Level:
        members, component = table.members, table.component
        shares = members / np.maximum(self._whole.members, 1)[component]
        is_split = np.bincount(component) > 1
        is_cohesive = are_camps or bool((table.within > table.expected)[is_split[component]].all())
        is_fit, has_direction = is_cohesive, False
        if not are_camps and self.counts.copies == 1:
            # Hubs and their spokes are blocks too, but not communities, nor sources and sinks.
            gains = _gains(table)
            most = min(gains.whole, self.counts.total * np.log(2))  # that direction could give
            has_direction = bool(gains.direction > _DIRECTED * most)
            is_fit |= has_direction or bool(2 * (gains.cohesion + gains.direction) > gains.whole)
        return Level(
            labels=table.labels,
            size=table.size,
            savings=(self._whole_lengths - _lengths(table)) * is_split,
            entropies=-sum_by(component, xlogy(members, shares)),
            modularity=float((table.within - table.expected).sum() / self.counts.total),
            are_camps=are_camps,
            is_cohesive=is_cohesive,
            has_direction=has_direction,
            is_fit=is_fit,
        )


def _lengths(table: Table) -> Floats:
    """Each component's description length, less two parts that no reader of it would need.

    They are the order in which the communities are numbered, and which pairs of a clique are
    linked. Both are small change, but for many small cliques, which would otherwise be merged.
    """
    counts, members, component = table.counts, table.members, table.component
    order = gammaln(np.bincount(component) + 1.0)
    pairs = members * (members - 1)
    is_clique = (members > 2) & (table.edges_within == pairs)
    cliques = sum_by(component, is_clique * pairs) * (1 - counts.density) / counts.copies
    return lengths_of_parts(table, component) - order - cliques


class _Gains(NamedTuple):
    """Of the log-likelihood, by what a table says."""

    whole: float  # over the degrees alone
    cohesion: float  # the same, by its heavy diagonal entries alone
    direction: float  # over its mean with its transpose


def _gains(table: Table) -> _Gains:
    total, (_, targets, values) = table.counts.total, table.between
    chance = table.by_chance(table.sources, targets.astype(np.int64))
    is_heavy = table.within > table.expected
    inside, by_chance = (
        np.maximum(np.r_[counts[is_heavy], total - counts[is_heavy].sum()], 1e-9)
        for counts in (table.within, table.expected)
    )
    mean = (table.matrix + table.matrix.T).data / 2
    return _Gains(
        whole=float(values @ np.log(values / chance)),
        cohesion=inside @ np.log(inside / by_chance),
        direction=values @ np.log(values) - mean @ np.log(mean),
    )
