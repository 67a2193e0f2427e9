"""From the walks' partitions at each time to the communities, and the choice of a time."""

from functools import partial

import numpy as np

from .._blocks.counts import Counts, as_counts
from .._blocks.description import description_length
from .._blocks.refine import refine
from .._network.network import Network
from .._partitions.combine import ABSENT, by_size, combine
from .._partitions.information import nvi_matrix
from .._partitions.plateaus import calmest_time, informative_times, robust_times, telling_steps
from .._runtime.arrays import Floats, Ints
from .._version import __version__
from .crew import Crew
from .options import Options
from .plan import Plan
from .record import Scan
from .rounds import Walked


def finish(
    network: Network, plan: Plan, walked: Walked, options: Options, seed: int, crew: Crew
) -> Scan:
    """Combine and refine each time's partitions, and choose the best time and the scales."""
    (forward, backward), quality = walked.partitions, walked.quality.T
    counts = as_counts(network) if options.refine or options.select == "mdl" else None
    keys = [f.tobytes() + b.tobytes() for f, b in zip(forward, backward, strict=True)]
    tasks = {
        key: partial(_communities, f.astype(np.int64), b.astype(np.int64), counts, options, seed)
        for key, f, b in zip(keys, forward, backward, strict=True)
    }
    results = crew.workers.run_here(list(tasks.values()), crew.bar.update)
    found = dict(zip(tasks, results, strict=True))
    crew.bar.update(len(keys) - len(tasks))
    labels = np.array([found[key][0] for key in keys], dtype=np.int32)

    nvi = nvi_matrix(labels)
    informative = informative_times(labels, forward, backward, quality)
    brisk, unsettled = telling_steps(plan.times, nvi, informative, quality)
    best = calmest = calmest_time(nvi, informative, brisk)
    if options.select == "mdl":
        best = _shortest(np.array([found[key][1] for key in keys]))
    return Scan(
        network=network,
        options=options,
        seed=seed,
        version=__version__,
        method=plan.method,
        times=plan.times,
        forward=forward,
        backward=backward,
        labels=labels,
        quality=quality,
        best=best,
        scales=tuple(robust_times(nvi, unsettled) or [calmest]),
    )


def _communities(
    forward: Ints, backward: Ints, counts: Counts | None, options: Options, seed: int
) -> tuple[Ints, float]:
    """One time's communities, and their description length if it is needed."""
    labels = combine(forward, backward)
    if counts is None:
        return labels, np.nan
    if options.refine:
        movable = (forward == ABSENT) | (backward == ABSENT) | (options.refine == "all")
        labels = by_size(refine(counts, labels, movable, np.random.default_rng(abs(seed))))
    return labels, description_length(counts, labels) if options.select == "mdl" else np.nan


def _shortest(lengths: Floats) -> int:
    """The least description length; on a tie, the middle one."""
    ties = np.flatnonzero(lengths <= lengths.min() + 1e-10 * abs(lengths.min()))
    return int(ties[(ties.size - 1) // 2])
