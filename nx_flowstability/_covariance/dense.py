"""A covariance held as an array."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._partitions.labels import count_labels, indicator_matrix
from .._runtime.arrays import Floats, Ints
from .base import Covariance

# Up to this many entries, multiplying by a dense indicator matrix is quicker than building a
# sparse one.
_MAX_DENSE_INDICATOR_ENTRIES = 20_000


@dataclass(frozen=True, eq=False)
class DenseCovariance(Covariance):
    """``S`` as an array of shape (n, n). It may be float32, if it only serves a search."""

    S: Floats
    p0: Floats
    scale: float

    def quality(self, labels: Ints) -> float:
        community_sums = self._indicator(labels) @ self.S  # (k, n)
        with_own_community = community_sums[labels, np.arange(self.n)]
        return float(with_own_community.sum(dtype=float))

    def aggregate(self, labels: Ints) -> "DenseCovariance":
        indicator = self._indicator(labels)
        group_sums = (indicator @ self.S).T.astype(float, order="C")  # (n, k)
        return DenseCovariance(indicator @ group_sums, indicator @ self.p0, self.scale)

    def toarray(self) -> Floats:
        return self.S

    def _indicator(self, labels: Ints) -> Any:
        """The (k, n) indicator matrix of the groups, dense or sparse, with the dtype of ``S``."""
        n_groups = count_labels(labels)
        if n_groups * self.n <= _MAX_DENSE_INDICATOR_ENTRIES:
            is_member = np.arange(n_groups)[:, None] == labels
            return is_member.astype(self.S.dtype)
        return indicator_matrix(labels, np.ones(self.n, self.S.dtype))
