"""Making one partition lie within another."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .._partitions.labels import common_refinement, count_labels, majority_labels, renumber
from .._runtime.arrays import Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .fold import folded


def hierarchy(counts: CountGraph, levels: Sequence[Ints], answer: Ints, least: int) -> list[Ints]:
    """The levels, from fine to coarse, bent to nest. The answer among them stays as it is."""
    nested = [answer]
    for labels in reversed(levels):
        if count_labels(labels) > count_labels(answer):
            finer = within(counts, labels, nested[0])
            if least > 1:
                finer = folded(BlockState(counts.fenced(nested[0]), finer), least)
            nested[:0] = [finer] if count_labels(finer) > count_labels(nested[0]) else []
    for labels in levels:
        if count_labels(labels) < count_labels(answer):
            coarser = around(labels, nested[-1])
            nested += [coarser] if 1 < count_labels(coarser) < count_labels(nested[-1]) else []
    return nested


def around(labels: Ints, parts: Ints) -> Ints:
    """Like ``labels``, but made of whole ``parts``: each goes where most of its nodes are."""
    return renumber(majority_labels(labels, parts)[parts])


def within(counts: CountGraph, labels: Ints, parents: Ints) -> Ints:
    """Like ``labels``, but with each community inside the parent that holds most of it.

    Its other nodes join the nearest community in their own parent.
    """
    kept = np.where(majority_labels(parents, labels)[labels] == parents, labels, -1)
    return common_refinement(extended(counts.fenced(parents), kept) + 1, parents)


def extended(counts: CountGraph, labels: Ints) -> Ints:
    """Nodes labelled −1 take the label of the nearest node that has one, if they reach any."""
    if (labels >= 0).all() or (labels < 0).all():
        return labels
    starts, indices, values = counts.links
    arrays = 1 / values, indices.astype(np.int32), starts.astype(np.int32)
    lengths = sparse.csr_array(arrays, shape=counts.edges.shape)
    given = np.flatnonzero(labels >= 0)
    *_, nearest = dijkstra(lengths, indices=given, min_only=True, return_predecessors=True)
    return np.where(nearest >= 0, labels[np.maximum(nearest, 0)], -1)
