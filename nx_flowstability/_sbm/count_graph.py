"""The count graph: a network's weights as numbers of edges, which is what an SBM explains.

The transform is ours. An edge of weight w counts

    log(1 + w / median weight),

scaled so that the mean count is 1. So equal weights count 1 each, the unit does not matter, and
one heavy edge does not pass for thousands of independent ones. Self-loops are left out.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._network.network import Network
from .._partitions.graph_kernels import split_disconnected
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by

_MIN_COUNT = 1e-6  # of an edge, so that the lightest stay well above rounding error
_MIN_VARIANCE = 1e-20  # of the counts: below it they are equal but for rounding
_MAX_DISPERSION_FACTOR = 20.0  # beyond it, the mere absence of self-loops passes for structure


@dataclass(frozen=True, eq=False)
class CountGraph:
    """A network whose weights are counts. A node's *strength* is the sum of its counts.

    Attributes
    ----------
    adjacency : (n, n) sparse array
        The count of each edge. The diagonal is empty, and each row is sorted.
    lost_out, lost_in : (n,) arrays
        The count of the outgoing and of the incoming edges that each node is known to have lost.
    is_two_mode : bool
        Whether the directions were dropped, because no node both sends and receives.
    dispersion_factor : float
        By which the counts were scaled up to correct underdispersion. It is 1 if they were not.
    """

    adjacency: sparse.csr_array
    lost_out: Floats
    lost_in: Floats
    is_two_mode: bool = False
    dispersion_factor: float = 1.0

    @property
    def n_nodes(self) -> int:
        return self.lost_out.size

    @property
    def n_edges(self) -> int:
        """An undirected edge is there twice."""
        return self.adjacency.nnz

    @cached_property
    def total_weight(self) -> float:
        """The sum of all counts."""
        return float(self.adjacency.data.sum())

    @cached_property
    def outgoing(self) -> CSR:
        """The edges by source, for the kernels."""
        return as_csr(self.adjacency)

    @cached_property
    def incoming(self) -> CSR:
        """The edges by target, for the kernels."""
        return as_csr(self._transposed)

    @cached_property
    def undirected(self) -> CSR:
        """``A + Aᵀ``, for the kernels."""
        if self.is_symmetric:
            return self.outgoing._replace(data=2 * self.outgoing.data)
        return as_csr(self.adjacency + self._transposed)

    @property
    def undirected_matrix(self) -> sparse.csr_array:
        """The same for SciPy. It shares the arrays of ``undirected``, so it must not be changed."""
        indptr, indices, data = self.undirected
        return sparse.csr_array((data, indices, indptr), shape=self.adjacency.shape)

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return self.adjacency.T.tocsr()

    @cached_property
    def out_strength(self) -> Floats:
        return self.adjacency.sum(axis=1)

    @cached_property
    def in_strength(self) -> Floats:
        return self.adjacency.sum(axis=0)

    @cached_property
    def strength(self) -> Floats:
        """Out-strength plus in-strength."""
        return self.out_strength + self.in_strength

    @cached_property
    def out_strength_with_lost(self) -> Floats:
        return self.out_strength + self.lost_out

    @cached_property
    def strength_with_lost(self) -> Floats:
        return self.out_strength_with_lost + self.in_strength + self.lost_in

    @cached_property
    def has_edges(self) -> Bools:
        """Whether each node has an edge, in either direction."""
        return self.strength > 0

    @cached_property
    def density(self) -> float:
        """The share of the ordered pairs that are linked, among the nodes that have edges."""
        n_linked = int(np.count_nonzero(self.has_edges))
        return self.n_edges / (n_linked * (n_linked - 1))

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the network is undirected."""
        # The rows of both matrices are sorted.
        arrays = zip(self.outgoing, self.incoming, strict=True)
        return all(np.array_equal(np.asarray(one), np.asarray(other)) for one, other in arrays)

    @property
    def edge_copies(self) -> int:
        """How often the matrix holds each observed edge. Log-likelihoods are divided by it."""
        return 2 if self.is_symmetric else 1

    @cached_property
    def component(self) -> Ints:
        """Each node's weakly connected component, of shape (n,)."""
        one_community = np.zeros(self.n_nodes, dtype=np.int64)
        return split_disconnected(self.undirected, one_community)

    @cached_property
    def n_components(self) -> int:
        """Isolated nodes count too."""
        return int(self.component.max(initial=-1)) + 1

    @cached_property
    def largest_component(self) -> int:
        return int(np.bincount(self.component).argmax())

    @property
    def has_giant_component(self) -> bool:
        """Whether the largest component holds most of the nodes that have edges."""
        size = np.count_nonzero(self.component == self.largest_component)
        return bool(2 * size > self.has_edges.sum())

    @cached_property
    def null_out(self) -> Floats:
        """A factor of the null model, which is the directed configuration model.

        It expects ``null_out[i] · null_in[j] = out_strength[i] · in_strength[j] / m`` edges from
        i to j. Here m is the weight of their component, so that none sets the scale for another.
        """
        return self.out_strength * self._null_scale

    @cached_property
    def null_in(self) -> Floats:
        """The other factor: see ``null_out``."""
        return self.in_strength * self._null_scale

    @cached_property
    def _null_scale(self) -> Floats:
        """``1 / √m`` for each node."""
        component_weight = sum_by(self.component, self.out_strength)
        return reciprocal(np.sqrt(component_weight))[self.component]

    def without_edges_between(self, labels: Ints) -> "CountGraph":
        """The same nodes, with only the edges whose two ends have one label."""
        A = self.adjacency.copy()
        source_labels = np.repeat(labels, np.diff(A.indptr))
        A.data[source_labels != labels[A.indices]] = 0.0
        A.eliminate_zeros()
        return replace(self, adjacency=A)


def to_count_graph(network: Network) -> CountGraph:
    """Transform the weights. A node has lost the same share of its count as of its weight."""
    network = network.without_unit()  # a copy, which may be changed
    A = network.adjacency
    A.sort_indices()
    n = A.shape[0]

    # Drop the self-loops.
    if A.diagonal().any():
        sources = np.repeat(np.arange(n), np.diff(A.indptr))
        A.data[A.indices == sources] = 0.0
        A.eliminate_zeros()
    if A.nnz == 0:
        return CountGraph(A, np.zeros(n), np.zeros(n))

    counts = A.copy()
    if A.data.min() == A.data.max():
        counts.data = np.ones(A.nnz)
    else:
        counts.data = np.log1p(A.data / np.median(A.data))
        counts.data = np.maximum(counts.data / counts.data.mean(), _MIN_COUNT)

    lost_out = _lost_counts(network.error, A, counts, axis=1)
    lost_in = _lost_counts(network.in_error, A, counts, axis=0)
    return CountGraph(counts, lost_out, lost_in)


def _lost_counts(
    error: Floats | None, weights: sparse.csr_array, counts: sparse.csr_array, axis: int
) -> Floats:
    """Each node's ``error`` as a count. ``axis`` is 1 for outgoing edges and 0 for incoming."""
    n = weights.shape[0]
    if error is None or not error.any():
        return np.zeros(n)
    own_rate = counts.sum(axis=axis) * reciprocal(weights.sum(axis=axis))
    mean_rate = 1 / weights.data.mean()  # for the nodes that have no edge left
    count_per_weight = np.where(own_rate > 0, own_rate, mean_rate)
    # No node can have lost more edges than there are nodes to link to.
    return np.minimum(error * count_per_weight, n)


def prepare_for_communities(network: Network) -> CountGraph:
    """The count graph that multilevel flow stability works on."""
    graph = to_count_graph(network)
    graph = _symmetrise_if_two_mode(graph)
    return _correct_underdispersion(graph)


def _symmetrise_if_two_mode(graph: CountGraph) -> CountGraph:
    """Drop the directions if no node both sends and receives, as with users and items.

    They would only tell senders from receivers, and a community should hold both.
    """
    sends_and_receives = (graph.out_strength > 0) & (graph.in_strength > 0)
    if sends_and_receives.any():
        return graph
    lost = graph.lost_out + graph.lost_in
    return CountGraph(
        (graph.adjacency + graph.adjacency.T).tocsr(), lost, lost, is_two_mode=graph.n_edges > 0
    )


def _correct_underdispersion(graph: CountGraph) -> CountGraph:
    """Scale the counts up if, over all pairs of nodes, they vary less than Poisson counts would.

    That is so in a nearly complete graph, whose weights are all that it has to tell. The
    dispersion, or variance over mean, is ``d = var(counts) + (1 − density)``, and a factor of
    1/d would make it 1. Only the weights' share of d is corrected, so equal weights stay.
    """
    if graph.n_edges == 0:
        return graph
    weight_variance = graph.adjacency.data.var()
    if weight_variance < _MIN_VARIANCE:
        return graph
    dispersion = weight_variance + (1 - graph.density)
    weights_share = weight_variance / dispersion
    factor = np.clip(1 + weights_share * (1 / dispersion - 1), 1, _MAX_DISPERSION_FACTOR)
    return replace(
        graph,
        adjacency=factor * graph.adjacency,
        lost_out=factor * graph.lost_out,
        lost_in=factor * graph.lost_in,
        dispersion_factor=float(factor),
    )
