"""Multilevel flow stability: one partition of a network, with no Markov time to choose.

The covariances are those of Δ Flow Stability (Pedreschi, Lambiotte and Bovet, arXiv:2410.19651).
The algorithm around them is ours. It reads the weights as counts (``_sbm/count_graph.py``), and
has four stages:

1. Partition at increasing Markov times, from fine to coarse (``time_sweep.py``).
2. Refine each partition under the planted partition model, which makes it a *level*, and measure
   by how much it shortens the description of the network (``levels.py``). On a large network
   the levels get one pass of refinement, and only the two best get all of it.
3. Select one level for each component, and split unions of cliques (``selection.py``).
   If a partition under the degree-corrected stochastic block
   model (SBM) explains far more, as sources and sinks can, take that instead (``sbm_search.py``).
4. Apply the user's constraints (``constraints/``).

"Multilevel" refers to these levels, one for each Markov time, and not to the Louvain method's own
rounds of aggregation.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._execution.checkpoint import MULTILEVEL, Checkpoint
from .._execution.context import Execution, start_execution
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.network import Network
from .._partitions.intersection import renumber_by_size
from .._partitions.labels import count_labels
from .._runtime.arrays import Floats, Ints
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, prepare_for_communities
from .._scan.plan import StaticSource
from .._scan.scan import run_scan
from .constraints.enforce import apply_constraints
from .constraints.merge_small import merge_small_communities
from .constraints.nesting import nest_partitions
from .levels import Level, estimate_level, refine_level, score_level
from .request import Request
from .sbm_search import search_sbm_partitions
from .selection import (
    combine_levels,
    level_persistence,
    plausible_levels,
    select_levels,
    selection_scores,
    split_cliques,
    warn_if_no_structure,
    without_failed_splits,
)
from .time_sweep import MAX_SMALL_NODES, TimedPartition, sweep_markov_times

MAX_SINGLE_THREAD_EDGES = 20_000  # on so few, threads would only wait for each other
_N_CONTENDERS = 2  # levels that are refined in full on a large network
_MIN_ESTIMATED_SHARE = 2 / 3  # of the best level's gain: if one pass makes less, all are refined


@dataclass(frozen=True, eq=False)
class Detection:
    """The answer, with all that it was selected from.

    Attributes
    ----------
    labels : (n,) array
        Each node's community, numbered by falling size.
    levels : sequence of Level
        From fine to coarse.
    sbm_partitions : sequence of (n,) arrays
        Empty unless the SBM won. Then the last is the winner.
    """

    labels: Ints
    seed: int
    graph: CountGraph
    request: Request
    levels: Sequence[Level]
    sbm_partitions: Sequence[Ints]

    def partitions(self, nested: bool = False) -> list[Ints]:
        """The answer and the plausible levels, finest first: one for each number of communities."""
        min_size = self.request.min_size
        alternatives = []
        for number in plausible_levels(self.graph, self.levels):
            level = _fully_refined(self.graph, self.levels, self.seed, number)
            labels = without_failed_splits(self.graph, level)
            if labels is not None:
                alternatives.append(labels)
        alternatives += self.sbm_partitions

        # Of partitions with the same number of communities, the later is the better.
        by_count = {}
        for labels in alternatives:
            labels = merge_small_communities(BlockState(self.graph, labels), min_size)
            by_count[count_labels(labels)] = labels
        by_count[count_labels(self.labels)] = self.labels

        partitions = [by_count[count] for count in sorted(by_count, reverse=True)]
        if nested:
            partitions = nest_partitions(self.graph, partitions, self.labels, min_size)
        return [renumber_by_size(labels) for labels in partitions]


def find_communities(network: Network, request: Request) -> Detection:
    """Run multilevel flow stability."""
    graph = prepare_for_communities(network)
    request.check_feasible(np.bincount(graph.component))
    seed, start, checkpoint = _prepare_start(network, request)

    n_jobs = request.n_jobs
    if n_jobs is None and graph.n_edges <= MAX_SINGLE_THREAD_EDGES:
        n_jobs = 1
    with start_execution(n_jobs, request.progress, checkpoint) as execution:
        # 1 and 2. Each partition is refined while the next is found.
        partitions: list[Ints] = []
        tasks = _level_tasks(graph, request, seed, start, execution, partitions)
        first_levels = execution.workers.run_on_threads(tasks)
        levels, persistence = _refine_contenders(graph, first_levels, seed, execution)

    # 3. Select.
    rng = random_stream(seed, 0)
    sbm_partitions = search_sbm_partitions(graph, partitions, levels, rng)
    if sbm_partitions:
        labels = sbm_partitions[-1]
    elif levels:
        labels = combine_levels(graph, levels, select_levels(graph, levels, persistence))
        labels = split_cliques(graph, labels, partitions)
        if request.known is None:
            warn_if_no_structure(graph, levels, labels)
    else:
        labels = graph.component

    # 4. Apply the constraints.
    level_labels = [level.labels for level in levels]
    labels = apply_constraints(graph, labels, level_labels, sbm_partitions, request, rng)
    return Detection(renumber_by_size(labels), seed, graph, request, levels, sbm_partitions)


def random_stream(seed: int, number: int) -> np.random.Generator:
    """Each task has a stream of its own, so that no result depends on the workers."""
    return np.random.default_rng([number, int(seed < 0), abs(seed)])


def _prepare_start(
    network: Network, request: Request
) -> tuple[int, Ints | None, Checkpoint | None]:
    """The seed, the labels to start from if not from single nodes, and the open checkpoint."""
    if request.initial_scan:
        scan = run_scan(
            StaticSource(network),
            seed=request.seed,
            n_jobs=request.n_jobs,
            progress=request.progress,
            checkpoint=request.checkpoint,
            **request.initial_scan,
        )
        return scan.seed, scan.labels[scan.best].astype(np.int64), None

    warn_if_errors_exceed_weights(network)
    if request.checkpoint is None:
        return draw_seed(request.seed), None, None
    checkpoint = Checkpoint(request.checkpoint, network, {"algorithm": MULTILEVEL}, request.seed)
    return checkpoint.seed, None, checkpoint


def _level_tasks(
    graph: CountGraph,
    request: Request,
    seed: int,
    start: Ints | None,
    execution: Execution,
    found: list[Ints],
) -> Iterator[Callable[[], Level]]:
    """Sweep the Markov times, and yield a task that makes each partition a level.

    The partitions' own labels are appended to ``found``.
    """
    if graph.n_edges == 0:
        return
    sweep = sweep_markov_times(graph, seed, start, execution.checkpoint)
    for number, partition in enumerate(_without_repeats(sweep)):
        found.append(partition.labels)
        execution.bar.update()
        rng = random_stream(seed, 1 + number)
        yield partial(_make_level, graph, partition, request.previous, rng)


def _without_repeats(partitions: Iterator[TimedPartition]) -> Iterator[TimedPartition]:
    """Give a partition that stays for several times once, with the whole of its span."""
    current = next(partitions, None)
    if current is None:
        return
    for following in partitions:
        if np.array_equal(current.labels, following.labels):
            current = current._replace(log_span=current.log_span + following.log_span)
        else:
            yield current
            current = following
    yield current


def _make_level(
    graph: CountGraph, partition: TimedPartition, previous: Ints | None, rng: np.random.Generator
) -> Level:
    """Score one partition, after as much refinement as it is worth.

    Given a ``previous`` partition, only those within a factor of two of its number of
    communities are worth any.
    """
    if previous is not None:
        ratio = count_labels(partition.labels) / count_labels(previous)
        if not 1 / 2 <= ratio <= 2:
            state = BlockState(graph, partition.labels)
            return score_level(state, partition.time, partition.log_span, is_refined=False)
    if graph.n_nodes <= MAX_SMALL_NODES:
        return refine_level(graph, partition, rng)
    return estimate_level(graph, partition, rng)


def _refine_contenders(
    graph: CountGraph, levels: Sequence[Level], seed: int, execution: Execution
) -> tuple[Sequence[Level], Floats]:
    """Refine in full the levels that can win on the largest component.

    Returns the levels, and their persistence, of shape (levels,). It is 0 for one that cannot win.
    """
    if not levels:
        return levels, np.zeros(0)
    persistence = level_persistence(graph, levels)
    if graph.n_nodes <= MAX_SMALL_NODES:
        return levels, persistence

    def with_refined(levels: Sequence[Level], numbers: Sequence[int]) -> list[Level]:
        tasks = [partial(_fully_refined, graph, levels, seed, number) for number in numbers]
        refined = dict(zip(numbers, execution.workers.run_on_threads(tasks), strict=True))
        return [refined.get(number, level) for number, level in enumerate(levels)]

    largest = graph.largest_component
    estimates = selection_scores(graph, levels)[:, largest] * persistence
    contenders = np.argsort(-estimates, kind="stable")[:_N_CONTENDERS].tolist()
    refined = with_refined(levels, contenders)
    estimated_gain = levels[contenders[0]].description_gain[largest]
    true_gain = refined[contenders[0]].description_gain[largest]
    if estimated_gain >= _MIN_ESTIMATED_SHARE * true_gain > 0:
        return refined, np.where(np.isin(np.arange(len(levels)), contenders), persistence, 0.0)

    # The structure is so faint that one pass has missed much of it, and any level may win.
    refined = with_refined(refined, range(len(levels)))
    return refined, level_persistence(graph, refined)


def _fully_refined(graph: CountGraph, levels: Sequence[Level], seed: int, number: int) -> Level:
    """Level ``number``, refined in full unless it is already."""
    level = levels[number]
    if level.is_refined:
        return level
    return refine_level(graph, level, random_stream(seed, 1 + len(levels) + number))
