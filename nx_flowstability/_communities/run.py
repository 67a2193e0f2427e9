"""The one line, from a network to its communities."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._blocks.counts import as_counts
from .._network.network import Network
from .._partitions.combine import by_size
from .._partitions.labels import count
from .._runtime.arrays import Bools, Ints
from .._runtime.checks import draw_seed
from .._scan.checkpoint import Checkpoint
from .._scan.crew import Crew, crew_of
from .._scan.static import Static
from . import ladders
from .choice import best, warn_of_no_structure, worth_a_look
from .level import Judge, Level
from .sizes import Sizes, exactly, folded, leading_components, with_strays
from .start import QUICK, TIMES, asks_for_scan, quick_starts, scanned_start

_ONE_THREAD = 4000  # edges up to which threads would only wait for each other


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
    k, components = sizes.n_communities, np.bincount(counts.component)
    sizes.check(components)
    # Where links were lost, a stray piece is no evidence of a community.
    if k is not None and (k < components.size or counts.lost_out.any() or counts.lost_in.any()):
        is_leading = np.isin(counts.component, leading_components(components, k, sizes.min_size))
        if not is_leading.all():
            least = min(sizes.min_size, int(is_leading.sum()))
            found = find_communities(_part(network, is_leading), k, least, times, **options)
            labels = with_strays(found.labels, is_leading, counts.component)
            return Found(by_size(labels), found.seed)

    judge = Judge(counts)
    levels, seed = _climb_ladders(network, judge, times, options)
    if not levels:
        return Found(by_size(counts.component), seed)
    warn_of_no_structure(levels, judge)
    rng, fold = _stream(seed, 2), partial(folded, least=sizes.min_size, judge=judge)
    if k is None:
        labels = fold(best(levels, judge, rng)).labels
    else:
        labels = exactly(k, sizes.min_size, levels, judge, rng)
    return Found(
        by_size(labels), seed, lambda: [fold(x).labels for x in worth_a_look(levels, judge)]
    )


def _part(network: Network, is_kept: Bools) -> Network:
    kept = np.flatnonzero(is_kept)
    in_error = None if network.in_error is None else network.in_error[kept]
    adjacency = network.adjacency[kept][:, kept]
    return Network(tuple(kept.tolist()), adjacency, network.error[kept], in_error)


def _climb_ladders(
    network: Network, judge: Judge, times: Any, options: dict[str, Any]
) -> tuple[list[Level], int]:
    """The levels of both ladders, which two workers climb side by side, and the seed."""
    counts, seed, path = judge.counts, options.get("seed"), options.get("checkpoint")
    given, journal = None, None
    if asks_for_scan(times, options):
        given, seed = scanned_start(network, times, options)
    elif path is not None:
        journal = Checkpoint(path, Static(network), TIMES, QUICK, seed)
        seed = journal.seed
    seed = draw_seed(seed)

    with crew_of(options.get("n_jobs"), options.get("progress"), journal) as crew:
        if counts.total == 0:
            return [], seed
        starts = quick_starts(network, seed, journal) if given is None else [given]
        both = (
            ladders.roles(judge, starts, _stream(seed, 0)),
            ladders.camps(judge, given, _stream(seed, 1)),
        )
        if counts.edges.nnz <= _ONE_THREAD:
            crew.workers.count = 1
        roles, camps = crew.workers.run_here([partial(_climbed, ladder, crew) for ladder in both])
    return [judge.unsplit, *roles, *camps], seed


def _climbed(ladder: Iterator[Level], crew: Crew) -> list[Level]:
    levels = []
    for level in ladder:
        levels.append(level)
        crew.bar.update()
    return levels


def _stream(seed: int, stage: int) -> np.random.Generator:
    return np.random.default_rng([stage, int(seed < 0), abs(seed)])
