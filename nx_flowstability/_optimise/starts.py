"""Where restarts begin.

Restarts from single nodes tend to make the same early mistakes. Random partitions about as fine
as the best so far make different ones, and are quicker to climb from.
"""

import numpy as np

from .._covariance.base import Covariance
from .._covariance.dense import DenseCovariance
from .._partitions.labels import canonical
from .._runtime.arrays import Ints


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
    return canonical((covariance.S[centres] / lengths[:, None]).argmax(axis=0))
