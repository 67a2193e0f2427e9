"""What all figures share: new axes, notes, legends and ticks."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import LogLocator, NullFormatter

from .._runtime.arrays import Floats
from .colours import GREY

# Keywords for any text that holds a user's names, so that $ is only a dollar sign.
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
TIME_LABEL = "Markov time t"
POINTS_PER_INCH = 72

_NOTE_CHARS_PER_INCH = 15  # about what fits at the notes' font size
_MIN_NOTE_CHARS = 30  # in a line, however narrow the axes are
_MAX_DECADES_WITH_FINE_TICKS = 2.2  # a longer log axis has no room for ticks at 2 and 5


class ShownOnceFigure(Figure):
    """A figure that a notebook does not show twice.

    A notebook shows a cell's value, and then every figure that is still open. This figure closes
    itself when it is first shown.
    """

    def _repr_mimebundle_(self, **_: Any) -> None:
        # IPython calls this whenever it shows the figure. None leaves the drawing to matplotlib.
        if "inline" in plt.get_backend():
            plt.close(self)


def new_figure(width: float, height: float) -> Figure:
    """Make an empty pyplot figure of so many inches, whose layout makes room for labels."""
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=ShownOnceFigure)


def ensure_axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Return the caller's axes, or else those of a new figure of so many inches."""
    if ax is None:
        return new_figure(width, height).add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    return ax


def format_number(value: float) -> str:
    """Write a number for a tick or a title, as in ``0.354``, ``20,000`` or ``1e+09``."""
    if 1e3 <= value < 1e6:
        return f"{value:,.0f}"
    return f"{value:.3g}"


def set_xlabel_with_notes(ax: Axes, label: str, notes: Sequence[str]) -> None:
    """Label the x axis, and write each note that is not empty on a line beneath the label."""
    label_artist = ax.set_xlabel(label)
    line_length = max(int(_NOTE_CHARS_PER_INCH * ax.bbox.width / ax.figure.dpi), _MIN_NOTE_CHARS)
    text = "\n".join(textwrap.fill(note, line_length) for note in notes if note)
    if text:
        ax.annotate(
            text,
            xy=(0.5, 0),
            xycoords=label_artist,
            xytext=(0, -4),
            textcoords="offset points",
            ha="center",
            va="top",
            size=8,
            color=GREY,
        )


def draw_placeholder(ax: Axes, message: str = "No nodes") -> None:
    """Write why there is nothing to draw, in place of the drawing."""
    ax.text(0.5, 0.5, message, transform=ax.transAxes, ha="center", va="center", color=GREY)
    ax.set(xticks=[], yticks=[])


def draw_plain_legend(
    ax: Axes, handles: Sequence[Any], names: Sequence[str], **style: Any
) -> Legend:
    """Add a legend that shows the names exactly as they are. ``style`` goes to ``ax.legend``."""
    # The names are set afterwards, because matplotlib may skip one that starts with an underscore.
    legend = ax.legend(handles, ["name"] * len(handles), fontsize=8, **style)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **PLAIN_TEXT)
    return legend


def set_log_ticks(axis: Axis) -> None:
    """Give a log axis ticks in plain numbers. Its limits must be set already."""
    low, high = sorted(axis.get_view_interval())
    n_decades = math.log10(high / low)
    multiples = (1, 2, 5) if n_decades < _MAX_DECADES_WITH_FINE_TICKS else (1,)
    axis.set_major_locator(LogLocator(subs=multiples, numticks=5))
    axis.set_major_formatter(lambda value, _: format_number(value))
    axis.set_minor_formatter(NullFormatter())


def set_time_axis(ax: Axes, times: Floats) -> Floats:
    """Make x a log axis of Markov time, and return the bounds of a heat map's cells on it.

    ``times`` ascend. The bounds, of shape (n_times + 1,), lie halfway between them on that axis.
    """
    # Add a time at each end, so that the outer cells have an outer bound.
    if times.size > 1:
        log_times = np.pad(np.log(times), 1, "reflect", reflect_type="odd")
    else:
        log_times = np.log(times) + np.array([-1, 0, 1])
    bounds = np.exp((log_times[:-1] + log_times[1:]) / 2)

    ax.set(xscale="log", xlim=(bounds[0], bounds[-1]), xlabel=TIME_LABEL)
    set_log_ticks(ax.xaxis)
    return bounds
