"""Type names for the arrays that pass between the stages, and two small array functions."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Unsigned: TypeAlias = NDArray[np.uint32]  # labels or nodes in the hottest loops: see CSR.unsigned
# Stored partitions, with shape (number of Markov times, number of nodes).
Labels: TypeAlias = NDArray[np.int32]
# An integer in a kernel. Narrower ones are widened, so that a subroutine is compiled only once.
Index: TypeAlias = int | np.int64

# The smallest value that is inverted. It is near the limit below which a reciprocal overflows.
_MIN_INVERTIBLE = 1e-300


def reciprocal(values: Floats) -> Floats:
    """``1 / values`` for values that are not negative, with 1/0 counted as 0."""
    return np.divide(1.0, values, out=np.zeros_like(values), where=values > _MIN_INVERTIBLE)


def sum_by(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of ``values`` (n,) for each of the ``labels`` (n,), in at least ``count`` entries.

    Unlike ``np.bincount``, it returns floats even when there are no values.
    """
    return np.bincount(labels, values, count).astype(np.float64, copy=False)
