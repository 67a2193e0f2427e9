"""A network's weights as numbers of edges, which is what a block model explains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.compressed import Compressed, compressed
from .._network.network import Network
from .._runtime.arrays import Bools, Floats, reciprocal


@dataclass(frozen=True, eq=False)
class Counts:
    """What each edge other than a self-loop counts for, and each node's missing edges."""

    edges: sparse.csr_array
    lost_out: Floats
    lost_in: Floats

    @cached_property
    def outgoing(self) -> Compressed:
        """The edges by source, for the kernels."""
        return compressed(self.edges)

    @cached_property
    def incoming(self) -> Compressed:
        """The edges by target, for the kernels."""
        return compressed(self.edges.tocsc())

    @cached_property
    def degrees(self) -> tuple[Floats, Floats]:
        """Each node's outgoing and incoming count."""
        return self.edges.sum(axis=1), self.edges.sum(axis=0)

    @cached_property
    def whole_degrees(self) -> tuple[Floats, Floats]:
        """Each node's outgoing count and its count in both directions, with what it has lost."""
        out = self.degrees[0] + self.lost_out
        return out, out + self.degrees[1] + self.lost_in

    @cached_property
    def linked(self) -> Bools:
        """Whether each node has an edge."""
        return np.add(*self.degrees) > 0

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether every edge is there twice, as in an undirected graph."""
        return (self.edges != self.edges.T).nnz == 0


def as_counts(network: Network) -> Counts:
    """An edge of weight w counts ``log(1 + w / median weight)``, scaled to a mean of 1.

    So equal weights count 1 each, the unit does not matter, and one heavy edge does not pass
    for thousands of independent ones. A node has lost the same share of its count as of its
    weight.
    """
    network = network.without_unit()
    A = network.adjacency
    A.data[A.indices == np.repeat(np.arange(A.shape[0]), np.diff(A.indptr))] = 0.0
    A.eliminate_zeros()
    if A.nnz == 0:
        return Counts(A, 0 * network.error, 0 * network.error)
    edges, typical = A.copy(), np.median(A.data)
    edges.data = np.log1p(A.data / typical)
    edges.data = np.maximum(edges.data / edges.data.mean(), 1e-6)

    def lost(error: Floats | None, axis: int) -> Floats:
        if error is None:
            return np.zeros(A.shape[0])
        strength = A.sum(axis=axis)
        rate = np.where(strength > 0, edges.sum(axis=axis) * reciprocal(strength), 0.0)
        # No node can have lost more edges than there are nodes to link to.
        return np.minimum(error * np.where(rate > 0, rate, 1 / A.data.mean()), A.shape[0])

    return Counts(edges, lost(network.error, 1), lost(network.in_error, 0))
