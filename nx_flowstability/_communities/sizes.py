"""A given number of communities, and a least size for them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from .._blocks.cohesion import regrouped, settled
from .._blocks.merge import Offers, by_excess, by_likelihood, by_links, merged
from .._blocks.refine import touched_up
from .._blocks.table import Table
from .._partitions.labels import meet
from .._runtime import interrupt
from .._runtime.arrays import Bools, Ints
from .._runtime.checks import checked_count
from .._runtime.words import counted
from .ladders import one_step_down
from .level import LUCK, Judge, Level


@dataclass(frozen=True)
class Sizes:
    """What the caller has asked for."""

    n_communities: int | None = None
    min_size: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "min_size", checked_count("min_size", self.min_size))
        if self.n_communities is not None:
            number = checked_count("n_communities", self.n_communities)
            object.__setattr__(self, "n_communities", number)

    def check(self, components: Ints) -> None:
        """Raise a ValueError unless components of these sizes allow it."""
        k, least, nodes = self.n_communities, self.min_size, int(components.sum())
        has = f"the network has only {counted(nodes, 'node')}"
        if k is not None and k > nodes:
            raise ValueError(f"n_communities={k} cannot be met: {has}.")
        if least > nodes > 0:
            raise ValueError(f"min_size={least} cannot be met: {has}.")
        most = int(np.maximum(components // least, 1).sum())
        if k is not None and k > most:
            apart = f", in {components.size:,} separate components" * (components.size > 1)
            raise ValueError(
                f"n_communities={k} and min_size={least} cannot both be met: {has}{apart}, "
                f"which is enough for {counted(most, 'community')} of that size."
            )


def folded(level: Level, least: int, judge: Judge) -> Table:
    """Merge each smaller community into the one that it links to most, or else is most like."""
    table = Table(judge.counts, level.labels)
    while (small := _too_small(table, least)).any():
        interrupt.check()
        offers = by_excess(table) if level.is_cohesive else by_likelihood(table)
        table = Table(judge.counts, merged(table, offers, table.size, small))
    return table


def exactly(
    k: int, least: int, levels: Sequence[Level], judge: Judge, rng: np.random.Generator
) -> Ints:
    """The best description among the ways down to k. There are at most k components."""
    if k == judge.unsplit.size:
        return judge.unsplit.labels
    found = [level for level in _ways_down(k, least, levels, judge, rng) if level.is_fit]
    if not found:
        return _cut_evenly(k, least, levels, judge)
    # Of descriptions that only luck sets apart, the one whose communities keep most links.
    top = max(level.savings.sum() for level in found)
    tied = [level for level in found if level.savings.sum() >= top - LUCK * abs(top)]
    return max(tied, key=lambda level: level.modularity).labels


def _ways_down(
    k: int, least: int, levels: Sequence[Level], judge: Judge, rng: np.random.Generator
) -> Iterator[Level]:
    """Merge down from the nearest levels of each ladder that are fine enough, once folded."""
    counts = judge.counts

    def nearest(candidates: Iterable[Level], size: int) -> Table | None:
        tables = (folded(level, least, judge) for level in candidates if level.size >= size)
        return next((table for table in tables if table.size >= size), None)

    ordered = sorted(levels, key=lambda level: (level.size, -level.saving))
    roles, camps = ([x for x in ordered if x.are_camps == kind] for kind in (False, True))
    if table := nearest(roles, k):
        refine = partial(touched_up, counts, sweeps=5, rng=rng)
        yield judge(_descended(table, k, least, by_likelihood, lambda t: refine(t.labels)), False)
    ways = [(nearest(chain(camps, _ever_finer(judge, rng)), k), by_links)]
    for table, offers in (*ways, (nearest(camps, 2 * k), by_likelihood)):
        if table is not None:
            yield judge(_descended(table, k, least, offers, partial(settled, rng=rng)), True)


def _ever_finer(judge: Judge, rng: np.random.Generator) -> Iterator[Level]:
    """Camps of any fineness, down to single nodes, which the ladder does not keep."""
    counts = judge.counts
    alone = np.arange(counts.linked.size)
    for octave in range(math.ceil(math.log2(2 * alone.size))):
        yield judge(Table(counts, regrouped(counts, alone, 2.0**octave, rng)), True)
    yield judge(Table(counts, alone), True)


def _descended(
    table: Table,
    k: int,
    least: int,
    offers: Callable[[Table], Offers],
    move: Callable[[Table], Ints],
) -> Table:
    """Merge down to k, moving nodes whenever that leaves enough communities, large enough."""
    while True:
        table = one_step_down(table, k, offers)
        moved = Table(table.counts, move(table))
        if moved.size >= k and not _too_small(moved, least).any():
            table = moved
        if table.size == k:
            return table


def _too_small(table: Table, least: int) -> Bools:
    """The communities below that size, but for whole components."""
    return (table.members < least) & (np.bincount(table.component)[table.component] > 1)


def _cut_evenly(k: int, least: int, levels: Sequence[Level], judge: Judge) -> Ints:
    """With hardly a node to spare: line the nodes up by their communities, and cut the line."""
    component = judge.counts.component
    sizes = np.bincount(component)
    shares = np.ones(sizes.size, dtype=np.int64)
    for _ in range(k - sizes.size):
        shares[np.argmax(sizes / (shares + 1))] += 1
    camps = sorted((level for level in levels if level.are_camps), key=lambda level: -level.size)
    order = np.lexsort([*(level.labels for level in camps), component])
    place = np.argsort(order) - (np.cumsum(sizes) - sizes)[component]
    return meet(place * shares[component] // sizes[component], component)
