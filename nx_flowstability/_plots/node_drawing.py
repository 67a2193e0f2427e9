"""The network figure's frame, its dots, and the names of its nodes and communities.

Names are placed greedily, one at a time, by a rule of our own. Each has twelve candidate positions
round what it names. Of those that are inside the frame and clear of earlier names, it takes the
one that hides the fewest dots. If there is none, the name is left out.

Lengths are in the units of the data, unless their names say that they are in points.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from .._analysis.community_names import shorten
from .._runtime.arrays import Floats, Ints
from .colours import NEAR_BLACK, text_colour_on
from .figure_helpers import PLAIN_TEXT, POINTS_PER_INCH
from .geometry import Discs, Points, to_xy

MAX_NAME_CHARS = 18  # a longer name loses its middle
_MARGIN_POINTS = 24  # round the nodes, which leaves room for the communities' names
_NODE_FONT_SIZE = 7
_COMMUNITY_FONT_SIZE = 9

# The directions in which a name may lie, shape (12, 2). They are steps of 30° from straight up,
# in order of preference: above and below first, and to the sides last.
_DIRECTION_STEPS = np.array([0, 6, 1, -1, 5, -5, 2, -2, 4, -4, 3, -3])
_NAME_DIRECTIONS = to_xy(1j * np.exp(1j * np.pi / 6 * _DIRECTION_STEPS))


class NetworkAxes:
    """Axes whose limits are fitted to the nodes, with a record of the space that text has taken.

    Parameters
    ----------
    ax : Axes
        Its limits and its aspect are set here.
    positions : ndarray of shape (n_nodes,)
    spacing : float
        The usual distance from a node to the nearest other.
    degrees : ndarray of shape (n_nodes,)
        A node with more neighbours gets a larger dot.
    legend_points : float
        The width to leave free on the right.

    Attributes
    ----------
    ax : Axes
    point : float
        The length of a typographic point, 1/72 inch, in the units of the data.
    dots : Discs
        One for each node.
    """

    def __init__(
        self, ax: Axes, positions: Points, spacing: float, degrees: Ints, legend_points: float
    ) -> None:
        self.ax = ax

        # Choose the scale at which the nodes and a margin just fit beside the legend.
        frame_points = np.array(ax.bbox.size) * POINTS_PER_INCH / ax.figure.dpi
        frame_points[0] -= legend_points
        inner_points = np.maximum(frame_points - 2 * _MARGIN_POINTS, frame_points / 2)
        low = to_xy(positions).min(axis=0) - spacing / 2
        high = to_xy(positions).max(axis=0) + spacing / 2
        self.point = float(((high - low) / inner_points).max())

        # Centre the frame on the nodes. The limits hold the frame and the legend.
        middle = (low + high) / 2
        half_frame = frame_points * self.point / 2
        self._lower_left = middle - half_frame
        self._upper_right = middle + half_frame
        legend_extent = np.array([legend_points * self.point, 0])
        ax.update_datalim([self._lower_left, self._upper_right + legend_extent])
        ax.set(xmargin=0, ymargin=0, aspect="equal", adjustable="datalim")
        ax.autoscale()

        self.dots = Discs(positions, dot_radii(degrees, spacing, self.point))
        self._reserved: list[list[float]] = []  # each box's x, y, half width and half height

    def draw_dots(self, face_colours: Floats, rim_colours: Floats) -> None:
        """Draw the nodes, with RGB colours of shape (n_nodes, 3). Very small dots have no rim."""
        radii_points = self.dots.radii / self.point
        mean_radius = radii_points.mean()
        rim_width = min(0.2 * mean_radius, 1.0) if mean_radius > 1.3 else 0.0
        diameters = 2 * radii_points - rim_width
        centres = self.dots.centres
        markers = self.ax.scatter(centres.real, centres.imag, diameters**2, label="_nodes")
        markers.set(facecolor=face_colours, edgecolor=rim_colours, linewidth=rim_width, zorder=2)

    def label_nodes(self, names: Sequence[Hashable], face_colours: Floats) -> int:
        """Name the nodes, the largest dot first, and return how many names found no room.

        The names go inside the dots if all of them fit, and otherwise beside them.
        """
        positions, radii = self.dots
        texts = [shorten(name, MAX_NAME_CHARS) for name in names]
        half_sizes = np.array([self._half_size(text, _NODE_FONT_SIZE) for text in texts])
        all_fit_inside = (half_sizes[:, 0] <= 1.2 * radii).all()
        halo = withStroke(linewidth=1.8, foreground="white")

        n_left_out = 0
        for node in np.argsort(-radii, kind="stable"):
            centre = to_xy(positions[node])
            style: dict[str, Any]
            if all_fit_inside:
                candidates = np.array([centre])
                style = {"color": text_colour_on(face_colours[node]), "path_effects": []}
            else:
                candidates = centre + _NAME_DIRECTIONS * (radii[node] + half_sizes[node])
                style = {"color": NEAR_BLACK, "path_effects": [halo]}
            style["size"] = _NODE_FONT_SIZE
            if not self._place_text(texts[node], candidates, half_sizes[node], style):
                n_left_out += 1
        return n_left_out

    def label_community(self, text: str, centre: Any, radius: float, colour: Floats) -> None:
        """Write a community's name in a box of its colour, at the rim of its disc.

        The name goes in the middle instead if the disc is large and its dots are tiny.
        """
        half_size = self._half_size(text, _COMMUNITY_FONT_SIZE) + 3 * self.point
        dots_are_tiny = self.dots.radii.mean() < 1.6 * self.point
        fits_inside = radius > half_size[0] + 9 * self.point
        if dots_are_tiny and fits_inside:
            candidates = np.array([to_xy(centre)])
        else:
            candidates = to_xy(centre) + _NAME_DIRECTIONS * (radius + half_size + self.point)

        box = {"boxstyle": "round,pad=0.25,rounding_size=0.5", "fc": colour, "ec": "w", "lw": 0.8}
        style = {"size": _COMMUNITY_FONT_SIZE, "color": text_colour_on(colour), "bbox": box}
        self._place_text(text, candidates, half_size, style)

    def reserve_box(self, centre: Floats, half_size: Floats) -> None:
        """Keep later names out of a box. Both arguments have shape (2,), for x and y."""
        self._reserved.append([*centre, *half_size])

    def _half_size(self, text: str, font_size: float) -> Floats:
        """Return half the width and half the height of a text, with a little padding."""
        font = FontProperties(size=font_size)
        width_points, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
        return np.array([width_points / 2 + 1, 0.55 * font_size]) * self.point

    def _place_text(
        self, text: str, candidates: Floats, half_size: Floats, style: dict[str, Any]
    ) -> bool:
        """Write a text at the best candidate, of shape (n, 2), and return whether any was free."""
        # Drop the candidates that overlap a reserved box or leave the frame.
        reserved = np.reshape(self._reserved, (-1, 4))
        to_boxes = np.abs(candidates[:, None] - reserved[:, :2])
        overlaps_box = (to_boxes < half_size + reserved[:, 2:]).all(axis=2)
        is_above_low = (candidates - half_size >= self._lower_left).all(axis=1)
        is_below_high = (candidates + half_size <= self._upper_right).all(axis=1)
        candidates = candidates[is_above_low & is_below_high & ~np.any(overlaps_box, axis=1)]
        if len(candidates) == 0:
            return False

        # Take the first of those that hide the fewest dots.
        to_dots = np.abs(candidates[:, None] - to_xy(self.dots.centres))
        hides_dot = (to_dots < half_size + self.dots.radii[:, None] + self.point).all(axis=2)
        best = candidates[hides_dot.sum(axis=1).argmin()]
        x, y = best
        self.ax.text(x, y, text, ha="center", va="center_baseline", zorder=4, **style, **PLAIN_TEXT)
        self.reserve_box(best, half_size)
        return True


def dot_radii(degrees: Ints, spacing: float, point: float) -> Floats:
    """Return each dot's radius, which grows with its degree up to the 98th percentile."""
    # Dots leave room for the edges between them, unless they would then be too small to see.
    visible_radius = min(0.5 * spacing, 3.5 * point)
    max_radius = np.clip(0.33 * spacing, visible_radius, 11 * point)
    min_radius = min(max_radius, 1.2 * point)

    high_degree = max(np.quantile(degrees, 0.98), 1)
    growth = np.sqrt(degrees / high_degree).clip(max=1)
    return np.maximum(max_radius * (0.65 + 0.35 * growth), min_radius)
