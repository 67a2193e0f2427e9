"""The best partition of each walk at each time, in rounds of independent tasks.

The first round searches. Later ones offer each time the partitions that are new at the others.
The last does not polish what it takes, so in the end no time has a better partition elsewhere.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from .._covariance.base import Method
from .._runtime.arrays import Ints
from .._runtime.workers import Shared, Workers
from .checkpoint import Checkpoint, Finished
from .options import Options
from .tasks import Problem, Solution, borrow_task, search_task

ROUNDS = 3


def solve(
    methods: Mapping[int, Method],
    times: Sequence[float],
    options: Options,
    seed: int,
    workers: Workers,
    bar: tqdm,
    checkpoint: Checkpoint | None,
    finished: Finished,
) -> dict[Problem, Solution]:
    """Optimise every walk of ``methods`` at every time, skipping the ``finished`` tasks."""
    problems = [Problem(walk, t) for t in times for walk in methods]
    shared = workers.share(methods)
    best: dict[Problem, Solution] = {}

    def run(
        round_: int, tasks: Mapping[Problem, Callable[..., Solution]], *values: Shared[Any]
    ) -> None:
        best.update({p: finished[round_, p] for p in tasks if (round_, p) in finished})
        todo = [problem for problem in tasks if (round_, problem) not in finished]

        def done(number: int, solution: Solution) -> None:
            best[todo[number]] = solution
            if checkpoint is not None:
                checkpoint.record(round_, todo[number], solution)
            bar.update()

        bar.update(len(problems) - len(todo))
        workers.run([tasks[problem] for problem in todo], values, done)

    run(0, {problem: partial(search_task, problem, options, seed) for problem in problems}, shared)
    seen: set[tuple[int, bytes]] = set()
    for round_ in range(1, ROUNDS):
        offered = _unseen([(problem.walk, best[problem].labels) for problem in problems], seen)
        polish = options.optimizer == "auto" and round_ < ROUNDS - 1
        tasks = {
            problem: partial(
                borrow_task, problem, best[problem], problem.rng(seed, round_) if polish else None
            )
            for problem in problems
            if any(not np.array_equal(o, best[problem].labels) for o in offered[problem.walk])
        }
        run(round_, tasks, shared, workers.share(offered))
    return best


def _unseen(
    partitions: Sequence[tuple[int, Ints]], seen: set[tuple[int, bytes]]
) -> dict[int, list[Ints]]:
    """Each walk's partitions that are not yet in ``seen``, which they join."""
    unseen: dict[int, list[Ints]] = {walk: [] for walk, _ in partitions}
    for walk, labels in partitions:
        if (key := (walk, labels.tobytes())) not in seen:
            seen.add(key)
            unseen[walk].append(labels)
    return unseen
