"""A whole scan: from a network to its partitions at every time, and the choice among them."""

import os
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np

from .. import __version__
from .._covariance.base import Method
from .._covariance.methods import prepare_method, resolve_method
from .._network.network import Network
from .._partitions.combine import ABSENT, on_all_nodes
from .._runtime.arrays import Floats, Labels
from .._runtime.checks import draw_seed
from .._runtime.compiled import announcing_compilation
from .._runtime.workers import Workers, one_blas_thread, progress_bar
from .._walks.walk import DIRECTIONS, Walk, build_walk
from .checkpoint import Checkpoint
from .finish import finish
from .guards import affordable_workers, warn_of_pruning
from .options import Options, checked_times, default_times
from .record import Scan
from .rounds import ROUNDS, solve
from .tasks import Problem, Solution

_ONE_THREAD = 250  # nodes up to which kernels are so short that threads only wait for each other


def run_scan(
    network: Network,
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
    workers = Workers(n_jobs)
    journal = None if checkpoint is None else Checkpoint(checkpoint, network, times, options, seed)
    seed = draw_seed(seed) if journal is None else journal.seed
    with one_blas_thread, nullcontext() if progress is False else announcing_compilation():
        build = partial(build_walk, network, dangling=options.dangling, initial=options.initial)
        walks = workers.run_here([partial(build, direction) for direction in DIRECTIONS])
        warn_of_pruning(network, walks, options)
        largest = max(walk.n for walk in walks)
        method = resolve_method(options.method, largest)
        times = times or default_times(method, options.stationary_time)
        if n_jobs is None and workers.are_threads and largest <= _ONE_THREAD:
            workers.count = 1
        if not workers.are_remote:
            workers.count = affordable_workers(largest, method, options.optimizer, workers.count)

        live = [number for number, walk in enumerate(walks) if walk.n]
        with progress_bar(progress, (ROUNDS * len(live) + 1) * len(times), "Flow stability") as bar:
            prepare = partial(prepare_method, method, times[-1], options.stationary_time)
            prepared = workers.run_here([partial(prepare, walks[number]) for number in live])
            methods = dict(zip(live, prepared, strict=True))
            sizes = {number: walks[number].n for number in live}
            finished = {} if journal is None else journal.resume(sizes)
            solutions = solve(methods, times, options, seed, workers, bar, journal, finished)
            tabulate = partial(_tabulate, methods, solutions, times, len(network.nodes))
            tables = workers.run_here([partial(tabulate, *walk) for walk in enumerate(walks)])
            partitions, qualities, memories = zip(*tables, strict=True)
            quality = np.array(qualities).T
            labels, best, scales = finish(
                network, options, seed, times, partitions, quality, np.array(memories), workers, bar
            )
    return Scan(
        network=network,
        options=options,
        seed=seed,
        version=__version__,
        method=method,
        times=times,
        forward=partitions[0],
        backward=partitions[1],
        labels=labels,
        quality=quality,
        best=best,
        scales=scales,
    )


def _tabulate(
    methods: Mapping[int, Method],
    solutions: Mapping[Problem, Solution],
    times: Sequence[float],
    n: int,
    number: int,
    walk: Walk,
) -> tuple[Labels, Floats, Floats]:
    """One walk's partitions of all ``n`` nodes, its qualities and its memories, by time."""
    if walk.n == 0:
        nothing = np.zeros(len(times))
        return np.full((len(times), n), ABSENT, dtype=np.int32), nothing, nothing
    found = [solutions[Problem(number, t)] for t in times]
    partitions = [solution.labels for solution in found]
    qualities = methods[number].true_qualities(times, partitions, [s.quality for s in found])
    return (
        np.array([on_all_nodes(labels, walk.nodes, n) for labels in partitions], dtype=np.int32),
        np.array(qualities),
        np.array([solution.memory for solution in found]),
    )
