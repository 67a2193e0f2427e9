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
from .level import LUCK, Judge, Level

_EVERY = 12  # communities up to which roles are merged one pair at a time
_MANY = 64  # from which a ladder takes long steps
_COARSEST = 1 / 8  # resolution
_LARGE = 1e5  # edges from which roles are refined only each time that their number has halved
_SWEEPS = 2


def roles(judge: Judge, starts: Iterable[Ints], rng: np.random.Generator) -> Iterator[Level]:
    """Merge the communities that cost the block model least, refine, and go on down to two."""
    counts, components = judge.counts, judge.unsplit.size
    is_large = counts.edges.nnz >= _LARGE
    for start in starts:
        labels, refined_at, most = meet(start, counts.component), math.inf, 0.0
        while count(labels) > components:
            if not is_large or 2 * count(labels) < refined_at:
                labels = touched_up(counts, labels, _SWEEPS, rng)
                refined_at = count(labels)
            table = Table(counts, labels)
            yield (level := judge(table, are_camps=False))
            most = max(most, level.saving)
            if is_large and level.saving < (1 - LUCK) * most and not level.has_direction:
                break  # past their best, and camps are the better way on from here
            labels = one_step_down(table, components).labels
    for table in _dead_ends(counts):
        yield judge(table, are_camps=False)


def one_step_down(
    table: Table, least: int, offers: Callable[[Table], Offers] = by_likelihood
) -> Table:
    """Merge one pair if there are few communities, and a share of them if there are many.

    No fewer than ``least`` are left. Offers lapse, so it may take rounds to get halfway.
    """
    splits = table.size - count(table.counts.component)
    is_large = table.counts.edges.nnz >= _LARGE
    merges = 1 if splits < _EVERY else splits // (5 if splits < _MANY else 2 if is_large else 3)
    goal = max(table.size - merges, least)
    halfway = (table.size + goal) // 2
    while table.size > halfway:
        interrupt.check()
        table = Table(table.counts, merged(table, offers(table), table.size - goal))
    return table


def _dead_ends(counts: Counts) -> Iterator[Table]:
    """The plainest roles: nodes with no way out, or none in, or both, apart from the rest."""
    sinks, sources = (1 * (counts.linked & (degree == 0)) for degree in counts.degrees)
    for labels in (sinks, sources, sinks + 2 * sources * sinks.any()):
        if labels.any():
            yield Table(counts, meet(labels, counts.component))


def camps(judge: Judge, start: Ints | None, rng: np.random.Generator) -> Iterator[Level]:
    """Lower the resolution of modularity step by step, each time from the partition before.

    Without a ``start`` it begins with single nodes, at a resolution at which a typical edge is
    four times what it is expected to be, so that the first communities are a few nodes each.
    """
    counts, components = judge.counts, judge.unsplit.size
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
        parts = connected_parts(counts.links, settled(Table(counts, labels), rng))
        yield judge(Table(counts, parts), are_camps=True)
        octave -= 1 if splits > _MANY and octave % 1 == 0 else 0.5
