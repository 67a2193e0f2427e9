"""Roles: communities whose nodes link alike, as sources and sinks do, and not among themselves.

They come from merging a fine partition of the flows under the full block model. Hubs and their
spokes are blocks of that model too, and so are mere senders and receivers. So roles must explain
far more than the communities that link among themselves, and largely by direction.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

import numpy as np

from .._partitions.labels import count_labels
from .._runtime.arrays import Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.description_length import lengths_of_parts
from .._sbm.merging import by_likelihood, one_step_down
from .._sbm.refinement import touched_up
from .level import Level, weighed

_GAIN = 1.5  # times that of the best level, which roles must have
_DIRECTED = 1 / 3  # of their gain that direction must give
_SWEEPS, _LAST_SWEEPS = 2, 10


def roles(
    counts: CountGraph, flows: Sequence[Ints], levels: Sequence[Level], rng: np.random.Generator
) -> list[Ints]:
    """The partitions into roles that save something, the best last. None, unless that one wins."""
    rival = max(levels, key=lambda level: level.savings.sum())
    least = _DIRECTED * _GAIN * rival.gains.sum()
    # Merging only loses direction, so the search ends as soon as too little is left.
    if _direction(BlockState(counts, np.arange(counts.linked.size))) <= least:
        return []
    whole = _length(BlockState(counts, counts.component))
    tables = takewhile(lambda table: _direction(table) >= least, descent(counts, flows, rng))
    found = [(saving, table) for table in tables if (saving := whole - _length(table)) > 0]
    found.sort(key=lambda pair: pair[0])
    if not found or found[-1][0] < rival.savings.sum() or not are_roles(found[-1][1], rival):
        return []
    *others, winner = (table.labels for _, table in found)
    return [*others, touched_up(counts, winner, _LAST_SWEEPS, rng)]


def descent(
    counts: CountGraph, flows: Iterable[Ints], rng: np.random.Generator
) -> Iterator[BlockState]:
    """Refine and merge in turn, from the first flow that has four nodes for each community."""
    labels = next(
        (x for x in flows if 4 * count_labels(x) <= x.size), np.arange(counts.linked.size)
    )
    while count_labels(labels) > count_labels(counts.component):
        table = BlockState(counts, touched_up(counts, labels, _SWEEPS, rng))
        yield table
        labels = one_step_down(table, count_labels(counts.component), by_likelihood).labels


def are_roles(table: BlockState, rival: Level) -> bool:
    """Whether it explains far more than ``rival`` does by links within, and much by direction.

    Its links alone must pay for its labels. Mere senders and receivers only differ by degree.
    """
    gain, least = _gain(table), max(_GAIN * rival.gains.sum(), weighed(table).costs.sum())
    return gain > least and _direction(table) >= _DIRECTED * gain


def _length(table: BlockState) -> float:
    return float(lengths_of_parts(table, table.component).sum())


def _gain(table: BlockState) -> float:
    """In log-likelihood, over the degrees alone."""
    _, targets, values = table.between
    return float(values @ np.log(values / table.by_chance(table.sources, targets.astype(np.int64))))


def _direction(table: BlockState) -> float:
    """The same, over the table's mean with its transpose."""
    values, mean = table.between.data, (table.matrix + table.matrix.T).data / 2
    return float(values @ np.log(values) - mean @ np.log(mean))
