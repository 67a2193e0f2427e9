"""What all figures share: their making, notes, ticks and legends."""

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

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # so that $ is only a dollar sign
TIME = "Markov time t"


class ShownOnceFigure(Figure):
    """A notebook shows a cell's value, and then every open figure: this one only the first time."""

    def _repr_mimebundle_(self, **_: Any) -> None:
        # IPython calls this whenever it shows the figure. None leaves the drawing to matplotlib.
        if "inline" in plt.get_backend():
            plt.close(self)


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of so many inches, which pyplot manages and which makes room for labels."""
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=ShownOnceFigure)


def own_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's axes, or those of a new figure."""
    if not isinstance(ax, Axes | None):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    return ax or new_figure(width, height).add_subplot()


def number(value: float) -> str:
    """``0.354``, ``20,000``, ``1e+09``."""
    return f"{value:,.0f}" if 1e3 <= value < 1e6 else f"{value:.3g}"


def label_with_note(ax: Axes, label: str, *notes: str) -> None:
    """Label the x axis, and say beneath it what the picture pools or leaves out."""
    anchor, letters = ax.set_xlabel(label), max(int(15 * ax.bbox.width / ax.figure.dpi), 30)
    if text := "\n".join(textwrap.fill(note, letters) for note in notes if note):
        style: dict[str, Any] = {"ha": "center", "va": "top", "size": 8, "color": GREY}
        ax.annotate(text, (0.5, 0), (0, -4), anchor, "offset points", **style)


def say_empty(ax: Axes, message: str = "No nodes") -> Axes:
    """Write why there is nothing to draw, in place of the drawing."""
    ax.text(0.5, 0.5, message, transform=ax.transAxes, ha="center", va="center", color=GREY)
    ax.set(xticks=[], yticks=[])
    return ax


def plain_legend(ax: Axes, keys: Sequence[Any], names: Sequence[str], **style: Any) -> Legend:
    """Named afterwards, because a legend may skip a name that starts with an underscore."""
    legend = ax.legend(keys, ["name"] * len(keys), fontsize=8, **style)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **PLAIN)
    return legend


def log_ticks(*axes: Axis) -> None:
    """Ticks in plain numbers, for log axes whose limits are set."""
    for axis in axes:
        low, high = sorted(axis.get_view_interval())
        steps = (1, 2, 5) if math.log10(high / low) < 2.2 else (1,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=5))
        axis.set_major_formatter(lambda value, _: number(value))
        axis.set_minor_formatter(NullFormatter())


def time_axis(ax: Axes, times: Floats) -> Floats:
    """Make x a log axis of time, and return the bounds of a map's cells, halfway between these."""
    around = np.log(times) if times.size > 1 else np.log(times) + np.arange(-1, 2)
    logs = np.pad(around, int(times.size > 1), "reflect", reflect_type="odd")
    edges = np.exp((logs[:-1] + logs[1:]) / 2)
    ax.set(xscale="log", xlim=edges[[0, -1]], xlabel=TIME)
    log_ticks(ax.xaxis)
    return edges
