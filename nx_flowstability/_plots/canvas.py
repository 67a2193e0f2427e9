"""New figures, which pyplot manages and a notebook shows once."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure


class ShownOnceFigure(Figure):
    """A notebook shows a cell's value, and then every open figure: this one only the first time."""

    def _repr_mimebundle_(self, **_: Any) -> None:
        # IPython calls this whenever it shows the figure. None leaves the drawing to matplotlib.
        if "inline" in plt.get_backend():
            plt.close(self)


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of so many inches, which makes room for its labels."""
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=ShownOnceFigure)


def own_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        return new_figure(width, height).add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    return ax
