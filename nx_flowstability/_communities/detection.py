"""The one line, from a network to its communities: flows, levels, and a choice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._execution.checkpoint import MULTILEVEL, Checkpoint
from .._execution.context import start_execution
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.network import Network
from .._partitions.intersection import renumber_by_size
from .._partitions.labels import count_labels
from .._runtime.arrays import Ints
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, to_count_graph
from .._scan.scan import run_scan
from .._scan.static_source import StaticSource
from .cliques import with_cliques_apart
from .conform import conformed
from .fold import folded
from .known import guided
from .level import Level, settle, weighed
from .nesting import hierarchy
from .previous import carried
from .request import Request
from .sbm_search import roles
from .selection import best, warn_of_no_structure, worth_a_look
from .sizes import exactly
from .time_sweep import Flow, flows

ONE_THREAD = 20_000  # edges up to which threads would only wait for each other


@dataclass(frozen=True, eq=False)
class Found:
    """The answer, numbered by falling size, with all that it was chosen from."""

    labels: Ints
    seed: int
    counts: CountGraph
    request: Request
    levels: Sequence[Level]
    roles: Sequence[Ints]

    def partitions(self, nested: bool = False) -> list[Ints]:
        """The answer and the levels worth a look: one for each number, the most first."""
        counts, least = self.counts, self.request.min_size
        others = [*(worth_a_look(counts, self.levels) if self.levels else ()), *self.roles]
        by_count = {
            count_labels(x): x for x in (folded(BlockState(counts, x), least) for x in others)
        }
        by_count[count_labels(self.labels)] = self.labels
        levels = [by_count[number] for number in sorted(by_count, reverse=True)]
        levels = hierarchy(counts, levels, self.labels, least) if nested else levels
        return [renumber_by_size(labels) for labels in levels]


def find_communities(network: Network, request: Request) -> Found:
    """Run every stage."""
    counts = to_count_graph(network).for_communities()
    request.check(np.bincount(counts.component))
    seed, found, levels = _search(network, counts, request)
    rng, k, least = stream(seed, 0), request.n_communities, request.min_size
    labels, by_role = counts.component, []
    if levels:
        by_role = roles(counts, found, levels, rng)
    if by_role:
        labels = by_role[-1]
    elif levels:
        labels = with_cliques_apart(counts, best(counts, levels), found)
        if request.known is None:
            warn_of_no_structure(counts, levels, labels)
    if k is not None:
        labels = exactly(counts, k, least, ([x.labels for x in levels], by_role), rng)
    fresh = labels
    if request.previous is not None:
        labels = carried(counts, request.previous, labels, bool(by_role), rng)
    if request.known is not None:
        labels = guided(counts, request.known, labels, bool(by_role), rng)
    labels = conformed(counts, labels, fresh, request)
    return Found(renumber_by_size(labels), seed, counts, request, levels, by_role)


def _search(
    network: Network, counts: CountGraph, request: Request
) -> tuple[int, list[Ints], list[Level]]:
    """The seed, the flows and their levels, with the workers and the checkpoint out of sight."""
    seed, start, journal = request.seed, None, None
    if request.scan:
        running = {name: getattr(request, name) for name in ("n_jobs", "progress", "checkpoint")}
        scan = run_scan(StaticSource(network), seed=seed, **running, **request.scan)
        seed, start = scan.seed, scan.labels[scan.best].astype(np.int64)
    else:
        warn_if_errors_exceed_weights(network)
        if request.checkpoint is not None:
            journal = Checkpoint(request.checkpoint, network, {"algorithm": MULTILEVEL}, seed)
            seed = journal.seed
    seed = draw_seed(seed)
    found: list[Flow] = []
    is_small = counts.edges.nnz <= ONE_THREAD and request.n_jobs is None
    with start_execution(1 if is_small else request.n_jobs, request.progress, journal) as execution:
        for flow in flows(counts, seed, start, journal) if counts.total else ():
            if found and np.array_equal(found[-1].labels, flow.labels):
                flow = flow._replace(octaves=found.pop().octaves + flow.octaves)
            found.append(flow)
            execution.bar.update()
        tasks = [
            partial(_level, counts, x, request, stream(seed, i)) for i, x in enumerate(found, 1)
        ]
        levels = execution.workers.run_on_threads(tasks, execution.bar.update)
    return seed, [flow.labels for flow in found], levels


def _level(counts: CountGraph, flow: Flow, request: Request, rng: np.random.Generator) -> Level:
    """Given an earlier partition, only the flows of about its scale are worth settling."""
    table = BlockState(counts, flow.labels)
    earlier = table.size if request.previous is None else count_labels(request.previous)
    is_near = abs(math.log2(table.size / earlier)) <= 1
    return weighed(settle(table, rng) if is_near else table, flow.octaves)


def stream(seed: int, stage: int) -> np.random.Generator:
    """Each stage has its own, so that no result depends on the workers."""
    return np.random.default_rng([stage, int(seed < 0), abs(seed)])
