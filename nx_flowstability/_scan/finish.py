"""From the walks' partitions at each time to the communities, and the choice of a time."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from tqdm import tqdm

from .._blocks.counts import Counts, as_counts
from .._blocks.description import description_length
from .._blocks.refine import refine
from .._network.network import Network
from .._partitions.combine import ABSENT, by_size, combine
from .._partitions.information import nvi_matrix
from .._partitions.plateaus import calmest_time, is_informative, robust_times, usable_steps
from .._runtime.arrays import Floats, Ints, Labels
from .._runtime.workers import Workers
from .options import Options


def finish(
    network: Network,
    options: Options,
    seed: int,
    times: Sequence[float],
    walks: Sequence[Labels],
    quality: Floats,
    memories: Floats,
    workers: Workers,
    bar: tqdm,
) -> tuple[Labels, int, tuple[int, ...]]:
    """The communities at each time, the position of the best time, and those of the scales."""
    forward, backward = walks
    counts = as_counts(network) if options.refine or options.select == "mdl" else None
    keys = [f.tobytes() + b.tobytes() for f, b in zip(forward, backward, strict=True)]
    tasks = {
        key: partial(_communities, f.astype(np.int64), b.astype(np.int64), counts, options, seed)
        for key, f, b in zip(keys, forward, backward, strict=True)
    }
    found = dict(zip(tasks, workers.run_here(list(tasks.values()), bar.update), strict=True))
    bar.update(len(keys) - len(tasks))
    labels = np.array([found[key][0] for key in keys], dtype=np.int32)

    nvi = nvi_matrix(labels)
    informative = np.array(list(map(is_informative, labels, forward, backward, quality)))
    usable = usable_steps(times, informative, memories)
    if options.select == "mdl":
        best = _shortest(np.array([found[key][1] for key in keys]))
    else:
        best = calmest_time(nvi, informative, usable)
    return labels, best, tuple(robust_times(nvi, informative, usable))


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
