"""What a scan needs of its input, be that a network or events in time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from .._covariance.base import CovarianceMethod
from .._network.network import Network
from .._runtime.arrays import Ints
from .._runtime.workers import WorkerPool
from .options import Options

SPARSE_METHODS = 'To hold no N × N array, use method="sampled" or method="linear"'


@dataclass(frozen=True)
class Footprint:
    """Bytes that a method keeps for the whole scan, and that each running task adds."""

    kept: float = 0.0
    task: float = 0.0
    way_out: str = ""  # what to do if they don't fit, as in 'Use method="sampled"'


@dataclass(frozen=True, eq=False)
class Plan:
    """A scan with everything settled. Walk 0 is forward, and walk 1 backward."""

    nodes: tuple[Ints, ...]  # of each walk, as positions in the network
    method: str  # never "auto"
    times: tuple[float, ...]
    footprint: Footprint
    prepare: Callable[[int], CovarianceMethod]  # does the work that all times of one walk share

    @property
    def largest(self) -> int:
        """The number of nodes in the larger walk."""
        return max(nodes.size for nodes in self.nodes)


class Source(Protocol):
    """Anything that can be scanned."""

    @property
    def network(self) -> Network:
        """What refinement, roles, plots and a saved result read."""

    def fingerprints(self) -> dict[str, str]:
        """Digests of whatever else decides the covariances, for a checkpoint."""

    def plan(
        self, times: tuple[float, ...] | None, options: Options, seed: int, workers: WorkerPool
    ) -> Plan:
        """Build the walks, and settle the method and the times."""
