"""Stage 1 of a scan: build the two walks, and choose the method and the times.

The later stages see only a :class:`Plan`, and so serve both kinds of input. :class:`StaticSource`
makes the plan for a network, and ``temporal_source.py`` that for events in time.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.registry import METHODS, MemoryEstimate, prepare_method, resolve_method
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import impute_links
from .._network.network import Network
from .._optimise.louvain import MAX_DENSE_NODES
from .._runtime.arrays import Ints
from .._runtime.warn import warn
from .._runtime.workers import WorkerPool
from .._walks.uniformization import MAX_UNIFORMIZATION_TIME
from .._walks.walk import DIRECTIONS, Walk, build_walk
from .options import Options, default_times

# Up to this many nodes with edges, a default scan by the exact method takes a few seconds.
_MAX_QUICK_EXACT_NODES = 1000
# Roughly what a scan holds for one node at one time, by any method: each walk's p(t), solution,
# warm start and final label, and the node's community.
_BYTES_PER_NODE_AND_TIME = 80
# A warning is given if pruning leaves more than this fraction of the nodes in neither walk.
_MAX_PRUNED_FRACTION = 0.25


@dataclass(frozen=True, eq=False)
class Plan:
    """All that the search needs to know of its input. Walk 0 is forward, and walk 1 backward.

    Attributes
    ----------
    nodes : tuple of two arrays
        The nodes that are in each walk, as indices into the network's nodes.
    method : str
        The name of the covariance method, which is never ``"auto"``.
    times : tuple of float
        The Markov times, ascending.
    memory : MemoryEstimate
    prepare : callable
        Takes a walk's number and a random generator, does the work that all of that walk's times
        share, and returns its method. It is called only once the memory is known to suffice.
    """

    nodes: tuple[Ints, ...]
    method: str
    times: tuple[float, ...]
    memory: MemoryEstimate
    prepare: Callable[[int, np.random.Generator], CovarianceMethod]
    is_temporal: bool = False  # whether the walks follow events in time
    is_imputed: bool = False  # whether lost edges or events have been imputed

    @property
    def max_walk_size(self) -> int:
        """The number of nodes in the larger walk."""
        return max(nodes.size for nodes in self.nodes)

    @property
    def nonempty_walks(self) -> list[int]:
        """The numbers of the walks in which pruning has left any node."""
        return [walk for walk, nodes in enumerate(self.nodes) if nodes.size > 0]


class Source(Protocol):
    """The input of a scan."""

    @property
    def network(self) -> Network:
        """The static network that refinement, roles, plots and a saved result read."""

    def fingerprints(self) -> dict[str, str]:
        """Digests, by name, of whatever else decides the covariances. A checkpoint stores them."""

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        """Build the walks and choose the method. ``times`` is None for the default times."""


@dataclass(frozen=True, eq=False)
class StaticSource:
    """A :class:`Source` for a network whose edges are always there."""

    network: Network

    def fingerprints(self) -> dict[str, str]:
        return {}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        # Build the walks, on the network as it was seen or with its lost links imputed.
        network = self.network
        warn_if_errors_exceed_weights(network)
        if options.landing == "learned":
            network = impute_links(network, np.random.default_rng(abs(seed)))
        build = partial(build_walk, network, dangling=options.dangling, initial=options.initial)
        walks = workers.run_on_threads([partial(build, direction) for direction in DIRECTIONS])
        _warn_of_pruning(self.network, walks, options)

        # Choose the method, on which the default times depend.
        method = _choose_method(network, walks, times, options)
        if times is None:
            times = default_times(method, options.stationary_time)
        last_time = times[-1]

        def prepare(walk: int, rng: np.random.Generator) -> CovarianceMethod:
            return prepare_method(method, last_time, options.stationary_time, walks[walk], rng=rng)

        return Plan(
            nodes=tuple(walk.nodes for walk in walks),
            method=method,
            times=times,
            memory=_estimate_scan_memory(method, walks, len(self.network.nodes), len(times)),
            prepare=prepare,
            is_imputed=network is not self.network,
        )


def _choose_method(
    network: Network, walks: Sequence[Walk], times: tuple[float, ...] | None, options: Options
) -> str:
    """The method that the user named, or the one that ``"auto"`` stands for."""
    if options.method != "auto":
        return options.method
    larger_walk = max(walks, key=lambda walk: walk.n)

    # Only the linear method has a stationary time, or reaches times too long to simulate.
    is_stationary_time_given = options.stationary_time != Options().stationary_time
    is_too_long_to_sample = times is not None and times[-1] > MAX_UNIFORMIZATION_TIME
    if is_stationary_time_given or is_too_long_to_sample:
        return resolve_method("auto", larger_walk.n, if_large="linear")

    # A default scan should be quick, so it samples sooner. A user who chooses the times or the
    # search is taken to want accuracy more than speed.
    is_default_scan = times is None and options.optimizer == "auto" and options.tries is None
    is_slow_if_exact = (
        np.count_nonzero(network.has_edges) > _MAX_QUICK_EXACT_NODES
        and larger_walk.n > MAX_DENSE_NODES
    )
    if is_default_scan and is_slow_if_exact and larger_walk.is_sparse:
        return "sampled"
    return resolve_method("auto", larger_walk.n, if_large="sampled")


def _estimate_scan_memory(
    method: str, walks: Sequence[Walk], n_nodes: int, n_times: int
) -> MemoryEstimate:
    """The method's own estimate, plus the partitions of ``n_nodes`` nodes at every time."""
    estimate = METHODS[method].load().estimate_memory(walks, n_times)
    partition_bytes = _BYTES_PER_NODE_AND_TIME * n_nodes * n_times
    return replace(estimate, shared_bytes=partition_bytes + estimate.shared_bytes)


def _warn_of_pruning(network: Network, walks: Sequence[Walk], options: Options) -> None:
    """Warn if many nodes that have edges are in neither walk, and so will each be alone."""
    is_pruned = network.has_edges  # a new array, which may be changed
    n_with_edges = np.count_nonzero(is_pruned)
    for walk in walks:
        is_pruned[walk.nodes] = False
    n_pruned = np.count_nonzero(is_pruned)
    if n_pruned <= _MAX_PRUNED_FRACTION * n_with_edges:
        return

    remedies = []
    if options.dangling == "prune":
        remedies.append('dangling="stay"')
    if options.initial == "stationary":
        remedies.append('initial="uniform"')
    warn(
        f"Pruning left {n_pruned:,} of the {n_with_edges:,} nodes that have edges in neither walk, "
        f"so each is a community of its own. Use {' with '.join(remedies)} to keep them."
    )
