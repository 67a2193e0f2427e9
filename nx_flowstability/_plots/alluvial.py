"""Communities merging and splitting, over the Markov time or any series of partitions."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from .._analysis.community_names import shorten
from .._runtime.arrays import Floats, Ints
from .._scan.record import Scan
from .canvas import PLAIN, TIME, label_with_note, number, own_or_new, say_empty
from .colours import PALE, SERIES, ink_on
from .streams import ABSENT, POOL, colours_by_id, colours_by_overlap, overlaps, stacking_orders

_COLUMNS = 7  # by default
_LARGEST = 30  # communities that are drawn however small they are
_THINNEST = 1 / 400  # the share of the nodes that is about a pixel high
_LABELLED = 0.03  # the least height of a bar with its number on it
_GAPS = 0.15  # the share of the height that may go to the gaps between bars
_HALF_BAR = 0.11  # where columns are 1 apart


def plot_times(scan: Scan, shown: Sequence[int], ax: Axes | None) -> Axes:
    """These positions in the scan, or even steps of which the nearest gives way to the best."""
    spread = np.linspace(0, len(scan.times) - 1, min(_COLUMNS, len(scan.times))).round()
    positions = np.array(shown or spread, int)
    start = int(np.abs(positions - scan.best).argmin())
    positions[start] = positions[start] if shown else scan.best
    labels, ticks = scan.labels[positions].astype(int), [number(scan.times[i]) for i in positions]
    ids = [range(row.max(initial=-1) + 1) for row in labels]
    return _plot(labels, ids, ticks, f"{TIME} (number of communities)", start, ax)


def plot_series(series: Mapping[Hashable, Mapping], ids_last: bool, ax: Axes | None) -> Axes:
    """Memberships whose nodes may come and go."""
    nodes, ids, labels = dict.fromkeys(chain(*series.values())), [], []
    for membership in series.values():
        ids.append([name for name, _ in Counter(membership.values()).most_common()])
        rank = {name: place for place, name in enumerate(ids[-1])}
        labels.append([rank[membership[v]] if v in membership else ABSENT for v in nodes])
    ticks, start = [shorten(name, 12) for name in series], None if ids_last else 0
    return _plot(np.array(labels, int), ids, ticks, "(number of communities)", start, ax)


def _plot(
    labels: Ints,
    ids: Sequence[Sequence],
    ticks: list[str],
    label: str,
    start: int | None,
    ax: Axes | None,
) -> Axes:
    """Each row of ``labels`` is by falling size. Colours go from ``start``, or else by ``ids``."""
    ax = own_or_new(ax, 7.6, 5.2)
    if labels.size == 0:
        return say_empty(ax)
    least = max(_THINNEST * (labels >= 0).sum(axis=1).max(), 2)
    visible = [max((np.bincount(row[row >= 0]) >= least).sum(), _LARGEST) for row in labels]
    columns = np.where(labels < np.c_[visible], labels, POOL)
    dust = (columns < 0).all(axis=0)  # the nodes that never leave the pool may fill the picture
    columns = columns[:, ~dust | (dust.mean() <= 0.5)]
    orders = stacking_orders(columns)
    stacks = [order[:-1] for order in orders]
    hues = (
        colours_by_id(ids, stacks) if start is None else colours_by_overlap(columns, stacks, start)
    )
    colours = [np.vstack([SERIES[row], to_rgb(PALE)]) for row in hues]
    node = (1 - _GAPS) / (columns != ABSENT).sum(axis=1).max()
    spans = [
        _stacked(node * overlaps(x, x).diagonal(), order)
        for x, order in zip(columns, orders, strict=True)
    ]
    for x, column in enumerate(columns):
        _draw_bars(ax, x, spans[x], colours[x], ids[x])
        for later in columns[x + 1 : x + 2]:
            _draw_bands(ax, x, node * overlaps(column, later), spans[x], spans[x + 1], colours[x])

    ticks = [f"{tick}\n({len(names):,})" for tick, names in zip(ticks, ids, strict=True)]
    letters = len(ticks) * max(map(len, chain(*map(str.splitlines, ticks))))
    ax.set_xticks(range(len(ticks)), ticks, size=np.clip(700 / letters, 6, 9), **PLAIN)
    ax.tick_params(axis="x", labelrotation=90 if letters > 130 else 0)
    ax.set(xlim=(-0.3, len(ticks) - 0.7), ylim=(1.01, -0.01), yticks=[], frame_on=False)
    pooled = "Grey pools the communities that are too small to draw." * (POOL in columns)
    left_out = f"Left out: {dust.sum():,} nodes that are always in those."
    label_with_note(ax, label, pooled, left_out * (columns.size < labels.size))
    return ax


def _stacked(heights: Floats, order: Ints) -> Floats:
    """The top and bottom of each bar, between 0 and 1. The pool is last, and may be empty."""
    between = int(np.count_nonzero(heights)) - 1
    gap = min(_GAPS / max(between, 1), 0.025)
    bottoms = np.cumsum(heights[order] + gap) - gap + (1 - heights.sum() - gap * between) / 2
    return bottoms[np.argsort(order), None] - np.outer(heights, [1, 0])


def _draw_bars(ax: Axes, x: int, spans: Floats, colours: Floats, ids: Sequence[Hashable]) -> None:
    left, right, used = x - _HALF_BAR, x + _HALF_BAR, spans[:, 1] > spans[:, 0]
    bars = [[(left, a), (right, a), (right, b), (left, b)] for a, b in spans[used]]
    ax.add_collection(PolyCollection(bars, facecolors=colours[used], linewidth=0, label="_bars"))
    for k in np.flatnonzero(np.diff(spans[:-1]) >= _LABELLED).tolist():
        text = ax.text(x, spans[k].mean(), shorten(ids[k], 10), size=8, **PLAIN)
        text.set(ha="center", va="center_baseline", color=ink_on(colours[k]))


def _draw_bands(
    ax: Axes, x: int, shared: Floats, before: Floats, after: Floats, colours: Floats
) -> None:
    """Within a bar, bands lie in the order of their other ends, so that they cross least."""
    rows, columns = np.argsort(before[:, 0]), np.argsort(after[:, 0])
    shared = shared[np.ix_(rows, columns)]
    starts = before[rows, :1] + shared.cumsum(axis=1) - shared
    ends = after[columns, 0] + shared.cumsum(axis=0) - shared
    (i, j), along = np.nonzero(shared), np.linspace(0, 1, 20)
    xs = x + _HALF_BAR + along * (1 - 2 * _HALF_BAR)
    tops = starts[i, j, None] + (ends - starts)[i, j, None] * (1 - np.cos(np.pi * along)) / 2
    ys = np.hstack([tops, tops[:, ::-1] + shared[i, j, None]])
    outlines = list(np.stack(np.broadcast_arrays(np.r_[xs, xs[::-1]], ys), axis=-1))
    bands = PolyCollection(outlines, facecolors=colours[rows[i]], alpha=0.45, lw=0, label="_bands")
    ax.add_collection(bands)
