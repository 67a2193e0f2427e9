"""The communities as nodes, with the flow from upstream on the left to downstream."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Patch, RegularPolygon
from scipy import sparse

from .._analysis.roles import flows_between, roles_in
from .._runtime.arrays import Floats, Ints, Labels
from . import ring
from .canvas import own_or_new
from .colours import GREY, INK, ROLES
from .labels import label_with_note, say_empty

_ARROWS = 30  # the heaviest of all, which are drawn besides each node's own
_HOLDS_LABEL = 0.075  # the least radius of a circle with its label inside
_POOL = 0.06  # the radius of a pool, which would dwarf the communities if it were to scale


def plot_community_graph(
    adjacency: sparse.csr_array, labels: Labels, top: int, title: str, ax: Axes | None
) -> Axes:
    """Area is size, colour is role, and the label is the community's number: its rank by size."""
    ax = own_or_new(ax, 6.8, 5.6)
    ax.set(title=title, xticks=[], yticks=[], frame_on=False)
    if labels.size == 0:
        say_empty(ax, "No nodes")
        return ax
    all_flows = flows_between(adjacency, labels)
    table = roles_in(all_flows, labels)
    if len(table) > top:  # then there are pools anyway, and lone nodes are better off in them
        top = min(top, int((table["size"] > 1).sum()) or top)
    top = min(top, len(table))
    parts, part_of = _pooled(table, top)
    flows = flows_between(all_flows, part_of).toarray()
    np.fill_diagonal(flows, 0)

    xy = ring.places(parts["in_balance"].to_numpy(), flows)
    radii = np.full(len(parts), _POOL)
    radii[:top] = ring.radii(xy[:top], parts["size"].to_numpy(float)[:top])
    # A circle next to a pool needs room too.
    gaps = np.linalg.norm(xy[:top, None] - xy[None, top:], axis=2) - 1.3 * _POOL
    radii[:top] *= np.clip((gaps / radii[:top, None]).min(initial=1.0), 0.1, 1.0)
    shapes = _draw_parts(ax, parts, xy, radii, top)
    drawn = _draw_arrows(ax, flows, xy, shapes, top)

    ax.set(xlim=(-ring.WIDTH - 0.3, ring.WIDTH + 0.3), aspect="equal")
    ax.set_ylim(min(xy[:, 1].min(), -1) - 0.28, 1.5)
    keys = [Patch(color=ROLES[role], label=role) for role in ROLES if role in set(parts["role"])]
    ax.legend(handles=keys, loc="upper center", ncols=4, frameon=False, borderaxespad=0, fontsize=8)
    rest, flowing = table.iloc[top:], np.count_nonzero(flows)
    pooled = (
        f"Squares (not to scale) pool the other {len(rest):,}, "
        f"with {rest['size'].sum():,} of {labels.size:,} nodes."
    )
    label_with_note(
        ax,
        "upstream  →  downstream" if flowing else "",
        pooled if len(rest) else "",
        f"Only the {drawn} main flows of {flowing} are drawn." if drawn < flowing else "",
    )
    return ax


def _pooled(table: pd.DataFrame, top: int) -> tuple[pd.DataFrame, Ints]:
    """The largest communities and then a pool for each role, and the row of each community."""
    largest, by_role = table.iloc[:top], table.iloc[top:].groupby("role")
    pools = by_role.agg(in_balance=("in_balance", "mean"), label=("size", "count")).reset_index()
    parts = [largest.assign(label=largest.index.astype(str))]
    if len(pools):
        parts.append(pools.assign(label=pools["label"].map("+{:,}".format)))
    part_of = np.r_[np.arange(top), top + by_role.ngroup().to_numpy(np.int64)]
    return pd.concat(parts, ignore_index=True), part_of


def _draw_parts(ax: Axes, parts: pd.DataFrame, xy: Floats, radii: Floats, top: int) -> list[Patch]:
    shapes = []
    for i, (role, label) in enumerate(zip(parts["role"], parts["label"], strict=True)):
        (x, y), radius = xy[i], radii[i]
        square = RegularPolygon((x, y), 4, radius=radius, orientation=np.pi / 4)
        shape = Circle((x, y), radius) if i < top else square
        shape.set(facecolor=ROLES[role], edgecolor=INK, linewidth=0.4, zorder=2)
        shapes.append(ax.add_patch(shape))
        if radius < _HOLDS_LABEL:  # outside the ring, away from the arrows
            outward = np.array([x / ring.WIDTH**2, y] if y >= -1 else [0, -1])
            reach = radius + np.array([0.04 + 0.025 * len(label), 0.07])
            x, y = xy[i] + reach * outward / np.hypot(*outward)
        ax.text(x, y, label, ha="center", va="center_baseline", size=9, color=INK)
    return shapes


def _draw_arrows(ax: Axes, flows: Floats, xy: Floats, shapes: list[Patch], top: int) -> int:
    """Draw the heaviest flows between communities, and each part's own heaviest. Count them."""
    between = np.zeros_like(flows)
    between[:top, :top] = flows[:top, :top]
    chosen = np.zeros(flows.shape, dtype=bool)
    chosen.flat[np.argsort(-between, axis=None, kind="stable")[:_ARROWS]] = True
    chosen &= between > 0
    for i in range(len(flows)):
        own = between if between[i].any() or between[:, i].any() else flows
        chosen[i, own[i].argmax()] |= own[i].any()
        chosen[own[:, i].argmax(), i] |= own[:, i].any()
    shares = between / (between.max() or 1.0)
    widest = min(3.0, 30 / max(shares[chosen].sum(), 1))  # many heavy arrows would be one blot
    for i, j in sorted(np.argwhere(chosen).tolist(), key=lambda ends: between[tuple(ends)]):
        share = shares[i, j]
        arrow = FancyArrowPatch(
            tuple(xy[i]),
            tuple(xy[j]),
            patchA=shapes[i],
            patchB=shapes[j],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={ring.bend(xy[i], xy[j]):.3f}",
            mutation_scale=8 + 2 * widest * share,
            linewidth=0.5 + widest * share if between[i, j] else 1,
            linestyle="-" if between[i, j] else ":",
            color=str(0.7 - 0.45 * share) if between[i, j] else GREY,
            zorder=1,
        )
        ax.add_patch(arrow)
    return int(chosen.sum())
