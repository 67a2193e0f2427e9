"""The workers, the bar and the checkpoint of one scan, so that its stages need not see them."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._runtime.compiled import announcing_compilation
from .._runtime.memory import require_memory, tasks_that_fit
from .._runtime.threads import one_blas_thread
from .._runtime.workers import Workers, progress_bar
from .checkpoint import Checkpoint
from .options import Options
from .plan import SPARSE_METHODS, Plan

if TYPE_CHECKING:
    from tqdm import tqdm

_ONE_THREAD = 250  # nodes up to which kernels are so short that threads only wait for each other
_LEIDENALG_ARRAYS = 24  # N × N floats: each edge is several Python objects, and two C++ copies


@dataclass(frozen=True, eq=False)
class Crew:
    """Who does the tasks, who counts them, and who writes them down."""

    workers: Workers
    bar: "tqdm"
    checkpoint: Checkpoint | None
    may_shrink: bool  # whether the number of workers was left to us

    def take_on(self, plan: Plan, options: Options, rounds: int) -> None:
        """Size the crew and the bar to the plan. Refuses one of which not even a task fits."""
        workers = self.workers
        if self.may_shrink and workers.are_threads and plan.largest <= _ONE_THREAD:
            workers.count = 1
        if not workers.are_remote:
            workers.count = _affordable(plan, options.optimizer, workers.count)
        walks = sum(nodes.size > 0 for nodes in plan.nodes)
        self.bar.total = (rounds * walks + 1) * len(plan.times)


@contextmanager
def crew_of(
    n_jobs: int | None, progress: bool | None, checkpoint: Checkpoint | None
) -> Iterator[Crew]:
    """A crew, with BLAS on one thread while it works."""
    workers = Workers(n_jobs)
    with (
        one_blas_thread(),
        nullcontext() if progress is False else announcing_compilation(),
        progress_bar(progress, 0, "Flow stability") as bar,
    ):
        yield Crew(workers, bar, checkpoint, n_jobs is None)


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
