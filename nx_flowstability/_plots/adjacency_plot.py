"""The adjacency matrix as an image, with the nodes in the order of their communities."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm
from scipy import sparse

from .._analysis.community_names import shorten
from .._analysis.partition_tables import NamedPartition
from .._analysis.roles import weights_between_communities
from .._runtime.arrays import Ints
from .colours import PALETTE, assign_colours
from .figure_helpers import (
    PLAIN_TEXT,
    draw_placeholder,
    ensure_axes,
    set_log_ticks,
    set_xlabel_with_notes,
)

_MAX_CELLS_PER_SIDE = 250  # so that no cell is smaller than a pixel
_MAX_NAMED_NODES = 30  # more names do not fit along a side
_MAX_UNROTATED_CHARS = 40  # of all nodes' names together, side by side along the x axis
_MAX_TICK_CHARS = 60  # the digits of communities' numbers that fit along a side, with their gaps
_MIN_CELLS_PER_BOX = 3  # a box round fewer would hide what is inside it
_GREYS = ListedColormap(colormaps["Greys"](np.linspace(0.3, 0.9, 256)))  # white means no edge


def plot_adjacency(partition: NamedPartition, title: str, note: str, ax: Axes | None) -> Axes:
    """Draw the matrix with a box round each community, and return the axes.

    ``note`` goes below the figure. Rows are sources and columns are targets. In a large network,
    a cell adds up the weights of several consecutive nodes.
    """
    network, labels, community_names = partition
    ax = ensure_axes(ax, 6.8, 5.4)
    ax.set_title(title)
    n_nodes = labels.size
    if n_nodes == 0:
        draw_placeholder(ax)
        return ax

    # Sort the nodes by community, and bin them into cells.
    node_order = np.argsort(labels, kind="stable")
    nodes_per_cell = math.ceil(n_nodes / _MAX_CELLS_PER_SIDE)
    cell_of_node = np.argsort(node_order) // nodes_per_cell
    _draw_cells(ax, weights_between_communities(network.adjacency, cell_of_node), nodes_per_cell)

    # Each community spans the rows and columns from its start up to its end.
    sizes = np.bincount(labels)
    ends = sizes.cumsum()
    spans = np.column_stack([ends - sizes, ends])
    boxed_spans = spans
    if nodes_per_cell > 1:
        boxed_spans = spans[sizes >= _MIN_CELLS_PER_BOX * nodes_per_cell]
    _draw_boxes(ax, boxed_spans)

    # The ticks name the nodes if they are few, and otherwise the communities.
    rotation = 0
    if n_nodes <= _MAX_NAMED_NODES:
        unit = "node"
        ticks = list(np.arange(n_nodes) + 0.5)
        names = [shorten(network.nodes[node], 14) for node in node_order]
        if max(len(name) for name in names) * n_nodes > _MAX_UNROTATED_CHARS:
            rotation = 90
    else:
        unit = "community"
        ticks, names = _community_ticks(spans, community_names, n_nodes)
    ax.set_xticks(ticks, names, size=8, rotation=rotation, **PLAIN_TEXT)
    ax.set_yticks(ticks, names, size=8, **PLAIN_TEXT)
    ax.set(xlim=(0, n_nodes), ylim=(n_nodes, 0), ylabel=f"From {unit}")

    notes = [note] if note else []
    if nodes_per_cell > 1:
        notes.append(f"A cell adds up {nodes_per_cell:,} × {nodes_per_cell:,} nodes.")
    n_unboxed = len(spans) - len(boxed_spans)
    if n_unboxed:
        notes.append(f"Too small for a box: {n_unboxed:,} of the communities.")
    set_xlabel_with_notes(ax, f"To {unit}", notes)
    return ax


def _draw_cells(ax: Axes, cells: sparse.csr_array, nodes_per_cell: int) -> None:
    """Draw weights of shape (n_cells, n_cells) on a log scale, with a colour bar if they vary."""
    lightest = cells.data.min() if cells.nnz else 1.0
    heaviest = cells.data.max() if cells.nnz else 1.0
    weights_vary = heaviest > lightest * (1 + 1e-9)
    # If all weights are equal, they go at the dark end of the scale.
    scale_start = lightest if weights_vary else lightest / 2

    weights = np.ma.masked_equal(cells.toarray(), 0)
    norm = LogNorm(scale_start, heaviest)
    image = ax.imshow(weights, _GREYS, norm, interpolation="nearest", origin="upper")
    side = cells.shape[0] * nodes_per_cell
    image.set_extent((0, side, side, 0))
    if weights_vary:
        colour_bar = ax.figure.colorbar(
            image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="Weight"
        )
        set_log_ticks(colour_bar.ax.yaxis)


def _draw_boxes(ax: Axes, spans: Ints) -> None:
    """Draw a square on the diagonal for each start and end in ``spans``, of shape (n_boxes, 2)."""
    boxes = [[(start, start), (start, end), (end, end), (end, start)] for start, end in spans]
    indices = np.arange(len(boxes))
    colours = PALETTE[assign_colours(len(boxes), indices[:-1], indices[1:])]
    ax.add_collection(PolyCollection(boxes, facecolor="none", edgecolor=colours, linewidth=1.4))


def _community_ticks(
    spans: Ints, community_names: Sequence[Hashable], n_nodes: int
) -> tuple[list[float], list[str]]:
    """Return the positions and the texts of ticks for as many communities as have room."""
    char_width = n_nodes / _MAX_TICK_CHARS
    ticks: list[float] = []
    names: list[str] = []
    for community, middle in enumerate(spans.mean(axis=1)):
        if ticks:
            min_distance = char_width * max(len(names[-1]) + 1, 3)
            if middle - ticks[-1] < min_distance:
                continue
        ticks.append(middle)
        names.append(shorten(community_names[community], 14))
    return ticks, names
