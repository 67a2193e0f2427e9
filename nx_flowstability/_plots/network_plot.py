"""The graph itself, coloured by community."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy.spatial import KDTree

from .._analysis.community_names import best_connected_members, shorten, tiny_components
from .._network.network import Network
from .._runtime.arrays import Floats, Ints
from .._runtime.words import count_phrase
from .canvas import label_with_note, own_or_new, plain_legend, say_empty
from .colours import SERIES, told_apart
from .discs import Discs, Points, place_discs, touching, xy
from .edge_drawing import HEADS, draw_links
from .excerpt import Excerpt, excerpt
from .node_layout import seat_nodes
from .sheet import Sheet

_NAMED_NODES = 80
_NAMED_GROUPS, _ALWAYS_NAMED = 30, 8
_PALEST = 0.15  # what is left of its colour to a node with no confidence


def plot_network(
    network: Network,
    labels: Ints,
    names: Sequence[Hashable],
    confidence: Floats | None,
    pos: Floats | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Labels run 0, 1, … and each has one of the ``names``. The arrays follow the nodes."""
    is_new, ax = ax is None, own_or_new(ax, 10.0, 6.0)
    if is_new:  # about where the figure's layout will put it, since dots are sized to the room
        ax.set(position=(0.01, 0.11, 0.98, 0.83), in_layout=True)
    ax.set(xticks=[], yticks=[], frame_on=False)
    if labels.size == 0:
        return say_empty(ax)
    is_stray, about_strays = tiny_components(network, labels)
    part = excerpt(network.adjacency, labels, is_stray)
    sizes, discs, spacing = np.bincount(part.groups), None, 1.0
    if pos is None:
        discs = place_discs(part.flows, sizes, 0.7 if part.edges.nnz > HEADS else 0.3)
        places = seat_nodes(part.adjacency, part.groups, discs)
    else:
        places, spacing = pos[part.nodes].view(complex)[:, 0], _spacing(pos[part.nodes])
    colours = _group_colours(part, places, discs)
    sure = np.ones(labels.size) if confidence is None else confidence
    faces = _paled(colours[part.groups], sure[part.nodes])

    named, letters = part.communities[:_NAMED_GROUPS], 4 * ax.bbox.width / ax.figure.dpi
    badges = [shorten(names[label], 18) for label in named]
    members = best_connected_members(network, labels, named, int(np.clip(letters, 8, 44)))
    key = _draw_key(ax, [*map("{}: {}".format, badges, members)], colours, confidence is not None)
    sheet = Sheet(ax, places, spacing, np.diff((part.adjacency + part.adjacency.T).indptr), key)
    sheet.draw_dots(faces, colours[part.groups])
    notes = [draw_links(sheet, part, discs, colours) if part.edges.nnz else "", *part.notes]
    centres, radii = discs or _middles(sheet.dots, part.groups, len(badges))
    for group, badge in enumerate(badges):
        if group < _ALWAYS_NAMED or sizes[group] >= sizes.sum() / 200:  # else it would dwarf it
            sheet.name_group(badge, centres[group], radii[group], colours[group])
    if labels.size <= _NAMED_NODES and (unnamed := sheet.name_nodes(network.nodes, faces)):
        notes.append(f"No room to name {count_phrase(unnamed, 'node')}.")

    found = int((~is_stray[labels]).sum()), int((~is_stray).sum())
    ax.set_title(f"{count_phrase(found[0], 'node')} in {count_phrase(found[1], 'community')}")
    flows = part.flows.tocoo()  # the axis is named if twice as much flows right as left
    moved = flows.data * ((centres[flows.col] - centres[flows.row]).real if discs else 0)
    axis = "upstream  →  downstream" * bool(moved[moved > 0].sum() > -2 * moved[moved < 0].sum())
    in_grey = about_strays and f"{about_strays[:-1]} (grey)."
    label_with_note(ax, axis, in_grey, " ".join(filter(None, notes)))
    return ax


def _spacing(pos: Floats) -> float:
    """The usual distance between the user's places, but enough for a dot to be seen."""
    if len(distinct := np.unique(pos, axis=0)) == 1:
        return 1.0
    nearest = KDTree(distinct).query(distinct, [2])[0]
    return max(np.median(nearest), 0.55 * np.ptp(pos, axis=0).max() / np.sqrt(len(pos)))


def _middles(dots: Discs, groups: Ints, count: int) -> Discs:
    """Among the user's places, the dot nearest to the middle of each of the first groups."""
    middles = (np.median(xy(dots.centres[groups == k]), axis=0) @ [1, 1j] for k in range(count))
    chosen = [np.lexsort((abs(dots.centres - z), groups != k))[0] for k, z in enumerate(middles)]
    return Discs(dots.centres[chosen], dots.radii[chosen])


def _group_colours(part: Excerpt, places: Points, discs: Discs | None) -> Floats:
    """Neighbours are the discs with little between them, or the groups whose nodes mingle."""
    if discs is None:
        near = KDTree(xy(places)).query(xy(places), list(range(1, min(places.size, 6) + 1)))[1]
        i, j = np.repeat(part.groups, near.shape[1]), part.groups[near.ravel()]
    else:
        nearest = KDTree(xy(discs.centres)).query(xy(discs.centres), [min(discs.radii.size, 2)])[0]
        i, j = touching(discs.centres, discs.radii + 0.6 * np.median(nearest))
    colours = SERIES[told_apart(part.flows.shape[0], i, j)]
    colours[part.communities.size :] = 0.6  # the pool is grey
    return colours


def _paled(colours: Floats, confidence: Floats) -> Floats:
    """Each colour mixed with more white, the lower the confidence."""
    return 1 - (1 - colours) * (_PALEST + (1 - _PALEST) * confidence[:, None])


def _draw_key(ax: Axes, lines: list[str], colours: Floats, has_confidence: bool) -> float:
    """As many lines as there is room for, and what pale means. Return its width in points."""
    lines = lines[: max(int(ax.bbox.height * 72 / ax.figure.dpi / 11) - 2 - 4 * has_confidence, 0)]
    keys = [Line2D([], [], ls="", marker="s", color=colour) for colour in colours[: len(lines)]]
    if has_confidence:
        faces = _paled(SERIES[:1], np.array([1, 0.5, 0]))
        keys += [
            Line2D([], [], ls=""),
            *(Line2D([], [], ls="", marker="o", mec=SERIES[0], mfc=x) for x in faces),
        ]
        lines += ["", "Confidence 1", "Confidence 0.5", "Confidence 0"]
    title = {"title": "Best-connected members", "title_fontsize": 8, "alignment": "left"}
    tight = {"handletextpad": 0.4, "handlelength": 1, "labelspacing": 0.35, "borderaxespad": 0}
    legend = plain_legend(ax, keys, lines, loc="center right", frameon=False, **title, **tight)
    return min(legend.get_window_extent().width, 0.6 * ax.bbox.width) * 72 / ax.figure.dpi
