"""The network picture's edges, and the arrows that show their direction."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from scipy import sparse

from .._runtime.arrays import Floats
from .bundles import curves, free_steps, pointing, rim, unit, waists
from .colours import INK
from .discs import Discs
from .dots import Dots

HEADS = 400  # the most edges that can each have an arrowhead
_ARROWS = 24  # the most flows between communities that get one


def draw_straight(
    ax: Axes, edges: sparse.coo_array, dots: Dots, directed: bool, point: float
) -> None:
    """Each edge as a line."""
    paths = np.stack([dots.places[edges.row], dots.places[edges.col]], axis=1)
    colours = _colours(edges, dots, directed)
    _draw_lines(ax, paths, colours, _widths(edges), _box(dots, point), point, 1)


def draw_bundled(
    ax: Axes, edges: sparse.coo_array, dots: Dots, discs: Discs, directed: bool, point: float
) -> None:
    """Edges between groups bend through their waist, and fade where they cross a disc."""
    starts, ends = dots.places[edges.row], dots.places[edges.col]
    sources, targets = dots.groups[edges.row], dots.groups[edges.col]
    colours, widths, out = _colours(edges, dots, directed), _widths(edges), sources != targets
    middles = 0.8 * waists(discs, sources, targets, directed) + 0.1 * (starts + ends)
    bent = curves(starts[out], middles[out], ends[out])
    _draw_lines(ax, bent, colours[out], widths[out], _box(dots, point), point, 1)
    across = 2 * discs.radii + 0.5
    veils = EllipseCollection(
        across, across, 0, units="xy", offsets=discs.centres, offset_transform=ax.transData
    )
    veils.set(facecolor="white", alpha=0.5, linewidth=0, zorder=1.2)
    ax.add_collection(veils, autolim=False)
    lines = np.stack([starts[~out], ends[~out]], axis=1)
    _draw_lines(ax, lines, colours[~out], widths[~out], np.pi * (discs.radii**2).sum(), point, 1.4)


def draw_heads(ax: Axes, edges: sparse.coo_array, dots: Dots, point: float) -> None:
    """An arrowhead where each edge meets its target: of many, the longest and heaviest."""
    spans = dots.places[edges.col] - dots.places[edges.row]
    lengths = np.hypot(*spans.T)
    chosen = np.argsort(-edges.data * lengths, kind="stable")[:HEADS]
    sources, targets, ahead = edges.row[chosen], edges.col[chosen], unit(spans[chosen])
    tips = dots.places[targets] - ahead * dots.radii[targets, None]
    sizes = np.minimum(np.clip(dots.radii.mean(), 5.5 * point, 7.5 * point), lengths[chosen] / 2)
    heads = pointing(sizes[:, None, None] * [[0, 0], [-1, 0.33], [-1, -0.33]], tips, ahead)
    ax.add_collection(
        PolyCollection(
            heads, facecolors=0.75 * dots.colours[sources], lw=0, zorder=3, label="_heads"
        ),
        autolim=False,
    )


def draw_flows(
    ax: Axes, flows: sparse.coo_array, discs: Discs, colours: Floats, point: float
) -> Floats:
    """A spine along each of the heaviest bundles, with an arrow. Return the arrows' places."""
    heaviest = np.argsort(-flows.data, kind="stable")[:_ARROWS]
    sources, targets = flows.row[heaviest], flows.col[heaviest]
    middles = waists(discs, sources, targets, True)
    spines = curves(rim(discs, sources, middles), middles, rim(discs, targets, middles))
    weight = 0.35 + 0.65 * np.sqrt(flows.data[heaviest] / flows.data.max())
    lengths = np.clip(discs.radii.max() / 2, 11 * point, 20 * point) * weight
    lines = LineCollection(list(spines), colors=colours[sources], linewidths=lengths / point / 8)
    lines.set_zorder(1.1)
    ax.add_collection(lines, autolim=False)

    at = np.arange(len(spines)), free_steps(spines, lengths / 2, discs)
    ahead = unit(np.gradient(spines, axis=1)[at])
    dart = np.array([[0.55, 0], [-0.45, 0.34], [-0.22, 0], [-0.45, -0.34]])
    darts = pointing(lengths[:, None, None] * dart, spines[at], ahead)
    ax.add_collection(
        PolyCollection(darts, facecolor=INK, edgecolor="white", lw=0.6, zorder=3, label="_flows"),
        autolim=False,
    )
    return spines[at]


def _draw_lines(
    ax: Axes, paths: Floats, colours: Floats, widths: Floats, area: float, point: float, z: float
) -> None:
    """The more of the area the lines would cover, the fainter they are."""
    ink = np.hypot(*(paths[:, -1] - paths[:, 0]).T) @ widths * point
    lines = LineCollection(list(paths), colors=colours, linewidths=widths, zorder=z, label="_edges")
    lines.set_alpha(float(np.clip(0.15 * area / (ink or area), 0.015, 0.5)))
    lines.set_rasterized(len(paths) > 5000)
    ax.add_collection(lines, autolim=False)


def _colours(edges: sparse.coo_array, dots: Dots, directed: bool) -> Floats:
    """That of the source, or without a direction a mix of both ends'."""
    return (dots.colours[edges.row] + dots.colours[edges.row if directed else edges.col]) / 2


def _widths(edges: sparse.coo_array) -> Floats:
    """In points: thinner for many edges, and wider for more weight than the median."""
    usual = np.clip(12 / edges.nnz**0.42, 0.25, 1.0)
    return usual * np.exp((np.log(edges.data) - np.median(np.log(edges.data))).clip(-1.5, 3) / 3)


def _box(dots: Dots, point: float) -> float:
    """The area round the nodes."""
    return float(np.prod(np.ptp(dots.places, axis=0) + 20 * point))
