"""Roles: communities whose nodes link alike, as sources and sinks do, and not among themselves.

They come from merging a fine partition of the flows under the full block model. Hubs and their
spokes are blocks of that model too, and so are mere senders and receivers. So roles must explain
far more than the communities that link among themselves, and largely by direction.
"""

from collections.abc import Sequence

import numpy as np

from .._blocks.counts import Counts
from .._blocks.description import lengths_of_parts
from .._blocks.merge import by_likelihood, one_step_down
from .._blocks.refine import touched_up
from .._blocks.table import Table
from .._partitions.labels import count
from .._runtime.arrays import Ints
from .level import Level

_GAIN = 1.5  # times that of the best level, which roles must have
_DIRECTED = 1 / 3  # of their gain that direction must give
_SWEEPS, _LAST_SWEEPS = 2, 10


def roles(
    counts: Counts, start: Ints, levels: Sequence[Level], rng: np.random.Generator
) -> list[Ints]:
    """The partitions into roles that save something, the best last. None, unless that one wins."""
    rival = max(levels, key=lambda level: level.savings.sum())
    least = _GAIN * rival.gains.sum()
    # Merging only loses direction, so the search ends as soon as too little is left.
    if _direction(Table(counts, np.arange(start.size))) <= _DIRECTED * least:
        return []
    whole, labels, found = Table(counts, counts.component), start, []
    while count(labels) > whole.size:
        table = Table(counts, touched_up(counts, labels, _SWEEPS, rng))
        if _direction(table) < _DIRECTED * least:
            break
        found.append((_length(whole) - _length(table), table))
        labels = one_step_down(table, whole.size, by_likelihood).labels
    found = sorted((pair for pair in found if pair[0] > 0), key=lambda pair: pair[0])
    if not found or found[-1][0] < rival.savings.sum():
        return []
    *others, winner = (table for _, table in found)
    if _gain(winner) < least or _direction(winner) < _DIRECTED * _gain(winner):
        return []
    return [*(x.labels for x in others), touched_up(counts, winner.labels, _LAST_SWEEPS, rng)]


def _length(table: Table) -> float:
    return float(lengths_of_parts(table, table.component).sum())


def _gain(table: Table) -> float:
    """In log-likelihood, over the degrees alone."""
    _, targets, values = table.between
    return float(values @ np.log(values / table.by_chance(table.sources, targets.astype(np.int64))))


def _direction(table: Table) -> float:
    """The same, over the table's mean with its transpose."""
    values, mean = table.between.values, (table.matrix + table.matrix.T).data / 2
    return float(values @ np.log(values) - mean @ np.log(mean))
