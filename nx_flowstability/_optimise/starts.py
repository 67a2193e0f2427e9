"""Where restarts begin.

Restarts from single nodes tend to make the same early mistakes. Random partitions about as fine
as the best so far make different ones, and are quicker to climb from.
"""

import numpy as np

from .._covariance.base import Covariance
from .._covariance.dense import DenseCovariance
from .._partitions.labels import canonical
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel


def start(covariance: Covariance, attempt: int, communities: int, rng: np.random.Generator) -> Ints:
    """The partition that restart number ``attempt`` climbs from."""
    n = covariance.n
    if attempt % 4 == 0 or not isinstance(covariance, DenseCovariance) or 3 * communities > n:
        return np.arange(n)
    if attempt % 4 == 2:
        parts = min(communities + int(rng.integers(communities // 2 + 3)), n)
        return canonical(rng.integers(parts, size=n))
    parts = min(communities + int(rng.integers(communities + 3)), n)
    centres = rng.choice(n, parts, replace=False)
    lengths = np.sqrt(np.abs(covariance.diagonal()[centres], dtype=float) + 1e-300)
    return canonical(_nearest(covariance.S, centres, 1 / lengths))


@kernel
def _nearest(S: Floats, centres: Ints, weights: Floats) -> Ints:
    """For each node, the centre with which it has the largest weighted covariance."""
    nearest, largest = np.zeros(len(S), np.int64), np.zeros(len(S))
    for k in range(centres.size):
        row, weight = S[centres[k]], weights[k]
        for j in range(row.size):
            is_nearer = (k == 0) | (weight * row[j] > largest[j])
            nearest[j] = k if is_nearer else nearest[j]
            largest[j] = weight * row[j] if is_nearer else largest[j]
    return nearest
