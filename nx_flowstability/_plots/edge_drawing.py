"""The network figure's edges, and the arrows that show their direction.

A few edges are drawn straight, each with an arrowhead. Many edges are bundled, by a simple scheme
of our own: all edges from one community to another are quadratic Bézier curves that pass close to
one waypoint between the two discs. The heaviest bundles then get one arrow each.
"""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection

from .._runtime.arrays import Bools, Floats, Ints
from .colours import NEAR_BLACK
from .geometry import Discs, Points, to_xy, unit_vectors
from .network_sample import NetworkSample
from .node_drawing import NetworkAxes

# More arrows than these would hide the nodes.
MAX_ARROWHEADS = 400  # on single edges
_MAX_BUNDLE_ARROWS = 24
_MAX_VECTOR_LINES = 5000  # more are rasterised, which keeps a PDF or an SVG small

_CURVE_STEPS = np.linspace(0, 1, 13)  # the Bézier parameters at which a curve is evaluated
# The outlines of arrows of length 1 that point to the right.
_EDGE_ARROW = np.array([0, -1 + 0.33j, -1 - 0.33j])  # its tip is at 0
_BUNDLE_ARROW = np.array([0.55, -0.45 + 0.34j, -0.22, -0.45 - 0.34j])  # its middle is at 0


class _EdgeLines(NamedTuple):
    """The ends and the style of each drawn edge."""

    starts: Points  # shape (n_edges,)
    ends: Points  # shape (n_edges,)
    colours: Floats  # RGB, shape (n_edges, 3)
    widths: Floats  # in points, shape (n_edges,)

    def subset(self, is_kept: Bools) -> "_EdgeLines":
        """Return the lines for which ``is_kept`` is true."""
        return _EdgeLines(
            self.starts[is_kept], self.ends[is_kept], self.colours[is_kept], self.widths[is_kept]
        )

    def straight_paths(self) -> Points:
        """Return the two ends of each line, in shape (n_edges, 2)."""
        return np.column_stack([self.starts, self.ends])


def draw_edges(
    axes: NetworkAxes, sample: NetworkSample, discs: Discs | None, colours: Floats
) -> str:
    """Draw the sample's edges, and return a note for the reader, which may be empty.

    Parameters
    ----------
    axes : NetworkAxes
    sample : NetworkSample
    discs : Discs or None
        One for each group. None if the user placed the nodes, and then no edges are bundled.
    colours : ndarray of shape (n_groups, 3)
    """
    n_edges = sample.edges.nnz
    if n_edges == 0:
        return ""
    lines = _edge_lines(axes.dots.centres, sample, colours)

    if discs is not None and n_edges > MAX_ARROWHEADS and sample.flows.nnz > 0:
        _draw_bundled_edges(axes, lines, sample, discs)
        if sample.directed:
            return _draw_bundle_arrows(axes, sample, discs, colours)
        return ""

    _draw_paths(axes, lines.straight_paths(), lines, _bounding_area(axes), zorder=1)
    if sample.directed:
        _draw_arrowheads(axes, lines, sample)
        if n_edges > MAX_ARROWHEADS:
            return f"Only {MAX_ARROWHEADS} edges have arrowheads."
    return ""


def _edge_lines(positions: Points, sample: NetworkSample, colours: Floats) -> _EdgeLines:
    """Choose a colour and a width for each edge."""
    edges = sample.edges

    # An edge has its source's colour. Without a direction, it has a mix of both ends' colours.
    edge_colours = colours[sample.groups[edges.row]]
    if not sample.directed:
        edge_colours = (edge_colours + colours[sample.groups[edges.col]]) / 2

    # Width grows as the cube root of the weight, within limits. More edges are all thinner.
    log_weights = np.log(edges.data)
    log_ratio_to_median = (log_weights - np.median(log_weights)).clip(-1.5, 3)
    median_width = np.clip(12 / edges.nnz**0.42, 0.25, 1.0)
    widths = median_width * np.exp(log_ratio_to_median / 3)
    return _EdgeLines(positions[edges.row], positions[edges.col], edge_colours, widths)


def _bounding_area(axes: NetworkAxes) -> float:
    """Return the area of a box round all nodes, padded so that it is never 0."""
    sides = np.ptp(to_xy(axes.dots.centres), axis=0) + 20 * axes.point
    return float(np.prod(sides))


def _draw_arrowheads(axes: NetworkAxes, lines: _EdgeLines, sample: NetworkSample) -> None:
    """Draw arrowheads at the targets' rims, for the edges with the most weight times length."""
    radii = axes.dots.radii
    lengths = np.abs(lines.ends - lines.starts)
    directions = unit_vectors(lines.ends - lines.starts)
    tips = lines.ends - directions * radii[sample.edges.col]

    full_size = np.clip(radii.mean(), 5.5 * axes.point, 7.5 * axes.point)
    sizes = np.minimum(full_size, lengths / 2)
    outlines = tips[:, None] + np.outer(sizes * directions, _EDGE_ARROW)

    chosen = np.argsort(-sample.edges.data * lengths, kind="stable")[:MAX_ARROWHEADS]
    darker_colours = 0.75 * lines.colours[chosen]
    _draw_polygons(axes, outlines[chosen], fc=darker_colours, lw=0, label="_heads")


def _draw_bundled_edges(
    axes: NetworkAxes, lines: _EdgeLines, sample: NetworkSample, discs: Discs
) -> None:
    """Draw curves between the discs, and straight lines within them."""
    source_groups = sample.groups[sample.edges.row]
    target_groups = sample.groups[sample.edges.col]
    is_between = source_groups != target_groups

    # A curve's middle is four fifths of the way from the straight edge's middle to the waypoint.
    waypoints = _bundle_waypoints(discs, source_groups, target_groups, sample.directed)
    middles = 0.8 * waypoints + 0.1 * (lines.starts + lines.ends)
    curves = _bezier_curves(lines.starts, middles, lines.ends)
    _draw_paths(axes, curves[is_between], lines.subset(is_between), _bounding_area(axes), zorder=1)

    # A translucent white disc over each community fades the curves that cross it.
    diameters = 2 * discs.radii + 0.5
    covers = EllipseCollection(diameters, diameters, 0, units="xy", offsets=to_xy(discs.centres))
    covers.set(offset_transform=axes.ax.transData, facecolor="white", alpha=0.5, lw=0, zorder=1.2)
    axes.ax.add_collection(covers, autolim=False)

    within = lines.subset(~is_between)
    area_of_discs = sample.nodes.size  # each node has a unit of area
    _draw_paths(axes, within.straight_paths(), within, area_of_discs, zorder=1.4)


def _draw_bundle_arrows(
    axes: NetworkAxes, sample: NetworkSample, discs: Discs, colours: Floats
) -> str:
    """Draw a centre line and an arrow along each of the heaviest bundles. Return a note on them."""
    flows = sample.flows.tocoo()
    heaviest = np.argsort(-flows.data, kind="stable")[:_MAX_BUNDLE_ARROWS]
    sources = flows.row[heaviest]
    targets = flows.col[heaviest]

    # The largest flow is 1, and gets the full size.
    full_length = np.clip(discs.radii.max() / 2, 11 * axes.point, 20 * axes.point)
    arrow_lengths = full_length * (0.35 + 0.65 * np.sqrt(flows.data[heaviest]))

    waypoints = _bundle_waypoints(discs, sources, targets, directed=True)
    starts = _rim_points(discs, sources, facing=waypoints)
    ends = _rim_points(discs, targets, facing=waypoints)
    curves = _bezier_curves(starts, waypoints, ends)
    widths = arrow_lengths / axes.point / 8
    centre_lines = LineCollection(
        list(to_xy(curves)), colors=colours[sources], lw=widths, zorder=1.1
    )
    axes.ax.add_collection(centre_lines, autolim=False)

    outlines = _place_bundle_arrows(axes, curves, arrow_lengths, discs)
    _draw_polygons(axes, outlines, fc=NEAR_BLACK, ec="white", lw=0.6, label="_flows")

    marked = "flows"
    if heaviest.size < flows.nnz:
        marked = f"{heaviest.size} main flows of {flows.nnz:,}"
    return f"Edges have their source's colour, and arrows mark the {marked} between communities."


def _place_bundle_arrows(
    axes: NetworkAxes, curves: Points, lengths: Floats, discs: Discs
) -> Points:
    """Return an arrow's outline for each curve, in shape (n_curves, 4), and reserve its space.

    An arrow goes where it least overlaps the discs and the earlier arrows. Among equally good
    places, it takes the nearest to the middle of its curve.
    """
    obstacle_centres, obstacle_radii = discs
    distance_from_middle = np.abs(_CURVE_STEPS - 0.5)
    outlines = []
    for curve, length in zip(curves, lengths, strict=True):
        distances = np.abs(curve[:, None] - obstacle_centres)
        overlap = (obstacle_radii + length / 2 - distances).max(axis=1).clip(min=0)
        step = np.lexsort((distance_from_middle, overlap))[0]
        tangent = unit_vectors(np.gradient(curve))[step]
        outlines.append(curve[step] + length * tangent * _BUNDLE_ARROW)

        obstacle_centres = np.append(obstacle_centres, curve[step])
        obstacle_radii = np.append(obstacle_radii, length / 2)
        axes.reserve_box(to_xy(curve[step]), np.full(2, 6 * axes.point))
    return np.array(outlines)


def _bundle_waypoints(discs: Discs, sources: Ints, targets: Ints, directed: bool) -> Points:
    """Return the point halfway across the gap from each source disc to its target disc.

    With directed edges it lies a little to the right, apart from that of the opposite bundle.
    """
    displacement = discs.centres[targets] - discs.centres[sources]
    source_radii = discs.radii[sources]
    target_radii = discs.radii[targets]
    gap = np.abs(displacement) - source_radii - target_radii

    ahead = source_radii + gap / 2
    to_the_right = np.zeros(gap.size)
    if directed:
        to_the_right = 0.2 * np.minimum(source_radii, target_radii) + 0.1 * gap
    return discs.centres[sources] + unit_vectors(displacement) * (ahead - 1j * to_the_right)


def _rim_points(discs: Discs, indices: Ints, facing: Points) -> Points:
    """Return the point on the rim of disc ``indices[i]`` that is nearest to ``facing[i]``."""
    centres = discs.centres[indices]
    return centres + discs.radii[indices] * unit_vectors(facing - centres)


def _bezier_curves(starts: Points, middles: Points, ends: Points) -> Points:
    """Return the quadratic Bézier curve through each three points, in shape (n_curves, n_steps)."""
    control_points = 2 * middles - (starts + ends) / 2
    t = _CURVE_STEPS
    bernstein_basis = np.array([(1 - t) ** 2, 2 * t * (1 - t), t**2])
    return np.column_stack([starts, control_points, ends]) @ bernstein_basis


def _draw_paths(
    axes: NetworkAxes, paths: Points, lines: _EdgeLines, area: float, zorder: float
) -> None:
    """Draw paths of shape (n_edges, n_points) in the colours and widths of ``lines``.

    The more of ``area`` they would cover, the more transparent they are.
    """
    lengths = np.abs(paths[:, -1] - paths[:, 0])
    covered_area = lengths @ lines.widths * axes.point
    alpha = np.clip(0.15 * area / (covered_area or area), 0.015, 0.5)
    collection = LineCollection(
        list(to_xy(paths)), colors=lines.colours, lw=lines.widths, zorder=zorder, label="_edges"
    )
    collection.set(alpha=alpha, rasterized=len(paths) > _MAX_VECTOR_LINES)
    axes.ax.add_collection(collection, autolim=False)


def _draw_polygons(axes: NetworkAxes, outlines: Points, **style: Any) -> None:
    """Draw outlines of shape (n_polygons, n_corners) above the dots."""
    polygons = PolyCollection(list(to_xy(outlines)), zorder=3, **style)
    axes.ax.add_collection(polygons, autolim=False)
