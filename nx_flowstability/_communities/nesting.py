"""Making each community of one partition lie within a community of another."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .._partitions.labels import common_refinement, majority_labels, renumber
from .._runtime.arrays import Bools, Ints
from .._sbm.count_graph import CountGraph


def nest_around(labels: Ints, children: Ints) -> Ints:
    """Like ``labels``, but made of whole ``children``: each goes where most of its nodes are."""
    return renumber(majority_labels(labels, children)[children])


def nest_within(
    graph: CountGraph, labels: Ints, parents: Ints, is_split: Bools | None = None
) -> Ints:
    """Like ``labels``, but with each community inside the parent that holds most of it.

    Its other nodes join the nearest community in their own parent. With ``is_split`` (n,), only
    the parents of those nodes are divided.
    """
    is_kept = majority_labels(parents, labels)[labels] == parents
    regions = parents
    if is_split is not None:
        is_kept &= is_split
        regions = np.where(
            is_split, parents, -1 - np.arange(parents.size)
        )  # the rest lose all edges
    filled = fill_from_nearest(graph.without_edges_between(regions), np.where(is_kept, labels, -1))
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
