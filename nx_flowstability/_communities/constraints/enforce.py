"""Applying ``n_communities``, ``previous``, ``known`` and ``min_size``, in turn."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from ..._partitions.labels import common_refinement, count_labels, renumber
from ..._runtime.arrays import Bools, Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..request import Request
from .known import propagate_known_labels
from .merge_small import merge_small_communities
from .merge_to_k import merge_to_k
from .previous import update_previous


def apply_constraints(
    graph: CountGraph,
    selected: Ints,
    levels: Sequence[Ints],
    sbm_partitions: Sequence[Ints],
    request: Request,
    rng: np.random.Generator,
) -> Ints:
    """The partition that meets the ``request``, or a ValueError. All partitions have shape (n,).

    ``selected`` is the answer without constraints. It is one of the ``sbm_partitions``, if there
    are any, and else it comes from the ``levels``.
    """
    is_sbm = bool(sbm_partitions)
    unguided = selected
    if request.n_communities is not None:
        unguided = merge_to_k(
            graph, request.n_communities, request.min_size, levels, sbm_partitions, rng
        )
    labels = unguided
    if request.previous is not None:
        labels = update_previous(graph, request.previous, labels, is_sbm, rng)
    if request.known is not None:
        labels = propagate_known_labels(graph, request.known, labels, is_sbm, rng)
    return _enforce_sizes(graph, labels, unguided, request)


def _enforce_sizes(graph: CountGraph, labels: Ints, unguided: Ints, request: Request) -> Ints:
    """Meet ``n_communities`` and ``min_size``, without splitting or joining the known labels.

    Communities are merged. If that leaves too few, they are first split as ``unguided`` is, the
    partition without ``known`` and ``previous``, and as a last resort into single nodes.
    """
    k = request.n_communities
    known = np.full(labels.size, -1) if request.known is None else request.known
    is_known = known >= 0
    for split_by in (np.zeros_like(labels), unguided, np.arange(labels.size)):
        pieces = _join_by_known_label(common_refinement(labels, split_by), known)
        merged = merge_small_communities(
            BlockState(graph, pieces),
            request.min_size,
            max_communities=k or math.inf,
            protected=range(count_labels(known)),
        )
        if is_known.any():
            merged = _grow_known_communities(graph, merged, is_known, request.min_size)
        if k is None or count_labels(merged) == k:
            return merged
        if not is_known.any() and split_by is unguided:
            return unguided

    cause = "too few nodes are left, once those with one known label are together"
    if request.min_size > 1:
        cause += f" and each community has {request.min_size} nodes"
    raise ValueError(f"n_communities={k} cannot be met: {cause}.")


def _join_by_known_label(pieces: Ints, known: Ints) -> Ints:
    """Give each piece that has a known node that node's label, and number the others after."""
    is_known = known >= 0
    label_of_piece = count_labels(known) + np.arange(count_labels(pieces))
    label_of_piece[pieces[is_known]] = known[is_known]
    return np.unique(label_of_piece[pieces], return_inverse=True)[1]


def _grow_known_communities(
    graph: CountGraph, labels: Ints, is_known: Bools, min_size: int
) -> Ints:
    """Each known community that is too small takes the nearest nodes that others can spare."""
    labels = labels.copy()
    sizes = np.bincount(labels)
    indptr, indices, _ = graph.undirected
    for k in np.unique(labels[is_known & (sizes[labels] < min_size)]):
        # Search breadth first from the community's nodes.
        queue = deque(np.flatnonzero(labels == k).tolist())
        seen = set(queue)
        while queue and sizes[k] < min_size:
            i = queue.popleft()
            can_be_spared = not is_known[i] and sizes[labels[i]] > min_size
            if labels[i] != k and can_be_spared:
                sizes[labels[i]] -= 1
                sizes[k] += 1
                labels[i] = k
            neighbours = indices[indptr[i] : indptr[i + 1]].tolist()
            unseen = [j for j in neighbours if j not in seen]
            seen.update(unseen)
            queue.extend(unseen)
        if sizes[k] < min(min_size, len(seen)):
            raise ValueError(
                f"min_size={min_size} cannot be met: the different labels of known must end apart, "
                "and there are too few other nodes to fill each one's community."
            )
    return renumber(labels)
