"""From the walks' partitions at each time to the communities, and the choice of a time."""

from functools import partial

import numpy as np

from .._execution.context import Execution
from .._network.network import Network
from .._partitions.information import nvi_matrix
from .._partitions.intersection import ABSENT, intersect_partitions, renumber_by_size
from .._partitions.plateaus import (
    informative_steps,
    informative_times,
    least_nvi_time,
    robust_times,
)
from .._runtime.arrays import Floats, Ints
from .._sbm.count_graph import CountGraph, to_count_graph
from .._sbm.description_length import description_length
from .._sbm.refinement import refine
from .._version import __version__
from .options import Options
from .plan import Plan
from .record import Scan
from .rounds import Walked


def finish(
    network: Network, plan: Plan, walked: Walked, options: Options, seed: int, execution: Execution
) -> Scan:
    """Combine and refine each time's partitions, and choose the best time and the scales."""
    (forward, backward), quality = walked.partitions, walked.quality.T
    counts = to_count_graph(network) if options.refine or options.select == "mdl" else None
    keys = [f.tobytes() + b.tobytes() for f, b in zip(forward, backward, strict=True)]
    tasks = {
        key: partial(_communities, f.astype(np.int64), b.astype(np.int64), counts, options, seed)
        for key, f, b in zip(keys, forward, backward, strict=True)
    }
    results = execution.workers.run_on_threads(list(tasks.values()), execution.bar.update)
    found = dict(zip(tasks, results, strict=True))
    execution.bar.update(len(keys) - len(tasks))
    labels = np.array([found[key][0] for key in keys], dtype=np.int32)

    nvi = nvi_matrix(labels)
    informative = informative_times(labels, forward, backward, quality)
    brisk, unsettled = informative_steps(plan.times, nvi, informative, quality)
    best = calmest = least_nvi_time(nvi, informative, brisk)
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
    forward: Ints, backward: Ints, counts: CountGraph | None, options: Options, seed: int
) -> tuple[Ints, float]:
    """One time's communities, and their description length if it is needed."""
    labels = intersect_partitions(forward, backward)
    if counts is None:
        return labels, np.nan
    if options.refine:
        movable = (forward == ABSENT) | (backward == ABSENT) | (options.refine == "all")
        labels = renumber_by_size(refine(counts, labels, movable, np.random.default_rng(abs(seed))))
    return labels, description_length(counts, labels) if options.select == "mdl" else np.nan


def _shortest(lengths: Floats) -> int:
    """The least description length; on a tie, the middle one."""
    ties = np.flatnonzero(lengths <= lengths.min() + 1e-10 * abs(lengths.min()))
    return int(ties[(ties.size - 1) // 2])
