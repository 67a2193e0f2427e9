"""The adjacency matrix, with the nodes in the order of their communities."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm

from .._analysis.roles import flows_between
from .._network.network import Network
from .._runtime.arrays import Floats, Ints, Labels
from .canvas import own_or_new
from .colours import SERIES, in_a_row, told_apart
from .labels import PLAIN, label_with_note, log_ticks, say_empty, shortened

_CELLS = 250  # along each side, so that none is smaller than a pixel
_NAMED = 30  # the most nodes whose names fit along a side
_NUMBERED = 20  # the same for the numbers of communities
_BOXED = 3  # the least cells along a box that leaves its inside visible
_SHADES = ListedColormap(colormaps["Greys"](np.linspace(0.3, 0.9, 256)))  # white is for no edge


def plot_adjacency(network: Network, labels: Labels, title: str, ax: Axes | None) -> Axes:
    """Rows are sources and columns targets. Neighbouring nodes share a cell if they must."""
    ax, n = own_or_new(ax, 6.0, 5.4), labels.size
    ax.set_title(title)
    if n == 0:
        say_empty(ax, "No nodes")
        return ax
    order, per_cell = np.argsort(labels, kind="stable"), math.ceil(n / _CELLS)
    cells = np.argsort(order) // per_cell
    _draw_weights(ax, flows_between(network.adjacency, cells).toarray(), per_cell)
    bounds = np.r_[0, np.cumsum(np.bincount(labels))]
    unboxed = _draw_boxes(ax, bounds, 1 if per_cell == 1 else _BOXED * per_cell)
    if n <= _NAMED:
        names = [shortened(network.nodes[i], 14) for i in order]
        turn = 90 if max(map(len, names)) * n > 40 else 0
        ax.set_xticks(np.arange(n) + 0.5, names, size=8, rotation=turn, **PLAIN)
        ax.set_yticks(np.arange(n) + 0.5, names, size=8, **PLAIN)
    else:
        _number_communities(ax, bounds)
    unit = "node" if n <= _NAMED else "community"
    ax.set(xlim=(0, n), ylim=(n, 0), ylabel=f"From {unit}")
    label_with_note(
        ax,
        f"To {unit}",
        f"A cell adds up {per_cell:,} × {per_cell:,} nodes." if per_cell > 1 else "",
        f"Too small for a box: {unboxed:,} of the communities." if unboxed else "",
    )
    return ax


def _draw_weights(ax: Axes, weights: Floats, per_cell: int) -> None:
    present = weights[weights > 0]
    low, high = (present.min(), present.max()) if present.size else (1.0, 1.0)
    varies = high > low * (1 + 1e-9)
    side = len(weights) * per_cell
    image = ax.imshow(
        np.ma.masked_equal(weights, 0),
        cmap=_SHADES,
        norm=LogNorm(low if varies else low / 2, high),
        extent=(0, side, side, 0),
        origin="upper",
        interpolation="nearest",
    )
    if varies:
        bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="Weight")
        log_ticks(bar.ax.yaxis)


def _draw_boxes(ax: Axes, bounds: Ints, least: int) -> int:
    """Outline the communities of at least so many nodes, and count the others."""
    spans = np.c_[bounds[:-1], bounds[1:]][np.diff(bounds) >= least]
    boxes = [[(a, a), (a, b), (b, b), (b, a)] for a, b in spans.tolist()]
    colours = SERIES[told_apart(in_a_row(np.arange(len(boxes))))]
    ax.add_collection(PolyCollection(boxes, facecolor="none", edgecolor=colours, linewidth=1.4))
    return bounds.size - 1 - len(boxes)


def _number_communities(ax: Axes, bounds: Ints) -> None:
    """A tick in the middle of each community that is far enough from the last tick."""
    middles = (bounds[:-1] + bounds[1:]) / 2
    ticked = [0]
    while True:
        room = bounds[-1] / _NUMBERED * max(len(str(ticked[-1])) + 1, 3) / 3
        following = int(np.searchsorted(middles, middles[ticked[-1]] + room))
        if following == middles.size:
            break
        ticked.append(following)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_ticks(middles[ticked], list(map(str, ticked)), size=8)
