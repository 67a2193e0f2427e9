"""``G = Σ_k τ_k·(T_1⋯T_k)·P_k⁻¹·(T_1⋯T_k)ᵀ`` by Horner's rule, from the last interval back.

That is ``G ← T_k·(τ_k·P_k⁻¹ + G)·T_kᵀ``, and a step changes only its members' rows and columns. So
an event costs a few rows of N, where adding its term to the sum would cost N². Columns are not
even written: of ``G[i, j]`` and ``G[j, i]``, the one in the row that was used last holds.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, subroutine
from .flow import carried, stretches
from .steps import Steps
from .transition import Room, Rows, room_for, transit

_LEAST_MASS = 1e-13  # of p0. A node adds at most its mass to a quality, so less need not be exact.


class Sweep(NamedTuple):
    """The sum so far."""

    G: Floats
    recent: Ints  # the rows, from the one used last
    p: Floats
    until: Floats  # the time back to which each node's τ/p is in G
    corner: Floats  # space for G among a step's members


def gram(steps: Steps, n: int, t: float) -> Floats:
    """``G`` at Markov time ``t``, from uniform ``p0``."""
    flow, room = carried(steps, t, np.full((n, 1), 1 / n))[0], room_for(steps, n, along=False)
    p, corner = flow.mass[:, 0].copy(), np.empty(room.T.shape)
    sweep = Sweep(np.zeros((n, n)), np.arange(n), p, np.ones(n), corner)
    for ends in stretches(steps, n, order=-1):
        _sweep(steps, *ends, t, flow.before, sweep, room)
    return sweep.G


@kernel
def _sweep(
    steps: Steps, first: Index, after: Index, t: float, before: Floats, sweep: Sweep, room: Room
) -> None:
    for k in range(after - 1, first - 1, -1):
        start = steps.members[k]
        members = steps.nodes[start : steps.members[k + 1]]
        for node in members:
            _refresh(sweep, node)
            _settle(sweep, node, steps.begins[k])
        _transform(steps, k, t, members, sweep, room)
        for i in range(members.size):
            sweep.p[members[i]] = before[start + i]
    for place in range(sweep.p.size if first == 0 else 0):  # make every entry hold, from time 0
        node = sweep.recent[place]
        _settle(sweep, node, 0.0)
        for other in sweep.recent[:place]:
            sweep.G[node, other] = sweep.G[other, node]


@subroutine
def _transform(steps: Steps, k: Index, t: float, members: Ints, sweep: Sweep, room: Room) -> None:
    """``G ← T·G·Tᵀ``: the members' rows, and then their columns within those rows."""
    G, corner, size = sweep.G, sweep.corner, members.size
    rows = Rows(G, members, len(G))
    for is_corner in (False, True):
        transit(steps, k, t, rows, room)
        for i in range(size):
            for j in range(size):
                if is_corner:
                    G[members[i], members[j]] = corner[i, j]
                else:
                    corner[j, i] = G[members[i], members[j]]
        rows = Rows(corner, room.counting[:size], size)


@subroutine
def _refresh(sweep: Sweep, node: Index) -> None:
    """Fetch a row's entries from the rows that were used since, and put it first."""
    G, recent = sweep.G, sweep.recent
    place, moved = 0, node
    while recent[place] != node:
        other = recent[place]
        G[node, other] = G[other, node]
        recent[place], moved = moved, other
        place += 1
    recent[place] = moved


@subroutine
def _settle(sweep: Sweep, node: Index, now: float) -> None:
    """Add a node's ``τ/p`` for the time since ``now``, through which its ``p`` stood still."""
    mass = max(sweep.p[node], _LEAST_MASS / sweep.p.size)
    sweep.G[node, node] += (sweep.until[node] - now) / mass
    sweep.until[node] = now
