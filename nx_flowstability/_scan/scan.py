"""A whole scan: from a network or events to the partitions at every time, and the choice."""

import os
from dataclasses import asdict
from typing import Any

from .._covariance.registry import resolve_method
from .._execution.checkpoint import FIRST_RELEASE, SCAN, Checkpoint
from .._execution.context import start_execution
from .._runtime.checks import draw_seed
from .._runtime.memory import require_memory, tasks_that_fit
from .._runtime.workers import WorkerPool
from .finish import finish
from .options import Options, checked_times
from .plan import SPARSE_METHODS, Plan, Source
from .record import Scan
from .rounds import ROUNDS, solve

_ONE_THREAD = 250  # nodes up to which kernels are so short that threads only wait for each other
_LEIDENALG_ARRAYS = 24  # N × N floats: each edge is several Python objects, and two C++ copies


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
    if checkpoint is None:
        store = None
        seed = draw_seed(seed)
    else:
        store = Checkpoint(checkpoint, source.network, _settings(source, times, options), seed)
        seed = store.seed
    with start_execution(n_jobs, progress, store) as execution:
        plan = source.plan(times, options, seed, execution.workers)
        _size_pool(execution.workers, plan, options, may_shrink=n_jobs is None)
        walks = sum(nodes.size > 0 for nodes in plan.nodes)
        execution.bar.total = (ROUNDS * walks + 1) * len(plan.times)
        if store is not None:
            _check_first_release(store, plan)
        walked = solve(plan, len(source.network.nodes), options, seed, execution)
        return finish(source.network, plan, walked, options, seed, execution)


def _settings(source: Source, times: tuple[float, ...] | None, options: Options) -> dict[str, Any]:
    """What a checkpoint must agree in, besides the network and the seed."""
    return {
        "algorithm": SCAN,
        "landing": options.landing,  # early, since it also changes the digest of lost events
        **source.fingerprints(),
        "times": None if times is None else list(times),
        **asdict(options),
    }


def _check_first_release(checkpoint: Checkpoint, plan: Plan) -> None:
    """Refuse a checkpoint whose tasks were solved by another method than the plan's."""
    is_large = resolve_method("auto", plan.largest) != "exact"
    if checkpoint.is_of_first_release and plan.method == "sampled" and is_large:
        raise checkpoint.refusal(
            f'this checkpoint is of release {FIRST_RELEASE}, in which method="auto" was '
            "linear on a network of this size, and not sampled"
        )


def _size_pool(workers: WorkerPool, plan: Plan, options: Options, may_shrink: bool) -> None:
    """Set the number of workers. Refuses a plan of which not even one task fits in memory."""
    if may_shrink and workers.are_threads and plan.largest <= _ONE_THREAD:
        workers.count = 1
    if not workers.are_remote:
        workers.count = _affordable(plan, options.optimizer, workers.count)


def _affordable(plan: Plan, optimizer: str, wanted: int) -> int:
    """How many tasks fit in memory at once."""
    kept, task, way_out = plan.footprint.kept, plan.footprint.task, plan.footprint.way_out
    job = f'method="{plan.method}" on {plan.largest:,} nodes'
    if optimizer == "leidenalg":
        task += _LEIDENALG_ARRAYS * 8 * plan.largest**2
        job += ' with optimizer="leidenalg"'
        way_out = f'{SPARSE_METHODS} with optimizer="auto"'
    if task == 0:
        return wanted
    require_memory(kept + task, job, f"{way_out}.")
    return tasks_that_fit(kept, task, wanted)
