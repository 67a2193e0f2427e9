"""The plan of a scan of one network."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._covariance.exact import REMEMBERED_BYTES
from .._covariance.methods import prepare_method, resolve_method
from .._network.network import Network
from .._runtime.warn import warn
from .._runtime.workers import Workers
from .._walks.walk import DIRECTIONS, Walk, build_walk
from .options import Options, default_times
from .plan import Footprint, Plan

# Counted in N × N arrays of float64.
_KEPT_ARRAYS = 4  # the exact method keeps two transition matrices for each walk
_TASK_ARRAYS = 4  # T, its factor, S, and the kernel's sums or groups
_DEFAULT_TIMES = 21  # covariances that each walk may remember, up to a limit


@dataclass(frozen=True, eq=False)
class Static:
    """A network whose edges are always there."""

    network: Network

    def fingerprints(self) -> dict[str, str]:
        return {}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: Workers
    ) -> Plan:
        build = partial(
            build_walk, self.network, dangling=options.dangling, initial=options.initial
        )
        walks = workers.run_here([partial(build, direction) for direction in DIRECTIONS])
        _warn_of_pruning(self.network, walks, options)
        largest = max(walk.n for walk in walks)
        method = resolve_method(options.method, largest)
        times = times or default_times(method, options.stationary_time)
        prepare = partial(prepare_method, method, times[-1], options.stationary_time)
        return Plan(
            nodes=tuple(walk.nodes for walk in walks),
            method=method,
            times=times,
            footprint=_footprint(method, largest),
            prepare=lambda number: prepare(walks[number]),
        )


def _footprint(method: str, nodes: int) -> Footprint:
    array, way_out = 8 * nodes**2, 'Use method="linear"'
    if method != "exact":
        return Footprint(way_out=way_out)
    kept = _KEPT_ARRAYS * array + 2 * min(REMEMBERED_BYTES, _DEFAULT_TIMES * array)
    return Footprint(kept, _TASK_ARRAYS * array, way_out)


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
