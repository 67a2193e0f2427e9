"""The names in the network picture: each where it hides least, and none on another."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from .._runtime.arrays import Floats
from .colours import INK, ink_on
from .discs import Discs
from .dots import Dots
from .labels import PLAIN, shortened

_TURNS = np.pi / 2 + np.pi / 6 * np.array([0, 6, 1, -1, 5, -5, 2, -2, 4, -4, 3, -3])
_AROUND = np.c_[np.cos(_TURNS), np.sin(_TURNS)]  # the top first, then the bottom


class Tags:
    """Writes on axes whose limits are set, where a point is ``point`` units long."""

    def __init__(self, ax: Axes, point: float) -> None:
        self._ax, self._point = ax, point
        self._taken = np.empty((0, 4))  # the middle and the half sides of each box

    def reserve(self, places: Floats, width: float, height: float) -> None:
        """Keep text off boxes of so many points round these places."""
        halves = np.full_like(places, self._point / 2) * [width, height]
        self._taken = np.vstack([self._taken, np.c_[places, halves]])

    def name_nodes(self, names: Sequence[Hashable], dots: Dots, faces: Floats) -> int:
        """Write in the dots if every name fits, else beside them. Count the names written."""
        texts = [shortened(name, 14) for name in names]
        halves = [self._half(text, 7) for text in texts]
        inside = all(half[0] <= 1.2 * r for half, r in zip(halves, dots.radii, strict=True))
        halo = [] if inside else [withStroke(linewidth=1.8, foreground="white")]
        written = 0
        for i in np.argsort(-dots.radii, kind="stable"):
            options = dots.places[i] + (not inside) * _AROUND * (dots.radii[i] + halves[i])
            ink = ink_on(faces[i]) if inside else INK
            style = {"size": 7, "color": ink, "path_effects": halo}
            written += self._write(texts[i], options, halves[i], dots, **style)
        return written

    def name_group(self, name: Hashable, disc: Discs, colour: Floats, dots: Dots) -> bool:
        """Write on a badge at the rim of one disc, or in its middle if the dots are specks."""
        text = shortened(name, 18)
        half = self._half(text, 9) + 3 * self._point
        is_roomy = dots.radii.mean() < 1.6 * self._point and disc.radii > half[0] + 9 * self._point
        options = disc.centres + (not is_roomy) * _AROUND * (disc.radii + half + self._point)
        badge = {"boxstyle": "round,pad=0.25,rounding_size=0.5", "fc": colour, "ec": "w", "lw": 0.8}
        return self._write(text, options, half, dots, size=9, color=ink_on(colour), bbox=badge)

    def _half(self, text: str, size: float) -> Floats:
        width = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)
        return np.array([width[0] / 2 + 1, 0.55 * size]) * self._point

    def _write(self, text: str, options: Floats, half: Floats, dots: Dots, **style: Any) -> bool:
        """Of the free places in the picture, take the one that is clearest of dots."""
        taken, (low, high) = self._taken, self._ax.viewLim.get_points()
        clash = (np.abs(options[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2)
        within = ((options - half >= low) & (options + half <= high)).all(axis=1)
        options = options[within & ~np.any(clash, axis=1)]
        if len(options) == 0:
            return False
        reach = half + dots.radii[:, None] + self._point
        x, y = options[(np.abs(options[:, None] - dots.places) < reach).all(axis=2).sum(1).argmin()]
        self._ax.text(x, y, text, ha="center", va="center_baseline", zorder=4, **style, **PLAIN)
        self._taken = np.vstack([taken, [x, y, *half]])
        return True
