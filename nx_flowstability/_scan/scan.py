"""A scan: the communities of a network at each of several Markov times, and the best time.

This is Flow Stability, and Δ Flow Stability if the nodes have errors, as in "the paper" [1]. It
groups nodes whose random walkers end up in the same places. The Markov time t is how long they
walk, and plays the part of Leiden's resolution: longer times give larger communities. A node's
*error* is the weight of the outgoing edges that it is known to have lost.

The stages
----------
1. **Build two random walks** (``plan.py``, with ``_walks``). The forward walk follows the edges,
   and the backward walk goes against them. Nodes with no way out are pruned from each. A walker
   teleports with probability error / (error + out-strength), to a node drawn by in-strength. All
   this is the paper's. Keeping the nodes with no way out (``dangling="stay"``) is ours, and so is
   imputing the lost edges by link prediction (``landing="learned"``).

2. **Compute each walk's covariance at each time** (``_covariance``). With the walk's transition
   matrix ``T(t)``, its initial distribution ``p0`` and ``p(t) = p0·T(t)``::

       S(t) = P0·T(t)·P(t)⁻¹·T(t)ᵀ·P0 − p0ᵀ·p0

   The exact method and its linear and first-order approximations are the paper's, the last
   extended to any ``p0``. The sampled method is ours,
   and so is the rule in ``plan.py`` that chooses among them.

3. **Find the best partition of each covariance** (``tasks.py``, with ``_optimise``). As with
   modularity, the quality is the sum of ``S[i, j]`` over the pairs in one community. That
   objective is the paper's, which suggests the Louvain algorithm for it. The search is ours: a
   multilevel optimiser of the Louvain and Leiden kind, with restarts. Afterwards each time tries
   the other times' partitions as warm starts.

4. **Intersect the two partitions at each time** (here). Two nodes share a community if they do in
   both walks, as in the paper. That the nodes pruned from a walk count as one of its communities
   is our choice. Moving nodes afterwards under a degree-corrected stochastic block model
   (``refine``) is ours too, and is off by default.

5. **Select a time** (here, with ``_partitions``). The paper takes the time whose partition has
   the least normalised variation of information (NVI) to the next time's. We first rule out the
   times at which a partition persists for a trivial reason, such as that walkers have not yet
   moved. Also ours are the *scales*, which are one time from each plateau of the NVI, and
   selection by a block model's minimum description length (``select="mdl"``).

The outcome is a :class:`Scan` (``record.py``), and ``options.py`` defines the options. Events in
time go through the same stages, with the walks and covariances of [2] (``temporal_source.py``).

References
----------
.. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
   missing edges", arXiv:2410.19651, 2024.
.. [2] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
   detection", Science Advances 8, eabj3063, 2022.
"""

import os
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from .._covariance.registry import SPARSE_METHOD_ADVICE, resolve_method
from .._execution.checkpoint import FIRST_RELEASE, SCAN, Checkpoint
from .._execution.context import Execution, start_execution
from .._network.network import Network
from .._partitions.information import nvi_matrix
from .._partitions.intersection import ABSENT, intersect_partitions, renumber_by_size
from .._partitions.plateaus import (
    informative_steps,
    informative_times,
    least_nvi_time,
    robust_times,
)
from .._runtime.arrays import Floats, Ints, Labels
from .._runtime.checks import draw_seed
from .._runtime.memory import require_memory, tasks_that_fit
from .._runtime.workers import WorkerPool
from .._sbm.count_graph import CountGraph, to_count_graph
from .._sbm.description_length import description_length
from .._sbm.refinement import refine
from .._version import __version__
from .options import Options, checked_times
from .plan import Plan, Source
from .record import Scan
from .tasks import N_ROUNDS, WalkPartitions, optimise_walks

# Up to this many nodes, kernels are so short that threads only wait for the interpreter lock.
_MAX_SINGLE_THREAD_NODES = 250
# The memory of leidenalg on a whole covariance graph, in n × n arrays of float64. Each edge is
# several Python objects and two C++ copies.
_LEIDENALG_ARRAYS = 24
# Description lengths that differ by less than this fraction differ only by rounding.
_DESCRIPTION_LENGTH_TOLERANCE = 1e-10


def run_scan(
    source: Source,
    times: Any,
    *,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **option_values: Any,
) -> Scan:
    """Run all the stages on ``source``, which is a network or events.

    The other arguments are as the user gave them to a public function, and are checked here.
    ``option_values`` are fields of :class:`Options`.
    """
    options = Options.from_keywords(option_values)
    if times is not None:
        times = checked_times(times)
    if checkpoint is None:
        checkpoint_file = None
        seed = draw_seed(seed)
    else:
        settings = _checkpoint_settings(source, times, options)
        checkpoint_file = Checkpoint(checkpoint, source.network, settings, seed)
        seed = checkpoint_file.seed

    with start_execution(n_jobs, progress, checkpoint_file) as execution:
        # Stage 1: build the walks, and choose the method and the times.
        plan = source.plan(times, options, seed, execution.workers)
        _limit_workers(execution.workers, plan, options, is_n_jobs_given=n_jobs is not None)
        if checkpoint_file is not None:
            _check_first_release(checkpoint_file, plan)
        steps_per_time = N_ROUNDS * len(plan.nonempty_walks) + 1  # the last is stage 4
        execution.bar.total = steps_per_time * len(plan.times)

        # Stages 2 and 3: the best partition of each walk's covariance at each time.
        network = source.network
        partitions = optimise_walks(plan, len(network.nodes), options, seed, execution)

        # Stages 4 and 5: the communities at each time, and the choice among the times.
        labels, description_lengths = _combine_walks(network, partitions, options, seed, execution)
        best, scales = _select_times(plan.times, labels, partitions)
        if options.select == "mdl":
            best = _shortest_description(description_lengths)

    return Scan(
        network=network,
        options=options,
        seed=seed,
        version=__version__,
        method=plan.method,
        times=plan.times,
        forward=partitions.forward,
        backward=partitions.backward,
        labels=labels,
        quality=partitions.quality,
        best=best,
        scales=scales,
        is_temporal=plan.is_temporal,
        is_imputed=plan.is_imputed,
    )


# Stage 4: intersection and refinement


def _combine_walks(
    network: Network, partitions: WalkPartitions, options: Options, seed: int, execution: Execution
) -> tuple[Labels, Floats]:
    """The communities at every time, from the forward and backward partitions.

    Returns
    -------
    labels : array of shape (times, nodes)
    description_lengths : array of shape (times,)
        NaN unless ``options.select`` needs them.
    """
    needs_block_model = options.refine is not None or options.select == "mdl"
    counts = to_count_graph(network) if needs_block_model else None

    # Times with the same two partitions share one task.
    keys = []
    tasks = {}
    for forward, backward in zip(partitions.forward, partitions.backward, strict=True):
        key = forward.tobytes() + backward.tobytes()
        keys.append(key)
        tasks[key] = partial(_combine_one_time, forward, backward, counts, options, seed)
    results = execution.workers.run_on_threads(list(tasks.values()), execution.bar.update)
    execution.bar.update(len(keys) - len(tasks))

    result_by_key = dict(zip(tasks, results, strict=True))
    labels, description_lengths = zip(*(result_by_key[key] for key in keys), strict=True)
    return np.array(labels, dtype=np.int32), np.array(description_lengths)


def _combine_one_time(
    forward: Labels, backward: Labels, counts: CountGraph | None, options: Options, seed: int
) -> tuple[Ints, float]:
    """One time's communities, of shape (nodes,), and their description length or NaN."""
    labels = intersect_partitions(forward.astype(np.int64), backward.astype(np.int64))
    if counts is None:
        return labels, np.nan

    if options.refine is not None:
        if options.refine == "all":
            may_move = np.ones(labels.size, dtype=bool)
        else:
            may_move = (forward == ABSENT) | (backward == ABSENT)
        rng = np.random.default_rng(abs(seed))
        labels = renumber_by_size(refine(counts, labels, may_move, rng))

    if options.select == "mdl":
        return labels, description_length(counts, labels)
    return labels, np.nan


# Stage 5: selection


def _select_times(
    times: Sequence[float], labels: Labels, partitions: WalkPartitions
) -> tuple[int, tuple[int, ...]]:
    """The best time by the NVI and the scales, as indices into ``times``.

    ``labels`` has shape (times, nodes). A step is the change from one time to the next.
    """
    nvi = nvi_matrix(labels)
    quality = partitions.quality
    is_informative = informative_times(labels, partitions.forward, partitions.backward, quality)
    steps_for_best, steps_for_scales = informative_steps(times, nvi, is_informative, quality)
    best = least_nvi_time(nvi, is_informative, steps_for_best)
    scales = robust_times(nvi, steps_for_scales) or [best]
    return best, tuple(scales)


def _shortest_description(lengths: Floats) -> int:
    """The index of the least description length, or the middle one of several that tie."""
    shortest = lengths.min()
    ties = np.flatnonzero(lengths <= shortest + _DESCRIPTION_LENGTH_TOLERANCE * abs(shortest))
    return int(ties[(ties.size - 1) // 2])


# The checkpoint and the workers


def _checkpoint_settings(
    source: Source, times: tuple[float, ...] | None, options: Options
) -> dict[str, Any]:
    """What a checkpoint must agree in to be resumed, besides the network and the seed."""
    return {
        "algorithm": SCAN,
        # A refusal names the first difference, and another landing also changes the events' digest.
        "landing": options.landing,
        **source.fingerprints(),
        "times": None if times is None else list(times),
        **asdict(options),
    }


def _check_first_release(checkpoint: Checkpoint, plan: Plan) -> None:
    """Refuse a checkpoint of the first release if ``"auto"`` meant another method in it."""
    is_large = resolve_method("auto", plan.max_walk_size) != "exact"
    if checkpoint.is_of_first_release and plan.method == "sampled" and is_large:
        raise checkpoint.refusal(
            f'this checkpoint is of release {FIRST_RELEASE}, in which method="auto" was '
            "linear on a network of this size, and not sampled"
        )


def _limit_workers(
    workers: WorkerPool, plan: Plan, options: Options, is_n_jobs_given: bool
) -> None:
    """Lower the number of workers to those that help, and whose tasks fit in memory together.

    Raises a MemoryError if not even one task fits.
    """
    n = plan.max_walk_size
    if not is_n_jobs_given and workers.are_threads and n <= _MAX_SINGLE_THREAD_NODES:
        workers.count = 1
    if workers.are_remote:
        return

    shared_bytes = plan.memory.shared_bytes
    task_bytes = plan.memory.task_bytes
    advice = plan.memory.advice
    job = f'method="{plan.method}" on {n:,} nodes'
    if options.optimizer == "leidenalg":
        task_bytes += _LEIDENALG_ARRAYS * 8 * n**2
        job += ' with optimizer="leidenalg"'
        advice = f'{SPARSE_METHOD_ADVICE} with optimizer="auto"'
    if task_bytes > 0:
        require_memory(shared_bytes + task_bytes, job, f"{advice}.")
        workers.count = tasks_that_fit(shared_bytes, task_bytes, workers.count)
