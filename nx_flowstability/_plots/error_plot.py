"""How large a network's errors are, beside what was observed.

A node's error ε is the outgoing weight that it is thought to have lost. With out-strength s, a
walker at that node teleports with probability α = ε / (ε + s). Distributions are drawn as
complementary cumulative distribution functions (CCDFs), which need no bins, and so suit few nodes
as well as many.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._network.network import Network
from .._runtime.arrays import Floats
from .colours import BLUE, GREY
from .figure_helpers import draw_placeholder, new_figure, set_log_ticks, set_xlabel_with_notes

# Beyond these numbers, markers would run together.
_MAX_FULL_SIZE_MARKERS = 2000  # in the scatter plot
_MAX_MARKED_STEPS = 50  # of a CCDF


def plot_errors(network: Network, link_shares: Floats | None) -> Figure:
    """Draw the distributions of out-strength and of α, and the error against the out-strength.

    ``link_shares`` has a value for each node that has one. If given, it gets a fourth panel.
    """
    if link_shares is None:
        figure = new_figure(9.6, 3.4)
        strength_ax, scatter_ax, alpha_ax = figure.subplots(1, 3)
    else:
        figure = new_figure(7.2, 6.4)
        strength_ax, share_ax, scatter_ax, alpha_ax = figure.subplots(2, 2).flat
        _draw_ccdf(share_ax, link_shares, "Share of posts with a link")

    out_strength = network.adjacency.sum(axis=1)
    error = network.error
    alpha = np.divide(error, error + out_strength, out=np.zeros(error.size), where=error > 0)
    _draw_ccdf(alpha_ax, alpha, "Teleportation probability α")
    _draw_ccdf(strength_ax, out_strength, "Out-strength", log_scale=True)
    _draw_scatter(scatter_ax, out_strength, error)
    return figure


def _draw_ccdf(ax: Axes, values: Floats, xlabel: str, log_scale: bool = False) -> None:
    """Draw the share of the values that are at least x. On linear axes, x runs from 0 to 1."""
    ax.set(xlabel=xlabel, xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    drawn = values[values > 0] if log_scale else values
    if drawn.size == 0:
        draw_placeholder(ax, "No edges" if log_scale else "No nodes")
        return

    distinct, counts = np.unique(drawn, return_counts=True)
    share_at_least = counts[::-1].cumsum()[::-1] / values.size
    marker = "." if distinct.size <= _MAX_MARKED_STEPS else ""
    ax.step(distinct, share_at_least, where="pre", color=BLUE, marker=marker)
    ax.set_ylabel("Share of nodes with at least this")
    if log_scale:
        _set_log_axes(ax, drawn, np.array([1 / values.size, 1]))
        set_xlabel_with_notes(ax, xlabel, [_note_on_zeros(values.size - drawn.size)])


def _draw_scatter(ax: Axes, out_strength: Floats, error: Floats) -> None:
    """Draw each node's error against its out-strength on log axes, with the line of equality."""
    ax.set(xlabel="Out-strength", ylabel="Error ε")
    is_drawn = (out_strength > 0) & (error > 0)
    if not is_drawn.any():
        draw_placeholder(ax, "No node has both\nedges and an error" if error.any() else "No errors")
        return

    x = out_strength[is_drawn]
    y = error[is_drawn]
    (markers,) = ax.plot(x, y, "o", color=BLUE, ms=4, mew=0, alpha=0.5)
    if x.size > _MAX_FULL_SIZE_MARKERS:
        markers.set(markersize=1.5, alpha=0.2, rasterized=True)
    _set_log_axes(ax, x, y)
    notes = ["Dashed: α = ½.", _note_on_zeros(error.size - x.size)]
    set_xlabel_with_notes(ax, "Out-strength", notes)
    ax.plot(ax.get_xlim(), ax.get_xlim(), "--", color=GREY, linewidth=1)


def _set_log_axes(ax: Axes, x: Floats, y: Floats) -> None:
    """Make both axes logarithmic, with limits a little beyond these positive values."""
    ax.set(xlim=(x.min() / 1.5, x.max() * 1.5), ylim=(y.min() / 1.5, y.max() * 1.5))
    ax.set(xscale="log", yscale="log")
    set_log_ticks(ax.xaxis)
    set_log_ticks(ax.yaxis)


def _note_on_zeros(n_zeros: int) -> str:
    """Return a note on the nodes that log axes cannot show, or "" if there are none."""
    return f"Not drawn: {n_zeros:,} at zero." if n_zeros else ""
