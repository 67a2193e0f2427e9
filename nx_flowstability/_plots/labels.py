"""The text of the figures: titles, notes, ticks, and names that come from the user."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._runtime.arrays import Floats
from .colours import GREY

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # so that $ is only a dollar sign
TIME = "Markov time t"


def shortened(name: Any, width: int) -> str:
    """A name on one line of at most ``width`` characters. Draw it with :data:`PLAIN`."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    return text if len(text) <= width else text[: width - 1] + "…"


def number(value: float) -> str:
    """``0.354``, ``20,000``, ``1e+09``."""
    return f"{value:,.0f}" if 1e3 <= value < 1e6 else f"{value:.3g}"


def label_with_note(ax: Axes, label: str, *notes: str) -> None:
    """Label the x axis, and say beneath it what the picture pools or leaves out."""
    ax.set_xlabel(label)
    if any(notes):
        letters = max(int(16 * ax.bbox.width / ax.figure.dpi), 30)
        ax.annotate(
            "\n".join(textwrap.fill(note, letters) for note in notes if note),
            (0.5, 0),
            (0, -4),
            xycoords=ax.xaxis.label,
            textcoords="offset points",
            ha="center",
            va="top",
            size=8,
            color=GREY,
        )


def say_empty(ax: Axes, message: str) -> None:
    """Write why there is nothing to draw, in place of the drawing."""
    ax.text(0.5, 0.5, message, transform=ax.transAxes, ha="center", va="center", color=GREY)
    ax.set(xticks=[], yticks=[])


def log_ticks(axis: Axis) -> None:
    """Ticks in plain numbers, for a log axis whose limits are set."""
    low, high = sorted(axis.get_view_interval())
    steps = (1, 2, 5) if math.log10(high / low) < 2.2 else (1,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=5))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_formatter(NullFormatter())


def time_edges(times: Floats) -> Floats:
    """The bounds of a map's cells, halfway between ``times`` on a log axis."""
    logs = np.log(times)
    first, last = np.diff(logs)[[0, -1]] if logs.size > 1 else (1.0, 1.0)
    padded = np.r_[logs[0] - first, logs, logs[-1] + last]
    return np.exp((padded[:-1] + padded[1:]) / 2)
