"""Both ladders from their starts, with the workers, the bar and the checkpoint out of sight."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._network.network import Network
from .._runtime.checks import draw_seed
from .._scan.checkpoint import Checkpoint
from .._scan.crew import Crew, crew_of
from .._scan.static import Static
from . import ladders
from .level import Judge, Level
from .start import QUICK, TIMES, asks_for_scan, quick_starts, scanned_start

_ONE_THREAD = 4000  # edges up to which threads would only wait for each other


def climb_ladders(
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
            ladders.roles(judge, starts, stream(seed, 0)),
            ladders.camps(judge, given, stream(seed, 1)),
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


def stream(seed: int, stage: int) -> np.random.Generator:
    """Each stage has its own, so that no result depends on the workers."""
    return np.random.default_rng([stage, int(seed < 0), abs(seed)])
