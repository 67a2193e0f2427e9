"""The network picture's edges, and the arrows that show their direction."""

from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection

from .._runtime.arrays import Floats, Ints
from .colours import INK
from .discs import Discs, Points, unit, xy
from .excerpt import Excerpt
from .sheet import Sheet

HEADS = 400  # the most edges that can each have an arrowhead
_ARROWS = 24  # the most flows between communities that get one
_STEPS = np.linspace(0, 1, 13)  # along a curve
_HEAD = np.array([0, -1 + 0.33j, -1 - 0.33j])
_DART = np.array([0.55, -0.45 + 0.34j, -0.22, -0.45 - 0.34j])


def draw_links(sheet: Sheet, part: Excerpt, discs: Discs | None, colours: Floats) -> str:
    """Few edges each get a head, and many are bundled with an arrow a bundle. Say which."""
    edges, (places, radii), point = part.edges, sheet.dots, sheet.point
    starts, ends = places[edges.row], places[edges.col]
    sources, targets = part.groups[edges.row], part.groups[edges.col]
    # An edge has its source's colour, or without a direction a mix of both ends'.
    inks = (colours[sources] + colours[sources if part.directed else targets]) / 2
    heavier = (np.log(edges.data) - np.median(np.log(edges.data))).clip(-1.5, 3)
    widths = np.clip(12 / edges.nnz**0.42, 0.25, 1.0) * np.exp(heavier / 3)
    box = np.prod(np.ptp(xy(places), axis=0) + 20 * point)
    if discs is None or edges.nnz <= HEADS or part.flows.nnz == 0:
        _draw_lines(sheet, np.c_[starts, ends], inks, widths, box, 1)
        if not part.directed:
            return ""
        lengths, ahead = np.abs(ends - starts), unit(ends - starts)
        sizes = np.minimum(np.clip(radii.mean(), 5.5 * point, 7.5 * point), lengths / 2)
        heads = (ends - ahead * radii[edges.col])[:, None] + np.outer(sizes * ahead, _HEAD)
        chosen = np.argsort(-edges.data * lengths, kind="stable")[:HEADS]
        _draw_arrows(sheet, heads[chosen], fc=0.75 * inks[chosen], lw=0, label="_heads")
        return f"Only {HEADS} edges have arrowheads." * (edges.nnz > HEADS)

    out, across = sources != targets, 2 * discs.radii + 0.5
    middles = 0.8 * _waists(discs, sources, targets, part.directed) + 0.1 * (starts + ends)
    _draw_lines(sheet, _curves(starts, middles, ends)[out], inks[out], widths[out], box, 1)
    # The edges between discs fade where they cross one.
    veils = EllipseCollection(across, across, 0, units="xy", offsets=xy(discs.centres))
    veils.set(offset_transform=sheet.ax.transData, facecolor="white", alpha=0.5, lw=0, zorder=1.2)
    sheet.ax.add_collection(veils, autolim=False)
    _draw_lines(sheet, np.c_[starts, ends][~out], inks[~out], widths[~out], places.size, 1.4)
    return _draw_flows(sheet, part, discs, colours) if part.directed else ""


def _draw_flows(sheet: Sheet, part: Excerpt, discs: Discs, colours: Floats) -> str:
    """A spine along each of the heaviest bundles, with an arrow where it hides least."""
    flows, (centres, radii), point = part.flows.tocoo(), discs, sheet.point
    heaviest = np.argsort(-flows.data, kind="stable")[:_ARROWS]
    sources, targets = flows.row[heaviest], flows.col[heaviest]
    middles = _waists(discs, sources, targets, True)
    starts, ends = (centres[k] + radii[k] * unit(middles - centres[k]) for k in (sources, targets))
    spines, darts = _curves(starts, middles, ends), []
    weight = 0.35 + 0.65 * np.sqrt(flows.data[heaviest])
    lengths = np.clip(radii.max() / 2, 11 * point, 20 * point) * weight
    lines = LineCollection(list(xy(spines)), colors=colours[sources], lw=lengths / point / 8)
    sheet.ax.add_collection(lines, autolim=False).set_zorder(1.1)
    for spine, length in zip(spines, lengths, strict=True):
        overlap = (radii + length / 2 - np.abs(spine[:, None] - centres)).max(axis=1).clip(min=0)
        at = np.lexsort((np.abs(_STEPS - 0.5), overlap))[0]
        darts.append(spine[at] + length * unit(np.gradient(spine))[at] * _DART)
        centres, radii = np.r_[centres, spine[at]], np.r_[radii, length / 2]
        sheet.taken.append([*xy(spine[at]), 6 * point, 6 * point])
    _draw_arrows(sheet, np.array(darts), fc=INK, ec="white", lw=0.6, label="_flows")
    which = f"{len(darts)} main flows of {flows.nnz:,}" if len(darts) < flows.nnz else "flows"
    return f"Edges have their source's colour, and arrows mark the {which} between communities."


def _waists(discs: Discs, sources: Ints, targets: Ints, directed: bool) -> Points:
    """Where edges gather: halfway over the gap, and to the right, apart from the edges back."""
    span = discs.centres[targets] - discs.centres[sources]
    near, far = discs.radii[sources], discs.radii[targets]
    gap = np.abs(span) - near - far
    aside = directed * (0.2 * np.minimum(near, far) + 0.1 * gap)
    return discs.centres[sources] + unit(span) * (near + gap / 2 - 1j * aside)


def _curves(starts: Points, middles: Points, ends: Points) -> Points:
    """Points along the parabolas through each three."""
    controls = np.c_[starts, 2 * middles - (starts + ends) / 2, ends]
    return controls @ np.array([(1 - _STEPS) ** 2, 2 * _STEPS * (1 - _STEPS), _STEPS**2])


def _draw_lines(
    sheet: Sheet, paths: Points, colours: Floats, widths: Floats, area: float, z: float
) -> None:
    """The more of the area the lines would cover, the fainter they are."""
    ink = np.abs(paths[:, -1] - paths[:, 0]) @ widths * sheet.point
    lines = LineCollection(list(xy(paths)), colors=colours, lw=widths, zorder=z, label="_edges")
    lines.set(alpha=np.clip(0.15 * area / (ink or area), 0.015, 0.5), rasterized=len(paths) > 5000)
    sheet.ax.add_collection(lines, autolim=False)


def _draw_arrows(sheet: Sheet, outlines: Points, **style: Any) -> None:
    sheet.ax.add_collection(PolyCollection(list(xy(outlines)), zorder=3, **style), autolim=False)
