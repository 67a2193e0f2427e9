"""Two ladders of ever coarser partitions: roles, which link alike, and camps, which link inside."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from .._blocks.cohesion import fitted, regrouped, settled
from .._blocks.counts import Counts
from .._blocks.graphs import connected_parts
from .._blocks.merge import Offers, by_likelihood, merged
from .._blocks.refine import touched_up
from .._blocks.table import Table
from .._partitions.labels import count, meet
from .._runtime import interrupt
from .._runtime.arrays import Ints

_EVERY = 12  # communities up to which roles are merged one pair at a time
_MANY = 64  # from which a ladder takes long steps
_COARSEST = 1 / 8  # resolution
_READS = 1e5  # edges from which roles are refined only each time that their number has halved
_SWEEPS = 2


def roles(counts: Counts, starts: Iterable[Ints], rng: np.random.Generator) -> Iterator[Table]:
    """Merge the communities that cost the block model least, refine, and go on down to two."""
    components = count(counts.component)
    for start in starts:
        labels, refined_at = meet(start, counts.component), math.inf
        while count(labels) > components:
            if counts.edges.nnz < _READS or 2 * count(labels) < refined_at:
                labels = touched_up(counts, labels, _SWEEPS, rng)
                refined_at = count(labels)
            yield (table := Table(counts, labels))
            labels = merged_down(table, table.size - stride(table.size - components)).labels
    yield from _dead_ends(counts)


def merged_down(
    table: Table, size: int, offers: Callable[[Table], Offers] = by_likelihood
) -> Table:
    """Merge, in as many rounds of offers as it takes, until so many communities are left."""
    while table.size > size:
        interrupt.check()
        table = Table(table.counts, merged(table, offers(table), table.size - size))
    return table


def _dead_ends(counts: Counts) -> Iterator[Table]:
    """The plainest roles: nodes with no way out, or none in, or both, apart from the rest."""
    sinks, sources = (1 * (counts.linked & (degree == 0)) for degree in counts.degrees)
    for labels in (sinks, sources, sinks + 2 * sources * sinks.any()):
        if labels.any():
            yield Table(counts, meet(labels, counts.component))


def stride(splits: int) -> int:
    """How many merges to make at once, with so many more communities than components."""
    return min(splits, 1) if splits < _EVERY else splits // (5 if splits < _MANY else 3)


def camps(counts: Counts, start: Ints | None, rng: np.random.Generator) -> Iterator[Table]:
    """Lower the resolution of modularity step by step, each time from the partition before.

    Without a ``start`` it begins with single nodes, at a resolution at which a typical edge is
    four times what it is expected to be, so that the first communities are a few nodes each.
    """
    components = count(counts.component)
    if start is None:
        pairs = np.bincount(counts.component) ** 2
        sparsity = pairs / np.maximum(np.bincount(counts.component, counts.degrees[0]), 1)
        labels, octave = np.arange(counts.linked.size), math.log2(max(sparsity.max() / 4, 2))
    else:
        labels = meet(start, counts.component)
        octave = math.log2(max(fitted(Table(counts, labels))[0], 1))
    octave = math.ceil(octave)
    while 2**octave >= _COARSEST:
        labels = regrouped(counts, labels, 2**octave, rng)
        splits = count(labels) - components
        if splits == 0:
            return
        yield Table(counts, connected_parts(counts.links, settled(Table(counts, labels), rng)))
        octave -= 1 if splits > _MANY and octave % 1 == 0 else 0.5
