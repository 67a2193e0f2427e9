"""The best partition of each walk at each time, in rounds of independent tasks.

The first round searches. Later ones offer each time the partitions that are new at the others.
The last does not polish what it takes, so in the end no time has a better partition elsewhere.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._covariance.base import CovarianceMethod
from .._execution.context import Execution
from .._execution.problem import Problem, Solution
from .._partitions.intersection import ABSENT, expand_to_all_nodes
from .._runtime.arrays import Floats, Ints, Labels
from .options import Options
from .plan import Plan
from .tasks import Offer, search_task, warm_start_task

ROUNDS = 3


class Walked(NamedTuple):
    """What was found for each walk, forward and then backward, at each time."""

    partitions: tuple[Labels, ...]  # of all the network's nodes
    quality: Floats  # walks × times


def solve(plan: Plan, n: int, options: Options, seed: int, execution: Execution) -> Walked:
    """Optimise every walk at every time, in a network of ``n`` nodes."""
    live = [walk for walk, nodes in enumerate(plan.nodes) if nodes.size]
    prepared = execution.workers.run_on_threads([partial(plan.prepare, walk) for walk in live])
    methods = dict(zip(live, prepared, strict=True))
    solutions = _rounds(methods, plan, options, seed, execution)
    tabulate = partial(_tabulate, methods, solutions, plan.times, n)
    tables = execution.workers.run_on_threads(
        [partial(tabulate, *walk) for walk in enumerate(plan.nodes)]
    )
    partitions, qualities = zip(*tables, strict=True)
    return Walked(partitions, np.array(qualities))


def _rounds(
    methods: Mapping[int, CovarianceMethod],
    plan: Plan,
    options: Options,
    seed: int,
    execution: Execution,
) -> dict[Problem, Solution]:
    """Run the tasks that the checkpoint does not hold already."""
    times, workers, bar, checkpoint = (
        plan.times,
        execution.workers,
        execution.bar,
        execution.checkpoint,
    )
    sizes = {walk: plan.nodes[walk].size for walk in methods}
    finished = {} if checkpoint is None else checkpoint.resume(sizes)
    problems = [Problem(walk, t) for t in times for walk in methods]
    shared = workers.share(methods)
    best: dict[Problem, Solution] = {}

    def run(round_: int, tasks: Mapping[Problem, Callable[..., Solution]], *values: Any) -> None:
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
        offered = _unseen({problem: best[problem] for problem in problems}, seen)
        polish = options.optimizer == "auto" and round_ < ROUNDS - 1
        tasks = {
            problem: partial(
                warm_start_task,
                problem,
                best[problem],
                problem.rng(seed, round_) if polish else None,
            )
            for problem in problems
            if any(not np.array_equal(o, best[problem].labels) for _, o in offered[problem.walk])
        }
        run(round_, tasks, shared, workers.share(offered))
    return best


def _unseen(
    solutions: Mapping[Problem, Solution], seen: set[tuple[int, bytes]]
) -> dict[int, list[Offer]]:
    """Each walk's partitions that are not yet in ``seen``, which they join."""
    unseen: dict[int, list[Offer]] = {problem.walk: [] for problem in solutions}
    for problem, solution in solutions.items():
        if (key := (problem.walk, solution.labels.tobytes())) not in seen:
            seen.add(key)
            unseen[problem.walk].append(Offer(problem.time, solution.labels))
    return unseen


def _tabulate(
    methods: Mapping[int, CovarianceMethod],
    solutions: Mapping[Problem, Solution],
    times: Sequence[float],
    n: int,
    walk: int,
    nodes: Ints,
) -> tuple[Labels, Sequence[float]]:
    """One walk's partitions of all ``n`` nodes, and its qualities, by time."""
    if nodes.size == 0:
        return np.full((len(times), n), ABSENT, dtype=np.int32), [0.0] * len(times)
    found = [solutions[Problem(walk, t)] for t in times]
    partitions = [solution.labels for solution in found]
    qualities = methods[walk].true_qualities(times, partitions, [s.quality for s in found])
    return np.array(
        [expand_to_all_nodes(labels, nodes, n) for labels in partitions], np.int32
    ), qualities
