"""The communities as nodes, with the flow from upstream on the left to downstream."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Patch, RegularPolygon

from .._analysis.roles import flows_between, roles, without_loops
from .._network.network import Network
from .._runtime.arrays import Floats, Labels
from .canvas import label_with_note, own_or_new, say_empty
from .colours import GREY, INK, ORANGE, PALE, PINK, SKY
from .discs import Points, unit, xy

_ROLES = {"upstream": SKY, "core": ORANGE, "downstream": PINK, "isolated": PALE}
_ARROWS = 30  # the heaviest of all, which are drawn besides each node's own
_WIDTH = 1.45  # half of the ring's, where half of its height is 1
_LARGEST, _HOLDS_LABEL = 0.24, 0.075  # radii
_POOL = 0.06  # the radius of a pool, which would dwarf the communities if it were to scale


def plot_community_graph(
    network: Network, labels: Labels, title: str, top: int, ax: Axes | None
) -> Axes:
    """Area is size, colour is role, and the label is the community's number: its rank by size."""
    ax = own_or_new(ax, 6.8, 5.6)
    ax.set(title=title, xticks=[], yticks=[], frame_on=False)
    if labels.size == 0:
        return say_empty(ax)
    table = roles(network.adjacency, labels)
    # If there are pools anyway, lone nodes are better off in them.
    top = len(table) if len(table) <= top else min(top, int((table["size"] > 1).sum()) or top)
    by_role = table[top:].groupby("role")
    pools = by_role.agg(in_balance=("in_balance", "mean"), size=("size", "count")).reset_index()
    parts = pd.concat([table[:top], pools][: 1 + (top < len(table))], ignore_index=True)
    part_of = np.r_[np.arange(top), top + by_role.ngroup().to_numpy(np.int64)]
    flows = without_loops(flows_between(network.adjacency, part_of[labels])).toarray()

    places, shapes = _on_ring(parts["in_balance"].to_numpy(), flows), []
    # The largest circles that stay apart from each other, and from the pools.
    roots = np.sqrt(parts["size"].to_numpy(float)) * (parts.index < top)
    i, j = np.triu_indices(top, 1, len(parts))
    room = (0.8 * np.abs(places[i] - places[j]) - (j >= top) * 0.7 * _POOL) / (roots[i] + roots[j])
    radii = roots * np.abs(room).min(initial=_LARGEST / roots.max()) + _POOL * (roots == 0)
    for k, (place, radius, role, size) in enumerate(
        zip(places, radii, parts["role"], parts["size"], strict=True)
    ):
        square = RegularPolygon(tuple(xy(place)), 4, radius=radius, orientation=np.pi / 4)
        shape, label = (Circle(square.xy, radius), str(k)) if k < top else (square, f"+{size:,}")
        shape.set(facecolor=_ROLES[role], edgecolor=INK, linewidth=0.4, zorder=2)
        shapes.append(ax.add_patch(shape))
        # A small one's label is outside the ring, away from the arrows.
        outward = unit(place.real / _WIDTH**2 * (place.imag >= -1) + 1j * np.array(place.imag))
        reach = (radius < _HOLDS_LABEL) * (radius + np.array([0.04 + 0.025 * len(label), 0.07]))
        x, y = xy(place) + reach * xy(outward)
        ax.text(x, y, label, ha="center", va="center_baseline", size=9, color=INK)
    drawn, flowing = _draw_arrows(ax, flows, places, shapes, top), np.count_nonzero(flows)

    ax.set(xlim=(-_WIDTH - 0.3, _WIDTH + 0.3), ylim=(places.imag.min(initial=-1) - 0.28, 1.5))
    ax.set_aspect("equal")
    keys = [Patch(color=_ROLES[role], label=role) for role in _ROLES if role in set(parts["role"])]
    ax.legend(handles=keys, loc="upper center", ncols=4, frameon=False, borderaxespad=0, fontsize=8)
    rest = f"{len(table) - top:,}, with {(labels >= top).sum():,} of {labels.size:,} nodes"
    label_with_note(
        ax,
        "upstream  →  downstream" if flowing else "",
        f"Squares (not to scale) pool the other {rest}." if len(pools) else "",
        f"Only the {drawn} main flows of {flowing} are drawn." if drawn < flowing else "",
    )
    return ax


def _on_ring(balance: Floats, flows: Floats) -> Points:
    """Rising in-balance from left to right along a ring, and a row beneath it for NaN.

    On a ring the nodes cannot overlap and the middle is free for arrows, whatever the network.
    """
    apart = np.isnan(balance) & ~np.isnan(balance).all()
    order = np.flatnonzero(~apart)[np.argsort(balance[~apart], kind="stable")]
    side, linked = np.resize([1, -1], order.size), (flows + flows.T)[np.ix_(order, order)]
    # Of each two, the one more linked to those below goes below. Among many, arrows would crowd.
    for i in range(2, order.size - 1, 2) if order.size <= 8 else ():
        side[i : i + 2] *= -1 if linked[i, :i] @ side[:i] < linked[i + 1, :i] @ side[:i] else 1
    steps, places = (
        np.arange(order.size) // (2 if order.size > 3 else 1),
        np.zeros(apart.size, complex),
    )
    angles = np.pi * (steps + 0.5) / (steps[-1] + 1)
    angles += 0.09 * np.sin(2 * angles)  # so that the steps along the ellipse are about equal
    places[order] = (1j * side * np.sin(angles) - _WIDTH * np.cos(angles)) * (order.size > 1)
    places[apart] = np.linspace(-_WIDTH, _WIDTH, 2 * apart.sum() + 1)[1::2] - 1.5j
    return places


def _draw_arrows(ax: Axes, flows: Floats, places: Points, shapes: list[Patch], top: int) -> int:
    """Draw the heaviest flows between communities, and each part's own heaviest. Count them."""
    between = np.pad(flows[:top, :top], (0, len(flows) - top))
    chosen = np.zeros(flows.shape, dtype=bool)
    chosen.flat[np.argsort(-between, axis=None, kind="stable")[:_ARROWS]] = True
    chosen &= between > 0
    for i in range(len(flows)):
        own = between if between[i].any() or between[:, i].any() else flows
        chosen[i, own[i].argmax()] |= own[i].any()
        chosen[own[:, i].argmax(), i] |= own[:, i].any()
    shares, round_ = between / (between.max() or 1.0), xy(places) @ [1 / _WIDTH, 1j]
    widest = min(3.0, 30 / max(shares[chosen].sum(), 1))  # many heavy arrows would be one blot
    for i, j in sorted(np.argwhere(chosen).tolist(), key=lambda ends: between[tuple(ends)]):
        # It bends into the ring, clear of the neighbours, and apart from its reverse.
        share, inward = shares[i, j], (round_[i] / unit(round_[[j]] - round_[i])[0]).imag
        arrow = FancyArrowPatch(*map(tuple, xy(places[[i, j]])), patchA=shapes[i], patchB=shapes[j])
        arrow.set(arrowstyle="-|>", connectionstyle=f"arc3,rad={0.07 + 0.4 * inward**3:.3f}")
        line = (0.5 + widest * share, "-", str(0.7 - 0.45 * share)) if share else (1, ":", GREY)
        arrow.set(lw=line[0], ls=line[1], color=line[2], mutation_scale=8 + 2 * widest * share)
        ax.add_patch(arrow)
    return int(chosen.sum())
