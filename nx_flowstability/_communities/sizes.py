"""Exactly so many communities, each of a least size."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .._partitions.labels import common_refinement, count_labels
from .._runtime.arrays import Bools, Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.merging import Offers, by_likelihood, by_links, one_step_down
from .._sbm.refinement import touched_up
from .fold import folded
from .level import settle, weighed
from .strays import stray_nodes, with_strays


def exactly(
    counts: CountGraph,
    k: int,
    least: int,
    ladders: tuple[Sequence[Ints], Sequence[Ints]],
    rng: np.random.Generator,
) -> Ints:
    """Merge down from the nearest of the roles, or else by the better way from the levels."""
    component, is_stray = counts.component, stray_nodes(counts, k, least)
    k += np.unique(component[is_stray]).size

    def nearest(candidates: Sequence[Ints], size: int) -> BlockState | None:
        for labels in sorted((x for x in candidates if count_labels(x) >= size), key=count_labels):
            kept = folded(
                BlockState(counts, common_refinement(labels * ~is_stray, component)), least
            )
            if count_labels(kept) >= size:
                return BlockState(counts, kept)
        return None

    def refined(table: BlockState) -> BlockState:
        return BlockState(counts, touched_up(counts, table.labels, 5, rng))

    levels, roles = ladders
    if k == count_labels(component):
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
    table: BlockState,
    k: int,
    least: int,
    offers: Callable[[BlockState], Offers],
    move: Callable[[BlockState], BlockState],
) -> BlockState:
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
    return common_refinement(place * shares[component] // sizes[component], component)
