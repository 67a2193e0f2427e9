"""``G = Σ_k τ_k·(T_1⋯T_k)·P_k⁻¹·(T_1⋯T_k)ᵀ`` by Horner's rule, from the last interval back.

That is ``G ← T_k·(τ_k·P_k⁻¹ + G)·T_kᵀ``, and a step changes only its members' rows and columns. So
an event costs a few rows of N, where adding its term to the sum would cost N². Columns are not
even written: of ``G[i, j]`` and ``G[j, i]``, the one in the row that was used last holds.

With errors, ``G`` has one more row, ``q·G``, for the walkers that teleport. A step's members are
taken out of it while the step works, which leaves the row of *the rest*.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, step
from .flow import Flow, carried, stretches
from .steps import Steps
from .transition import Room, Rows, add, multiply, room_for, transit

_LEAST_MASS = 1e-13  # of p0. A node adds at most its mass to a quality, so less need not be exact.
_CANCELLED = 1e4  # the fall in q·G·q after which its rounding error calls for a fresh sum


class Sweep(NamedTuple):
    """The sum so far."""

    G: Floats
    recent: Ints  # the rows, from the one used last
    p: Floats
    until: Floats  # the time back to which each node's τ/p is in G
    held: Floats  # each node's share in the last row: q, or 0 while it is taken out
    peak: Floats  # one number: the largest q·G·q since it was summed afresh
    corner: Floats  # space for G among a step's members


def gram(steps: Steps, q: Floats, t: float) -> Floats:
    """``G`` at Markov time ``t``, from uniform ``p0``."""
    n = q.size
    flow = carried(steps, q, t, np.full((n, 1), 1 / n))[0]
    size = n + int(steps.teleports.any())
    room = room_for(steps, size)
    sweep = Sweep(
        G=np.zeros((size, size)),
        recent=np.arange(size),
        p=flow.mass[:n, 0].copy(),
        until=np.ones(n),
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
    n = q.size
    has_errors = len(sweep.G) > n
    for k in range(after - 1, first - 1, -1):
        start, teleports = steps.members[k], steps.teleports[k]
        members = steps.nodes[start : steps.members[k + 1]]
        nodes = members[: members.size - teleports]
        for i in range(nodes.size + has_errors):
            _refresh(sweep, nodes[i] if i < nodes.size else n)
        if has_errors:
            _take_out(sweep, nodes, q, t * steps.jumps[k])
        for i in range(n if teleports else nodes.size):
            _settle(sweep, i if teleports else nodes[i], steps.begins[k])
        _transform(steps, k, t, members, sweep, room)
        if has_errors:
            _shift(sweep, nodes, q, 1.0)
        if teleports:
            add(sweep.p, -flow.landed[k], q, n)
        for i in range(nodes.size):
            sweep.p[nodes[i]] = flow.before[start + i]
    if first == 0:
        for node in range(n):
            _settle(sweep, node, 0.0)
        _mirror(sweep)


@step
def _transform(steps: Steps, k: Index, t: float, members: Ints, sweep: Sweep, room: Room) -> None:
    """``G ← T·G·Tᵀ``: the members' rows, and then their columns within those rows."""
    size, against = members.size, False
    corner = Rows(sweep.corner, room.counting[:size], size)
    is_formed = transit(steps, k, t, Rows(sweep.G, members, len(sweep.G)), against, room)
    for i in range(size):
        for j in range(size):
            sweep.corner[j, i] = sweep.G[members[i], members[j]]
    if is_formed:
        multiply(corner, steps.movers[k], against, room)
    else:
        transit(steps, k, t, corner, against, room)
    for i in range(size):
        for j in range(size):
            sweep.G[members[i], members[j]] = sweep.corner[i, j]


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


@step
def _mirror(sweep: Sweep) -> None:
    """Make every entry hold."""
    G, recent = sweep.G, sweep.recent
    for place in range(recent.size):
        for other in recent[:place]:
            G[recent[place], other] = G[other, recent[place]]


@step
def _settle(sweep: Sweep, node: Index, now: float) -> None:
    """Add ``τ/p`` for the time since ``now``, through which the node's ``p`` stood still."""
    G, n = sweep.G, sweep.p.size
    weight = (sweep.until[node] - now) / max(sweep.p[node], _LEAST_MASS / n)
    sweep.until[node] = now
    G[node, node] += weight
    if len(G) > n:
        G[n, node] += sweep.held[node] * weight
        G[n, n] += sweep.held[node] ** 2 * weight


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


@step
def _shift(sweep: Sweep, nodes: Ints, q: Floats, sign: float) -> None:
    """Add the nodes' shares to the last row and column, or subtract them."""
    G, n = sweep.G, q.size
    for node in nodes:
        G[n, node] = G[node, n]  # a step may have changed it
    for node in nodes:
        G[node, n] = G[n, node]
        add(G[n], sign * q[node], G[node], n + 1)
        G[n, n] += sign * q[node] * G[n, node]
        sweep.held[node] += sign * q[node]
