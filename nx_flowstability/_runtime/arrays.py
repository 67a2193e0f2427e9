"""Names for the arrays that pass between the stages."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Labels: TypeAlias = NDArray[np.int32]  # partitions at rest, a row for each time
Index: TypeAlias = int | np.int64  # kernels widen their integers, to be compiled only once


def reciprocal(values: Floats) -> Floats:
    """``1 / values``, with 1/0 counted as 0."""
    return np.divide(1.0, values, out=np.zeros_like(values), where=values > 1e-300)


def sum_by(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of ``values`` for each label: floats even when there are none."""
    return np.bincount(labels, values, count).astype(np.float64, copy=False)
