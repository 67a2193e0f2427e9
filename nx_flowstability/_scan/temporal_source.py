"""The plan of a scan of events."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.registry import resolve_method
from .._covariance.temporal.cost import MAX_TEMPORAL_CACHE_BYTES, TemporalCost
from .._covariance.temporal.exact_average import TemporalExactMethod
from .._covariance.temporal.sampled_average import (
    LONGEST_TIME,
    STOPS,
    TemporalSampledMethod,
    event_walkers_per_node,
)
from .._execution.problem import Problem
from .._link_prediction.event_imputation import impute_events
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._network.events import Events
from .._network.network import Network, adjacency_matrix
from .._runtime.workers import WorkerPool
from .._walks.temporal_walk import TemporalWalk, temporal_walks
from .options import Options, default_times
from .plan import Footprint, Plan
from .static_source import StaticSource

_METHODS = "auto", "exact", "sampled"
_TASK_ARRAYS = 6  # of N × N: G, and the room for a step that has all the nodes
_PRESENCE_BYTES = 300  # in the steps, and while they are being found
_WALKER_BYTES = 120  # for one walker at one stop: in the sample, the factors and the search


@dataclass(frozen=True, eq=False)
class TemporalSource:
    """Edges that come and go. Their scan needs ``dangling="stay"``: nothing is pruned."""

    events: Events

    @property
    def network(self) -> Network:
        return self.events.network

    def fingerprints(self) -> dict[str, str]:
        arrays = self.events.lengths, *self.events.seen, *self.events.lost
        return {"events": hashlib.sha256(b"".join(a.tobytes() for a in arrays)).hexdigest()}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        if options.method not in _METHODS:
            raise ValueError(
                f"method={options.method!r} approximates a walk on edges that are always there. "
                f"For events, method must be one of {', '.join(map(repr, _METHODS))}."
            )
        warn_if_errors_exceed_weights(self.network)
        events = impute_events(self.events, np.random.default_rng(abs(seed)))
        if events.lengths.size <= 1:
            A = adjacency_matrix(len(events.nodes), *events.seen[2:])
            network = Network(events.nodes, A, np.zeros(len(events.nodes)))
            return StaticSource(network).plan(times, options, seed, workers)
        walks = temporal_walks(events)
        times = times or default_times("exact", options.stationary_time)
        cost = TemporalCost.of(walks[0])
        method = _resolved(options.method, cost, times[-1])
        return Plan(
            nodes=(np.arange(cost.n),) * 2,
            method=method,
            times=times,
            footprint=_footprint(method, cost, len(times)),
            prepare=partial(_prepared, walks, method, seed),
        )


def _resolved(method: str, cost: TemporalCost, last_time: float) -> str:
    """Left to us, it is exact where a static scan would be, if the events allow."""
    if method == "auto":
        is_quick = cost.affords_covariance() or last_time > LONGEST_TIME
        method = "exact" if is_quick and resolve_method(method, cost.n) == "exact" else "sampled"
    if method == "sampled" and last_time > LONGEST_TIME:
        raise ValueError(
            f'method="sampled" follows every jump, so on events it takes Markov times up to '
            f'{LONGEST_TIME:,}, not {last_time:g}. Use shorter ones, or method="exact".'
        )
    return method


def _footprint(method: str, cost: TemporalCost, times: int) -> Footprint:
    if method == "sampled":
        entries = cost.n * event_walkers_per_node(cost.n) * STOPS
        kept = 2 * min(MAX_TEMPORAL_CACHE_BYTES, times * 12 * entries)
        return Footprint(kept, _WALKER_BYTES * entries, "Give it more memory")
    array = 8 * cost.n**2
    kept = 2 * (_PRESENCE_BYTES * cost.presences + min(MAX_TEMPORAL_CACHE_BYTES, times * array / 2))
    return Footprint(kept, _TASK_ARRAYS * array, 'To hold no N × N array, use method="sampled"')


def _prepared(
    walks: Sequence[TemporalWalk], method: str, seed: int, number: int
) -> CovarianceMethod:
    """The work that all times of walk ``number`` share."""
    if method == "exact":
        return TemporalExactMethod(walks[number])
    return TemporalSampledMethod(
        walks[number], int(Problem(number, 0.0).rng(seed, 0).integers(2**63))
    )
