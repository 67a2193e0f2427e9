"""Communities merging as the Markov time grows."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from .._runtime.arrays import Floats, Ints, Labels
from .._scan.record import Scan
from .canvas import own_or_new
from .colours import PALE, SERIES, ink_on
from .labels import TIME, label_with_note, number, say_empty
from .streams import POOL, colour_numbers, overlaps, stacking_orders

_COLUMNS = 7  # by default
_LARGEST = 30  # communities that are drawn however small they are
_THINNEST = 1 / 400  # the share of the nodes that is about a pixel high
_LABELLED = 0.03  # the least height of a bar with its number on it
_GAPS = 0.15  # the share of the height that may go to the gaps between bars
_HALF_BAR = 0.11  # where columns are 1 apart


def plot_alluvial(scan: Scan, positions: Sequence[int] | None, ax: Axes | None) -> Axes:
    """A column of bars for each of these positions in the scan, with bands for shared nodes."""
    ax = own_or_new(ax, 7.6, 5.2)
    if scan.labels.size == 0:
        say_empty(ax, "No nodes")
        return ax
    shown = _spread_around_best(scan) if positions is None else list(positions)
    columns, left_out = _without_dust(np.array([_pooled(scan.labels[i]) for i in shown]))
    orders = stacking_orders(columns)
    start = int(np.abs(np.array(shown) - scan.best).argmin())
    colours = [
        np.vstack([SERIES[numbers], to_rgb(PALE)])
        for numbers in colour_numbers(columns, orders, start)
    ]
    spans = [_stacked(column, order) for column, order in zip(columns, orders, strict=True)]
    for x in range(len(shown)):
        _draw_bars(ax, x, spans[x], colours[x])
    for x in range(len(shown) - 1):
        shared = overlaps(columns[x], columns[x + 1]) / columns.shape[1] * (1 - _GAPS)
        _draw_bands(ax, x, shared, spans[x], spans[x + 1], colours[x])

    counts = scan.labels[shown].max(axis=1) + 1
    ticks = [f"{number(scan.times[i])}\n({n:,})" for i, n in zip(shown, counts, strict=True)]
    ax.set_xticks(range(len(shown)), ticks, size=9 if len(shown) <= 12 else 6)
    ax.set(xlim=(-0.3, len(shown) - 0.7), ylim=(1.01, -0.01), yticks=[], frame_on=False)
    label_with_note(
        ax,
        f"{TIME} (number of communities)",
        "Grey pools the communities that are too small to draw." if POOL in columns else "",
        f"Left out: {left_out:,} nodes that are always in those." if left_out else "",
    )
    return ax


def _spread_around_best(scan: Scan) -> list[int]:
    """Evenly spaced positions, of which the nearest gives way to the best."""
    last = len(scan.times) - 1
    positions = np.linspace(0, last, min(_COLUMNS, last + 1)).round().astype(int)
    positions[np.abs(positions - scan.best).argmin()] = scan.best
    return positions.tolist()


def _pooled(labels: Labels) -> Ints:
    """Communities are numbered by falling size, so those that are drawn keep their numbers."""
    visible = np.count_nonzero(np.bincount(labels) >= max(_THINNEST * labels.size, 2))
    return np.where(labels < max(int(visible), _LARGEST), labels, POOL).astype(np.int64)


def _without_dust(columns: Ints) -> tuple[Ints, int]:
    """Drop, and count, the nodes that never leave the pool, if they would fill the picture."""
    dust = (columns == POOL).all(axis=0)
    return (columns[:, ~dust], int(dust.sum())) if dust.mean() > 0.5 else (columns, 0)


def _stacked(column: Ints, order: Ints) -> Floats:
    """The top and bottom of each bar, between 0 and 1. The pool is last, and may be empty."""
    heights = np.bincount(column % order.size, minlength=order.size) / column.size * (1 - _GAPS)
    between = int(np.count_nonzero(heights)) - 1
    gap = min(_GAPS / max(between, 1), 0.025)
    bottoms = np.empty(order.size)
    bottoms[order] = np.cumsum(heights[order] + gap) - gap + (_GAPS - gap * between) / 2
    return np.c_[bottoms - heights, bottoms]


def _draw_bars(ax: Axes, x: int, spans: Floats, colours: Floats) -> None:
    left, right, used = x - _HALF_BAR, x + _HALF_BAR, spans[:, 1] > spans[:, 0]
    bars = [[(left, a), (right, a), (right, b), (left, b)] for a, b in spans[used]]
    ax.add_collection(PolyCollection(bars, facecolors=colours[used], linewidth=0, label="_bars"))
    for community, (top, bottom) in enumerate(spans[:-1]):
        if bottom - top >= _LABELLED:
            ink = ink_on(colours[community])
            middle = (top + bottom) / 2
            ax.text(x, middle, str(community), ha="center", va="center_baseline", size=8, color=ink)


def _draw_bands(
    ax: Axes, x: int, shared: Floats, before: Floats, after: Floats, colours: Floats
) -> None:
    """Within a bar, bands lie in the order of their other ends, so that they cross least."""
    rows, columns = np.argsort(before[:, 0]), np.argsort(after[:, 0])
    shared = shared[np.ix_(rows, columns)]
    starts = before[rows, :1] + shared.cumsum(axis=1) - shared
    ends = after[columns, 0] + shared.cumsum(axis=0) - shared
    i, j = np.nonzero(shared)
    along = np.linspace(0, 1, 20)
    xs = x + _HALF_BAR + along * (1 - 2 * _HALF_BAR)
    tops = starts[i, j, None] + (ends - starts)[i, j, None] * (1 - np.cos(np.pi * along)) / 2
    ys = np.hstack([tops, tops[:, ::-1] + shared[i, j, None]])
    outlines = list(np.stack(np.broadcast_arrays(np.r_[xs, xs[::-1]], ys), axis=-1))
    ax.add_collection(
        PolyCollection(outlines, facecolors=colours[rows[i]], alpha=0.45, lw=0, label="_bands")
    )
