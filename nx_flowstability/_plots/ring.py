"""Where the community graph's nodes go.

On a ring the nodes cannot overlap and the middle is free for arrows, whatever the network.
"""

import numpy as np

from .._runtime.arrays import Bools, Floats

WIDTH = 1.45  # half of it, where half of the height is 1
_ROW = -1.5  # the height of the nodes that take no part in the flow
_FEW = 8
_LARGEST = 0.24  # radius


def places(balance: Floats, flows: Floats) -> Floats:
    """Rising in-balance from left to right along a ring, and a row beneath it for NaN."""
    apart = np.isnan(balance) & ~np.isnan(balance).all()
    order = np.flatnonzero(~apart)[np.argsort(balance[~apart], kind="stable")]
    xy = np.zeros((balance.size, 2))
    if order.size > 1:
        steps = np.arange(order.size) // (2 if order.size > 3 else 1)
        xy[order] = _along_top((steps + 0.5) / (steps[-1] + 1))
        xy[order[_is_below(flows[np.ix_(order, order)])], 1] *= -1
    xy[apart, 0] = np.linspace(-WIDTH, WIDTH, 2 * apart.sum() + 1)[1::2]
    xy[apart, 1] = _ROW
    return xy


def radii(xy: Floats, areas: Floats) -> Floats:
    """The largest circles with areas in these proportions that stay apart."""
    roots = np.sqrt(areas)
    i, j = np.triu_indices(areas.size, 1)
    room = 0.8 * np.hypot(*(xy[i] - xy[j]).T) / (roots[i] + roots[j])
    return roots * room.min(initial=_LARGEST / roots.max())


def bend(start: Floats, end: Floats) -> float:
    """An arrow's curvature: into the ring, clear of the neighbours, and apart from its reverse."""
    (x, y), (dx, dy) = (start + end) / 2 / [WIDTH, 1], (end - start) / [WIDTH, 1]
    inward = (y * dx - x * dy) / np.hypot(dx, dy)
    return float(0.07 + 0.4 * inward**3)


def _along_top(shares: Floats) -> Floats:
    """The points at these shares of the length of the ring's upper half."""
    angles = np.linspace(np.pi, 0, 200)
    x, y = WIDTH * np.cos(angles), np.sin(angles)
    length = np.r_[0, np.cumsum(np.hypot(np.diff(x), np.diff(y)))]
    return np.column_stack([np.interp(shares * length[-1], length, part) for part in (x, y)])


def _is_below(flows: Floats) -> Bools:
    """Of each two nodes one goes below. Among few, it is the one more linked to those below."""
    side = np.resize([1.0, -1.0], len(flows))
    if len(flows) > _FEW:  # the heavy arrows would then crowd between close neighbours
        return side < 0
    for i in range(2, len(flows) - 1, 2):
        pull = (flows + flows.T)[i : i + 2, :i] @ side[:i]
        if pull[0] < pull[1]:
            side[i : i + 2] *= -1
    return side < 0
