"""Colours that carry over from one partition to the next, as in the alluvial diagram.

The selected partition has the colours of the network figure. They are passed on to both sides: in
a split the largest part keeps the colour, and a merger takes that of its largest part. Any other
community gets a colour that differs from those of the nodes around it.
"""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np
from scipy import sparse

from .._analysis.community_names import tiny_components
from .._network.network import Network
from .._plots.colours import NO_COLOUR, assign_colours, inherit_colours
from .._plots.geometry import nearest_pairs
from .._plots.network_plot import NodeLayout
from .._runtime.arrays import Ints

# Of the communities that inherit no colour, only so many get one. The smaller ones are grey.
_MAX_NEW_COLOURS = 500
# The parts of a split share one disc, so they need twice the contrast of two discs in the figure.
_CONTRAST = 0.24


def colour_partitions(
    network: Network, partitions: Sequence[Ints], selected: int, layout: NodeLayout, drawn: Ints
) -> list[Ints]:
    """Return each partition's rows of ``PALETTE``, with ``NO_COLOUR`` for a grey community.

    ``layout`` is that of the ``drawn`` nodes in the partition of index ``selected``.
    """
    adjacent_nodes = drawn[nearest_pairs(layout.positions)]
    colours = {selected: layout.palette_rows}

    onwards = pairwise(range(selected, len(partitions)))
    backwards = pairwise(range(selected, -1, -1))
    for source, target in chain(onwards, backwards):
        labels = partitions[target]
        shared = sparse.csr_array((np.ones(labels.size), (labels, partitions[source])))
        inherited = inherit_colours(shared, colours[source])
        colours[target] = _add_new_colours(network, labels, inherited, labels[adjacent_nodes])
    return [colours[index] for index in range(len(partitions))]


def _add_new_colours(network: Network, labels: Ints, inherited: Ints, adjacent: Ints) -> Ints:
    """Colour the largest communities that inherit none, unless they are tiny components.

    ``adjacent``, of shape (2, n_pairs), has the communities that are drawn next to each other.
    """
    is_tiny, _ = tiny_components(network, labels)
    by_size = np.argsort(-np.bincount(labels), kind="stable")
    needs_colour = (inherited == NO_COLOUR) & ~is_tiny
    new = by_size[needs_colour[by_size]][:_MAX_NEW_COLOURS]
    coloured = np.concatenate([np.flatnonzero(inherited != NO_COLOUR), new])

    # assign_colours colours all that it is given, so it sees only these, numbered from 0.
    number = np.full(inherited.size, -1)
    number[coloured] = np.arange(coloured.size)
    pairs = number[adjacent]
    first, second = pairs[:, (pairs >= 0).all(axis=0)]
    colours = inherited.copy()
    colours[coloured] = assign_colours(coloured.size, first, second, inherited[coloured], _CONTRAST)
    return colours
