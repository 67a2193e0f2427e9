"""The adjacency matrix, with the nodes in the order of their communities."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm

from .._analysis.community_names import shorten
from .._analysis.roles import flows_between
from .._network.network import Network
from .._runtime.arrays import Labels
from .canvas import PLAIN, label_with_note, log_ticks, own_or_new, say_empty
from .colours import SERIES, told_apart

_CELLS = 250  # along each side, so that none is smaller than a pixel
_NAMED = 30  # the most nodes whose names fit along a side
_LETTERS = 60  # the same for the digits of communities' numbers, with their gaps
_BOXED = 3  # the least cells along a box that leaves its inside visible
_SHADES = ListedColormap(colormaps["Greys"](np.linspace(0.3, 0.9, 256)))  # white is for no edge


def plot_adjacency(network: Network, labels: Labels, title: str, ax: Axes | None) -> Axes:
    """Rows are sources and columns targets. Neighbouring nodes share a cell if they must."""
    ax, n = own_or_new(ax, 6.8, 5.4), labels.size
    ax.set_title(title)
    if n == 0:
        return say_empty(ax)
    order, per_cell = np.argsort(labels, kind="stable"), math.ceil(n / _CELLS)
    cells = flows_between(network.adjacency, np.argsort(order) // per_cell)
    low, high = (cells.data.min(), cells.data.max()) if cells.nnz else (1.0, 1.0)
    varies, side = high > low * (1 + 1e-9), cells.shape[0] * per_cell
    weights, norm = np.ma.masked_equal(cells.toarray(), 0), LogNorm(low / (2 - varies), high)
    image = ax.imshow(weights, _SHADES, norm, interpolation="nearest", origin="upper")
    image.set_extent((0, side, side, 0))
    if varies:
        bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="Weight")
        log_ticks(bar.ax.yaxis)

    sizes = np.bincount(labels)
    spans = np.c_[sizes.cumsum() - sizes, sizes.cumsum()]
    boxed = spans[sizes >= (per_cell > 1) * _BOXED * per_cell]
    boxes, row = [[(a, a), (a, b), (b, b), (b, a)] for a, b in boxed], np.arange(len(boxed))
    colours = SERIES[told_apart(row.size, row[:-1], row[1:])]
    ax.add_collection(PolyCollection(boxes, facecolor="none", edgecolor=colours, linewidth=1.4))

    ticks, names, unit = [], [], "node" if n <= _NAMED else "community"
    if n <= _NAMED:
        ticks, names = list(np.arange(n) + 0.5), [shorten(network.nodes[i], 14) for i in order]
    for community, middle in enumerate(spans.mean(axis=1) if n > _NAMED else ()):
        if not ticks or middle - ticks[-1] >= n / _LETTERS * max(len(names[-1]) + 1, 3):
            ticks, names = [*ticks, middle], [*names, str(community)]
    turn = 90 if n <= _NAMED and max(map(len, names)) * n > 40 else 0
    ax.set_xticks(ticks, names, size=8, rotation=turn, **PLAIN)
    ax.set_yticks(ticks, names, size=8, **PLAIN)
    ax.set(xlim=(0, n), ylim=(n, 0), ylabel=f"From {unit}")
    summed = f"A cell adds up {per_cell:,} × {per_cell:,} nodes." * (per_cell > 1)
    small = f"Too small for a box: {sizes.size - row.size:,} of the communities."
    label_with_note(ax, f"To {unit}", summed, small * (row.size < sizes.size))
    return ax
