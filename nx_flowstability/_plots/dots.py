"""The network picture's nodes."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import sparse

from .._runtime.arrays import Floats, Ints
from .colours import GREY, SERIES

KEY = 150, 11  # the width and height of the key, in points
_PALEST = 0.15  # what is left of its colour to a node with no confidence


class Dots(NamedTuple):
    """The nodes that are drawn."""

    places: Floats
    radii: Floats
    colours: Floats  # those of their communities
    groups: Ints


def dot_radii(adjacency: sparse.csr_array, spacing: float, point: float) -> Floats:
    """Larger for more links, within bounds that keep the dots visible and apart."""
    degree = np.diff((adjacency + adjacency.T).indptr)
    growth = np.sqrt(degree / max(np.quantile(degree, 0.98), 1)).clip(max=1)
    # Dots leave room for the edges between them, unless they would then be too small to see.
    largest = np.clip(0.33 * spacing, min(0.5 * spacing, 3.5 * point), 11 * point)
    return np.maximum(largest * (0.65 + 0.35 * growth), min(largest, 1.2 * point))


def draw_dots(ax: Axes, dots: Dots, confidence: Floats | None, point: float) -> Floats:
    """A pale dot keeps a rim of its community's colour, if it is large enough. Return the faces."""
    faces = dots.colours
    if confidence is not None:
        faces = _by_confidence(faces, confidence)
    radii = dots.radii / point
    rim = min(0.2 * radii.mean(), 1.0) * (radii.mean() > 1.3)
    x, y = dots.places.T
    marks = ax.scatter(x, y, (2 * radii - rim) ** 2, linewidths=rim, zorder=2, label="_nodes")
    marks.set(facecolor=faces, edgecolor=dots.colours)
    return faces


def draw_key(ax: Axes) -> None:
    """What pale means, in the lower right corner."""
    levels = np.array([1, 0.5, 0])
    keys = [Line2D([], [], linestyle="", label="Confidence")] + [
        Line2D([], [], linestyle="", marker="o", mec=SERIES[0], mfc=face, label=f"{level:g}")
        for level, face in zip(levels, _by_confidence(SERIES[:1], levels), strict=True)
    ]
    tight = {"handletextpad": 0.1, "columnspacing": 0.6, "borderaxespad": 0, "borderpad": 0}
    ax.legend(
        handles=keys,
        loc="lower right",
        ncols=4,
        frameon=False,
        fontsize=8,
        labelcolor=GREY,
        **tight,
    )


def _by_confidence(colours: Floats, confidence: Floats) -> Floats:
    """Each colour mixed with more white, the lower the confidence."""
    return 1 - (1 - colours) * (_PALEST + (1 - _PALEST) * confidence[:, None])
