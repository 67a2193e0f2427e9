"""``max_size``: splitting the communities that are too large.

Such a community is split as the coarsest level that divides it, and so are its parts, until they
are small enough. One that no level divides, such as a clique, is built anew from its single nodes,
which merge by modularity until the parts have over half of ``max_size``.
"""

from collections.abc import Sequence

import numpy as np

from ..._partitions.labels import MAX_TINY_COMPONENT, common_refinement, count_labels
from ..._runtime import cancellation
from ..._runtime.arrays import Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..nesting import nest_within
from .dissolving import dissolve_small_communities


def split_large_communities(
    graph: CountGraph, labels: Ints, max_size: int, levels: Sequence[Ints]
) -> Ints:
    """Labels (n,) with no community over ``max_size``. Smaller ones stay as they are."""
    for level in sorted(levels, key=count_labels):
        is_large = np.bincount(labels) > max_size
        if not is_large.any():
            return labels
        cancellation.check()
        parts = nest_within(graph, level, labels, is_large[labels])

        # A level that shatters a community into tiny parts says nothing about its structure.
        is_in_tiny_part = np.bincount(parts)[parts] <= MAX_TINY_COMPONENT
        is_shattered = 2 * np.bincount(labels, is_in_tiny_part) > np.bincount(labels)
        labels = common_refinement(labels, np.where(is_shattered[labels], 0, parts))

    is_in_large = np.bincount(labels)[labels] > max_size
    if not is_in_large.any():
        return labels
    pieces = common_refinement(labels, np.where(is_in_large, np.arange(labels.size), -1))
    state = BlockState(graph.without_edges_between(labels), pieces)
    return dissolve_small_communities(state, max_size // 2 + 1, max_size)
