"""The palette of all figures, and the choice of a colour for each community.

The first six colours are those of Okabe and Ito [1], without their black and yellow. Each further
one is the colour furthest in the Oklab colour space from those before it, with and without
red-green colour blindness. None is grey, which marks pooled communities, or pale, which marks
low confidence.

Communities get their colours by greedy graph colouring, on the graph of which communities are
drawn next to each other. The rule that ranks the colours is ours: see :func:`assign_colours`.

References
----------
[1] M. Okabe and K. Ito, "Color Universal Design (CUD): How to make figures and presentations that
    are friendly to colorblind people", 2002, revised 2008, https://jfly.uni-koeln.de/color/.
"""

import numpy as np
from matplotlib.colors import to_rgba_array
from scipy import sparse
from scipy.spatial.distance import cdist

from .._runtime.arrays import Floats, Ints

_HEX_CODES = """
    #0072B2 #E69F00 #009E73 #CC79A7 #56B4E9 #D55E00 #800033 #006600 #4D1A99 #B33380
    #8080FF #B31A00 #668000 #4D4D80 #FF6666 #4DB333 #804DCC #0099B3 #B36666 #008080
    #B366CC #004DB3 #66B399 #800066 #663300 #806699 #CC80E6 #99334D #0099E6 #803399
"""
PALETTE = to_rgba_array(_HEX_CODES.split())[:, :3]  # red, green and blue, shape (30, 3)
BLUE, ORANGE, GREEN, PINK, SKY_BLUE, VERMILION = _HEX_CODES.split()[:6]
NEAR_BLACK = "#222222"
GREY = "#777777"
LIGHT_GREY = "#CCCCCC"
POOL_GREY = 0.6  # of pooled communities, for red, green and blue alike

NO_COLOUR = -1  # in place of a row of PALETTE

# A rough model of red-green colour blindness: red and green fall into one channel.
_COLOUR_BLIND_PALETTE = PALETTE @ [[0.3, 0], [0.7, 0], [0, 0.5]]
_COLOUR_DISTANCE = cdist(_COLOUR_BLIND_PALETTE, _COLOUR_BLIND_PALETTE)
# Small marks this far apart in colour are easily told apart, so more distance earns nothing.
# A higher value gives more contrast between neighbours, but repeats a few colours more often.
_SUFFICIENT_DISTANCE = 0.12

_LUMA_WEIGHTS = [0.3, 0.59, 0.11]  # the usual shares of red, green and blue in brightness


def assign_colours(
    n_communities: int,
    first: Ints,
    second: Ints,
    fixed: Ints | None = None,
    sufficient_distance: float = _SUFFICIENT_DISTANCE,
) -> Ints:
    """Give each community a colour that differs clearly from those of its neighbours.

    Communities choose in the order of their numbers, so that the first few have the same colours
    in every figure. Each prefers, in this order, a colour that is unused (if there are enough for
    all), far from its neighbours' colours, rarely used, and early in the palette.

    Parameters
    ----------
    n_communities : int
    first, second : ndarray of shape (n_pairs,)
        Community ``first[i]`` is drawn next to community ``second[i]``.
    fixed : ndarray of shape (n_communities,), optional
        The colours that are already decided, and ``NO_COLOUR`` for the others.
    sufficient_distance : float, optional
        The distance from the neighbours' colours beyond which more earns nothing.

    Returns
    -------
    ndarray of shape (n_communities,)
        Each community's row of ``PALETTE``.
    """
    shape = (n_communities, n_communities)
    pairs = sparse.csr_array((np.ones(first.size), (first, second)), shape=shape)
    neighbours = (pairs + pairs.T).tolil().rows
    has_enough_colours = n_communities <= len(PALETTE)

    colours = np.full(n_communities, NO_COLOUR) if fixed is None else fixed.copy()
    for community in np.flatnonzero(colours == NO_COLOUR):
        n_uses = np.bincount(colours[colours != NO_COLOUR], minlength=len(PALETTE))
        is_taken = (n_uses > 0) & has_enough_colours
        adjacent = colours[neighbours[community]]
        adjacent = adjacent[adjacent != NO_COLOUR]
        distance = _COLOUR_DISTANCE[adjacent].min(axis=0, initial=sufficient_distance)
        ranking = np.lexsort((n_uses, -distance, is_taken))  # the last key counts most
        colours[community] = ranking[0]
    return colours


def inherit_colours(shared: Ints | sparse.csr_array, source_colours: Ints) -> Ints:
    """Match two partitions' communities one to one, largest overlap first, and pass colours on.

    ``shared`` counts their common nodes, in shape (n_targets, n_sources). Returns a colour for
    each target, or ``NO_COLOUR`` if it has no match.
    """
    overlaps = sparse.coo_array(shared)
    order = np.lexsort((overlaps.col, overlaps.row, -overlaps.data))
    colours = np.full(shared.shape[0], NO_COLOUR)
    matched_targets = set()
    matched_sources = set()
    for target, source in np.column_stack(overlaps.coords)[order].tolist():
        if target not in matched_targets and source not in matched_sources:
            colours[target] = source_colours[source]
            matched_targets.add(target)
            matched_sources.add(source)
    return colours


def text_colour_on(background: Floats) -> str:
    """Return white or near black, whichever is easier to read on this RGB colour."""
    brightness = background @ _LUMA_WEIGHTS
    return "white" if brightness < 0.5 else NEAR_BLACK
