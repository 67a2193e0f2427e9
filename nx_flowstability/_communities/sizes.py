"""Exactly so many communities, each of a least size."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .._blocks.counts import Counts
from .._blocks.merge import Offers, by_likelihood, by_links, one_step_down
from .._blocks.refine import touched_up
from .._blocks.table import Table
from .._partitions.labels import count, meet
from .._runtime.arrays import Bools, Ints
from .fold import folded
from .level import settle, weighed
from .strays import stray_nodes, with_strays


def exactly(
    counts: Counts,
    k: int,
    least: int,
    ladders: tuple[Sequence[Ints], Sequence[Ints]],
    rng: np.random.Generator,
) -> Ints:
    """Merge down from the nearest of the roles, or else by the better way from the levels."""
    component, is_stray = counts.component, stray_nodes(counts, k, least)
    k += np.unique(component[is_stray]).size

    def nearest(candidates: Sequence[Ints], size: int) -> Table | None:
        for labels in sorted((x for x in candidates if count(x) >= size), key=count):
            kept = folded(Table(counts, meet(labels * ~is_stray, component)), least)
            if count(kept) >= size:
                return Table(counts, kept)
        return None

    def refined(table: Table) -> Table:
        return Table(counts, touched_up(counts, table.labels, 5, rng))

    levels, roles = ladders
    if k == count(component):
        labels = component
    elif table := nearest(roles, k):
        labels = _descended(table, k, least, by_likelihood, refined).labels
    else:
        finest = [*levels, np.arange(component.size)]
        ways = (nearest(finest, k), by_links), (nearest(levels, 2 * k), by_likelihood)
        move = partial(settle, rng=rng)
        found = [_descended(table, k, least, offers, move) for table, offers in ways if table]
        best = max(found, key=lambda table: weighed(table).savings.sum(), default=None)
        labels = _cut_evenly(k, levels, component, is_stray) if best is None else best.labels
    return with_strays(labels, is_stray, component)


def _descended(
    table: Table,
    k: int,
    least: int,
    offers: Callable[[Table], Offers],
    move: Callable[[Table], Table],
) -> Table:
    """Merge down to k, moving nodes whenever that leaves enough communities, large enough."""
    while True:
        table = one_step_down(table, k, offers)
        moved = move(table)
        is_whole = np.bincount(moved.component)[moved.component] == 1
        if k <= moved.size <= table.size and (is_whole | (moved.members >= least)).all():
            table = moved
        if table.size == k:
            return table


def _cut_evenly(k: int, levels: Sequence[Ints], component: Ints, is_stray: Bools) -> Ints:
    """With hardly a node to spare: line the nodes up by their communities, and cut the line."""
    sizes, room = np.bincount(component), np.bincount(component, ~is_stray)
    shares = np.ones(sizes.size, dtype=np.int64)
    for _ in range(k - sizes.size):
        shares[np.argmax(room / (shares + 1))] += 1
    order = np.lexsort([*levels, component])
    place = np.argsort(order) - (np.cumsum(sizes) - sizes)[component]
    return meet(place * shares[component] // sizes[component], component)
