"""One scheme of colours for all figures, which stay apart under colour blindness too."""

import numpy as np
from matplotlib.colors import to_rgba_array
from scipy import sparse

from .._runtime.arrays import Floats, Ints

# Okabe and Ito's palette, without the yellow that is lost on white.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, VERMILION = "#56B4E9", "#D55E00"

INK, GREY, PALE = "#222222", "#777777", "#CCCCCC"

ROLES = {"upstream": SKY, "core": ORANGE, "downstream": PINK, "isolated": PALE}

SEQUENTIAL = "viridis"
DIVERGING = "RdBu_r"

_COUNT = 30
_APART = 0.07  # a distance in Oklab that is plain between small marks, for any reader

# What is seen of linear RGB: with all cones, and without the long or the medium ones, after
# Machado, Oliveira and Fernandes (2009).
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.0520]],
        [[0.3673, 0.8606, -0.2280], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    ]
)
# Ottosson's Oklab, in which distance is about the difference that is seen.
_CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
_LAB = np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])


def _seen(rgb: Floats) -> Floats:
    """Oklab's coordinates, by vision and colour."""
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.cbrt((linear @ _VISIONS.transpose(0, 2, 1)).clip(0, 1) @ _CONES.T) @ _LAB.T


def _differences(one: Floats, other: Floats) -> Floats:
    """By vision, the distance from each of some colours to each of the others."""
    return np.linalg.norm(_seen(one)[:, :, None] - _seen(other)[:, None], axis=-1)


def _palette() -> Floats:
    """Okabe and Ito's, and then always the colour that is least like any so far."""
    levels = np.linspace(0, 1, 11)
    options = np.stack(np.meshgrid(levels, levels, levels), axis=-1).reshape(-1, 3)
    lightness, *hue = _seen(options)[0].T
    # Grey means pooled and pale means unsure, so neither may name a community. Nor does neon.
    chroma = np.hypot(*hue)
    options = options[(lightness > 0.38) & (lightness < 0.74) & (chroma > 0.08) & (chroma < 0.19)]
    chosen = to_rgba_array([BLUE, ORANGE, GREEN, PINK, SKY, VERMILION])[:, :3]
    while len(chosen) < _COUNT:
        apart = _differences(options, chosen)
        chosen = np.vstack([chosen, options[(apart[0] + apart.min(axis=0)).min(axis=1).argmax()]])
    return chosen


SERIES = _palette()  # a row of red, green and blue for each colour
_DISTANCE = _differences(SERIES, SERIES).min(axis=0)


def told_apart(neighbours: sparse.csr_array, given: Ints | None = None) -> Ints:
    """A row of SERIES for each community, unlike those of its neighbours in the picture.

    Communities choose in turn, each the rarest colour that will do, so that the first have the
    same colours in every figure. Those with a colour in ``given``, and not −1, keep it.
    """
    colours = np.full(neighbours.shape[0], -1) if given is None else given.copy()
    uses = np.bincount(colours[colours >= 0], minlength=_COUNT)
    for i in np.flatnonzero(colours < 0):
        near = colours[neighbours.indices[neighbours.indptr[i] : neighbours.indptr[i + 1]]]
        apart = _DISTANCE[near[near >= 0]].min(axis=0, initial=_APART)
        # A colour of its own matters most, if there are enough for all.
        colours[i] = np.lexsort((uses, -apart, (uses > 0) & (colours.size <= _COUNT)))[0]
        uses[colours[i]] += 1
    return colours


def in_a_row(order: Ints) -> sparse.csr_array:
    """The neighbours of communities that are drawn one after another, in this order."""
    ends = np.r_[order[:-1], order[1:]], np.r_[order[1:], order[:-1]]
    return sparse.csr_array((np.ones(ends[0].size), ends), shape=(order.size, order.size))


def ink_on(rgb: Floats) -> str:
    """The colour of text that can be read on this one."""
    return "white" if _seen(rgb[None])[0, 0, 0] < 0.64 else INK
