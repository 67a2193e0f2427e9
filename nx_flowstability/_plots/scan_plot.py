"""The whole scan on one axis of time."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._runtime.words import count_phrase
from .._scan.record import Scan
from .canvas import TIME, log_ticks, new_figure, number, time_axis
from .colours import BLUE, GREY, INK, ORANGE, VERMILION


def plot_scan(scan: Scan) -> Figure:
    """The number of communities, both qualities, the NVI to the next time, and NVI(t, t′)."""
    figure = new_figure(6.8, 7.2)
    panels = figure.subplots(4, sharex=True, height_ratios=[1, 1, 1, 2.3])
    communities, quality, steps, pairs = panels
    times, counts = np.array(scan.times), scan.labels.max(axis=1, initial=-1) + 1

    communities.plot(times, counts, ".-", color=INK)
    communities.set(ylabel="Communities", ylim=(0, 1.12 * max(counts.max(), 1)))
    communities.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    if counts.max() > 20 * counts.min():
        communities.set(ylim=(counts.min() / 1.5, counts.max() * 1.5), yscale="log")
        log_ticks(communities.yaxis)

    quality.plot(times, scan.quality[:, 0], ".-", color=BLUE, label="forward")
    quality.plot(times, scan.quality[:, 1], "x--", color=ORANGE, markersize=4, label="backward")
    quality.set_ylabel("Quality")
    quality.legend(fontsize="small", framealpha=0.9, edgecolor="none")

    steps.plot(times, scan.nvi_next, ".-", color=INK)
    top = scan.nvi.diagonal(1).max(initial=0.01)
    steps.set(ylabel="NVI to the\nnext time", ylim=(-0.08 * top, 1.12 * top))

    edges, top = time_axis(pairs, times), scan.nvi.max(initial=0.01)
    # Reversed, so that the plateaus are the bright squares.
    mesh = pairs.pcolormesh(edges, edges, scan.nvi, cmap="viridis_r", vmin=0, vmax=top)
    figure.colorbar(mesh, ax=pairs, label="NVI(t, t′)", pad=0.02)
    pairs.set(ylim=edges[[0, -1]], yscale="log", ylabel=f"{TIME}′")
    log_ticks(pairs.yaxis)

    chosen = (
        f"chosen: t = {number(times[scan.best])}, {count_phrase(counts[scan.best], 'community')}"
    )
    dashed = {"color": GREY, "gapcolor": "white", "ls": (0, (3, 2)), "lw": 1, "zorder": 1.6}
    for ax in panels:
        ax.axvline(times[scan.best], color=VERMILION, lw=2.5, alpha=0.8, zorder=1.5, label=chosen)
        for i in scan.scales:
            ax.axvline(times[i], label="robust times", **dashed)
    marks = {line.get_label(): line for line in pairs.lines}
    figure.legend(marks.values(), marks, loc="outside upper center", ncols=2, frameon=False)
    figure.align_ylabels(panels)
    return figure
