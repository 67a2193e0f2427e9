"""The alluvial diagram [1]: how communities merge and split over a series of partitions.

Each partition is a column of bars, one for each community. A band between two bars stands for the
nodes that they share. Communities that are too small to see are pooled in one grey bar.

To reduce crossings, the columns are ordered in one sweep from right to left. A bar goes next to
the bar with which it shares most nodes, which is our rule. Ties are broken by the barycentre
heuristic of layered graph drawing [2]. Colours pass from column to column by a greedy matching
of the overlaps.

References
----------
[1] M. Rosvall and C. T. Bergstrom, "Mapping change in large networks", PLoS ONE 5, e8694 (2010).
[2] K. Sugiyama, S. Tagawa and M. Toda, "Methods for visual understanding of hierarchical system
    structures", IEEE Transactions on Systems, Man, and Cybernetics 11, 109–125 (1981).
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from .._analysis.community_names import shorten
from .._communities.level_list import ListedLevel
from .._network.network import Network
from .._runtime.arrays import Floats, Ints
from .._scan.record import Scan
from .colours import LIGHT_GREY, NO_COLOUR, PALETTE, assign_colours, inherit_colours, text_colour_on
from .figure_helpers import (
    PLAIN_TEXT,
    TIME_LABEL,
    draw_placeholder,
    ensure_axes,
    format_number,
    set_xlabel_with_notes,
)
from .network_plot import community_palette_rows

# Labels that stand in for a community. Arrays with an entry for each bar have the pool's last,
# even if it is empty, so that _POOL can be used as an index.
_POOL = -1  # the node's community is too small to draw
_ABSENT = -2  # the node is not in this partition

_MAX_DEFAULT_COLUMNS = 7  # more would leave little width for the bands
_MAX_LEVEL_COLUMNS = 12  # levels are few, and all different, so more of them are shown
_N_ALWAYS_DRAWN = 30  # the largest communities of a column: as many as the palette has colours
_MIN_DRAWN_SHARE = 1 / 400  # of the nodes, for any other community: about one pixel

# The diagram has height 1, and its columns are 1 apart.
_MIN_NAMED_HEIGHT = 0.03  # a lower bar has no room for text
_MAX_TOTAL_GAP = 0.15  # between all the bars of a column
_MAX_GAP = 0.025  # between two bars
_HALF_BAR_WIDTH = 0.11
_BAND_STEPS = np.linspace(0, 1, 20)  # the shares of its width at which a band is evaluated


def plot_alluvial_of_scan(scan: Scan, time_indices: Sequence[int], ax: Axes | None) -> Axes:
    """Draw a scan's partitions at these indices into its times, and return the axes.

    Without any indices, the times are evenly spaced, but the best replaces the one nearest to it.
    """
    indices = np.array(time_indices or _even_columns(len(scan.times), scan.best), int)
    nearest_to_best = int(np.abs(indices - scan.best).argmin())
    labels = scan.labels[indices].astype(int)
    ids = [range(partition.max(initial=-1) + 1) for partition in labels]
    titles = [format_number(scan.times[index]) for index in indices]
    xlabel = f"{TIME_LABEL} (number of communities)"
    return _plot_alluvial(labels, ids, titles, xlabel, nearest_to_best, ax)


def plot_alluvial_of_levels(
    network: Network, levels: Sequence[ListedLevel], ax: Axes | None
) -> Axes:
    """Draw the levels of multilevel flow stability, and return the axes.

    The selected one is marked, and has the colours of the network figure.
    """
    selected = [level.is_selected for level in levels].index(True)
    indices = list(range(len(levels)))
    if len(levels) > _MAX_LEVEL_COLUMNS:
        indices = _even_columns(len(levels), selected, _MAX_LEVEL_COLUMNS)
    labels = np.array([levels[index].labels for index in indices])
    ids = [range(partition.max(initial=-1) + 1) for partition in labels]
    times = [levels[index].time for index in indices]
    titles = ["–" if np.isnan(time) else format_number(time) for time in times]
    xlabel = f"{TIME_LABEL} (number of communities)"
    if np.isnan(times).any():
        xlabel += "; – is from the block model or a constraint"
    if labels.size == 0:
        return _plot_alluvial(labels, ids, titles, xlabel, None, ax)

    column = indices.index(selected)
    colours = community_palette_rows(network, levels[selected].labels)
    ax = _plot_alluvial(labels, ids, titles, xlabel, column, ax, colours)
    ax.get_xticklabels()[column].set_fontweight("bold")
    ax.annotate(
        "selected",
        (column, -0.01),
        ha="center",
        va="bottom",
        size=9,
        weight="bold",
        annotation_clip=False,
    )
    return ax


def _even_columns(
    n_available: int, required: int, n_wanted: int = _MAX_DEFAULT_COLUMNS
) -> list[int]:
    """Return evenly spaced indices, in which the ``required`` one replaces the nearest."""
    indices = np.linspace(0, n_available - 1, min(n_wanted, n_available)).round().astype(int)
    indices[np.abs(indices - required).argmin()] = required
    return indices.tolist()


def plot_alluvial_of_series(
    series: Mapping[Hashable, Mapping], colour_by_id: bool, ax: Axes | None
) -> Axes:
    """Draw a series of partitions whose nodes may come and go, and return the axes.

    ``series`` maps each column's title to a mapping from nodes to community ids. With
    ``colour_by_id``, an id has the same colour in every column.
    """
    nodes = list(dict.fromkeys(chain.from_iterable(series.values())))
    ids = []
    labels = []
    for partition in series.values():
        ids_by_size = [community for community, _ in Counter(partition.values()).most_common()]
        rank = {community: index for index, community in enumerate(ids_by_size)}
        ids.append(ids_by_size)
        labels.append([rank[partition[node]] if node in partition else _ABSENT for node in nodes])

    titles = [shorten(title, 12) for title in series]
    colour_origin = None if colour_by_id else 0
    xlabel = "(number of communities)"
    return _plot_alluvial(np.array(labels, int), ids, titles, xlabel, colour_origin, ax)


def _plot_alluvial(
    labels: Ints,
    ids: Sequence[Sequence],
    titles: list[str],
    xlabel: str,
    colour_origin: int | None,
    ax: Axes | None,
    origin_colours: Ints | None = None,
) -> Axes:
    """Draw the diagram, and return the axes.

    Parameters
    ----------
    labels : ndarray of shape (n_columns, n_nodes)
        In each column, communities are numbered by falling size. A node may be ``_ABSENT``.
    ids : sequence of length n_columns
        For each column, the text for each of its communities.
    titles : list of length n_columns
    xlabel : str
    colour_origin : int or None
        The column from which colours are passed on. With None, each id has one colour.
    ax : Axes or None
    origin_colours : ndarray, optional
        A row of ``PALETTE`` or ``NO_COLOUR`` for each community of the column ``colour_origin``.
    """
    ax = ensure_axes(ax, 7.6, 5.2)
    if labels.size == 0:
        draw_placeholder(ax)
        return ax

    # Order and colour the bars.
    columns = _pool_small_communities(labels)
    orders = _stacking_orders(columns)
    community_orders = [order[:-1] for order in orders]  # without the pool
    if colour_origin is None:
        palette_rows = _colours_by_id(ids, community_orders)
    else:
        palette_rows = _colours_by_overlap(columns, community_orders, colour_origin, origin_colours)
    colours = [np.vstack([PALETTE[rows], to_rgb(LIGHT_GREY)]) for rows in palette_rows]

    # Stack the bars, on the scale at which the fullest column has height 1 with its gaps.
    node_height = (1 - _MAX_TOTAL_GAP) / (columns != _ABSENT).sum(axis=1).max()
    spans = []
    for column, order in zip(columns, orders, strict=True):
        bar_sizes = _contingency_table(column, column).diagonal()
        spans.append(_stack_bars(node_height * bar_sizes, order))

    for x in range(len(columns)):
        _draw_bars(ax, x, spans[x], colours[x], ids[x])
        if x + 1 < len(columns):
            band_heights = node_height * _contingency_table(columns[x], columns[x + 1])
            _draw_bands(ax, x, band_heights, spans[x], spans[x + 1], colours[x])

    _label_columns(ax, titles, ids)
    ax.set(xlim=(-0.3, len(columns) - 0.7), ylim=(1.01, -0.01), yticks=[], frame_on=False)
    notes = []
    if (columns == _POOL).any():
        notes.append("Grey pools the communities that are too small to draw.")
    n_left_out = labels.shape[1] - columns.shape[1]
    if n_left_out:
        notes.append(f"Left out: {n_left_out:,} nodes that are always in those.")
    set_xlabel_with_notes(ax, xlabel, notes)
    return ax


def _pool_small_communities(labels: Ints) -> Ints:
    """Return the labels with ``_POOL`` for small communities, in shape (n_columns, n_kept).

    If most nodes are never in a drawn community, those are dropped: they would fill the figure.
    """
    max_present = (labels != _ABSENT).sum(axis=1).max()
    min_size = max(_MIN_DRAWN_SHARE * max_present, 2)
    columns = labels.copy()
    for column in columns:
        sizes = np.bincount(column[column != _ABSENT])
        n_drawn = max(np.count_nonzero(sizes >= min_size), _N_ALWAYS_DRAWN)
        column[column >= n_drawn] = _POOL

    is_never_drawn = (columns < 0).all(axis=0)
    if is_never_drawn.mean() > 0.5:
        return columns[:, ~is_never_drawn]
    return columns


def _count_bars(column: Ints) -> int:
    """Return the number of a column's drawn communities, plus one for its pool."""
    n_communities = column.max(initial=_POOL) + 1
    return n_communities + 1


def _contingency_table(first: Ints, second: Ints) -> Ints:
    """Count the nodes that each bar of one column shares with each bar of another.

    Both have shape (n_nodes,). The table's last row and last column are for the pools.
    """
    table = np.zeros((_count_bars(first), _count_bars(second)), np.int64)
    is_in_both = (first != _ABSENT) & (second != _ABSENT)
    np.add.at(table, (first[is_in_both], second[is_in_both]), 1)
    return table


def _stacking_orders(columns: Ints) -> list[Ints]:
    """Return each column's bars from top to bottom, with the pool last."""
    order = np.arange(_count_bars(columns[-1]))  # the last column is by falling size
    orders = [order]
    for right, left in pairwise(columns[::-1]):
        shared = _contingency_table(left, right)[:-1]
        right_rank = np.argsort(order)
        rank_of_main_partner = right_rank[shared.argmax(axis=1)]
        barycentre = shared @ right_rank / shared.sum(axis=1).clip(min=1)
        pool = len(shared)
        order = np.append(np.lexsort((barycentre, rank_of_main_partner)), pool)
        orders.append(order)
    return orders[::-1]


def _colours_by_overlap(
    columns: Ints, orders: list[Ints], origin: int, fixed: Ints | None
) -> list[Ints]:
    """Return each column's rows of ``PALETTE``, passed on both ways from column ``origin``.

    ``orders`` has each column's communities from top to bottom, without the pool.
    """
    order = orders[origin]
    if fixed is not None:
        fixed = fixed[: order.size]
    colours = {origin: assign_colours(order.size, order[:-1], order[1:], fixed)}

    rightwards = pairwise(range(origin, len(columns)))
    leftwards = pairwise(range(origin, -1, -1))
    for source, target in chain(rightwards, leftwards):
        shared = _contingency_table(columns[target], columns[source])[:-1, :-1]
        inherited = inherit_colours(shared, colours[source])

        # If two adjacent bars inherit the same colour, the lower one chooses anew.
        order = orders[target]
        upper = order[:-1]
        lower = order[1:]
        inherited[lower[inherited[lower] == inherited[upper]]] = NO_COLOUR
        colours[target] = assign_colours(order.size, upper, lower, inherited)
    return [colours[index] for index in range(len(columns))]


def _colours_by_id(ids: Sequence[Sequence[Hashable]], orders: list[Ints]) -> list[Ints]:
    """Return each column's rows of ``PALETTE``, with the same colour for an id in every column."""
    # Number the ids that are drawn, in the order in which they first appear.
    number_of_id: dict[Hashable, int] = {}
    numbers_by_column = []
    top_to_bottom = []
    for column_ids, order in zip(ids, orders, strict=True):
        drawn_ids = column_ids[: order.size]
        for community in drawn_ids:
            number_of_id.setdefault(community, len(number_of_id))
        numbers = np.array([number_of_id[community] for community in drawn_ids], int)
        numbers_by_column.append(numbers)
        top_to_bottom.append(numbers[order])

    sequence = np.concatenate(top_to_bottom)
    colours = assign_colours(len(number_of_id), sequence[:-1], sequence[1:])
    return [colours[numbers] for numbers in numbers_by_column]


def _stack_bars(heights: Floats, order: Ints) -> Floats:
    """Return the top and bottom of each bar, in shape (n_bars, 2), centred between 0 and 1."""
    n_gaps = int(np.count_nonzero(heights)) - 1  # an empty pool needs no gap
    gap = min(_MAX_TOTAL_GAP / max(n_gaps, 1), _MAX_GAP)
    top_margin = (1 - heights.sum() - gap * n_gaps) / 2
    bottoms = np.empty(heights.size)
    bottoms[order] = np.cumsum(heights[order] + gap) - gap + top_margin
    return np.column_stack([bottoms - heights, bottoms])


def _draw_bars(ax: Axes, x: int, spans: Floats, colours: Floats, ids: Sequence[Hashable]) -> None:
    """Draw one column's bars, and write its id on each community that is high enough."""
    left = x - _HALF_BAR_WIDTH
    right = x + _HALF_BAR_WIDTH
    heights = spans[:, 1] - spans[:, 0]
    is_drawn = heights > 0
    outlines = [
        [(left, top), (right, top), (right, bottom), (left, bottom)]
        for top, bottom in spans[is_drawn]
    ]
    bars = PolyCollection(outlines, facecolors=colours[is_drawn], linewidth=0, label="_bars")
    ax.add_collection(bars)

    for community in np.flatnonzero(heights[:-1] >= _MIN_NAMED_HEIGHT).tolist():
        middle = spans[community].mean()
        text = ax.text(x, middle, shorten(ids[community], 10), size=8, **PLAIN_TEXT)
        text.set(ha="center", va="center_baseline", color=text_colour_on(colours[community]))


def _draw_bands(
    ax: Axes, x: int, heights: Floats, left_spans: Floats, right_spans: Floats, colours: Floats
) -> None:
    """Draw the bands from column ``x`` to the next, in the colours of their left bars.

    ``heights`` has shape (n_left_bars, n_right_bars), and is 0 where there is no band.
    """
    # Within a bar, bands lie in the order of their other ends, so that they cross least.
    left_order = np.argsort(left_spans[:, 0])
    right_order = np.argsort(right_spans[:, 0])
    heights = heights[np.ix_(left_order, right_order)]
    left_tops = left_spans[left_order, :1] + heights.cumsum(axis=1) - heights
    right_tops = right_spans[right_order, 0] + heights.cumsum(axis=0) - heights

    # A band's upper edge is half a cosine wave. The edges have shape (n_bands, n_steps).
    left_ranks, right_ranks = np.nonzero(heights)
    starts = left_tops[left_ranks, right_ranks, None]
    ends = right_tops[left_ranks, right_ranks, None]
    upper_edges = starts + (ends - starts) * (1 - np.cos(np.pi * _BAND_STEPS)) / 2
    lower_edges = upper_edges + heights[left_ranks, right_ranks, None]

    # An outline runs along the upper edge, and back along the lower one.
    xs = x + _HALF_BAR_WIDTH + _BAND_STEPS * (1 - 2 * _HALF_BAR_WIDTH)
    outline_ys = np.hstack([upper_edges, lower_edges[:, ::-1]])
    outline_xs = np.broadcast_to(np.concatenate([xs, xs[::-1]]), outline_ys.shape)
    outlines = list(np.stack([outline_xs, outline_ys], axis=-1))

    band_colours = colours[left_order[left_ranks]]
    bands = PolyCollection(outlines, facecolors=band_colours, alpha=0.45, lw=0, label="_bands")
    ax.add_collection(bands)


def _label_columns(ax: Axes, titles: list[str], ids: Sequence[Sequence]) -> None:
    """Write each column's title and number of communities, smaller or rotated if they are long."""
    texts = [
        f"{title}\n({len(column_ids):,})" for title, column_ids in zip(titles, ids, strict=True)
    ]
    longest_line = max(len(line) for text in texts for line in text.splitlines())
    n_chars = len(texts) * longest_line
    font_size = np.clip(700 / n_chars, 6, 9)
    ax.set_xticks(range(len(texts)), texts, size=font_size, **PLAIN_TEXT)
    ax.tick_params(axis="x", labelrotation=90 if n_chars > 130 else 0)
