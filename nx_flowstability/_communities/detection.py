"""Multilevel flow stability: one partition of a network, with no Markov time to choose.

The covariances are those of Δ Flow Stability (Pedreschi, Lambiotte and Bovet, arXiv:2410.19651).
The algorithm around them is ours. It reads the weights as counts (``_sbm/count_graph.py``), and
has four stages:

1. Partition at increasing Markov times, from fine to coarse (``time_sweep.py``).
2. Refine each partition under the planted partition model, which makes it a *level*, and measure
   by how much it shortens the description of the network (``levels.py``).
3. Select one level for each component, and split unions of cliques (``selection.py``).
   If a partition under the degree-corrected stochastic block
   model (SBM) explains far more, as sources and sinks can, take that instead (``sbm_search.py``).
4. Apply the user's constraints (``constraints/``).

"Multilevel" refers to these levels, one for each Markov time, and not to the Louvain method's own
rounds of aggregation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._execution.checkpoint import MULTILEVEL, Checkpoint
from .._execution.context import Execution, start_execution
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.network import Network
from .._partitions.intersection import renumber_by_size
from .._partitions.labels import count_labels
from .._runtime.arrays import Ints
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, prepare_for_communities
from .._sbm.planted_partition import refine_planted
from .._scan.plan import StaticSource
from .._scan.scan import run_scan
from .constraints.enforce import apply_constraints
from .constraints.merge_small import merge_small_communities
from .constraints.nesting import nest_partitions
from .levels import Level, score_level
from .request import Request
from .sbm_search import search_sbm_partitions
from .selection import plausible_partitions, select_partition, split_cliques, warn_if_no_structure
from .time_sweep import TimedPartition, sweep_markov_times

MAX_SINGLE_THREAD_EDGES = 20_000  # on so few, threads would only wait for each other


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
        alternatives = [*plausible_partitions(self.graph, self.levels), *self.sbm_partitions]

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
        # 1. Partition at increasing Markov times.
        partitions = _distinct_partitions(graph, seed, start, execution)

        # 2. Refine and score each.
        tasks = [
            partial(_make_level, graph, partition, request.previous, random_stream(seed, number))
            for number, partition in enumerate(partitions, 1)
        ]
        levels = execution.workers.run_on_threads(tasks, execution.bar.update)

    # 3. Select.
    rng = random_stream(seed, 0)
    unrefined = [partition.labels for partition in partitions]
    sbm_partitions = search_sbm_partitions(graph, unrefined, levels, rng)
    if sbm_partitions:
        labels = sbm_partitions[-1]
    elif levels:
        labels = split_cliques(graph, select_partition(graph, levels), unrefined)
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


def _distinct_partitions(
    graph: CountGraph, seed: int, start: Ints | None, execution: Execution
) -> list[TimedPartition]:
    """The partitions by Markov time. One that stays for several times is listed once."""
    partitions: list[TimedPartition] = []
    if graph.n_edges == 0:
        return partitions
    for partition in sweep_markov_times(graph, seed, start, execution.checkpoint):
        if partitions and np.array_equal(partitions[-1].labels, partition.labels):
            log_span = partitions.pop().log_span + partition.log_span
            partition = partition._replace(log_span=log_span)
        partitions.append(partition)
        execution.bar.update()
    return partitions


def _make_level(
    graph: CountGraph, partition: TimedPartition, previous: Ints | None, rng: np.random.Generator
) -> Level:
    """Refine and score one partition.

    Given a ``previous`` partition, only those within a factor of two of its number of
    communities are worth refining.
    """
    state = BlockState(graph, partition.labels)
    if previous is None or abs(math.log2(state.n_blocks / count_labels(previous))) <= 1:
        state = refine_planted(state, rng)
    return score_level(state, partition.log_span)
