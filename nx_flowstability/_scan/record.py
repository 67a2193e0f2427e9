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
    """The outcome of a scan.

    Attributes
    ----------
    network : Network
        The input as it was seen. For events, it is their sum over time.
    options : Options
        As the user gave them, so ``options.method`` may be ``"auto"``.
    seed : int
        Given or drawn.
    version : str
        The release of this library that ran the scan.
    method : str
        The covariance method that was really used.
    times : tuple of float
        The Markov times, ascending.
    forward, backward : arrays of shape (times, nodes)
        Each walk's own partitions, with −1 for a node that is not in the walk.
    labels : array of shape (times, nodes)
        The communities, numbered from 0 by falling size.
    quality : array of shape (times, 2)
        The flow stability of the forward and of the backward partition.
    best : int
        The index of the selected time.
    scales : tuple of int
        The indices of the times whose partitions are robust, the most robust first.
    is_temporal, is_imputed : bool or None
        Whether the walks followed events in time, and whether lost edges or events were imputed.
        None in a result of a release that did not record them.
    """

    network: Network
    options: Options
    seed: int
    version: str
    method: str
    times: tuple[float, ...]
    forward: Labels
    backward: Labels
    labels: Labels
    quality: Floats
    best: int
    scales: tuple[int, ...]
    is_temporal: bool | None = None
    is_imputed: bool | None = None

    @cached_property
    def nvi(self) -> Floats:
        """The normalised variation of information of each two times, of shape (times, times)."""
        return nvi_matrix(self.labels)

    @property
    def nvi_next(self) -> Floats:
        """The NVI from each time to the next, of shape (times,), with NaN for the last."""
        return np.r_[self.nvi.diagonal(1), np.nan]
