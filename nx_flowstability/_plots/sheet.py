"""The network picture's frame and dots, and its names: each where it hides least."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from .._analysis.community_names import shorten
from .._runtime.arrays import Floats, Ints
from .canvas import PLAIN
from .colours import INK, ink_on
from .discs import Discs, Points, xy

_MARGIN = 24  # points round the nodes, for the badges
_AROUND = xy(1j * np.exp(1j * np.pi / 6 * np.array([0, 6, 1, -1, 5, -5, 2, -2, 4, -4, 3, -3])))


class Sheet:
    """Axes whose limits hold the dots, on which a printer's point is ``point`` units long."""

    def __init__(self, ax: Axes, places: Points, spacing: float, degree: Ints, key: float) -> None:
        """The limits have the axes' shape, and leave ``key`` points free on the right."""
        room = np.array(ax.bbox.size) * 72 / ax.figure.dpi - [key, 0]
        low, high = xy(places).min(axis=0) - spacing / 2, xy(places).max(axis=0) + spacing / 2
        point = float(((high - low) / np.maximum(room - 2 * _MARGIN, room / 2)).max())
        self.corners = (low + high) / 2 + np.outer([-0.5, 0.5], room * point)
        ax.update_datalim(self.corners + np.diag([0, key * point])[:, ::-1])
        ax.set(xmargin=0, ymargin=0, aspect="equal", adjustable="datalim")
        ax.autoscale()
        # Dots leave room for the edges between them, unless they would then be too small to see.
        largest = np.clip(0.33 * spacing, min(0.5 * spacing, 3.5 * point), 11 * point)
        growth = np.sqrt(degree / max(np.quantile(degree, 0.98), 1)).clip(max=1)
        radii = np.maximum(largest * (0.65 + 0.35 * growth), min(largest, 1.2 * point))
        self.ax, self.point, self.dots = ax, point, Discs(places, radii)
        self.taken: list[list[float]] = []  # the middle and the half sides of each box to avoid

    def draw_dots(self, faces: Floats, rims: Floats) -> None:
        """A pale dot keeps a rim of its community's colour, if it is large enough."""
        (x, y), radii = xy(self.dots.centres).T, self.dots.radii / self.point
        rim = min(0.2 * radii.mean(), 1.0) * (radii.mean() > 1.3)
        marks = self.ax.scatter(x, y, (2 * radii - rim) ** 2, label="_nodes")
        marks.set(facecolor=faces, edgecolor=rims, linewidth=rim, zorder=2)

    def name_nodes(self, names: Sequence[Hashable], faces: Floats) -> int:
        """Write in the dots if every name fits, else beside them. Count those left without."""
        texts, (places, radii), written = [shorten(name, 18) for name in names], self.dots, 0
        halves = np.array([self._half(text, 7) for text in texts])
        inside = (halves[:, 0] <= 1.2 * radii).all()
        halo = [] if inside else [withStroke(linewidth=1.8, foreground="white")]
        for i in np.argsort(-radii, kind="stable"):
            options = xy(places[i]) + (not inside) * _AROUND * (radii[i] + halves[i])
            style = {"size": 7, "color": ink_on(faces[i]) if inside else INK, "path_effects": halo}
            written += self._write(texts[i], options, halves[i], **style)
        return len(texts) - written

    def name_group(self, text: str, centre: Any, radius: float, colour: Floats) -> None:
        """Write on a badge at the rim of a disc, or in its middle if the dots are specks."""
        half = self._half(text, 9) + 3 * self.point
        is_roomy = self.dots.radii.mean() < 1.6 * self.point and radius > half[0] + 9 * self.point
        options = xy(centre) + (not is_roomy) * _AROUND * (radius + half + self.point)
        badge = {"boxstyle": "round,pad=0.25,rounding_size=0.5", "fc": colour, "ec": "w", "lw": 0.8}
        self._write(text, options, half, size=9, color=ink_on(colour), bbox=badge)

    def _half(self, text: str, size: float) -> Floats:
        width = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)
        return np.array([width[0] / 2 + 1, 0.55 * size]) * self.point

    def _write(self, text: str, options: Floats, half: Floats, **style: Any) -> bool:
        """Of the free places in the picture, take the one that is clearest of dots."""
        taken, (low, high), (places, radii) = (
            np.reshape(self.taken, (-1, 4)),
            self.corners,
            self.dots,
        )
        clash = (np.abs(options[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2)
        within = ((options - half >= low) & (options + half <= high)).all(axis=1)
        if len(options := options[within & ~np.any(clash, axis=1)]) == 0:
            return False
        hidden = np.abs(options[:, None] - xy(places)) < half + radii[:, None] + self.point
        x, y = options[hidden.all(axis=2).sum(axis=1).argmin()]
        self.ax.text(x, y, text, ha="center", va="center_baseline", zorder=4, **style, **PLAIN)
        self.taken.append([x, y, *half])
        return True
