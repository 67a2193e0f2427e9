"""Dissolving communities that are too small, or too many."""

import heapq
import math
from collections import deque
from collections.abc import Collection

import numpy as np

from .._partitions.labels import renumber
from .._runtime import cancellation
from .._runtime.arrays import Ints
from .._sbm.block_state import BlockState


def folded(
    table: BlockState, least: int, most: float = math.inf, held: Collection[int] = ()
) -> Ints:
    """Dissolve the smallest community until all have ``least`` nodes, and ``most`` are left.

    Each of the given communities within it joins the one that it has most links to, beyond
    chance. So what was merged comes apart again, and sizes do not double at each step. One that
    links to no other stays, unless there are too many. Those ``held`` stay, and are served first.
    """
    pieces = np.bincount(table.labels)
    if pieces.min(initial=least) >= least and table.size <= most:
        return table.labels
    links, home = (table.matrix + table.matrix.T).tocsr(), np.arange(table.size)
    own = np.array([pieces, *table.chances])  # size, sent and received
    totals, members, left = own.copy(), [[k] for k in range(table.size)], table.size
    is_held = np.isin(home, list(held))
    queue = sorted((int(pieces[k]), k) for k in range(table.size) if not is_held[k])

    def neighbour(piece: int) -> int | None:
        row = slice(links.indptr[piece], links.indptr[piece + 1])
        near, places = np.unique(home[links.indices[row]], return_inverse=True)
        size, sent, received = totals[:, near]
        excess = np.bincount(places, links.data[row]) - own[1, piece] * received
        order = np.lexsort((excess - own[2, piece] * sent, is_held[near] & (size < least)))
        return next((int(k) for k in near[order[::-1]] if k != home[piece]), None)

    while queue and (queue[0][0] < least or left > most):
        cancellation.check()
        size, k = heapq.heappop(queue)
        if size < totals[0, k]:
            heapq.heappush(queue, (int(totals[0, k]), k))
            continue
        waiting, tried = deque(members[k]), 0
        while waiting and (tried < len(waiting) or left > most):
            piece = waiting.popleft()
            target = neighbour(piece)
            if target is None and tried > len(waiting):  # no piece has a way out
                is_open = (totals[0] > 0) & (np.arange(table.size) != k)
                target = int(np.where(is_open, totals[0], np.inf).argmin())
            if target is None:
                waiting.append(piece)
                tried += 1
                continue
            home[piece], tried = target, 0
            members[target].append(piece)
            totals[:, target] += own[:, piece]
            totals[:, k] -= own[:, piece]
        members[k], left = list(waiting), left - (not waiting)
    return renumber(home[table.labels])
