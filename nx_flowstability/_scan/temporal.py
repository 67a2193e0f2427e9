"""The plan of a scan of events."""

import hashlib
from dataclasses import dataclass

import numpy as np

from .._covariance.exact import REMEMBERED_BYTES
from .._covariance.temporal.exact import TemporalExact
from .._network.events import Events
from .._network.network import Network
from .._runtime.workers import Workers
from .._walks.temporal import temporal_walks
from .options import Options, default_times
from .plan import Footprint, Plan
from .static import Static

_METHODS = ("auto", "exact", "sampled")


@dataclass(frozen=True, eq=False)
class Temporal:
    """Edges that come and go. Its scan needs ``dangling="stay"``: nothing is pruned."""

    events: Events

    @property
    def network(self) -> Network:
        return self.events.network

    def fingerprints(self) -> dict[str, str]:
        digest = hashlib.sha256()
        for array in (self.events.lengths, *self.events.seen, *self.events.lost):
            digest.update(array.tobytes())
        return {"events": digest.hexdigest()}

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: Workers
    ) -> Plan:
        if options.method not in _METHODS:
            raise ValueError(
                f"method={options.method!r} approximates a walk on edges that are always there. "
                f"For events, method must be one of {', '.join(map(repr, _METHODS))}."
            )
        if self.events.lengths.size <= 1:
            return Static(self.events.only_interval()).plan(times, options, seed, workers)
        n, walks = len(self.events.nodes), temporal_walks(self.events)
        return Plan(
            nodes=(np.arange(n),) * 2,
            method="exact",
            times=times or default_times("exact", options.stationary_time),
            footprint=Footprint(2 * REMEMBERED_BYTES, 24 * n**2, 'Use method="sampled"'),
            prepare=lambda number: TemporalExact(walks[number]),
        )
