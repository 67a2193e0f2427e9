"""The validated events that the temporal walks work on."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Bools, Floats, Ints
from .network import Network

UNKNOWN = -1


class Present(NamedTuple):
    """Weights that are there from interval ``first`` until before interval ``after``."""

    first: Ints
    after: Ints
    sources: Ints
    targets: Ints
    weights: Floats

    def taken(self, rows: Ints | Bools) -> "Present":
        """Only these rows."""
        return Present._make(column[rows] for column in self)

    def joined(self, other: "Present") -> "Present":
        """These rows, and then the other's."""
        return Present._make(np.r_[a, b] for a, b in zip(self, other, strict=True))

    def reversed(self) -> "Present":
        """Each from its target to its source."""
        return self._replace(sources=self.targets, targets=self.sources)

    def in_order(self) -> "Present":
        """Sorted by time, and then so that the order of the input leaves no trace."""
        return self.taken(np.lexsort(self[::-1]))


@dataclass(frozen=True, eq=False)
class Events:
    """Edges and errors in time. An undirected event is here once each way.

    Weights are positive. ``lost`` are the errors: totals as shares of the seen events, and the
    rows of a table as events whose target is ``UNKNOWN``.
    """

    network: Network  # the events and the errors, summed over the span
    lengths: Floats  # of the intervals, as shares of the span
    seen: Present
    lost: Present
    directed: bool

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        return self.network.nodes
