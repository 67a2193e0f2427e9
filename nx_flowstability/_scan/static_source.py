"""The plan of a scan of one network."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.registry import prepare_method, resolve_method
from .._covariance.sampled import SampledMethod
from .._execution.problem import Problem
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import impute_links
from .._network.network import Network
from .._optimise.multilevel import MAX_DENSE_NODES
from .._optimise.sampled_search import with_node_groups
from .._runtime.warn import warn
from .._runtime.workers import WorkerPool
from .._walks.uniformization import MAX_UNIFORMIZATION_TIME
from .._walks.walk import DIRECTIONS, Walk, build_walk
from .footprint import footprint
from .options import Options, default_times
from .plan import Plan

_QUICKLY_EXACT = 1000  # nodes with edges, up to which the exact method takes a few seconds


@dataclass(frozen=True, eq=False)
class StaticSource:
    """A network whose edges are always there."""

    network: Network

    def fingerprints(self) -> dict[str, str]:
        return {}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        network = self.network
        warn_if_errors_exceed_weights(network)
        if options.landing == "learned":
            network = impute_links(network, np.random.default_rng(abs(seed)))
        build = partial(build_walk, network, dangling=options.dangling, initial=options.initial)
        walks = workers.run_on_threads([partial(build, direction) for direction in DIRECTIONS])
        _warn_of_pruning(self.network, walks, options)
        method = _method(network, walks, times, options)
        times = times or default_times(method, options.stationary_time)
        return Plan(
            nodes=tuple(walk.nodes for walk in walks),
            method=method,
            times=times,
            footprint=footprint(method, walks, len(self.network.nodes), len(times)),
            prepare=partial(_prepared, walks, method, times, options, seed),
        )


def _method(
    network: Network, walks: Sequence[Walk], times: tuple[float, ...] | None, options: Options
) -> str:
    """What "auto" means. Whoever chooses the times or the search wants more than a quick look."""
    walk = max(walks, key=lambda walk: walk.n)
    # Only the linear method has a stationary time, or reaches times that no walker could.
    if options.stationary_time != Options().stationary_time or (
        times and times[-1] > MAX_UNIFORMIZATION_TIME
    ):
        return resolve_method(options.method, walk.n, "linear")
    is_default = (options.method, options.optimizer, options.tries) == ("auto", "auto", None)
    is_large = np.count_nonzero(network.has_edges) > _QUICKLY_EXACT and walk.n > MAX_DENSE_NODES
    if times is None and is_default and is_large and walk.is_sparse:
        return "sampled"
    return resolve_method(options.method, walk.n, "sampled")


def _prepared(
    walks: Sequence[Walk],
    method: str,
    times: Sequence[float],
    options: Options,
    seed: int,
    number: int,
) -> CovarianceMethod:
    """The work that all times of walk ``number`` share."""
    walk = walks[number]
    if method != "sampled":
        return prepare_method(method, times[-1], options.stationary_time, walk)
    rng = Problem(number, 0.0).rng(seed, 0)
    return with_node_groups(
        SampledMethod.up_to(walk, times[-1], int(rng.integers(2**63))), times, rng
    )


def _warn_of_pruning(network: Network, walks: Sequence[Walk], options: Options) -> None:
    """Warn if over a quarter of the nodes that have edges will be alone for being pruned."""
    is_stranded = network.has_edges
    total = np.count_nonzero(is_stranded)
    for walk in walks:
        is_stranded[walk.nodes] = False
    stranded = np.count_nonzero(is_stranded)
    if 4 * stranded > total:
        remedies = ['dangling="stay"'] * (options.dangling == "prune")
        remedies += ['initial="uniform"'] * (options.initial == "stationary")
        warn(
            f"Pruning left {stranded:,} of the {total:,} nodes that have edges in neither walk, "
            f"so each is a community of its own. Use {' with '.join(remedies)} to keep them."
        )
