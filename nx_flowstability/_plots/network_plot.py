"""The network figure: the graph itself, coloured by community.

It is made in stages, each with its own module:

1. ``network_sample`` chooses as much of the network as a figure can show.
2. ``circle_packing`` places a disc for each community.
3. ``node_layout`` places the nodes within their discs.
4. ``node_drawing`` and ``edge_drawing`` draw the dots, the edges and the names.

Positions from the user take the place of stages 2 and 3.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import sparse
from scipy.spatial import KDTree

from .._analysis.community_names import name_members, shorten, strongest_members, tiny_components
from .._network.network import Network
from .._runtime.arrays import Floats, Ints
from .._runtime.threads import one_blas_thread
from .._runtime.words import count_phrase
from .._saving.graph_xml import NodeStyles
from .circle_packing import overlapping_pairs, pack_discs
from .colours import NO_COLOUR, PALETTE, POOL_GREY, assign_colours
from .edge_drawing import MAX_ARROWHEADS, draw_edges
from .figure_helpers import (
    POINTS_PER_INCH,
    draw_placeholder,
    draw_plain_legend,
    ensure_axes,
    set_xlabel_with_notes,
)
from .geometry import Discs, Points, from_xy, nearest_pairs, to_xy
from .network_sample import NetworkSample, sample_network
from .node_drawing import MAX_NAME_CHARS, NetworkAxes, dot_radii
from .node_layout import place_nodes

# More names than these would hide the network.
_MAX_NAMED_NODES = 80
_MAX_NAMED_COMMUNITIES = 30
# After the first few, a community is named only if its disc is not dwarfed by the name.
_N_ALWAYS_NAMED = 8
_MIN_NAMED_SHARE = 1 / 200  # of the drawn nodes

_MIN_COLOUR_STRENGTH = 0.15  # what is left of its colour to a node with confidence 0
_USUAL_SPACING_POINTS = 12  # between two nodes, in a figure of a thousand
_LEGEND_ROW_POINTS = 11  # the height of a row at the legend's font size


class NodeLayout(NamedTuple):
    """Where the figure puts the nodes, in units of their usual spacing, and in which colours."""

    positions: Floats  # (n_drawn, 2)
    radii: Floats  # (n_drawn,)
    palette_rows: Ints  # (n_communities,), with NO_COLOUR for a community that is grey


def plot_network(
    network: Network,
    labels: Ints,
    names: Sequence[Hashable],
    confidence: Floats | None,
    pos: Floats | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a network with its communities, and return the axes.

    Parameters
    ----------
    network : Network
    labels : ndarray of shape (n_nodes,)
        Each node's community, numbered from 0 without gaps.
    names : sequence of length n_communities
        What to call each community.
    confidence : ndarray of shape (n_nodes,) or None
        From 0 to 1. A node with less is paler.
    pos : ndarray of shape (n_nodes, 2), optional
        The nodes' positions, in place of our layout.
    ax : Axes, optional
    """
    ax = _blank_axes(ax)
    if labels.size == 0:
        draw_placeholder(ax)
        return ax

    # Choose what to draw, where, and in which colours.
    is_tiny, tiny_note = tiny_components(network, labels)
    sample = sample_network(network.adjacency, labels, is_tiny)
    positions, spacing, discs = _lay_out(sample, pos)
    colours = _group_colours(sample, positions, discs)
    node_colours = colours[sample.groups]
    node_confidence = np.ones(labels.size) if confidence is None else confidence
    face_colours = _mix_with_white(node_colours, node_confidence[sample.nodes])

    # The legend comes first, because the nodes are fitted into the width that it leaves.
    named_communities = sample.communities[:_MAX_NAMED_COMMUNITIES]
    short_names = [shorten(names[label], MAX_NAME_CHARS) for label in named_communities]
    line_length = int(np.clip(4 * ax.bbox.width / ax.figure.dpi, 8, 44))  # 4 characters an inch
    strongest = strongest_members(network, labels)
    members = [
        name_members([network.nodes[i] for i in strongest[label]], line_length)
        for label in named_communities
    ]
    legend_rows = [f"{name}: {best}" for name, best in zip(short_names, members, strict=True)]
    legend_points = _draw_legend(ax, legend_rows, colours, confidence is not None)

    # Draw the nodes and the edges, and then the names in the space that is left.
    degrees = np.diff((sample.adjacency + sample.adjacency.T).indptr)
    axes = NetworkAxes(ax, positions, spacing, degrees, legend_points)
    axes.draw_dots(face_colours, node_colours)
    edge_note = draw_edges(axes, sample, discs, colours)
    notes = [edge_note, *sample.notes]
    _label_communities(axes, short_names, sample.groups, discs, colours)
    if labels.size <= _MAX_NAMED_NODES:
        n_unnamed = axes.label_nodes(network.nodes, face_colours)
        if n_unnamed:
            notes.append(f"No room to name {count_phrase(n_unnamed, 'node')}.")

    # The title does not count tiny components.
    n_nodes = int((~is_tiny[labels]).sum())
    n_communities = int((~is_tiny).sum())
    ax.set_title(f"{count_phrase(n_nodes, 'node')} in {count_phrase(n_communities, 'community')}")
    has_direction = discs is not None and _flows_rightwards(sample.flows, discs)
    xlabel = "upstream  →  downstream" if has_direction else ""
    if tiny_note:
        tiny_note = f"{tiny_note.removesuffix('.')} (grey)."
    set_xlabel_with_notes(ax, xlabel, [tiny_note, " ".join(note for note in notes if note)])
    return ax


def lay_out_nodes(network: Network, labels: Ints, nodes: Ints) -> NodeLayout:
    """Return what the figure would look like with these ``nodes``, which are ascending."""
    is_tiny, _ = tiny_components(network, labels)
    sample = sample_network(network.adjacency, labels, is_tiny, nodes)
    positions, spacing, discs = _lay_out(sample, None)
    assert discs is not None
    degrees = np.diff((sample.adjacency + sample.adjacency.T).indptr)
    radii = dot_radii(degrees, spacing, point=spacing / _USUAL_SPACING_POINTS)
    return NodeLayout(to_xy(positions), radii, _palette_rows(sample, discs, is_tiny.size))


def node_styles(network: Network, labels: Ints) -> NodeStyles:
    """Return the position, size and colour that the figure gives each node, with none left out."""
    layout = lay_out_nodes(network, labels, np.arange(labels.size))
    rows = layout.palette_rows[labels]
    colours = np.where((rows == NO_COLOUR)[:, None], POOL_GREY, PALETTE[rows])
    return NodeStyles(layout.positions, layout.radii, colours)


def community_palette_rows(network: Network, labels: Ints) -> Ints:
    """Return each community's row of ``PALETTE`` in the figure, or ``NO_COLOUR`` if it is grey."""
    is_tiny, _ = tiny_components(network, labels)
    sample = sample_network(network.adjacency, labels, is_tiny)
    return _palette_rows(sample, _place_discs(sample), is_tiny.size)


def _palette_rows(sample: NetworkSample, discs: Discs, n_communities: int) -> Ints:
    """Return each community's row of ``PALETTE``, or ``NO_COLOUR`` if it has no disc of its own."""
    group_rows = assign_colours(sample.flows.shape[0], *_neighbouring_discs(discs))
    rows = np.full(n_communities, NO_COLOUR)
    rows[sample.communities] = group_rows[: sample.communities.size]
    return rows


def _blank_axes(ax: Axes | None) -> Axes:
    """Return the caller's axes or new ones, without ticks or a frame."""
    is_new = ax is None
    ax = ensure_axes(ax, 10.0, 6.0)
    if is_new:
        # Dots are sized to the axes, so put these about where the figure's layout will.
        ax.set(position=(0.01, 0.11, 0.98, 0.83), in_layout=True)
    ax.set(xticks=[], yticks=[], frame_on=False)
    return ax


def _lay_out(sample: NetworkSample, pos: Floats | None) -> tuple[Points, float, Discs | None]:
    """Return the drawn nodes' positions, their usual spacing, and the groups' discs if any."""
    if pos is not None:
        coordinates = pos[sample.nodes]
        return from_xy(coordinates), _usual_spacing(coordinates), None

    discs = _place_discs(sample)
    with one_blas_thread():
        positions = place_nodes(sample.adjacency, sample.groups, discs)
    return positions, 1.0, discs


def _place_discs(sample: NetworkSample) -> Discs:
    """Return a disc for each group."""
    margin = 0.7 if sample.edges.nnz > MAX_ARROWHEADS else 0.3  # bundles need more room
    with one_blas_thread():  # its products are so small that more threads only wait for each other
        return pack_discs(sample.flows, np.bincount(sample.groups), margin)


def _usual_spacing(coordinates: Floats) -> float:
    """Return the median distance to the nearest other position, but enough to see a dot."""
    distinct = np.unique(coordinates, axis=0)
    if len(distinct) == 1:
        return 1.0
    nearest_distances, _ = KDTree(distinct).query(distinct, k=[2])  # the first is the point itself
    # This is about half the spacing that the nodes would have on a square grid.
    min_spacing = 0.55 * np.ptp(coordinates, axis=0).max() / np.sqrt(len(coordinates))
    return max(np.median(nearest_distances), min_spacing)


def _group_colours(sample: NetworkSample, positions: Points, discs: Discs | None) -> Floats:
    """Return RGB colours of shape (n_groups, 3), which differ between neighbouring groups."""
    if discs is None:
        # Groups are neighbours if a node of one is among the nearest to a node of the other.
        first, second = sample.groups[nearest_pairs(to_xy(positions))]
    else:
        first, second = _neighbouring_discs(discs)

    colours = PALETTE[assign_colours(sample.flows.shape[0], first, second)]
    colours[sample.communities.size :] = POOL_GREY
    return colours


def _neighbouring_discs(discs: Discs) -> tuple[Ints, Ints]:
    """Return the pairs of discs that would overlap when enlarged."""
    coordinates = to_xy(discs.centres)
    nearest_distances, _ = KDTree(coordinates).query(coordinates, k=[min(len(coordinates), 2)])
    enlarged_radii = discs.radii + 0.6 * np.median(nearest_distances)
    return overlapping_pairs(discs.centres, enlarged_radii)


def _mix_with_white(colours: Floats, confidence: Floats) -> Floats:
    """Return RGB colours of shape (n, 3) that are paler where the confidence is lower."""
    strength = _MIN_COLOUR_STRENGTH + (1 - _MIN_COLOUR_STRENGTH) * confidence[:, None]
    return 1 - (1 - colours) * strength


def _draw_legend(ax: Axes, rows: list[str], colours: Floats, has_confidence: bool) -> float:
    """Draw as many of the communities' rows as fit, and return the legend's width in points."""
    confidence_handles = []
    confidence_rows = []
    if has_confidence:
        confidence_rows = ["", "Confidence 1", "Confidence 0.5", "Confidence 0"]
        confidence_handles.append(Line2D([], [], ls=""))
        for face in _mix_with_white(PALETTE[:1], np.array([1, 0.5, 0])):
            confidence_handles.append(Line2D([], [], ls="", marker="o", mec=PALETTE[0], mfc=face))

    # The title and the padding take two rows.
    height_in_rows = int(ax.bbox.height * POINTS_PER_INCH / ax.figure.dpi / _LEGEND_ROW_POINTS)
    max_rows = max(height_in_rows - 2 - len(confidence_rows), 0)
    rows = rows[:max_rows]
    handles = [Line2D([], [], ls="", marker="s", color=colour) for colour in colours[: len(rows)]]

    legend = draw_plain_legend(
        ax,
        handles + confidence_handles,
        rows + confidence_rows,
        loc="center right",
        frameon=False,
        title="Best-connected members",
        title_fontsize=8,
        alignment="left",
        handletextpad=0.4,
        handlelength=1,
        labelspacing=0.35,
        borderaxespad=0,
    )
    width_pixels = min(legend.get_window_extent().width, 0.6 * ax.bbox.width)
    return width_pixels * POINTS_PER_INCH / ax.figure.dpi


def _label_communities(
    axes: NetworkAxes, names: list[str], groups: Ints, discs: Discs | None, colours: Floats
) -> None:
    """Write the names of the first groups at their discs, or else at their most central dots."""
    if discs is None:
        discs = _central_dots(axes.dots, groups, len(names))
    shares = np.bincount(groups) / groups.size
    for group, name in enumerate(names):
        if group < _N_ALWAYS_NAMED or shares[group] >= _MIN_NAMED_SHARE:
            axes.label_community(name, discs.centres[group], discs.radii[group], colours[group])


def _central_dots(dots: Discs, groups: Ints, n_groups: int) -> Discs:
    """Return, for each of the first groups, its dot that is nearest to its median position."""
    chosen = []
    for group in range(n_groups):
        members = np.flatnonzero(groups == group)
        median = from_xy(np.median(to_xy(dots.centres[members]), axis=0))
        chosen.append(members[np.abs(dots.centres[members] - median).argmin()])
    return Discs(dots.centres[chosen], dots.radii[chosen])


def _flows_rightwards(flows: sparse.csr_array, discs: Discs) -> bool:
    """Return whether over twice as much flows right as left, by weight times distance."""
    entries = flows.tocoo()
    x_steps = (discs.centres[entries.col] - discs.centres[entries.row]).real
    transport = entries.data * x_steps
    rightwards = transport[transport > 0].sum()
    leftwards = -transport[transport < 0].sum()
    return bool(rightwards > 2 * leftwards)
