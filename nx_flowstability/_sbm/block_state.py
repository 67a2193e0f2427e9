"""A partition with its sums by block, which are the sufficient statistics of an SBM."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR
from .._partitions.graph_kernels import aggregate_edges, sum_internal_edges
from .._partitions.labels import count_labels, group_labels
from .._runtime.arrays import Floats, Ints, sum_by
from .count_graph import CountGraph


@dataclass(frozen=True, eq=False)
class BlockState:
    """A count graph, and ``labels`` of shape (n,) that run from 0 without gaps.

    ``E[k, l]`` is the count from block k to block l. Each property is computed on first use, and
    has shape (B,) unless it says otherwise.
    """

    graph: CountGraph
    labels: Ints

    @cached_property
    def n_blocks(self) -> int:
        return count_labels(self.labels)

    @cached_property
    def block_counts(self) -> CSR:
        """``E``, of shape (B, B), for the kernels."""
        return aggregate_edges(self.graph.outgoing, self.labels, self.n_blocks)

    @cached_property
    def block_matrix(self) -> sparse.csr_array:
        """``E`` for SciPy. It is a copy, since SciPy may sort it."""
        indptr, indices, data = self.block_counts
        shape = self.n_blocks, self.n_blocks
        return sparse.csr_array((data, indices, indptr), shape=shape, copy=True)

    @cached_property
    def entry_rows(self) -> Ints:
        """The row of each entry that ``block_counts`` stores."""
        return np.repeat(np.arange(self.n_blocks), np.diff(self.block_counts.indptr))

    @cached_property
    def sizes(self) -> Floats:
        """The number of nodes in each block, without those that have no edge."""
        return self._sum_by_block(self.graph.has_edges.astype(float))

    @cached_property
    def out_strength(self) -> Floats:
        """The row sums of ``E``."""
        return self._sum_by_block(self.graph.out_strength)

    @cached_property
    def in_strength(self) -> Floats:
        """The column sums of ``E``."""
        return self._sum_by_block(self.graph.in_strength)

    @property
    def internal_weight(self) -> Floats:
        """``E[k, k]``."""
        return self._internal_sums[0]

    @property
    def internal_edges(self) -> Floats:
        """The number of edges within each block, whatever their counts."""
        return self._internal_sums[1]

    @cached_property
    def _internal_sums(self) -> tuple[Floats, Floats]:
        return sum_internal_edges(self.graph.outgoing, self.labels, self.n_blocks)

    @cached_property
    def null_out(self) -> Floats:
        """The sums of ``CountGraph.null_out``."""
        return self._sum_by_block(self.graph.null_out)

    @cached_property
    def null_in(self) -> Floats:
        """The sums of ``CountGraph.null_in``."""
        return self._sum_by_block(self.graph.null_in)

    @cached_property
    def expected_internal(self) -> Floats:
        """``E[k, k]`` as the null model expects it."""
        return self.null_out * self.null_in

    def expected_between(self, sources: Ints, targets: Ints) -> Floats:
        """``E[sources, targets]`` as the null model expects it, for pairs within a component."""
        return self.null_out[sources] * self.null_in[targets]

    @cached_property
    def component(self) -> Ints:
        """Each block's connected component. It is only valid if no block spans two."""
        return group_labels(self.graph.component, self.labels)

    def _sum_by_block(self, node_values: Floats) -> Floats:
        return sum_by(self.labels, node_values, self.n_blocks)
