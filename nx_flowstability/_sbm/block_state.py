"""A partition with the counts between its communities: all that the block model reads of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._network.csr import CSR
from .._partitions.labels import count_labels, group_labels
from .._runtime.arrays import Floats, Ints, sum_by
from .count_graph import CountGraph
from .graphs import edges_within, summed


@dataclass(frozen=True, eq=False)
class BlockState:
    """``labels`` run from 0 without gaps."""

    counts: CountGraph
    labels: Ints

    @cached_property
    def size(self) -> int:
        """The number of communities."""
        return count_labels(self.labels)

    @cached_property
    def between(self) -> CSR:
        """``E[k, l]``, by rows."""
        return summed(self.counts.outgoing, self.labels, self.size)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """The same, for SciPy, which may sort its own copy."""
        starts, indices, values = self.between
        return sparse.csr_array((values, indices, starts), shape=(self.size,) * 2, copy=True)

    @cached_property
    def sources(self) -> Ints:
        """The row of each entry of ``between``."""
        return np.repeat(np.arange(self.size), np.diff(self.between.indptr))

    @cached_property
    def members(self) -> Floats:
        """Each community's number of nodes that have edges."""
        return self.total(self.counts.linked.astype(float))

    @cached_property
    def sent(self) -> Floats:
        return self.total(self.counts.degrees[0])

    @cached_property
    def received(self) -> Floats:
        return self.total(self.counts.degrees[1])

    @cached_property
    def within(self) -> Floats:
        """``E[k, k]``."""
        own = self.sources == self.between.indices
        return sum_by(self.sources[own], self.between.data[own], self.size)

    @cached_property
    def edges_within(self) -> Ints:
        """The number of edges in each community, whatever they count for."""
        return edges_within(self.counts.outgoing, self.labels, self.size)

    @cached_property
    def chances(self) -> list[Floats]:
        """As in ``Counts``, for each community."""
        return [self.total(chance) for chance in self.counts.chances]

    def by_chance(self, sources: Ints, targets: Ints) -> Floats:
        """What the degrees alone predict for these pairs, each within one component."""
        return self.chances[0][sources] * self.chances[1][targets]

    @cached_property
    def expected(self) -> Floats:
        """What they predict for ``within``."""
        return np.multiply(*self.chances)

    @cached_property
    def component(self) -> Ints:
        """Each community's connected component, where none spans two."""
        return group_labels(self.counts.component, self.labels)

    def total(self, values: Floats) -> Floats:
        """The sum of the nodes' ``values`` in each community."""
        return sum_by(self.labels, values, self.size)
