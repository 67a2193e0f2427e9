"""``W``, the limit of the averaged powers of ``M``.

A walker ends in one of the closed classes, and there takes on its stationary distribution.
So ``W = H·Π``: ``H[i, c]`` is the chance that a walker from i ends in class c, and row c of
``Π`` is that class's distribution. Both come from linear systems, so periodic chains need no care.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints, sum_by
from .reach import closed_classes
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

    def absorption(self) -> sparse.csr_array:
        """``H``, solved for a few columns at a time."""
        members, transient = indicator_matrix(self.closed).T, np.flatnonzero(self.closed < 0)
        if transient.size:
            solver = StoppedWalk.within(self.chain, transient)
            exits, width = (self.chain[transient] @ members).tocsc(), 4 + _BLOCK // transient.size
            blocks = (exits[:, c : c + width].toarray("C") for c in range(0, self.mass.size, width))
            chances = sparse.hstack([sparse.csr_array(solver.solve(block)) for block in blocks])
            members = members + sparse.eye_array(self.closed.size).tocsc()[:, transient] @ chances
        return members.tocsr()[: self.stationary.shape[1]]


def find_limit(links: sparse.csr_array, alpha: Floats, q: Floats, p0: Floats) -> Limit:
    """The limit of the walk ``links + alpha ⊗ q`` that starts from ``p0``."""
    chain = links
    if alpha.any():
        stop = [[links, sparse.csr_array(alpha[:, None])], [sparse.csr_array(q[None]), None]]
        chain = sparse.block_array(stop, format="csr")
    closed = closed_classes(chain)
    members = indicator_matrix(closed).T.tocsr()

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
