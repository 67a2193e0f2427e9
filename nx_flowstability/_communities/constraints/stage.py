"""The stage for constraints: from any partition to one nearby that meets them."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from ..._partitions.labels import common_refinement, compact_labels, count_labels, renumber
from ..._runtime.arrays import Bools, Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..proposals.agglomeration import agglomerate, in_minor_component
from ..proposals.known import propagate_known_labels
from ..proposals.previous import update_previous
from .dissolving import dissolve_small_communities
from .feasibility import Constraints
from .rebalancing import rebalance
from .splitting import split_large_communities


def apply_constraints(
    graph: CountGraph,
    selected: Ints,
    levels: Sequence[Ints],
    sbm_partitions: Sequence[Ints],
    constraints: Constraints,
    previous: Ints | None,
    rng: np.random.Generator,
) -> Ints:
    """The answer that meets the ``constraints``. All partitions have shape (n,).

    ``selected`` is the answer without them. It is one of the ``sbm_partitions``, if there are
    any, and else it comes from the ``levels``. ``previous`` is a preference, and no constraint.
    """
    is_sbm = bool(sbm_partitions)
    unguided = selected
    if constraints.n_communities is not None:
        k = constraints.n_communities
        unguided = agglomerate(graph, k, constraints.min_size, levels, sbm_partitions, rng)
    labels = unguided
    if previous is not None:
        labels = update_previous(graph, previous, labels, is_sbm, rng)
    if constraints.is_known.any():
        labels = propagate_known_labels(graph, constraints.known, labels, is_sbm, rng)
    return meet_constraints(graph, labels, constraints, [unguided, *sbm_partitions, *levels])


def meet_constraints(
    graph: CountGraph, labels: Ints, constraints: Constraints, splits: Sequence[Ints]
) -> Ints:
    """A partition near ``labels`` that meets the constraints, which must be feasible.

    ``splits`` are the partitions by which communities may be divided. For more communities, the
    first of them is preferred, and then the coarsest.
    """
    k = constraints.n_communities
    is_minor = np.zeros(labels.size, dtype=bool)
    if k is not None:
        has_known_node = np.bincount(graph.component, constraints.is_known) > 0
        is_minor = in_minor_component(graph, k, constraints.min_size)
        is_minor &= ~has_known_node[graph.component]
    elif constraints.are_met_by(labels):
        return labels

    # A minor component is a community of its own until the end, and is not counted.
    labels = common_refinement(
        np.where(is_minor, -1, labels), np.where(is_minor, graph.component, -1)
    )
    labels = split_large_communities(graph, labels, constraints.max_size, splits)
    goal = math.inf if k is None else k + np.unique(labels[is_minor]).size
    merged = merge_pieces(graph, labels, constraints, goal)

    # If that leaves too few communities, start from finer pieces.
    for split in [*splits[:1], *sorted(splits[1:], key=count_labels)]:
        if k is None or count_labels(merged) >= goal:
            break
        pieces = common_refinement(labels, np.where(is_minor, 0, split))
        merged = max(merged, merge_pieces(graph, pieces, constraints, goal), key=count_labels)

    if k is not None:
        merged = _attach_closed_communities(merged, is_minor, constraints, k)
    return merged if constraints.are_met_by(merged) else rebalance(graph, merged, constraints)


def merge_pieces(
    graph: CountGraph, pieces: Ints, constraints: Constraints, goal: float = math.inf
) -> Ints:
    """Join the pieces of each known label, and dissolve communities that are small or too many."""
    return dissolve_small_communities(
        BlockState(graph, _join_known_labels(pieces, constraints)),
        constraints.min_size,
        constraints.max_size,
        max_communities=goal,
        n_protected=constraints.label_sizes.size,
    )


def _join_known_labels(pieces: Ints, constraints: Constraints) -> Ints:
    """Labels (n,) in which known label l is community l, and the other pieces come after.

    A piece with known nodes joins their label, the pieces with the largest share of them first.
    If it no longer fits under ``max_size``, or has joined another label, only those nodes go.
    """
    is_known = constraints.is_known
    n_labels = constraints.label_sizes.size
    sizes = np.bincount(pieces)
    n_unknown = np.bincount(pieces, ~is_known)
    known_pairs = np.column_stack([pieces[is_known], constraints.known[is_known]])
    pairs, n_known = np.unique(known_pairs, axis=0, return_counts=True)

    community_of_piece = n_labels + np.arange(sizes.size)
    room = constraints.max_size - constraints.label_sizes
    for piece, label in pairs[np.argsort(-n_known / sizes[pairs[:, 0]], kind="stable")].tolist():
        if community_of_piece[piece] >= n_labels and n_unknown[piece] <= room[label]:
            community_of_piece[piece] = label
            room[label] -= n_unknown[piece]
    return compact_labels(np.where(is_known, constraints.known, community_of_piece[pieces]))


def _attach_closed_communities(
    labels: Ints, is_minor: Bools, constraints: Constraints, k: int
) -> Ints:
    """Put the minor components in the smallest communities, the largest component first.

    So are further closed communities without a known label, while there are more than k.
    """
    sizes = np.bincount(labels)
    leaves = np.bincount(labels, is_minor) > 0
    can_leave = constraints.is_closed(labels) & (constraints.count_known_labels(labels) == 0)
    smallest_first = np.argsort(sizes, kind="stable")
    candidates = smallest_first[(can_leave & ~leaves)[smallest_first]]
    leaves[candidates[: max(np.count_nonzero(~leaves) - k, 0)]] = True

    heap = sorted((int(sizes[label]), label) for label in np.flatnonzero(~leaves).tolist())
    joined = np.arange(sizes.size)
    largest_first = np.argsort(-sizes, kind="stable")
    for label in largest_first[leaves[largest_first]].tolist():
        size, smallest = heap[0]
        joined[label] = smallest
        heapq.heapreplace(heap, (size + int(sizes[label]), smallest))
    return renumber(joined[labels])
