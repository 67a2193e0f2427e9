"""``nested``: making each community of one partition lie within a community of another."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..._partitions.labels import common_refinement, count_labels, majority_labels, renumber
from ..._runtime.arrays import Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from .merge_small import merge_small_communities


def nest_partitions(
    graph: CountGraph, partitions: Sequence[Ints], answer: Ints, min_size: int
) -> list[Ints]:
    """Turn ``partitions``, finest first, into a hierarchy. The ``answer`` among them is kept."""
    hierarchy = [answer]

    # Downwards from the answer, each partition is fitted within the one above.
    for labels in reversed(partitions):
        if count_labels(labels) > count_labels(answer):
            parents = hierarchy[0]
            finer = nest_within(graph, labels, parents)
            if min_size > 1:
                state = BlockState(graph.without_edges_between(parents), finer)
                finer = merge_small_communities(state, min_size)
            if count_labels(finer) > count_labels(parents):
                hierarchy.insert(0, finer)

    # Upwards, each is made of the communities of the one below.
    for labels in partitions:
        if count_labels(labels) < count_labels(answer):
            children = hierarchy[-1]
            coarser = nest_around(labels, children)
            if 1 < count_labels(coarser) < count_labels(children):
                hierarchy.append(coarser)
    return hierarchy


def nest_around(labels: Ints, children: Ints) -> Ints:
    """Like ``labels``, but made of whole ``children``: each goes where most of its nodes are."""
    return renumber(majority_labels(labels, children)[children])


def nest_within(graph: CountGraph, labels: Ints, parents: Ints) -> Ints:
    """Like ``labels``, but with each community inside the parent that holds most of it.

    Its other nodes join the nearest community in their own parent.
    """
    is_in_main_parent = majority_labels(parents, labels)[labels] == parents
    kept = np.where(is_in_main_parent, labels, -1)
    filled = fill_from_nearest(graph.without_edges_between(parents), kept)
    return common_refinement(filled + 1, parents)


def fill_from_nearest(graph: CountGraph, labels: Ints) -> Ints:
    """Give each node labelled −1 the label of the nearest node that has one, if it reaches any.

    An edge, in either direction, is as long as 1 over its count.
    """
    has_label = labels >= 0
    if has_label.all() or not has_label.any():
        return labels
    indptr, indices, data = graph.undirected
    lengths = sparse.csr_array(
        (1 / data, indices.astype(np.int32), indptr.astype(np.int32)), shape=graph.adjacency.shape
    )
    _, _, nearest = dijkstra(
        lengths, indices=np.flatnonzero(has_label), min_only=True, return_predecessors=True
    )
    is_reached = nearest >= 0
    return np.where(is_reached, labels[np.maximum(nearest, 0)], -1)
