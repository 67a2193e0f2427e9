"""Meeting the sizes that were asked for, without parting or joining the known labels."""

import math
from collections import deque

import numpy as np

from .._partitions.labels import common_refinement, count_labels, renumber
from .._runtime.arrays import Bools, Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .fold import folded
from .request import Request


def conformed(counts: CountGraph, labels: Ints, fresh: Ints, request: Request) -> Ints:
    """Fold ``labels``. If that leaves too few, cut them as ``fresh`` is cut, or else into nodes."""
    k, least = request.n_communities, request.min_size
    known = np.full(labels.size, -1) if request.known is None else request.known
    is_known = known >= 0
    for cut in (0 * labels, fresh, np.arange(labels.size)):
        pieces = common_refinement(labels, cut)
        owner = np.full(count_labels(pieces), -1)
        owner[pieces[is_known]] = known[is_known]
        pieces = np.where(owner[pieces] < 0, count_labels(known) + pieces, owner[pieces])
        pieces = np.unique(pieces, return_inverse=True)[1]
        found = folded(BlockState(counts, pieces), least, k or math.inf, range(count_labels(known)))
        if is_known.any():
            found = _topped_up(counts, found, is_known, least)
        if k is None or count_labels(found) == k:
            return found
        if not is_known.any() and cut is fresh:
            return fresh
    raise ValueError(
        f"n_communities={k} cannot be met: too few nodes are left, once those with one known "
        "label are together" + f" and each community has {least} nodes." * (least > 1)
    )


def _topped_up(counts: CountGraph, labels: Ints, is_known: Bools, least: int) -> Ints:
    """Each known community that is too small takes the nearest nodes that others can spare."""
    labels, sizes, (starts, neighbours, _) = labels.copy(), np.bincount(labels), counts.links
    for k in np.unique(labels[is_known & (sizes[labels] < least)]):
        queue = deque(np.flatnonzero(labels == k).tolist())
        seen = set(queue)
        while queue and sizes[k] < least:
            i = queue.popleft()
            if labels[i] != k and not is_known[i] and sizes[labels[i]] > least:
                sizes[[labels[i], k]] += -1, 1
                labels[i] = k
            near = [j for j in neighbours[starts[i] : starts[i + 1]].tolist() if j not in seen]
            seen.update(near)
            queue.extend(near)
        if sizes[k] < min(least, len(seen)):
            raise ValueError(
                f"min_size={least} cannot be met: the different labels of known must end apart, "
                "and there are too few other nodes to fill each one's community."
            )
    return renumber(labels)
