"""The one line, from a network to its communities."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._blocks.counts import as_counts
from .._network.network import Network
from .._partitions.combine import by_size
from .._partitions.labels import count
from .._runtime.arrays import Ints
from .choice import best, warn_of_no_structure, worth_a_look
from .climb import climb_ladders, stream
from .level import Judge, Level
from .sizes import Sizes, exactly, folded
from .strays import leading_nodes, part_of, with_strays


@dataclass(frozen=True, eq=False)
class Found:
    """The answer, numbered by falling size, with the levels that it was chosen from."""

    labels: Ints
    seed: int
    others: Callable[[], Iterable[Ints]] = tuple  # the least worth a look first

    def partitions(self) -> list[Ints]:
        """One for each number of communities, the most first."""
        by_count = {count(labels): labels for labels in (*self.others(), self.labels)}
        return [by_size(by_count[number]) for number in sorted(by_count, reverse=True)]


def find_communities(
    network: Network,
    n_communities: int | None = None,
    min_size: int = 1,
    times: Any = None,
    **options: Any,
) -> Found:
    """Run every stage. The arguments are the public functions', still to be checked."""
    sizes, counts = Sizes(n_communities, min_size), as_counts(network).sharpened()
    sizes.check(np.bincount(counts.component))
    if not (is_leading := leading_nodes(counts, sizes)).all():
        least = min(sizes.min_size, int(is_leading.sum()))
        part = find_communities(
            part_of(network, is_leading), n_communities, least, times, **options
        )
        return Found(by_size(with_strays(part.labels, is_leading, counts.component)), part.seed)

    judge = Judge(counts)
    levels, seed = climb_ladders(network, judge, times, options)
    if not levels:
        return Found(by_size(counts.component), seed)
    warn_of_no_structure(levels, judge)
    labels = _chosen(levels, sizes, judge, stream(seed, 2))
    return Found(by_size(labels), seed, partial(_others, levels, sizes, judge))


def _chosen(levels: list[Level], sizes: Sizes, judge: Judge, rng: np.random.Generator) -> Ints:
    if sizes.n_communities is None:
        return folded(best(levels, judge, rng), sizes.min_size, judge).labels
    return exactly(sizes.n_communities, sizes.min_size, levels, judge, rng)


def _others(levels: list[Level], sizes: Sizes, judge: Judge) -> list[Ints]:
    return [folded(level, sizes.min_size, judge).labels for level in worth_a_look(levels, judge)]
