"""How large the errors are, beside what was observed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._network.network import Network
from .._runtime.arrays import Floats
from .canvas import label_with_note, log_ticks, new_figure, say_empty
from .colours import BLUE, GREY

_CROWD = 2000  # points, beyond which they are drawn as faint specks


def plot_errors(network: Network, link_shares: Floats | None) -> Figure:
    """The distributions of out-strength, link share and α, and error against out-strength."""
    size, grid = ((9.6, 3.4), (1, 3)) if link_shares is None else ((7.2, 6.4), (2, 2))
    figure = new_figure(*size)
    strength_ax, *share_ax, error_ax, alpha_ax = figure.subplots(*grid).flat
    strength, error = network.adjacency.sum(axis=1), network.error
    alpha = np.divide(error, error + strength, out=np.zeros(error.size), where=error > 0)
    _draw_tail(alpha_ax, alpha, "Teleportation probability α")
    if link_shares is not None:
        _draw_tail(share_ax[0], link_shares, "Share of posts with a link")
    _draw_tail(strength_ax, strength, "Out-strength", is_log=True)

    both = (strength > 0) & (error > 0)
    error_ax.set(xlabel="Out-strength", ylabel="Error ε")
    if not both.any():
        say_empty(error_ax, "No node has both\nedges and an error" if error.any() else "No errors")
        return figure
    (dots,) = error_ax.plot(strength[both], error[both], "o", color=BLUE, ms=4, mew=0, alpha=0.5)
    if both.sum() > _CROWD:
        dots.set(markersize=1.5, alpha=0.2, rasterized=True)
    _log_axes(error_ax, strength[both], error[both], error.size, "Dashed: α = ½.")
    error_ax.plot(error_ax.get_xlim(), error_ax.get_xlim(), "--", color=GREY, linewidth=1)
    return figure


def _draw_tail(ax: Axes, values: Floats, label: str, is_log: bool = False) -> None:
    """A cumulative curve needs no bins, and so suits few nodes as well as many."""
    ax.set(xlabel=label, xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    if (shown := values[values > 0] if is_log else values).size == 0:
        say_empty(ax, "No edges" if is_log else "No nodes")
        return
    levels, counts = np.unique(shown, return_counts=True)
    at_least = counts[::-1].cumsum()[::-1] / values.size
    ax.step(levels, at_least, where="pre", color=BLUE, marker="." if levels.size <= 50 else "")
    ax.set_ylabel("Share of nodes with at least this")
    if is_log:
        _log_axes(ax, shown, np.array([1 / values.size, 1]), values.size)


def _log_axes(ax: Axes, x: Floats, y: Floats, nodes: int, note: str = "") -> None:
    ax.set(xlim=(x.min() / 1.5, x.max() * 1.5), ylim=(y.min() / 1.5, y.max() * 1.5))
    ax.set(xscale="log", yscale="log")
    log_ticks(ax.xaxis, ax.yaxis)
    at_zero = f"Not drawn: {nodes - x.size:,} at zero." * (x.size < nodes)
    label_with_note(ax, "Out-strength", note, at_zero)
