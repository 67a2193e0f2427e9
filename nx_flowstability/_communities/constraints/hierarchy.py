"""``nested``: a hierarchy of levels, each of which meets the constraints but for their number."""

from collections.abc import Sequence

import numpy as np

from ..._partitions.labels import common_refinement, count_labels, majority_labels, renumber
from ..._runtime.arrays import Ints
from ..._sbm.count_graph import CountGraph
from ..nesting import nest_around, nest_within
from .feasibility import Constraints
from .stage import merge_pieces


def nest_partitions(
    graph: CountGraph, partitions: Sequence[Ints], answer: Ints, constraints: Constraints
) -> list[Ints]:
    """Turn ``partitions``, finest first, into a hierarchy. The ``answer`` among them is kept."""
    hierarchy = [answer]

    # Downwards from the answer, each partition is fitted within the one above.
    for labels in reversed(partitions):
        if count_labels(labels) > count_labels(answer):
            finer = _split_parents(graph, labels, hierarchy[0], constraints)
            if count_labels(finer) > count_labels(hierarchy[0]):
                hierarchy.insert(0, finer)

    # Upwards, each is made of the communities of the one below. A union that breaks a constraint
    # is not made.
    for labels in partitions:
        if count_labels(labels) < count_labels(answer):
            children = hierarchy[-1]
            coarser = nest_around(labels, children)
            is_refused = constraints.violations(coarser)[coarser]
            coarser = common_refinement(coarser, np.where(is_refused, children, 0))
            if 1 < count_labels(coarser) < count_labels(children):
                hierarchy.append(coarser)
    return hierarchy


def _split_parents(
    graph: CountGraph, labels: Ints, parents: Ints, constraints: Constraints
) -> Ints:
    """Like ``labels``, but within the ``parents``, which meet the constraints."""
    finer = nest_within(graph, labels, parents)
    finer = merge_pieces(graph.without_edges_between(parents), finer, constraints)

    # A part that is still too small has no edge to the rest of its parent, or has a known label.
    # It joins the parent's largest part. If that is still too small, the parent stays whole.
    largest_part = majority_labels(finer, parents)[parents]
    finer = renumber(np.where(constraints.violations(finer)[finer], largest_part, finer))
    stays_whole = np.bincount(parents, constraints.violations(finer)[finer]) > 0
    return common_refinement(parents, np.where(stays_whole[parents], 0, finer))
