"""A network's weights as numbers of edges, which is what a block model explains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._network.network import Network
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from .graphs import connected_parts

_ROUNDING = 1e-20
_SHARPEST = 20.0  # beyond it, the mere absence of self-loops would pass for structure


@dataclass(frozen=True, eq=False)
class CountGraph:
    """What each edge other than a self-loop counts for, and each node's missing edges."""

    edges: sparse.csr_array
    lost_out: Floats
    lost_in: Floats

    @cached_property
    def outgoing(self) -> CSR:
        """The edges by source, for the kernels."""
        return as_csr(self.edges)

    @cached_property
    def incoming(self) -> CSR:
        """The edges by target, for the kernels."""
        return as_csr(self.edges.tocsc())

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
    def links(self) -> CSR:
        """The edges in both directions together, for the kernels."""
        return as_csr((self.edges + self.edges.T).tocsr())

    @cached_property
    def total(self) -> float:
        return float(self.edges.data.sum())

    @cached_property
    def density(self) -> float:
        """The share of the pairs that are linked, among the nodes that have edges."""
        nodes = int(np.count_nonzero(self.linked))
        return self.edges.nnz / (nodes * (nodes - 1))

    @cached_property
    def component(self) -> Ints:
        """Each node's weakly connected component."""
        return connected_parts(self.links, np.zeros(self.lost_out.size, dtype=np.int64))

    @cached_property
    def chances(self) -> tuple[Floats, Floats]:
        """Degrees, scaled so that one's times another's is the count that chance would give.

        Each component has its own total, so that none sets the scale for another.
        """
        roots = np.sqrt(sum_by(self.component, self.degrees[0]))
        scale = reciprocal(roots)[self.component]
        return self.degrees[0] * scale, self.degrees[1] * scale

    @cached_property
    def copies(self) -> int:
        """2 if every edge is there twice, as in an undirected graph, and else 1."""
        return 1 if (self.edges != self.edges.T).nnz else 2

    @cached_property
    def giant(self) -> int:
        """The largest component."""
        return int(np.bincount(self.component).argmax())

    @property
    def has_giant(self) -> bool:
        """Whether that holds most of the nodes that have edges."""
        return bool(2 * np.count_nonzero(self.component == self.giant) > self.linked.sum())

    def fenced(self, labels: Ints) -> "CountGraph":
        """Without the edges between communities."""
        edges = self.edges.copy()
        edges.data *= np.repeat(labels, np.diff(edges.indptr)) == labels[edges.indices]
        edges.eliminate_zeros()
        return CountGraph(edges, self.lost_out, self.lost_in)

    def for_communities(self) -> "CountGraph":
        """Sharpened, and undirected if no node both sends and receives, as with users and items."""
        if np.minimum(*self.degrees).any():
            return self._sharpened()
        lost = self.lost_out + self.lost_in
        return CountGraph((self.edges + self.edges.T).tocsr(), lost, lost)._sharpened()

    def _sharpened(self) -> "CountGraph":
        """Scaled up if, over all pairs of nodes, they scatter less than Poisson counts would.

        That is so in a nearly complete graph, whose weights are all that it has to tell. The
        factor goes by the weights' share in the scatter, so that equal ones stay as they are.
        """
        of_weights = self.edges.data.var() if self.total else 0.0
        if of_weights < _ROUNDING:
            return self
        scatter = of_weights + (1 - self.density)
        factor = np.clip(1 + of_weights / scatter * (1 / scatter - 1), 1, _SHARPEST)
        return CountGraph(factor * self.edges, factor * self.lost_out, factor * self.lost_in)


def to_count_graph(network: Network) -> CountGraph:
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
        return CountGraph(A, 0 * network.error, 0 * network.error)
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

    return CountGraph(edges, lost(network.error, 1), lost(network.in_error, 0))
