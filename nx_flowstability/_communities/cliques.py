"""Small cliques, which beside a large community are too little of the whole to sway the choice."""

from collections.abc import Sequence

import numpy as np

from .._blocks.counts import Counts
from .._blocks.table import Table
from .._partitions.labels import count, meet, of_groups
from .._runtime.arrays import Ints


def with_cliques_apart(counts: Counts, labels: Ints, finer: Sequence[Ints]) -> Ints:
    """Split each community that is nothing but cliques of the ``finer`` partitions.

    In a clique all are linked, and more to each other than to the rest. Larger ones come first.
    """
    cliques = np.zeros_like(labels)  # one above the number of a member, or else 0
    for other in sorted(finer, key=count):
        table, sizes = Table(counts, other), np.bincount(other)
        is_clique = (sizes > 2) & (table.edges_within == sizes * (sizes - 1))
        if is_clique.any():
            is_clique &= 4 * table.within > table.sent + table.received
            is_clique &= np.bincount(other, cliques) == 0
            is_clique &= np.bincount(of_groups(other, meet(labels, other))) == 1
            cliques += (is_clique * of_groups(np.arange(other.size) + 1, other))[other]
    return meet(labels, cliques * (np.bincount(labels, cliques == 0) == 0)[labels])
