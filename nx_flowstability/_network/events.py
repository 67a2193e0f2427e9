"""The validated temporal network that the temporal walks work on.

An *event* is an edge that lasts from one time until another. The whole span of time is cut into
intervals within which no event begins or ends, so the network is static within each interval.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Bools, Floats, Ints
from .network import Network

UNKNOWN_TARGET = -1  # in place of the target of a missing event


class IntervalEdges(NamedTuple):
    """A list of m weighted edges, each of which exists during a range of intervals.

    Every field has the shape (m,). Edge e exists in the intervals ``range(first[e], after[e])``.
    """

    first: Ints
    after: Ints
    sources: Ints
    targets: Ints
    weights: Floats

    def select(self, rows: Ints | Bools) -> "IntervalEdges":
        """Return the edges that an array of indices or a mask selects."""
        return IntervalEdges._make(column[rows] for column in self)

    def concatenate(self, other: "IntervalEdges") -> "IntervalEdges":
        """Return these edges followed by the other's."""
        return IntervalEdges._make(
            np.r_[head, tail] for head, tail in zip(self, other, strict=True)
        )

    def reverse(self) -> "IntervalEdges":
        """Return the edges with their sources and targets swapped."""
        return self._replace(sources=self.targets, targets=self.sources)

    def sort_by_time(self) -> "IntervalEdges":
        """Return the edges sorted by each field in turn, which undoes the input's order."""
        order = np.lexsort(self[::-1])  # lexsort takes its primary key last
        return self.select(order)


@dataclass(frozen=True, eq=False)
class Events:
    """A temporal network on k intervals, with the events that are known to be missing from it.

    Attributes
    ----------
    network : Network
        The aggregated network: the events and the errors, summed over all time.
    lengths : array of shape (k,)
        The length of each interval, as a share of the whole span.
    seen : IntervalEdges
        The observed events, with positive weights. An undirected one is here in each direction.
    lost : IntervalEdges
        The missing events, with positive weights. If the user gave a table of errors with times,
        these are its rows, with the target ``UNKNOWN_TARGET``. If each node has only a total,
        they are copies of the node's observed outgoing events, scaled to add up to that total.
    directed : bool
    """

    network: Network
    lengths: Floats
    seen: IntervalEdges
    lost: IntervalEdges
    directed: bool

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes, to which sources and targets refer by position."""
        return self.network.nodes
