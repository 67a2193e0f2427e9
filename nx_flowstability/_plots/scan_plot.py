"""A whole scan in four panels, on one axis of Markov time.

NVI is the normalised variation of information: a distance between partitions, 0 for equal ones.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._runtime.arrays import Floats, Ints
from .._runtime.words import count_phrase
from .._scan.record import Scan
from .colours import BLUE, GREY, NEAR_BLACK, ORANGE, VERMILION
from .figure_helpers import TIME_LABEL, format_number, new_figure, set_log_ticks, set_time_axis

_MAX_LINEAR_RATIO = 20  # numbers of communities that differ by a larger factor get a log axis
_MIN_NVI_RANGE = 0.01  # so that an axis has a length even if all partitions are equal


def plot_scan(scan: Scan) -> Figure:
    """Draw the number of communities, both qualities, the NVI to the next time, and NVI(t, t′)."""
    figure = new_figure(6.8, 7.2)
    panels = figure.subplots(4, sharex=True, height_ratios=[1, 1, 1, 2.3])
    count_ax, quality_ax, next_nvi_ax, nvi_matrix_ax = panels
    times = np.array(scan.times)
    n_communities = scan.labels.max(axis=1, initial=-1) + 1

    _draw_community_counts(count_ax, times, n_communities)
    _draw_qualities(quality_ax, times, scan.quality)
    _draw_nvi_to_next(next_nvi_ax, times, scan)
    _draw_nvi_matrix(nvi_matrix_ax, times, scan.nvi)
    _mark_times(panels, scan, n_communities[scan.best])

    # All robust times have the same label, and share one entry of the legend.
    line_by_label = {line.get_label(): line for line in nvi_matrix_ax.lines}
    figure.legend(
        line_by_label.values(),
        line_by_label.keys(),
        loc="outside upper center",
        ncols=2,
        frameon=False,
    )
    figure.align_ylabels(panels)
    return figure


def _draw_community_counts(ax: Axes, times: Floats, counts: Ints) -> None:
    """Draw the number of communities at each time."""
    ax.plot(times, counts, ".-", color=NEAR_BLACK)
    ax.set(ylabel="Communities", ylim=(0, 1.12 * max(counts.max(), 1)))
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    if counts.max() > _MAX_LINEAR_RATIO * counts.min():
        ax.set(ylim=(counts.min() / 1.5, counts.max() * 1.5), yscale="log")
        set_log_ticks(ax.yaxis)


def _draw_qualities(ax: Axes, times: Floats, quality: Floats) -> None:
    """Draw the forward and the backward flow stability, from an array of shape (n_times, 2)."""
    ax.plot(times, quality[:, 0], ".-", color=BLUE, label="forward")
    ax.plot(times, quality[:, 1], "x--", color=ORANGE, markersize=4, label="backward")
    ax.set_ylabel("Quality")
    ax.legend(fontsize="small", framealpha=0.9, edgecolor="none")


def _draw_nvi_to_next(ax: Axes, times: Floats, scan: Scan) -> None:
    """Draw the NVI between each time's partition and the next one's."""
    ax.plot(times, scan.nvi_next, ".-", color=NEAR_BLACK)
    highest = scan.nvi.diagonal(1).max(initial=_MIN_NVI_RANGE)
    ax.set(ylabel="NVI to the\nnext time", ylim=(-0.08 * highest, 1.12 * highest))


def _draw_nvi_matrix(ax: Axes, times: Floats, nvi: Floats) -> None:
    """Draw NVI(t, t′), of shape (n_times, n_times), as a heat map."""
    bounds = set_time_axis(ax, times)
    highest = nvi.max(initial=_MIN_NVI_RANGE)
    # The colour map is reversed, so that the plateaus are the bright squares.
    mesh = ax.pcolormesh(bounds, bounds, nvi, cmap="viridis_r", vmin=0, vmax=highest)
    ax.figure.colorbar(mesh, ax=ax, label="NVI(t, t′)", pad=0.02)
    ax.set(ylim=(bounds[0], bounds[-1]), yscale="log", ylabel=f"{TIME_LABEL}′")
    set_log_ticks(ax.yaxis)


def _mark_times(panels: Sequence[Axes], scan: Scan, n_best_communities: int) -> None:
    """Draw a solid line at the chosen time and a dashed one at each robust time, in each panel."""
    best_time = scan.times[scan.best]
    communities = count_phrase(n_best_communities, "community")
    best_label = f"chosen: t = {format_number(best_time)}, {communities}"
    for ax in panels:
        ax.axvline(best_time, color=VERMILION, lw=2.5, alpha=0.8, zorder=1.5, label=best_label)
        for index in scan.scales:
            ax.axvline(
                scan.times[index],
                label="robust times",
                color=GREY,
                gapcolor="white",
                ls=(0, (3, 2)),
                lw=1,
                zorder=1.6,
            )
