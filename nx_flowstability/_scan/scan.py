"""A whole scan: from a network or events to the partitions at every time, and the choice."""

import os
from typing import Any

from .._runtime.checks import draw_seed
from .checkpoint import Checkpoint
from .crew import crew_of
from .finish import finish
from .options import Options, checked_times
from .plan import Source
from .record import Scan
from .rounds import ROUNDS, solve


def run_scan(
    source: Source,
    times: Any,
    *,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **chosen: Any,
) -> Scan:
    """Run every stage. The arguments are the public functions', still to be checked."""
    options = Options.from_keywords(chosen)
    times = None if times is None else checked_times(times)
    journal = None if checkpoint is None else Checkpoint(checkpoint, source, times, options, seed)
    seed = draw_seed(seed) if journal is None else journal.seed
    with crew_of(n_jobs, progress, journal) as crew:
        plan = source.plan(times, options, seed, crew.workers)
        crew.take_on(plan, options, ROUNDS)
        walked = solve(plan, len(source.network.nodes), options, seed, crew)
        return finish(source.network, plan, walked, options, seed, crew)
