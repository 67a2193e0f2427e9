"""The graph itself, coloured by community."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from scipy import sparse
from scipy.spatial import KDTree

from .._network.network import Network
from .._runtime.arrays import Floats, Ints
from .._runtime.words import counted
from .canvas import own_or_new
from .colours import SERIES, told_apart
from .discs import Discs, place_discs, touching
from .dots import KEY, Dots, dot_radii, draw_dots, draw_key
from .excerpt import Excerpt, excerpt
from .labels import label_with_note, say_empty
from .links import HEADS, draw_bundled, draw_flows, draw_heads, draw_straight
from .seats import seat_nodes
from .tags import Tags

_NAMED_NODES = 80
_NAMED_GROUPS, _ALWAYS_NAMED = 30, 8
_POOL = to_rgb("#999999")
_MARGIN = 24  # points round the nodes, for the badges


def plot_network(
    network: Network,
    labels: Ints,
    names: Sequence[Hashable] | None = None,
    confidence: Floats | None = None,
    places: Floats | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Labels run 0, 1, … and are their own ``names`` by default. The arrays follow the nodes."""
    is_new, ax = ax is None, own_or_new(ax, 8.4, 6.0)
    if is_new:  # about where the figure's layout will put it, since dots are sized to the room
        ax.set(position=(0.01, 0.11, 0.98, 0.83), in_layout=True)
    ax.set(xticks=[], yticks=[], frame_on=False)
    if labels.size == 0:
        say_empty(ax, "No nodes")
        return ax
    rng = np.random.default_rng(0)
    part = excerpt(network.adjacency, labels, rng)
    sizes, is_dense = np.bincount(part.groups), part.edges.nnz > HEADS
    if places is None:
        discs = place_discs(part.flows, sizes, 0.7 if is_dense else 0.3, rng)  # bundles need room
        places, spacing = seat_nodes(part.adjacency, part.groups, discs, rng), 1.0
    else:
        discs, places = None, places[part.nodes]
        spacing = _spacing(places)
    point = _frame(ax, places, spacing)
    colours = _group_colours(part, places, discs)
    dots = Dots(
        places, dot_radii(part.adjacency, spacing, point), colours[part.groups], part.groups
    )
    tags = Tags(ax, point)

    faces = draw_dots(ax, dots, None if confidence is None else confidence[part.nodes], point)
    if confidence is not None:
        draw_key(ax)
        tags.reserve(np.array([[ax.viewLim.x1, ax.viewLim.y0]]), 2 * KEY[0], 2 * KEY[1])
    notes = [_draw_links(ax, part, dots, discs, tags, point), *part.notes]
    for group, label in enumerate(part.communities[:_NAMED_GROUPS]):
        if group >= _ALWAYS_NAMED and sizes[group] < sizes.sum() / 200:
            break  # the badge would be larger than the community
        name = label if names is None else names[label]
        tags.name_group(name, _disc_of(group, dots, discs), colours[group], dots)
    if labels.size <= _NAMED_NODES:
        unnamed = labels.size - tags.name_nodes(network.nodes, dots, faces)
        notes.append(f"No room to name {counted(unnamed, 'node')}." if unnamed else "")
    ax.set_title(f"{counted(labels.size, 'node')} in {counted(labels.max() + 1, 'community')}")
    runs_right = discs is not None and _runs_right(part.flows, discs)
    label_with_note(ax, "upstream  →  downstream" * runs_right, " ".join(filter(None, notes)))
    return ax


def _spacing(places: Floats) -> float:
    """The usual distance between the user's places, but enough for a dot to be seen."""
    distinct = np.unique(places, axis=0)
    if len(distinct) == 1:
        return 1.0
    nearest = KDTree(distinct).query(distinct, [2])[0]
    return max(np.median(nearest), 0.55 * np.ptp(places, axis=0).max() / np.sqrt(len(places)))


def _frame(ax: Axes, places: Floats, spacing: float) -> float:
    """Set limits that have the shape of the axes, and return the length of a point in them."""
    room = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    low, high = places.min(axis=0) - spacing / 2, places.max(axis=0) + spacing / 2
    point = ((high - low) / np.maximum(room - 2 * _MARGIN, room / 2)).max()
    ax.update_datalim((low + high) / 2 + np.outer([-0.5, 0.5], room * point))
    ax.set(xmargin=0, ymargin=0, aspect="equal", adjustable="datalim")
    ax.autoscale()
    return float(point)


def _group_colours(part: Excerpt, places: Floats, discs: Discs | None) -> Floats:
    """Neighbours are the discs with little between them, or the groups whose nodes mingle."""
    count = part.flows.shape[0]
    if discs is None:
        near = KDTree(places).query(places, list(range(1, min(len(places), 6) + 1)))[1]
        i, j = np.repeat(part.groups, near.shape[1]), part.groups[near.ravel()]
    else:
        nearest = KDTree(discs.centres).query(discs.centres, [min(count, 2)])[0]
        i, j = touching(discs.centres, discs.radii + 0.6 * np.median(nearest))
    neighbours = sparse.csr_array((np.ones(i.size), (i, j)), shape=(count, count))
    colours = SERIES[told_apart(neighbours + neighbours.T)]
    colours[part.communities.size :] = _POOL
    return colours


def _draw_links(
    ax: Axes, part: Excerpt, dots: Dots, discs: Discs | None, tags: Tags, point: float
) -> str:
    """Few edges each get a head, and many are bundled with an arrow a bundle. Say which."""
    edges = part.edges
    if edges.nnz == 0:
        return ""
    flows = part.flows.tocoo()
    if discs is None or edges.nnz <= HEADS or flows.nnz == 0:
        draw_straight(ax, edges, dots, part.directed, point)
        if part.directed:
            draw_heads(ax, edges, dots, point)
        return f"Only {HEADS} edges have arrowheads." * (part.directed and edges.nnz > HEADS)
    draw_bundled(ax, edges, dots, discs, part.directed, point)
    if not part.directed:
        return ""
    colours = dots.colours[np.unique(dots.groups, return_index=True)[1]]
    tags.reserve(arrows := draw_flows(ax, flows, discs, colours, point), 12, 12)
    which = f"{len(arrows)} main flows of {flows.nnz:,}" if len(arrows) < flows.nnz else "flows"
    return f"Edges have their source's colour, and arrows mark the {which} between communities."


def _disc_of(group: int, dots: Dots, discs: Discs | None) -> Discs:
    """A group's disc, or among the user's places the node that is nearest to its middle."""
    if discs is not None:
        return Discs(discs.centres[group], discs.radii[group])
    own = np.flatnonzero(dots.groups == group)
    middle = own[np.hypot(*(dots.places[own] - np.median(dots.places[own], axis=0)).T).argmin()]
    return Discs(dots.places[middle], dots.radii[middle])


def _runs_right(flows: sparse.csr_array, discs: Discs) -> bool:
    """Whether at least twice as much flows to the right as to the left, by weight × distance."""
    pairs = flows.tocoo()
    moved = pairs.data * (discs.centres[pairs.col, 0] - discs.centres[pairs.row, 0])
    return bool(moved[moved > 0].sum() > -2 * moved[moved < 0].sum())
