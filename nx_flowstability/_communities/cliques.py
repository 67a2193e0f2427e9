"""Small cliques, which beside a large community are too little of the whole to sway the choice."""

from collections.abc import Sequence

import numpy as np

from .._partitions.labels import common_refinement, count_labels, group_labels
from .._runtime.arrays import Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph


def with_cliques_apart(counts: CountGraph, labels: Ints, finer: Sequence[Ints]) -> Ints:
    """Split each community that is nothing but cliques of the ``finer`` partitions.

    In a clique all are linked, and more to each other than to the rest. Larger ones come first.
    """
    cliques = np.zeros_like(labels)  # one above the number of a member, or else 0
    for other in sorted(finer, key=count_labels):
        table, sizes = BlockState(counts, other), np.bincount(other)
        is_clique = (sizes > 2) & (table.edges_within == sizes * (sizes - 1))
        if is_clique.any():
            is_clique &= 4 * table.within > table.sent + table.received
            is_clique &= np.bincount(other, cliques) == 0
            is_clique &= np.bincount(group_labels(other, common_refinement(labels, other))) == 1
            cliques += (is_clique * group_labels(np.arange(other.size) + 1, other))[other]
    return common_refinement(labels, cliques * (np.bincount(labels, cliques == 0) == 0)[labels])
