"""Stage 1 of a scan of events in time: the counterpart of ``plan.StaticSource``.

The forward walk runs through the events in order, and the backward walk in reverse. The two
covariance methods for them, exact and sampled, are in ``_covariance/temporal``.
"""

import hashlib
from dataclasses import dataclass

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.registry import MemoryEstimate, resolve_method
from .._covariance.temporal.cost import MAX_TEMPORAL_CACHE_BYTES, TemporalCost
from .._covariance.temporal.exact_average import TemporalExactMethod
from .._covariance.temporal.sampled_average import (
    MAX_SAMPLED_EVENT_TIME,
    N_OBSERVATIONS,
    TemporalSampledMethod,
    event_walkers_per_node,
)
from .._link_prediction.event_imputation import impute_events
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.events import Events
from .._network.network import Network, adjacency_matrix
from .._runtime.workers import WorkerPool
from .._walks.temporal_walk import temporal_walks
from .options import Options, default_times
from .plan import Plan, StaticSource

_TEMPORAL_METHODS = ("auto", "exact", "sampled")

# Rough sizes, for the memory estimate.
_TASK_ARRAYS = 6  # n × n arrays: the covariance, and the work on an interval that has all nodes
_BYTES_PER_EVENT_AND_INTERVAL = 300  # stored for each interval that an event spans, or temporary
_TASK_BYTES_PER_POSITION = 120  # of a walker at one moment: in the sample, factors and search
_CACHE_BYTES_PER_POSITION = 12  # a float64 and an int32 in a sparse matrix


@dataclass(frozen=True, eq=False)
class TemporalSource:
    """A :class:`Source` for edges that come and go.

    No node is pruned, so its scan needs ``dangling="stay"``.
    """

    events: Events

    @property
    def network(self) -> Network:
        return self.events.network

    def fingerprints(self) -> dict[str, str]:
        arrays = [self.events.lengths, *self.events.seen, *self.events.lost]
        content = b"".join(array.tobytes() for array in arrays)
        return {"events": hashlib.sha256(content).hexdigest()}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        if options.method not in _TEMPORAL_METHODS:
            raise ValueError(
                f"method={options.method!r} approximates a walk on edges that are always there. "
                f"For events, method must be one of {', '.join(map(repr, _TEMPORAL_METHODS))}."
            )
        warn_if_errors_exceed_weights(self.network)
        events = impute_events(self.events, np.random.default_rng(abs(seed)))

        # Events that all fall in one interval are a static network.
        n_intervals = events.lengths.size
        if n_intervals <= 1:
            n = len(events.nodes)
            sources, targets, weights = events.seen[2:]
            adjacency = adjacency_matrix(n, sources, targets, weights)
            network = Network(events.nodes, adjacency, np.zeros(n))
            return StaticSource(network).plan(times, options, seed, workers)

        walks = temporal_walks(events)
        if times is None:
            times = default_times("exact", options.stationary_time)
        cost = TemporalCost.of(walks[0])
        method = _choose_temporal_method(options.method, cost, times[-1])

        def prepare(walk: int, rng: np.random.Generator) -> CovarianceMethod:
            if method == "exact":
                return TemporalExactMethod(walks[walk])
            walkers_seed = int(rng.integers(2**63))
            return TemporalSampledMethod(walks[walk], walkers_seed)

        all_nodes = np.arange(cost.n)
        return Plan(
            nodes=(all_nodes, all_nodes),
            method=method,
            times=times,
            memory=_estimate_temporal_memory(method, cost, len(times)),
            prepare=prepare,
            is_temporal=True,
            is_imputed=options.landing == "learned",
        )


def _choose_temporal_method(method: str, cost: TemporalCost, last_time: float) -> str:
    """``"exact"`` or ``"sampled"``, or a ValueError if the times are too long to sample.

    ``"auto"`` is exact where a static scan of as many nodes would be, unless the events make
    that slow and sampling is possible.
    """
    is_too_long_to_sample = last_time > MAX_SAMPLED_EVENT_TIME
    if method == "auto":
        if cost.affords_covariance() or is_too_long_to_sample:
            method = resolve_method("auto", cost.n, if_large="sampled")
        else:
            method = "sampled"
    if method == "sampled" and is_too_long_to_sample:
        raise ValueError(
            f'method="sampled" follows every jump, so on events it takes Markov times up to '
            f'{MAX_SAMPLED_EVENT_TIME:,}, not {last_time:g}. Use shorter ones, or method="exact".'
        )
    return method


def _estimate_temporal_memory(method: str, cost: TemporalCost, n_times: int) -> MemoryEstimate:
    """The memory of a scan of both walks. Each caches what it can of its times."""
    if method == "sampled":
        n_positions = cost.n * event_walkers_per_node(cost.n) * N_OBSERVATIONS
        sample_bytes = _CACHE_BYTES_PER_POSITION * n_positions
        cache_bytes = min(MAX_TEMPORAL_CACHE_BYTES, n_times * sample_bytes)
        return MemoryEstimate(
            shared_bytes=2 * cache_bytes,
            task_bytes=_TASK_BYTES_PER_POSITION * n_positions,
            advice="Give it more memory",
        )

    array_bytes = 8 * cost.n**2
    cache_bytes = min(MAX_TEMPORAL_CACHE_BYTES, n_times * array_bytes / 2)  # one triangle of each
    interval_bytes = _BYTES_PER_EVENT_AND_INTERVAL * cost.n_event_intervals
    return MemoryEstimate(
        shared_bytes=2 * (interval_bytes + cache_bytes),
        task_bytes=_TASK_ARRAYS * array_bytes,
        advice='To hold no N × N array, use method="sampled"',
    )
