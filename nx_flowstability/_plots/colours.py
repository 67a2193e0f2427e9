"""One scheme of colours for all figures, which stay apart under colour blindness too."""

import numpy as np
from matplotlib.colors import to_rgba_array
from scipy import sparse
from scipy.spatial.distance import cdist

from .._runtime.arrays import Floats, Ints

# Okabe and Ito's palette without its yellow, and then always the colour that is furthest in Oklab
# from those before, with and without red-green blindness. None is grey (pooled) or pale (unsure).
_PALETTE = """
    #0072B2 #E69F00 #009E73 #CC79A7 #56B4E9 #D55E00 #800033 #006600 #4D1A99 #B33380
    #8080FF #B31A00 #668000 #4D4D80 #FF6666 #4DB333 #804DCC #0099B3 #B36666 #008080
    #B366CC #004DB3 #66B399 #800066 #663300 #806699 #CC80E6 #99334D #0099E6 #803399
"""
BLUE, ORANGE, GREEN, PINK, SKY, VERMILION = _PALETTE.split()[:6]
INK, GREY, PALE = "#222222", "#777777", "#CCCCCC"
SERIES = to_rgba_array(_PALETTE.split())[:, :3]  # a row of red, green and blue for each colour

_SEEN = SERIES @ [[0.3, 0], [0.7, 0], [0, 0.5]]  # roughly, by one who sees red and green as one
_DISTANCE = cdist(_SEEN, _SEEN)
_APART = 0.12  # a distance that is plain between small marks


def told_apart(count: int, one: Ints, other: Ints, given: Ints | None = None) -> Ints:
    """A row of SERIES for each community, where ``one[i]`` is drawn next to ``other[i]``.

    Communities choose in turn, each the rarest colour unlike its neighbours', so that the first
    have the same colours in every figure. Those with a colour in ``given``, and not −1, keep it.
    """
    pairs = sparse.csr_array((np.ones(one.size), (one, other)), shape=(count, count))
    neighbours = (pairs + pairs.T).tolil().rows
    colours = np.full(count, -1) if given is None else given.copy()
    for i in np.flatnonzero(colours < 0):
        near, uses = colours[neighbours[i]], np.bincount(colours + 1, minlength=len(SERIES) + 1)[1:]
        apart = _DISTANCE[near[near >= 0]].min(axis=0, initial=_APART)
        # A colour of its own matters most, if there are enough for all.
        colours[i] = np.lexsort((uses, -apart, (uses > 0) & (count <= len(SERIES))))[0]
    return colours


def ink_on(rgb: Floats) -> str:
    """The colour of text that can be read on this one."""
    return "white" if rgb @ [0.3, 0.59, 0.11] < 0.5 else INK
