"""``W``, the limit of the averaged powers of ``M``.

A walker ends in one of the closed classes, and there takes on its stationary distribution.
So ``W = H·Π``: ``H[i, c]`` is the chance that a walker from i ends in class c, and row c of
``Π`` is that class's distribution. Both come from linear systems, so periodic chains need no care.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime import interrupt
from .._runtime.arrays import Floats, Ints, sum_by
from .reach import closed_classes, reachable
from .solver import StoppedWalk
from .traps import most_visited

_BLOCK = 2**19  # entries of H held as a dense array at one time


@dataclass(frozen=True, eq=False)
class Limit:
    """The closed classes of a walk.

    ``chain`` is ``M`` with teleportation as a stop at one more node, which keeps it sparse.
    ``closed`` is the class of each of its nodes, or −1. ``stationary`` is ``Π``, and ``mass``
    is ``p0·H``.
    """

    chain: sparse.csr_array
    closed: Ints
    stationary: sparse.csr_array
    mass: Floats

    @property
    def distribution(self) -> Floats:
        """``p0·W``."""
        return self.mass @ self.stationary

    def absorption_blocks(self) -> Iterator[tuple[int, sparse.csc_array]]:
        """``H``, a few columns at a time, each block with the number of its first column."""
        count, n = self.stationary.shape
        members = _members(self.closed).tocsc()
        backwards = self.chain.T.tocsr()
        start, width = 0, 1024
        solved_for, solver = np.zeros(0, dtype=np.int64), None
        while start < count:
            interrupt.check()
            inside = members[:, start : start + width]
            feeders = reachable(backwards, inside.indices)
            feeders = feeders[self.closed[feeders] < 0]
            if feeders.size * inside.shape[1] > _BLOCK and width > 4:
                width //= 2
                continue
            block = inside
            if feeders.size:
                if 2 * feeders.size > (self.closed < 0).sum():  # one solver serves all of these
                    feeders = np.flatnonzero(self.closed < 0)
                if solver is None or not np.array_equal(feeders, solved_for):
                    solved_for, solver = feeders, StoppedWalk.within(self.chain, feeders)
                chances = sparse.csc_array(solver.solve((self.chain[feeders] @ inside).toarray()))
                parts = chances.data, feeders[chances.indices], chances.indptr
                block = inside + sparse.csc_array(parts, shape=inside.shape)
            yield start, block[:n]
            start += width
            if 4 * feeders.size * width < _BLOCK:
                width *= 2


def find_limit(links: sparse.csr_array, alpha: Floats, q: Floats, p0: Floats) -> Limit:
    """The limit of the walk ``links + alpha ⊗ q`` that starts from ``p0``."""
    chain = links
    if alpha.any():
        stop = [[links, sparse.csr_array(alpha[:, None])], [sparse.csr_array(q[None]), None]]
        chain = sparse.block_array(stop, format="csr")
    closed = closed_classes(chain)
    members = _members(closed)

    weights = _stationary_weights(chain, closed)[: p0.size]
    stationary = members[: p0.size].T @ sparse.diags_array(weights)
    stationary = (sparse.diags_array(1 / stationary.sum(axis=1)) @ stationary).tocsr()

    arrivals = np.r_[p0, np.zeros(closed.size - p0.size)]
    transient = np.flatnonzero(closed < 0)
    if members.shape[1] > 1 and transient.size:
        visits = StoppedWalk.within(chain, transient, transposed=True).solve(
            arrivals[transient, None]
        )
        arrivals += visits[:, 0] @ chain[transient]
    mass = arrivals @ members
    return Limit(chain, closed, stationary, mass / mass.sum())


def _members(closed: Ints) -> sparse.csr_array:
    nodes = np.flatnonzero(closed >= 0)
    shape = closed.size, closed.max() + 1
    return sparse.csr_array((np.ones(nodes.size), (nodes, closed[nodes])), shape=shape)


def _stationary_weights(chain: sparse.csr_array, closed: Ints) -> Floats:
    """Visits to each node between two visits to its class's anchor: stationary, up to a factor."""
    guess: Floats = np.where(closed >= 0, 1.0, 0.0)
    for _ in range(20):
        guess = (guess + guess @ chain) / 2
    for _ in range(8):
        # An anchor that is seldom visited makes the system ill-conditioned, or overflow.
        anchors = most_visited(closed, guess)
        weights = sum_by(anchors, np.ones(anchors.size), closed.size)
        others = np.flatnonzero((closed >= 0) & (weights == 0))
        if others.size:
            with np.errstate(all="ignore"):
                solver = StoppedWalk.within(chain, others, transposed=True)
                weights[others] = solver.solve((weights @ chain)[others, None])[:, 0]
        guess = np.nan_to_num(weights, nan=1e300, posinf=1e300)
        if guess.max() < 1e4:
            break
    return guess
