"""All that a scan finds: what a result shows, and what a saved file holds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._network.network import Network
from .._partitions.information import nvi_matrix
from .._runtime.arrays import Floats, Labels
from .options import Options


@dataclass(frozen=True, eq=False)
class Scan:
    """Rows of the arrays are times. ``best`` and ``scales`` are positions in ``times``."""

    network: Network
    options: Options
    seed: int
    version: str
    method: str  # the one really used
    times: tuple[float, ...]
    forward: Labels  # −1 for a node that is absent from the walk
    backward: Labels
    labels: Labels
    quality: Floats  # forward and backward
    best: int
    scales: tuple[int, ...]

    @cached_property
    def nvi(self) -> Floats:
        """NVI(t, t′)."""
        return nvi_matrix(self.labels)

    @property
    def nvi_next(self) -> Floats:
        """The NVI from each time to the next, and NaN for the last."""
        return np.r_[self.nvi.diagonal(1), np.nan]
