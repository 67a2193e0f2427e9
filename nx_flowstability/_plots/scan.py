"""The whole scan on one axis of time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._runtime.arrays import Floats
from .._runtime.words import counted
from .._scan.record import Scan
from .canvas import new_figure
from .colours import BLUE, GREY, INK, ORANGE, SEQUENTIAL, VERMILION
from .labels import TIME, log_ticks, number, time_edges


def plot_scan(scan: Scan) -> Figure:
    """The number of communities, both qualities, the NVI to the next time, and NVI(t, t′)."""
    figure = new_figure(6.8, 7.2)
    panels = figure.subplots(4, sharex=True, height_ratios=[1, 1, 1, 2.3])
    counts, quality, steps, pairs = panels
    times = np.array(scan.times)
    _draw_counts(counts, times, scan)
    _draw_quality(quality, times, scan)
    _draw_steps(steps, times, scan)
    _draw_pairs(pairs, times, scan)
    for ax in panels:
        _mark_times(ax, scan)
    marks = {line.get_label(): line for line in pairs.lines}
    figure.legend(marks.values(), marks, loc="outside upper center", ncols=2, frameon=False)
    figure.align_ylabels(panels)
    return figure


def _draw_counts(ax: Axes, times: Floats, scan: Scan) -> None:
    counts = scan.labels.max(axis=1, initial=-1) + 1
    ax.plot(times, counts, ".-", color=INK)
    ax.set_ylabel("Communities")
    if counts.max() > 20 * counts.min():
        ax.set_yscale("log")
        ax.set_ylim(counts.min() / 1.5, counts.max() * 1.5)
        log_ticks(ax.yaxis)
    else:
        ax.set_ylim(0, 1.12 * max(counts.max(), 1))
        ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def _draw_quality(ax: Axes, times: Floats, scan: Scan) -> None:
    ax.plot(times, scan.quality[:, 0], ".-", color=BLUE, label="forward")
    ax.plot(times, scan.quality[:, 1], "x--", color=ORANGE, markersize=4, label="backward")
    ax.set_ylabel("Quality")
    ax.legend(fontsize="small", framealpha=0.9, edgecolor="none")


def _draw_steps(ax: Axes, times: Floats, scan: Scan) -> None:
    ax.plot(times, scan.nvi_next, ".-", color=INK)
    top = scan.nvi.diagonal(1).max(initial=0.01)
    ax.set(ylabel="NVI to the\nnext time", ylim=(-0.08 * top, 1.12 * top))


def _draw_pairs(ax: Axes, times: Floats, scan: Scan) -> None:
    edges, top = time_edges(times), scan.nvi.max(initial=0.01)
    # Reversed, so that the plateaus are the bright squares.
    mesh = ax.pcolormesh(edges, edges, scan.nvi, cmap=f"{SEQUENTIAL}_r", vmin=0, vmax=top)
    ax.figure.colorbar(mesh, ax=ax, label="NVI(t, t′)", pad=0.02)
    ax.set(xscale="log", yscale="log", xlabel=TIME, ylabel=f"{TIME}′")
    ax.set(xlim=edges[[0, -1]], ylim=edges[[0, -1]])
    log_ticks(ax.xaxis)
    log_ticks(ax.yaxis)


def _mark_times(ax: Axes, scan: Scan) -> None:
    best, count = scan.times[scan.best], scan.labels[scan.best].max(initial=-1) + 1
    label = f"chosen: t = {number(best)}, {counted(count, 'community')}"
    ax.axvline(best, color=VERMILION, linewidth=2.5, alpha=0.8, zorder=1.5, label=label)
    for i in scan.scales:
        ax.axvline(
            scan.times[i],
            color=GREY,
            gapcolor="white",
            linestyle=(0, (3, 2)),
            linewidth=1,
            zorder=1.6,
            label="robust times",
        )
