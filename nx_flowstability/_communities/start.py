"""The partitions that the ladders start from: those of flow stability at short times."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._covariance.methods import prepare_method
from .._network.network import Network
from .._optimise.multilevel import climb, in_quickest_form
from .._partitions.labels import meet
from .._runtime.arrays import Ints
from .._scan.checkpoint import Checkpoint
from .._scan.keywords import refuse_unknown
from .._scan.options import KEYWORDS, OPTIONS, Options
from .._scan.scan import run_scan
from .._scan.static import Static
from .._scan.tasks import Problem, Solution
from .._walks.walk import DIRECTIONS, build_walk

TIMES = 0.5, 1.0, 0.25, 0.125  # in the order in which they are worth a try
QUICK = Options(method="linear", dangling="stay", tries=1)
_BEST = Options(dangling="stay", refine="all", select="mdl")
_WORK = 12_000  # nodes and edges, over all starts: where they are few, luck counts and is cheap


def asks_for_scan(times: Any, options: Mapping[str, Any]) -> bool:
    """Whether the caller has said anything about the start, beyond its defaults."""
    refuse_unknown(options, KEYWORDS, "The options")
    given = {name: value for name, value in options.items() if name in OPTIONS}
    return times is not None or Options.from_keywords({**vars(_BEST), **given}) != _BEST


def scanned_start(network: Network, times: Any, options: Mapping[str, Any]) -> tuple[Ints, int]:
    """The best partition of the scan that the caller has asked for, and its seed."""
    chosen = {**vars(_BEST), **options}
    if times is None and chosen["method"] == "auto":
        chosen["method"] = QUICK.method
    scan = run_scan(Static(network), TIMES if times is None else times, **chosen)
    return scan.labels[scan.best].astype(np.int64), scan.seed


def quick_starts(network: Network, seed: int, checkpoint: Checkpoint | None) -> Iterator[Ints]:
    """One climb for each walk, and the pairs of their communities, at one time or a few."""
    n = len(network.nodes)
    walks = [build_walk(network, way, QUICK.dangling, QUICK.initial) for way in DIRECTIONS]
    methods = [prepare_method(QUICK.method, 1.0, QUICK.stationary_time, walk) for walk in walks]
    finished = {} if checkpoint is None else checkpoint.resume({0: n, 1: n}, QUICK.method)

    def solved(problem: Problem) -> Ints:
        if (0, problem) in finished:
            return finished[0, problem].labels
        S = in_quickest_form(methods[problem.walk].at(problem.time))
        labels = climb(S, np.arange(n), problem.rng(seed, 0), split=False)
        if checkpoint is not None:
            checkpoint.record(0, problem, Solution(labels, S.quality(labels), S.memory))
        return labels

    for t in TIMES[: max(_WORK // (n + network.adjacency.nnz), 1)]:
        yield meet(solved(Problem(0, t)), solved(Problem(1, t)))
