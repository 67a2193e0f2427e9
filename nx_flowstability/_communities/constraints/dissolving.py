"""``min_size``: dissolving the communities that are too small, or too many.

The smallest community is dissolved, again and again. Each of the original communities within it,
called a *piece*, joins the community with which it has most edges beyond what the null model
expects. That is the merger that raises modularity most. Since what was merged comes apart again,
sizes do not double at each step.
"""

import heapq
import math
from collections import deque

import numpy as np

from ..._partitions.labels import renumber
from ..._runtime import cancellation
from ..._runtime.arrays import Ints
from ..._sbm.block_state import BlockState


def dissolve_small_communities(
    state: BlockState,
    min_size: int,
    max_size: int,
    max_communities: float = math.inf,
    n_protected: int = 0,
) -> Ints:
    """Labels (n,) with at most ``max_communities`` of at least ``min_size`` nodes, if edges allow.

    A piece stays if it is linked to no community with room for it under ``max_size``. The first
    ``n_protected`` communities are never dissolved, and while too small are the first to be joined.
    """
    sizes = np.bincount(state.labels)
    if sizes.min(initial=min_size) >= min_size and state.n_blocks <= max_communities:
        return state.labels

    pieces = _Pieces(state, min_size, max_size, n_protected)
    heap = sorted((int(sizes[k]), k) for k in range(n_protected, state.n_blocks))
    n_communities = state.n_blocks
    while heap and (heap[0][0] < min_size or n_communities > max_communities):
        cancellation.check()
        size, k = heapq.heappop(heap)
        if size < pieces.sizes[k]:  # it has grown since it was queued
            heapq.heappush(heap, (int(pieces.sizes[k]), k))
        elif pieces.dissolve(k):
            n_communities -= 1
    return renumber(pieces.community[state.labels])


class _Pieces:
    """The blocks of ``state`` as pieces, and the communities that they are in now. All (B,)."""

    def __init__(self, state: BlockState, min_size: int, max_size: int, n_protected: int) -> None:
        self._state = state
        self._min_size = min_size
        self._max_size = max_size
        self._n_protected = n_protected
        self._edges = (state.block_matrix + state.block_matrix.T).tocsr()
        self._piece_sizes = np.bincount(state.labels)

        self.community = np.arange(state.n_blocks)  # of each piece
        self.sizes = self._piece_sizes.copy()
        self._null_out = state.null_out.copy()
        self._null_in = state.null_in.copy()
        self._members = [[piece] for piece in range(state.n_blocks)]

    def dissolve(self, k: int) -> bool:
        """Move community k's pieces to other communities, and say whether none is left.

        A piece that is linked to no other community waits for the rest to move. If it still has
        no way out, it stays.
        """
        waiting = deque(self._members[k])
        n_failed = 0  # pieces in a row that found no way out
        while n_failed < len(waiting):
            piece = waiting.popleft()
            target = self._best_neighbour(piece)
            if target is None:
                waiting.append(piece)
                n_failed += 1
            else:
                self._move(piece, target)
                n_failed = 0
        self._members[k] = list(waiting)
        return not waiting

    def _best_neighbour(self, piece: int) -> int | None:
        """The other community that the piece should join, or None if no neighbour has room."""
        row = slice(self._edges.indptr[piece], self._edges.indptr[piece + 1])
        if row.start == row.stop:
            return None
        neighbours, places = np.unique(
            self.community[self._edges.indices[row]], return_inverse=True
        )
        weights = np.bincount(places, self._edges.data[row])
        excess = weights - self._state.null_out[piece] * self._null_in[neighbours]
        excess -= self._state.null_in[piece] * self._null_out[neighbours]
        is_needy = (neighbours < self._n_protected) & (self.sizes[neighbours] < self._min_size)
        best_first = neighbours[np.lexsort((excess, is_needy))[::-1]]
        has_room = self.sizes[best_first] + self._piece_sizes[piece] <= self._max_size
        allowed = best_first[has_room & (best_first != self.community[piece])]
        return int(allowed[0]) if allowed.size else None

    def _move(self, piece: int, target: int) -> None:
        source = self.community[piece]
        self.community[piece] = target
        self._members[target].append(piece)
        for k, sign in ((target, 1), (source, -1)):
            self.sizes[k] += sign * self._piece_sizes[piece]
            self._null_out[k] += sign * self._state.null_out[piece]
            self._null_in[k] += sign * self._state.null_in[piece]
