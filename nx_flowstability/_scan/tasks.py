"""Stages 2 and 3 of a scan: the best partition of each walk at each time.

A *problem* is one walk at one time. The work is done in rounds, each with an independent task for
each problem. The scheme is ours:

0. Each problem is searched by itself.
1. Each problem tries the other times' partitions of its walk as warm starts, and optimises further
   from a better one.
2. The partitions that round 1 changed are tried too, but only as they are. So the last round
   makes no new partition that the other times would not have seen.

A task computes its covariance on its worker, and sends back only labels and their quality. It has
a random stream of its own, so the result does not depend on the number of workers, nor on whether
the scan was resumed from a checkpoint.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.evaluator import ROUNDING_NOISE
from .._covariance.sampled import SampledMethod
from .._execution.checkpoint import FinishedTasks
from .._execution.context import Execution
from .._execution.problem import Problem, Solution
from .._optimise.sampled_search import is_worth_warm_starts, search_sample, with_node_groups
from .._optimise.search import search_partition
from .._optimise.warm_starts import warm_start, warm_start_with_evaluator
from .._partitions.intersection import ABSENT, expand_to_all_nodes
from .._runtime.arrays import Floats, Ints, Labels
from .options import Options
from .plan import Plan

N_ROUNDS = 3  # the three in the list above

MethodsByWalk = Mapping[int, CovarianceMethod]


class WalkPartitions(NamedTuple):
    """Each walk's best partition at each time.

    ``forward`` and ``backward`` have shape (times, nodes), with ``ABSENT`` for a node that was
    pruned from the walk. ``quality`` has shape (times, 2), for forward and then backward.
    """

    forward: Labels
    backward: Labels
    quality: Floats


class WarmStart(NamedTuple):
    """A partition for other times to try, and the first time at which it was found."""

    time: float
    labels: Ints


# What the calling process does


def optimise_walks(
    plan: Plan, n_nodes: int, options: Options, seed: int, execution: Execution
) -> WalkPartitions:
    """Partition both walks of ``plan`` at all its times. The whole network has ``n_nodes``."""
    run_on_threads = execution.workers.run_on_threads
    walks = plan.nonempty_walks
    prepared = run_on_threads([partial(_prepare_walk, plan, walk, seed) for walk in walks])
    methods = dict(zip(walks, prepared, strict=True))

    solutions = _run_rounds(methods, plan, options, seed, execution)

    collect = partial(_collect_walk, plan, methods, solutions, n_nodes)
    results = run_on_threads([partial(collect, walk) for walk in range(len(plan.nodes))])
    (forward, forward_quality), (backward, backward_quality) = results
    quality = np.array([forward_quality, backward_quality]).T
    return WalkPartitions(forward, backward, quality)


def _prepare_walk(plan: Plan, walk: int, seed: int) -> CovarianceMethod:
    """Do the work that all times of one walk share, and return the walk's method."""
    rng = Problem(walk, time=0.0).rng(seed, 0)  # no real problem has the time 0
    method = plan.prepare(walk, rng)
    if isinstance(method, SampledMethod):  # its own search, in search_task, starts from groups
        return with_node_groups(method, plan.times, rng)
    return method


def _run_rounds(
    methods: MethodsByWalk, plan: Plan, options: Options, seed: int, execution: Execution
) -> dict[Problem, Solution]:
    """Run all the rounds, and return each problem's best solution."""
    finished: FinishedTasks = {}
    if execution.checkpoint is not None:
        finished = execution.checkpoint.resume({walk: plan.nodes[walk].size for walk in methods})
    problems = [Problem(walk, t) for t in plan.times for walk in methods]
    shared_methods = execution.workers.share(methods)

    # Round 0: search.
    tasks = {problem: partial(search_task, problem, options, seed) for problem in problems}
    best = _run_round(0, tasks, [shared_methods], finished, execution)

    # Later rounds: warm starts from the partitions that no earlier round has tried.
    tried: set[tuple[int, bytes]] = set()
    for round_ in range(1, N_ROUNDS):
        warm_starts = _untried_partitions(problems, best, tried)
        optimises_further = options.optimizer == "auto" and round_ < N_ROUNDS - 1
        tasks = {}
        for problem in problems:
            current = best[problem]
            candidates = warm_starts[problem.walk]
            if any(not np.array_equal(other.labels, current.labels) for other in candidates):
                rng = problem.rng(seed, round_) if optimises_further else None
                tasks[problem] = partial(warm_start_task, problem, current, rng)
        execution.bar.update(len(problems) - len(tasks))
        shared = [shared_methods, execution.workers.share(warm_starts)]
        best |= _run_round(round_, tasks, shared, finished, execution)
    return best


def _run_round(
    round_: int,
    tasks: Mapping[Problem, Callable[..., Solution]],
    shared: Sequence[Any],
    finished: FinishedTasks,
    execution: Execution,
) -> dict[Problem, Solution]:
    """The solution of each task: from the checkpoint's ``finished`` tasks, or from a worker.

    A worker calls its task with the ``shared`` values as further arguments.
    """
    solutions = {}
    pending = []
    for problem in tasks:
        if (round_, problem) in finished:
            solutions[problem] = finished[round_, problem]
        else:
            pending.append(problem)
    execution.bar.update(len(solutions))

    def record(index: int, solution: Solution) -> None:
        problem = pending[index]
        solutions[problem] = solution
        if execution.checkpoint is not None:
            execution.checkpoint.record(round_, problem, solution)
        execution.bar.update()

    execution.workers.run([tasks[problem] for problem in pending], shared, record)
    return solutions


def _untried_partitions(
    problems: Sequence[Problem], best: Mapping[Problem, Solution], tried: set[tuple[int, bytes]]
) -> dict[int, list[WarmStart]]:
    """For each walk, its distinct ``best`` partitions that are not in ``tried``, in order of time.

    They are added to ``tried``, which holds a walk's number and the bytes of the labels.
    """
    untried: dict[int, list[WarmStart]] = {problem.walk: [] for problem in problems}
    for problem in problems:
        labels = best[problem].labels
        key = (problem.walk, labels.tobytes())
        if key not in tried:
            tried.add(key)
            untried[problem.walk].append(WarmStart(problem.time, labels))
    return untried


def _collect_walk(
    plan: Plan,
    methods: MethodsByWalk,
    solutions: Mapping[Problem, Solution],
    n_nodes: int,
    walk: int,
) -> tuple[Labels, Sequence[float]]:
    """One walk's partitions, of shape (times, n_nodes), and the qualities to report for them."""
    n_times = len(plan.times)
    nodes = plan.nodes[walk]
    if nodes.size == 0:
        return np.full((n_times, n_nodes), ABSENT, dtype=np.int32), [0.0] * n_times

    walk_solutions = [solutions[Problem(walk, t)] for t in plan.times]
    partitions = [solution.labels for solution in walk_solutions]
    search_qualities = [solution.quality for solution in walk_solutions]
    qualities = methods[walk].true_qualities(plan.times, partitions, search_qualities)
    expanded = [expand_to_all_nodes(labels, nodes, n_nodes) for labels in partitions]
    return np.array(expanded, dtype=np.int32), qualities


# What a worker does


def search_task(problem: Problem, options: Options, seed: int, methods: MethodsByWalk) -> Solution:
    """Search for one problem's best partition, with no knowledge of the other times."""
    method = methods[problem.walk]
    t = problem.time
    rng = problem.rng(seed, 0)

    # Without an evaluator, the covariance that is searched also gives the quality.
    evaluator = method.evaluator(t)
    if evaluator is None:
        best = search_partition(method.at(t), options.optimizer, options.tries, rng)
        return Solution(best.labels, best.quality)

    # Otherwise that covariance is approximate. The sampled one has a search of its own, which
    # does not mistake sampling noise for communities.
    if isinstance(method, SampledMethod) and options.optimizer == "auto":
        labels = search_sample(method, t, evaluator, options.tries, rng)
    else:
        labels = search_partition(method.at(t), options.optimizer, options.tries, rng).labels
    quality = evaluator.quality(labels)
    if quality >= ROUNDING_NOISE:
        return Solution(labels, quality)
    # The walk has mixed, and the search found only noise. One community has the quality 0.
    return Solution(np.zeros_like(labels), 0.0)


def warm_start_task(
    problem: Problem,
    current: Solution,
    rng: np.random.Generator | None,
    methods: MethodsByWalk,
    warm_starts: Mapping[int, Sequence[WarmStart]],
) -> Solution:
    """The best of the ``current`` solution and the other times' partitions of the same walk.

    With an ``rng``, the optimiser goes on from those partitions. Without, they stay as they are.
    """
    method = methods[problem.walk]
    t = problem.time
    candidates = warm_starts[problem.walk]

    # On a covariance, scoring is cheap, and every candidate is tried.
    evaluator = method.evaluator(t)
    if evaluator is None:
        best = warm_start(method.at(t), current.labels, [other.labels for other in candidates], rng)
        return Solution(best.labels, best.quality)

    # An evaluator pays for each candidate. It goes outwards from t in both directions, and stops
    # at one that is clearly worse.
    earlier = [other.labels for other in reversed(candidates) if other.time < t]
    later = [other.labels for other in candidates if other.time > t]
    if method.is_evaluation_costly:
        if not is_worth_warm_starts(evaluator, current.labels, current.quality):
            return current
        earlier = earlier[:1]
        later = later[:1]
    labels = warm_start_with_evaluator(
        evaluator, current.labels, current.quality, (earlier, later), rng
    )
    if labels is current.labels:
        return current
    return Solution(labels, evaluator.quality(labels))
