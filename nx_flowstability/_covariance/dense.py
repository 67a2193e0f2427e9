"""A covariance held as an array."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._partitions.labels import count_labels, indicator_matrix
from .._runtime.arrays import Floats, Ints
from .base import Covariance

_FEW = 20_000  # entries of an indicator, up to which an array is quicker than a sparse matrix


@dataclass(frozen=True, eq=False)
class DenseCovariance(Covariance):
    """``S``, entry by entry. A draft holds it in single precision."""

    S: Floats
    p0: Floats
    scale: float

    def quality(self, labels: Ints) -> float:
        return float((self._summing(labels) @ self.S)[labels, np.arange(self.n)].sum(dtype=float))

    def aggregate(self, labels: Ints) -> "DenseCovariance":
        G = self._summing(labels)
        return DenseCovariance(G @ (G @ self.S).T.astype(float, order="C"), G @ self.p0, self.scale)

    def toarray(self) -> Floats:
        return self.S

    def _summing(self, labels: Ints) -> Any:
        """The indicator of the groups, in the precision of ``S``."""
        if (groups := count_labels(labels)) * self.n <= _FEW:
            return (np.arange(groups)[:, None] == labels).astype(self.S.dtype)
        return indicator_matrix(labels, np.ones(self.n, self.S.dtype))
