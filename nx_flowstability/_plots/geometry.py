"""Points and discs in the plane.

A point is the complex number x + iy. So ``abs(a - b)`` is a distance, and multiplying by a
complex number of length 1 is a rotation.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .._runtime.arrays import Floats, Ints, reciprocal

Points: TypeAlias = NDArray[np.complex128]


class Discs(NamedTuple):
    """Filled circles: the areas of communities, or the dots of nodes."""

    centres: Points  # shape (n_discs,)
    radii: Floats  # shape (n_discs,)


def to_xy(points: Points) -> Floats:
    """Convert points of any shape to real coordinates, of shape (..., 2)."""
    return np.stack([points.real, points.imag], axis=-1)


def from_xy(coordinates: Floats) -> Points:
    """Convert real coordinates of shape (..., 2) to points."""
    return coordinates[..., 0] + 1j * coordinates[..., 1]


def unit_vectors(vectors: Points) -> Points:
    """Scale each vector to length 1. A vector of length 0 stays 0."""
    return vectors * reciprocal(np.abs(vectors))


def nearest_pairs(coordinates: Floats) -> Ints:
    """Pair each of (n, 2) points with itself and its five nearest, in shape (2, n_pairs)."""
    n_nearest = min(len(coordinates), 6)
    _, nearest = KDTree(coordinates).query(coordinates, k=list(range(1, n_nearest + 1)))
    return np.stack([np.repeat(np.arange(len(coordinates)), n_nearest), nearest.ravel()])
