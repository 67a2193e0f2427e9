"""The geometry of the network picture's bundles and arrows."""

import numpy as np
from scipy.spatial.distance import cdist

from .._runtime.arrays import Floats, Ints, reciprocal
from .discs import Discs

_STEPS = np.linspace(0, 1, 13)[None, :, None]  # along a curve


def waists(discs: Discs, sources: Ints, targets: Ints, directed: bool) -> Floats:
    """Where the edges from one disc to another gather.

    That is halfway over the gap, and to the right, so that the edges back have their own place.
    """
    span = discs.centres[targets] - discs.centres[sources]
    length, near, far = np.hypot(*span.T), discs.radii[sources], discs.radii[targets]
    ahead = unit(span)
    aside = directed * (0.2 * np.minimum(near, far) + 0.1 * (length - near - far))
    middle = discs.centres[sources] + ahead * ((length + near - far) / 2)[:, None]
    return middle + aside[:, None] * ahead[:, ::-1] * [1, -1]


def rim(discs: Discs, groups: Ints, facing: Floats) -> Floats:
    """The point of each group's disc that is nearest to a place outside it."""
    centres = discs.centres[groups]
    return centres + unit(facing - centres) * discs.radii[groups, None]


def curves(starts: Floats, middles: Floats, ends: Floats) -> Floats:
    """Points along the parabolas through each three."""
    controls = 2 * middles - (starts + ends) / 2
    first, second, third = starts[:, None], controls[:, None], ends[:, None]
    return (1 - _STEPS) ** 2 * first + 2 * _STEPS * (1 - _STEPS) * second + _STEPS**2 * third


def free_steps(spines: Floats, radii: Floats, discs: Discs) -> list[int]:
    """On each spine the point nearest its middle that is clear of discs and of earlier arrows."""
    steps, (centres, taken) = [], discs
    for spine, radius in zip(spines, radii, strict=True):
        overlap = (taken + radius - cdist(spine, centres)).max(axis=1).clip(min=0)
        steps.append(int(np.lexsort((np.abs(_STEPS.ravel() - 0.5), overlap))[0]))
        centres, taken = np.vstack([centres, spine[steps[-1]]]), np.r_[taken, radius]
    return steps


def pointing(outlines: Floats, places: Floats, ahead: Floats) -> list[Floats]:
    """Shapes that point along x, moved to these places and turned to these directions."""
    left = ahead[:, ::-1] * [-1, 1]
    turned = outlines[..., :1] * ahead[:, None] + outlines[..., 1:] * left[:, None]
    return list(places[:, None] + turned)


def unit(vectors: Floats) -> Floats:
    """The direction of each, or 0 if it has none."""
    return vectors * reciprocal(np.hypot(*vectors.T))[:, None]
