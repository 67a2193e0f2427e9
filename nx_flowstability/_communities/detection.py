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
4. Meet the user's constraints (``constraints/``), starting from a partition that follows what the
   user knows (``proposals/``).

"Multilevel" refers to these levels, one for each Markov time, and not to the Louvain method's own
rounds of aggregation.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._execution.checkpoint import MULTILEVEL, Checkpoint
from .._execution.context import Execution, start_execution
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.network import Network
from .._partitions.intersection import renumber_by_size
from .._partitions.labels import count_labels, renumber
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, prepare_for_communities
from .._sbm.edgeless_nodes import place_edgeless_nodes
from .._scan.plan import StaticSource
from .._scan.record import Scan
from .._scan.scan import run_scan
from .constraints.feasibility import Constraints
from .constraints.stage import apply_constraints
from .levels import Level, estimate_level, refine_level, score_level
from .request import Request
from .sbm_search import search_sbm_partitions
from .selection import (
    WHOLE,
    combine_levels,
    lacks_structure,
    level_persistence,
    select_levels,
    selection_scores,
    split_cliques,
    warn_of_no_structure,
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
    persistence : (levels,) array
    times : sequence of float
        The Markov times that were searched.
    initial_scan : Scan or None
        The scan that the search started from.
    sbm_partitions : sequence of (n,) arrays
        Empty unless the SBM won. Then the last is the winner.
    selected_time : float
        That of the largest component's level. NaN if the SBM won, or no level is like the answer.
    is_largest_whole, has_split_cliques, lacks_structure, is_changed_by_constraints : bool
        Whether no level gained anything on the largest component, whether unions of cliques were
        split, whether the selection was only a guess, and whether the answer differs from it.
    """

    labels: Ints
    seed: int
    network: Network
    graph: CountGraph
    request: Request
    constraints: Constraints
    levels: Sequence[Level]
    persistence: Floats
    times: Sequence[float]
    initial_scan: Scan | None
    sbm_partitions: Sequence[Ints]
    selected_time: float
    is_largest_whole: bool
    has_split_cliques: bool
    lacks_structure: bool
    is_changed_by_constraints: bool


class _Selection(NamedTuple):
    """The outcome of stage 3. The fields are as in ``Detection``."""

    labels: Ints
    time: float = math.nan
    is_largest_whole: bool = False
    has_split_cliques: bool = False
    lacks_structure: bool = False


def find_communities(network: Network, request: Request) -> Detection:
    """Run multilevel flow stability."""
    graph = prepare_for_communities(network)
    constraints = Constraints.from_request(request, graph.component)
    seed, initial_scan, checkpoint = _prepare_start(network, request)

    n_jobs = request.n_jobs
    if n_jobs is None and graph.n_edges <= MAX_SINGLE_THREAD_EDGES:
        n_jobs = 1
    with start_execution(n_jobs, request.progress, checkpoint) as execution:
        # 1 and 2. Each partition is refined while the next is found.
        sweep = _RecordedSweep(graph, seed, initial_scan, execution)
        tasks = (
            partial(_make_level, graph, partition, request.previous, random_stream(seed, number))
            for number, partition in enumerate(sweep, 1)
        )
        first_levels = execution.workers.run_on_threads(tasks)
        levels, persistence, can_win = _refine_contenders(graph, first_levels, seed, execution)

    # 3. Select.
    rng = random_stream(seed, 0)
    sbm_partitions = search_sbm_partitions(graph, sweep.partitions, levels, rng)
    if sbm_partitions:
        selection = _Selection(place_edgeless_nodes(graph, sbm_partitions[-1]))
    elif levels:
        selection = _select(graph, levels, np.where(can_win, persistence, 0.0), sweep.partitions)
    else:
        selection = _Selection(graph.component)
    if selection.lacks_structure and request.known is None:
        warn_of_no_structure(graph)

    # 4. Apply the constraints.
    level_labels = [level.labels for level in levels]
    labels = apply_constraints(
        graph, selection.labels, level_labels, sbm_partitions, constraints, request.previous, rng
    )
    return Detection(
        labels=renumber_by_size(labels),
        seed=seed,
        network=network,
        graph=graph,
        request=request,
        constraints=constraints,
        levels=levels,
        persistence=persistence,
        times=sweep.times,
        initial_scan=initial_scan,
        sbm_partitions=sbm_partitions,
        selected_time=selection.time,
        is_largest_whole=selection.is_largest_whole,
        has_split_cliques=selection.has_split_cliques,
        lacks_structure=selection.lacks_structure,
        is_changed_by_constraints=not np.array_equal(renumber(labels), renumber(selection.labels)),
    )


def _select(
    graph: CountGraph, levels: Sequence[Level], persistence: Floats, partitions: Sequence[Ints]
) -> _Selection:
    """Select among the ``levels``, whose unrefined ``partitions`` supply the cliques."""
    level_of_component = select_levels(graph, levels, persistence)
    combined = combine_levels(graph, levels, level_of_component)
    labels = split_cliques(graph, combined, partitions)

    largest = graph.largest_component
    is_whole = level_of_component[largest] == WHOLE
    if is_whole:
        time = next((level.time for level in levels if level.entropy[largest] == 0), math.nan)
    else:
        time = levels[level_of_component[largest]].time
    has_split_cliques = count_labels(labels) > count_labels(combined)
    return _Selection(
        labels, time, is_whole, has_split_cliques, lacks_structure(graph, levels, labels)
    )


def random_stream(seed: int, number: int) -> np.random.Generator:
    """Each task has a stream of its own, so that no result depends on the workers."""
    return np.random.default_rng([number, int(seed < 0), abs(seed)])


def _prepare_start(
    network: Network, request: Request
) -> tuple[int, Scan | None, Checkpoint | None]:
    """The seed, the scan to start from if not from single nodes, and the open checkpoint."""
    if request.initial_scan:
        scan = run_scan(
            StaticSource(network),
            seed=request.seed,
            n_jobs=request.n_jobs,
            progress=request.progress,
            checkpoint=request.checkpoint,
            **request.initial_scan,
        )
        return scan.seed, scan, None

    warn_if_errors_exceed_weights(network)
    if request.checkpoint is None:
        return draw_seed(request.seed), None, None
    checkpoint = Checkpoint(request.checkpoint, network, {"algorithm": MULTILEVEL}, request.seed)
    return checkpoint.seed, None, checkpoint


class _RecordedSweep:
    """The sweep over the Markov times, which keeps what it finds for the later stages.

    Iterating gives each partition as it is found. One that stays for several times comes once,
    with the whole of its span.
    """

    def __init__(
        self, graph: CountGraph, seed: int, initial_scan: Scan | None, execution: Execution
    ) -> None:
        self.partitions: list[Ints] = []
        self.times: list[float] = []
        self._execution = execution
        self._start_time = math.nan
        start = None
        if initial_scan is not None:
            start = initial_scan.labels[initial_scan.best].astype(np.int64)
            self._start_time = initial_scan.times[initial_scan.best]
        self._sweep: Iterable[TimedPartition] = ()
        if graph.n_edges > 0:
            self._sweep = sweep_markov_times(graph, seed, start, execution.checkpoint)

    def __iter__(self) -> Iterator[TimedPartition]:
        current = None
        for partition in self._sweep:
            self._execution.bar.update()
            if math.isnan(partition.time):
                partition = partition._replace(time=self._start_time)
            else:
                self.times.append(partition.time)

            if current is not None and np.array_equal(current.labels, partition.labels):
                current = current._replace(log_span=current.log_span + partition.log_span)
                continue
            if current is not None:
                yield current
            current = partition
            self.partitions.append(partition.labels)
        if current is not None:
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
) -> tuple[Sequence[Level], Floats, Bools]:
    """Refine in full the levels that can win on the largest component.

    Returns the levels, their persistence, and whether each can win, both of shape (levels,).
    """
    all_levels = np.ones(len(levels), dtype=bool)
    if not levels:
        return levels, np.zeros(0), all_levels
    persistence = level_persistence(graph, levels)
    if graph.n_nodes <= MAX_SMALL_NODES:
        return levels, persistence, all_levels

    def with_refined(levels: Sequence[Level], numbers: Sequence[int]) -> list[Level]:
        tasks = [partial(fully_refined, graph, levels, seed, number) for number in numbers]
        refined = dict(zip(numbers, execution.workers.run_on_threads(tasks), strict=True))
        return [refined.get(number, level) for number, level in enumerate(levels)]

    largest = graph.largest_component
    estimates = selection_scores(graph, levels)[:, largest] * persistence
    contenders = np.argsort(-estimates, kind="stable")[:_N_CONTENDERS].tolist()
    refined = with_refined(levels, contenders)
    estimated_gain = levels[contenders[0]].description_gain[largest]
    true_gain = refined[contenders[0]].description_gain[largest]
    if estimated_gain >= _MIN_ESTIMATED_SHARE * true_gain > 0:
        return refined, persistence, np.isin(np.arange(len(levels)), contenders)

    # The structure is so faint that one pass has missed much of it, and any level may win.
    refined = with_refined(refined, range(len(levels)))
    return refined, level_persistence(graph, refined), all_levels


def fully_refined(graph: CountGraph, levels: Sequence[Level], seed: int, number: int) -> Level:
    """Level ``number``, refined in full unless it is already."""
    level = levels[number]
    if level.is_refined:
        return level
    return refine_level(graph, level, random_stream(seed, 1 + len(levels) + number))
