"""Proposals: where short walks over the seen links lead, and where links go in general."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints
from .._runtime.compiled import kernel, subroutine

# F is a step along a link and R one against it. The proposal before these is by in-degree.
PATHS = "R", "FF", "FR", "RF", "RR", "FRF", "RFF", "RRF"
_STEPS = np.array([["FR".find(turn) for turn in path.ljust(4)] for path in PATHS])
_BATCH = 2e7  # links followed between two looks at Ctrl-C


class Ground(NamedTuple):
    """What the walks go over. A target counts ``pull`` times, and not on its source's ``side``."""

    links: CSR  # row i has node i's targets, and row n + i its sources
    pull: Floats
    side: Floats  # 1 or −1 in a two-mode network, else 0
    popularity: Floats
    popular: Ints  # the nodes by falling popularity, from each side in turn


def ground_of(seen: sparse.csr_array, lost_in: Floats | None, side: Floats) -> Ground:
    """Walks reach a node by its seen links, so known losses pull by their ratio to those."""
    degree = np.bincount(seen.indices, minlength=side.size) + float(seen.nnz == 0)
    pull = np.ones(side.size)
    if lost_in is not None:
        degree += 1
        pull = lost_in / degree + 1e-9
    popularity = degree / degree.sum()
    order = np.lexsort((-popularity * pull, side))
    rank = np.arange(side.size) - np.searchsorted(side[order], side[order])
    links = as_csr(sparse.vstack([seen, seen.T], format="csr"))
    return Ground(links, pull, side, popularity, order[np.argsort(rank, kind="stable")])


def propose(
    ground: Ground, shares: Floats, keep: Ints, effort: Ints
) -> tuple[sparse.csr_array, Floats]:
    """Each source's ``keep`` best new targets under a mixture, and its total over all targets.

    A step of its walks follows about ``effort`` links at most.
    """
    n, starts = keep.size, np.r_[0, np.cumsum(keep)]
    found = CSR(starts, np.zeros(starts[-1], np.int32), np.zeros(starts[-1]))
    totals, sources = np.zeros(n), np.flatnonzero(keep)
    room = np.zeros((3, n + 1), np.int64), np.zeros((5, n))
    for batch in np.array_split(sources, 1 + int(effort[sources].sum() * len(PATHS) / _BATCH)):
        cancellation.check()
        _propose(ground, _STEPS, shares, batch, effort, found, totals, *room)
    best = sparse.csr_array((found.data, found.indices, starts), shape=(n, n))
    best.eliminate_zeros()
    best.sort_indices()
    return best, totals


class _Vector(NamedTuple):
    """``mass`` by node, and a list that begins with the nodes that have any."""

    nodes: Ints
    mass: Floats


@subroutine
def _add(vector: _Vector, size: np.int64, node: Index, amount: float) -> np.int64:
    vector.nodes[size] = node
    size += vector.mass[node] == 0
    vector.mass[node] += amount
    return size


@subroutine
def _spread(
    links: CSR, shift: Index, here: _Vector, there: _Vector, size: Index, grain: float
) -> np.int64:
    """Move all mass one step on, and return the number of nodes reached.

    A node that would give each neighbour less than a ``grain`` gives a grain to evenly spaced
    ones. That is right on average, and keeps hubs from costing more than other nodes.
    """
    reached, offset = np.int64(0), 0.0
    for node in here.nodes[:size]:
        first, last = links.indptr[shift + node], links.indptr[shift + node + 1]
        each, here.mass[node] = here.mass[node] / max(last - first, 1), 0.0
        stride, offset = max(grain / each, 1.0), (offset + 0.6180339887498949) % 1.0
        place = first + offset * stride
        while place < last:
            reached = _add(there, reached, links.indices[int(place)], max(each, grain))
            place += stride
    return reached


def _sorted_at(values: Floats, rank: Index, room: Floats) -> float:
    """The value that sorting would put at ``rank``."""
    return np.partition(values, rank)[rank]


def _selected_at(values: Floats, rank: Index, room: Floats) -> float:
    """Hoare's selection. numba takes ten seconds to compile its own."""
    for k in range(values.size):
        room[k] = values[k]
    low, high = 0, values.size - 1
    while low < high:
        pivot, left, right = room[rank], low, high
        while left <= right:
            while room[left] < pivot:
                left += 1
            while room[right] > pivot:
                right -= 1
            if left <= right:
                room[left], room[right] = room[right], room[left]
                left, right = left + 1, right - 1
        low, high = left if right < rank else low, right if left > rank else high
    return room[rank]


_at_rank = subroutine(_sorted_at, inline=False, compiled=_selected_at)


@kernel
def _propose(
    ground: Ground,
    steps: Ints,
    shares: Floats,
    sources: Ints,
    effort: Ints,
    found: CSR,
    totals: Floats,
    lists: Ints,
    numbers: Floats,
) -> None:
    links, pull, side, popularity, popular = ground
    here, there = _Vector(lists[0], numbers[0]), _Vector(lists[1], numbers[1])
    mixed, values, room = _Vector(lists[2], numbers[2]), numbers[3], numbers[4]
    (targets, score), n = mixed, pull.size
    anywhere = 0.0
    for j in range(n):
        anywhere += shares[0] * popularity[j] * pull[j]
    for i in sources:
        seen = links.indices[links.indptr[i] : links.indptr[i + 1]]
        place, end, size = found.indptr[i], found.indptr[i + 1], np.int64(0)
        for path in range(len(steps)):
            row = i + n * steps[path, 0]
            whole = shares[path + 1] * (links.indptr[row + 1] - links.indptr[row])
            here.nodes[0], here.mass[i], reached, turn = i, whole, np.int64(whole > 0), 0
            while steps[path, turn] >= 0:
                shift = n * steps[path, turn]
                reached = _spread(links, shift, here, there, reached, whole / effort[i])
                here, there, turn = there, here, turn + 1
            for j in here.nodes[:reached]:
                size, here.mass[j] = _add(mixed, size, j, here.mass[j]), 0.0
        for j in popular[: 2 * (end - place + seen.size) * (shares[0] > 0)]:
            size = _add(mixed, size, j, 1e-300)
        totals[i], score[i] = anywhere - shares[0] * popularity[i] * pull[i], -1.0
        for j in seen:
            totals[i], score[j] = totals[i] - shares[0] * popularity[j] * pull[j], -1.0
        for k in range(size):
            j = targets[k]
            is_open = score[j] > 0 and side[i] * side[j] <= 0
            totals[i] += is_open * score[j] * pull[j]
            values[k] = is_open * (score[j] - 1e-300 + shares[0] * popularity[j]) * pull[j]
        spare = size - (end - place)
        least = _at_rank(values[:size], spare, room) if spare > 0 else 0.0
        for is_tie in (False, True):
            for k in range(size):
                if place < end and (values[k] == least if is_tie else values[k] > least):
                    found.indices[place], found.data[place] = targets[k], values[k]
                    place += 1
        for j in targets[:size]:
            score[j] = 0.0
        for j in seen:
            score[j] = 0.0
        score[i] = 0.0
