"""``G = Σ_k τ_k·(T_1⋯T_k)·P_k⁻¹·(T_1⋯T_k)ᵀ`` by Horner's rule, from the last interval back.

That is ``G ← T_k·(τ_k·P_k⁻¹ + G)·T_kᵀ``, and a step changes only its members' rows and columns. So
an event costs a few rows of N, where adding its term to the sum would cost N². Columns are not
even written: of ``G[i, j]`` and ``G[j, i]``, the one in the row that was used last holds.

``G`` has one more row, ``q·G``, for the walkers that teleport; without errors it is 0. A step's
members are taken out of it while the step works, which leaves the row of *the rest*.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, large_step, step
from .flow import Flow, carried, stretches
from .steps import Steps
from .transition import Room, Rows, add, room_for, transit

_LEAST_MASS = 1e-13  # of p0. A node adds at most its mass to a quality, so less need not be exact.
_CANCELLED = 1e4  # the fall in q·G·q after which its rounding error calls for a fresh sum


class Sweep(NamedTuple):
    """The sum so far."""

    G: Floats
    recent: Ints  # the rows, from the one used last
    p: Floats
    until: Floats  # the time back to which each node's τ/p is in G
    owed: Floats  # what is still to be added to the diagonal, which is slow to reach
    held: Floats  # each node's share in the last row: q, or 0 while it is taken out
    peak: Floats  # one number: the largest q·G·q since it was summed afresh
    corner: Floats  # space for G among a step's members


def gram(steps: Steps, q: Floats, t: float) -> Floats:
    """``G`` at Markov time ``t``, from uniform ``p0``."""
    n = q.size
    flow = carried(steps, q, t, np.full((n, 1), 1 / n))[0]
    size, q = n + 1, q * steps.teleports.any()
    room = room_for(steps, size, along=False)
    sweep = Sweep(
        G=np.zeros((size, size)),
        recent=np.arange(size),
        p=flow.mass[:n, 0].copy(),
        until=np.ones(n),
        owed=np.zeros(size),
        held=q.copy(),
        peak=np.zeros(1),
        corner=np.empty(room.T.shape),
    )
    for ends in stretches(steps, q, size, order=-1):
        _sweep(steps, *ends, t, q, flow, sweep, room)
    return sweep.G[:n, :n]


@kernel
def _sweep(
    steps: Steps,
    first: Index,
    after: Index,
    t: float,
    q: Floats,
    flow: Flow,
    sweep: Sweep,
    room: Room,
) -> None:
    n, has_errors = q.size, q.any()
    for k in range(after - 1, first - 1, -1):
        start, teleports = steps.members[k], steps.teleports[k]
        members = steps.nodes[start : steps.members[k + 1]]
        nodes = members[: members.size - teleports]
        for i in range(nodes.size + has_errors):
            _refresh(sweep, nodes[i] if i < nodes.size else n)
        if has_errors:
            _take_out(sweep, nodes, q, t * steps.jumps[k])
        if teleports:
            _settle(sweep, 0, n, steps.begins[k])
        for node in nodes:
            _settle(sweep, node, node + 1, steps.begins[k])
            _pay(sweep, node)
        _transform(steps, k, t, members, sweep, room)
        if has_errors:
            _shift(sweep, nodes, q, 1.0)
        if teleports:
            add(sweep.p, -flow.landed[k], q, n)
        for i in range(nodes.size):
            sweep.p[nodes[i]] = flow.before[start + i]
    if first == 0:
        _settle(sweep, 0, n, 0.0)
        _mirror(sweep)


@step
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


@step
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


@large_step
def _mirror(sweep: Sweep) -> None:
    """Make every entry hold."""
    G, recent = sweep.G, sweep.recent
    for place in range(recent.size):
        _pay(sweep, recent[place])
        for other in recent[:place]:
            G[recent[place], other] = G[other, recent[place]]


@step
def _settle(sweep: Sweep, first: Index, after: Index, now: float) -> None:
    """Add some nodes' ``τ/p`` for the time since ``now``, through which their ``p`` stood still."""
    n, total = sweep.p.size, 0.0
    p, until, owed = sweep.p[first:after], sweep.until[first:after], sweep.owed[first:after]
    held, last = sweep.held[first:after], sweep.G[n, first:after]
    for j in range(p.size):
        weight = (until[j] - now) / max(p[j], _LEAST_MASS / n)
        until[j] = now
        owed[j] += weight
        last[j] += held[j] * weight
        total += held[j] * held[j] * weight
    sweep.G[n, n] += total


@step
def _pay(sweep: Sweep, node: Index) -> None:
    sweep.G[node, node] += sweep.owed[node]
    sweep.owed[node] = 0.0


@step
def _take_out(sweep: Sweep, nodes: Ints, q: Floats, jumps: float) -> None:
    """Take nodes out of the last row, and sum it afresh if too little of it is left.

    A drained node's ``1/p`` can dwarf the others', and a step magnifies the error by its jumps.
    """
    G, n = sweep.G, q.size
    sweep.peak[0] = max(sweep.peak[0], G[n, n])
    _shift(sweep, nodes, q, -1.0)
    if sweep.peak[0] > _CANCELLED * max(G[n, n], 1 / max(jumps, 1.0) ** 2):
        _mirror(sweep)
        G[n, :] = 0.0
        for j in range(n):
            add(G[n], sweep.held[j], G[j], n)
        for j in range(n):
            G[n, n] += sweep.held[j] * G[n, j]
        sweep.peak[0] = 0.0
    for node in nodes:
        G[node, n] = G[n, node]


@large_step
def _shift(sweep: Sweep, nodes: Ints, q: Floats, sign: float) -> None:
    """Add the nodes' shares to the last row and column, or subtract them."""
    G, n = sweep.G, q.size
    for node in nodes:
        _pay(sweep, node)
        G[n, node] = G[node, n]  # a step may have changed it
    for node in nodes:
        G[node, n] = G[n, node]
        add(G[n], sign * q[node], G[node], n + 1)
        G[n, n] += sign * q[node] * G[n, node]
        sweep.held[node] += sign * q[node]
