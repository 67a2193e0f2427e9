"""How large the errors are, beside what was observed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._network.network import Network
from .._runtime.arrays import Floats
from .canvas import new_figure
from .colours import BLUE, GREY
from .labels import label_with_note, log_ticks, say_empty

_CROWD = 2000  # points, beyond which they are drawn as faint specks
_TAIL = "Share of nodes with at least this"


def plot_errors(network: Network, link_shares: Floats | None) -> Figure:
    """The distributions of out-strength, link share and α, and error against out-strength."""
    if link_shares is None:
        figure = new_figure(9.6, 3.4)
        strength_ax, error_ax, alpha_ax = figure.subplots(1, 3)
    else:
        figure = new_figure(7.2, 6.4)
        strength_ax, share_ax, error_ax, alpha_ax = figure.subplots(2, 2).flat
        _draw_shares(share_ax, link_shares, "Share of posts with a link")
    strength, error = network.adjacency.sum(axis=1), network.error
    _draw_strengths(strength_ax, strength)
    _draw_errors(error_ax, strength, error)
    alpha = np.divide(error, error + strength, out=np.zeros(error.size), where=error > 0)
    _draw_shares(alpha_ax, alpha, "Teleportation probability α")
    return figure


def _draw_tail(ax: Axes, values: Floats, total: int) -> None:
    """A cumulative curve needs no bins, and so suits few nodes as well as many."""
    levels, counts = np.unique(values, return_counts=True)
    at_least = counts[::-1].cumsum()[::-1] / total
    ax.step(levels, at_least, where="pre", color=BLUE, marker="." if levels.size <= 50 else "")
    ax.set_ylabel(_TAIL)


def _draw_strengths(ax: Axes, strength: Floats) -> None:
    positive = strength[strength > 0]
    label_with_note(ax, "Out-strength", _off_axis(strength.size - positive.size))
    if positive.size == 0:
        say_empty(ax, "No edges")
        return
    _draw_tail(ax, positive, strength.size)
    _log_axes(ax, positive, np.array([1 / strength.size, 1]))


def _draw_shares(ax: Axes, shares: Floats, label: str) -> None:
    ax.set_xlabel(label)
    if shares.size == 0:
        say_empty(ax, "No nodes")
        return
    _draw_tail(ax, shares, shares.size)
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))


def _draw_errors(ax: Axes, strength: Floats, error: Floats) -> None:
    both = (strength > 0) & (error > 0)
    if not both.any():
        ax.set(xlabel="Out-strength", ylabel="Error ε")
        say_empty(ax, "No node has both\nedges and an error" if error.any() else "No errors")
        return
    crowded = both.sum() > _CROWD
    ax.plot(
        strength[both],
        error[both],
        "o",
        color=BLUE,
        markersize=1.5 if crowded else 4,
        markeredgewidth=0,
        alpha=0.2 if crowded else 0.5,
        rasterized=crowded,
    )
    _log_axes(ax, strength[both], error[both])
    ends = ax.get_xlim()
    ax.plot(ends, ends, "--", color=GREY, linewidth=1)
    ax.set_ylabel("Error ε")
    label_with_note(ax, "Out-strength", "Dashed: α = ½.", _off_axis(int((~both).sum())))


def _log_axes(ax: Axes, x: Floats, y: Floats) -> None:
    ax.set(xlim=(x.min() / 1.5, x.max() * 1.5), ylim=(y.min() / 1.5, y.max() * 1.5))
    ax.set(xscale="log", yscale="log")
    log_ticks(ax.xaxis)
    log_ticks(ax.yaxis)


def _off_axis(count: int) -> str:
    return f"Not drawn: {count:,} at zero." if count else ""
