"""The community graph: a circle for each community, and arrows for the flow between them.

It is a circular layout, stretched to an ellipse, in an order of our own: from left to right by
rising in-balance, which is the share of the weight across a community's border that enters it.
On a ring the circles cannot overlap and the middle is free for arrows, whatever the network.

The smallest communities may be pooled by role, and each pool is drawn as a square. Here a *shape*
is a circle or a square. In every array, the circles come first.
"""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Patch, RegularPolygon

from .._analysis.community_names import shorten
from .._analysis.partition_tables import NamedPartition
from .._analysis.roles import roles, weights_between_communities, without_loops
from .._runtime.arrays import Bools, Floats, Ints
from .colours import GREY, LIGHT_GREY, NEAR_BLACK, ORANGE, PINK, SKY_BLUE
from .figure_helpers import PLAIN_TEXT, draw_placeholder, ensure_axes, set_xlabel_with_notes
from .geometry import Points, from_xy, to_xy, unit_vectors

_ROLE_COLOURS = {"upstream": SKY_BLUE, "core": ORANGE, "downstream": PINK, "isolated": LIGHT_GREY}
_N_HEAVIEST_ARROWS = 30  # besides each shape's own heaviest; more could not be followed by eye
_MAX_SHAPES_TO_SWAP = 8  # among more, linked shapes on the same side would crowd their arrows

# Half of the ring's height is 1.
_RING_HALF_WIDTH = 1.45
_ISOLATED_ROW_Y = -1.5
_MAX_RADIUS = 0.24
_MIN_RADIUS_FOR_TEXT = 0.075  # a smaller shape has its text outside
_POOL_RADIUS = 0.06  # fixed, because a pool that was to scale would dwarf the communities
_MAX_NAME_CHARS = 12


def plot_community_graph(
    partition: NamedPartition, title: str, note: str, max_circles: int, ax: Axes | None
) -> Axes:
    """Draw the community graph, and return the axes.

    The partition's labels number the communities by falling size. A circle's area is its
    community's size, its colour is the role, and its text is the name. ``note`` goes below.
    """
    network, labels, names = partition
    ax = ensure_axes(ax, 6.8, 5.6)
    ax.set(title=title, xticks=[], yticks=[], frame_on=False)
    if labels.size == 0:
        draw_placeholder(ax)
        return ax

    # Decide on the shapes, and add up the flow between them.
    communities = roles(network.adjacency, labels)
    n_circles = _count_circles(communities, max_circles)
    shapes, shape_of_community = _pool_by_role(communities, n_circles)
    flows = without_loops(
        weights_between_communities(network.adjacency, shape_of_community[labels])
    ).toarray()

    positions = _ring_layout(shapes["in_balance"].to_numpy(), flows)
    patches = _draw_shapes(ax, shapes, positions, names[:n_circles])
    n_arrows = _draw_arrows(ax, flows, positions, patches, n_circles)

    lowest_y = positions.imag.min(initial=-1)
    ax.set(xlim=(-_RING_HALF_WIDTH - 0.3, _RING_HALF_WIDTH + 0.3), ylim=(lowest_y - 0.28, 1.5))
    ax.set_aspect("equal")
    _draw_role_legend(ax, set(shapes["role"]))

    notes = [note] if note else []
    n_pooled = len(communities) - n_circles
    if n_pooled:
        n_pooled_nodes = (labels >= n_circles).sum()
        notes.append(
            f"Squares (not to scale) pool the other {n_pooled:,}, "
            f"with {n_pooled_nodes:,} of {labels.size:,} nodes."
        )
    n_flows = np.count_nonzero(flows)
    if n_arrows < n_flows:
        notes.append(f"Only the {n_arrows} main flows of {n_flows} are drawn.")
    set_xlabel_with_notes(ax, "upstream  →  downstream" if n_flows else "", notes)
    return ax


def _count_circles(communities: pd.DataFrame, max_circles: int) -> int:
    """Return how many of the largest communities get a circle."""
    if len(communities) <= max_circles:
        return len(communities)
    # There are pools anyway, so communities of one node go into them, unless there are no others.
    n_larger = int((communities["size"] > 1).sum())
    if n_larger == 0:
        return max_circles
    return min(max_circles, n_larger)


def _pool_by_role(communities: pd.DataFrame, n_circles: int) -> tuple[pd.DataFrame, Ints]:
    """Return a table with a row for each shape, and the row of each community's shape.

    The table has ``role``, ``in_balance`` and ``size``. A pool's size is its number of communities.
    """
    circle_rows = np.arange(n_circles)
    if n_circles == len(communities):
        return communities, circle_rows
    by_role = communities[n_circles:].groupby("role")
    pools = by_role.agg(in_balance=("in_balance", "mean"), size=("size", "count")).reset_index()
    shapes = pd.concat([communities[:n_circles], pools], ignore_index=True)
    pool_rows = n_circles + by_role.ngroup().to_numpy(np.int64)
    return shapes, np.concatenate([circle_rows, pool_rows])


def _ring_layout(in_balance: Floats, flows: Floats) -> Points:
    """Return the shapes' positions, of shape (n_shapes,).

    Isolated shapes, whose in-balance is NaN, lie in a row beneath the ring. If all are isolated,
    they lie on the ring.
    """
    positions = np.zeros(in_balance.size, complex)
    is_in_row = np.isnan(in_balance) & ~np.isnan(in_balance).all()
    row_xs = np.linspace(-_RING_HALF_WIDTH, _RING_HALF_WIDTH, 2 * is_in_row.sum() + 1)[1::2]
    positions[is_in_row] = row_xs + 1j * _ISOLATED_ROW_Y

    on_ring = np.flatnonzero(~is_in_row)
    if on_ring.size == 1:
        return positions  # a single shape stays in the middle
    order = on_ring[np.argsort(in_balance[on_ring], kind="stable")]
    sides = _choose_sides((flows + flows.T)[np.ix_(order, order)])

    # Shapes advance from left to right in pairs, one above and one below. Up to three go singly.
    shapes_per_step = 2 if order.size > 3 else 1
    steps = np.arange(order.size) // shapes_per_step
    angles = np.pi * (steps + 0.5) / (steps[-1] + 1)
    angles += 0.09 * np.sin(2 * angles)  # so that the steps along the ellipse are about equal
    positions[order] = 1j * sides * np.sin(angles) - _RING_HALF_WIDTH * np.cos(angles)
    return positions


def _choose_sides(weights: Floats) -> Ints:
    """Return 1 for each shape on the upper half of the ring, and −1 for each on the lower half.

    ``weights``, of shape (n, n), is the symmetric flow between the shapes from left to right.
    """
    n_shapes = len(weights)
    sides = np.resize([1, -1], n_shapes)
    if n_shapes > _MAX_SHAPES_TO_SWAP:
        return sides
    # Of each pair, the one that is more linked to the earlier shapes above goes above.
    for first in range(2, n_shapes - 1, 2):
        second = first + 1
        first_pull_up = weights[first, :first] @ sides[:first]
        second_pull_up = weights[second, :first] @ sides[:first]
        if first_pull_up < second_pull_up:
            sides[first] = -1
            sides[second] = 1
    return sides


def _shape_radii(sizes: Floats, positions: Points, n_circles: int) -> Floats:
    """Return the largest radii, in proportion to √size, that keep all the shapes apart."""
    relative_radii = np.sqrt(sizes)
    relative_radii[n_circles:] = 0

    # Each pair of a circle and another shape may fill 0.8 of the distance between them.
    circle, other = np.triu_indices(n_circles, 1, sizes.size)
    room = 0.8 * np.abs(positions[circle] - positions[other])
    room[other >= n_circles] -= 0.7 * _POOL_RADIUS  # half of a square's side
    max_scales = np.abs(room / (relative_radii[circle] + relative_radii[other]))
    scale = max_scales.min(initial=_MAX_RADIUS / relative_radii.max())

    radii = relative_radii * scale
    radii[n_circles:] = _POOL_RADIUS
    return radii


def _draw_shapes(
    ax: Axes, shapes: pd.DataFrame, positions: Points, names: Sequence[Hashable]
) -> list[Patch]:
    """Draw a circle for each name and then the squares, and return their patches."""
    n_circles = len(names)
    radii = _shape_radii(shapes["size"].to_numpy(float), positions, n_circles)
    patches: list[Patch] = []
    for index, (role, size) in enumerate(zip(shapes["role"], shapes["size"], strict=True)):
        centre = tuple(to_xy(positions[index]))
        radius = radii[index]
        patch: Patch
        if index < n_circles:
            patch = Circle(centre, radius)
            text = shorten(names[index], _MAX_NAME_CHARS)
        else:
            patch = RegularPolygon(centre, 4, radius=radius, orientation=np.pi / 4)
            text = f"+{size:,}"
        patch.set(facecolor=_ROLE_COLOURS[role], edgecolor=NEAR_BLACK, linewidth=0.4, zorder=2)
        ax.add_patch(patch)
        patches.append(patch)

        x, y = _text_position(to_xy(positions[index]), radius, text)
        ax.text(
            x, y, text, ha="center", va="center_baseline", size=9, color=NEAR_BLACK, **PLAIN_TEXT
        )
    return patches


def _text_position(centre: Floats, radius: float, text: str) -> Floats:
    """Return a text's x and y: in its shape if it fits, and else outside, away from the arrows."""
    if radius >= _MIN_RADIUS_FOR_TEXT:
        return centre
    # Outwards is along the ellipse's normal, or straight down in the row beneath the ring.
    x, y = centre
    normal_x = x / _RING_HALF_WIDTH**2 if y >= -1 else 0.0
    outwards = unit_vectors(np.array(complex(normal_x, y)))
    half_text_size = np.array([0.04 + 0.025 * len(text), 0.07])
    return centre + (radius + half_text_size) * to_xy(outwards)


def _draw_role_legend(ax: Axes, present_roles: set[str]) -> None:
    """Name the colours of the roles that are drawn."""
    handles = [
        Patch(color=colour, label=role)
        for role, colour in _ROLE_COLOURS.items()
        if role in present_roles
    ]
    ax.legend(
        handles=handles, loc="upper center", ncols=4, frameon=False, borderaxespad=0, fontsize=8
    )


def _choose_arrows(flows: Floats, circle_flows: Floats) -> Bools:
    """Return which flows to draw: the heaviest of all, and each shape's heaviest in and out.

    All arrays have shape (n_shapes, n_shapes). ``circle_flows`` is ``flows`` with 0 for the pools.
    """
    is_chosen = np.zeros(flows.shape, dtype=bool)
    heaviest = np.argsort(-circle_flows, axis=None, kind="stable")[:_N_HEAVIEST_ARROWS]
    is_chosen.flat[heaviest] = True
    is_chosen &= circle_flows > 0

    for shape in range(len(flows)):
        # Flows with pools count only for a shape that has none with a circle.
        has_circle_flow = circle_flows[shape].any() or circle_flows[:, shape].any()
        candidates = circle_flows if has_circle_flow else flows
        outgoing = candidates[shape]
        incoming = candidates[:, shape]
        if outgoing.any():
            is_chosen[shape, outgoing.argmax()] = True
        if incoming.any():
            is_chosen[incoming.argmax(), shape] = True
    return is_chosen


def _draw_arrows(
    ax: Axes, flows: Floats, positions: Points, patches: list[Patch], n_circles: int
) -> int:
    """Draw the main flows, and return their number. Those of pools are dotted and not to scale."""
    n_pools = len(flows) - n_circles
    circle_flows = np.pad(flows[:n_circles, :n_circles], (0, n_pools))
    is_chosen = _choose_arrows(flows, circle_flows)
    relative_flows = circle_flows / (circle_flows.max() or 1.0)
    # Many heavy arrows are all drawn thinner, so that they do not run together.
    max_extra_width = min(3.0, 30 / max(relative_flows[is_chosen].sum(), 1))

    on_unit_circle = from_xy(to_xy(positions) * [1 / _RING_HALF_WIDTH, 1])
    pairs = np.argwhere(is_chosen).tolist()
    pairs.sort(key=lambda pair: circle_flows[pair[0], pair[1]])  # the heaviest ends up on top
    for source, target in pairs:
        arrow = FancyArrowPatch(
            tuple(to_xy(positions[source])),
            tuple(to_xy(positions[target])),
            patchA=patches[source],
            patchB=patches[target],
        )
        curvature = _arrow_curvature(on_unit_circle[source], on_unit_circle[target])
        arrow.set(arrowstyle="-|>", connectionstyle=f"arc3,rad={curvature:.3f}")

        weight = relative_flows[source, target]
        if weight > 0:
            grey_level = str(0.7 - 0.45 * weight)
            arrow.set(lw=0.5 + max_extra_width * weight, ls="-", color=grey_level)
        else:
            arrow.set(lw=1, ls=":", color=GREY)
        arrow.set(mutation_scale=8 + 2 * max_extra_width * weight)
        ax.add_patch(arrow)
    return len(pairs)


def _arrow_curvature(start: complex, end: complex) -> float:
    """Return how much to bend an arrow between two points of the unit circle.

    An arrow near the rim bends into the ring, clear of the shapes in between. Every arrow also
    bends a little to one side, which keeps it apart from its reverse.
    """
    direction = unit_vectors(np.array([end - start]))[0]
    signed_distance_from_centre = (start / direction).imag
    return 0.07 + 0.4 * signed_distance_from_centre**3
