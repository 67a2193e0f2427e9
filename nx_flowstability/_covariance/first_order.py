"""``method="first_order"``: the covariance to first order in t (appendix A of the paper)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Ints, sum_by
from .._walks.walk import Walk
from .base import CovarianceMethod
from .factored import FactoredCovariance, signed_columns

_LONGEST = 1e300
_RESOLVED = 1e6  # beyond this time, the rounding of terms of size t would hide gains from a search


@dataclass(frozen=True, eq=False)
class FirstOrderMethod(CovarianceMethod):
    """``S = P0 − t(P0·L + Lᵀ·P0) + t·diag(p0·L) − p0ᵀp0``, with ``L = I − M``.

    A search sees no time beyond ``resolved``. Quality only falls with the flow between
    communities, so the best partition there stays the best if it has no such flow.
    """

    walk: Walk
    resolved: float = _RESOLVED

    def at(self, t: float) -> FactoredCovariance:
        if t > _LONGEST:
            raise ValueError(
                f'method="first_order" grows with the time, and would overflow at {t:g}. '
                'It is for short times: use method="exact".'
            )
        walk, p0, t = self.walk, self.walk.p0, min(t, self.resolved)
        flow = sparse.diags_array(t * p0) @ walk.links
        B = flow + flow.T + sparse.diags_array(p0 - t * (p0 + walk.advance(p0)))
        # Teleportation and the null term: t(P0·α·q + its transpose) − p0ᵀp0.
        basis = np.column_stack([np.ones(walk.n), walk.alpha, walk.q / p0])
        lengths = np.sqrt(p0 @ basis**2)
        lengths[lengths == 0] = 1.0
        core = np.array([[-1, 0, 0], [0, 0, t], [0, t, 0]]) * np.outer(lengths, lengths)
        U, u_signs = signed_columns(basis / lengths, core, p0)
        no_columns = sparse.csr_array((walk.n, 0))
        return FactoredCovariance(B.tocsr(), no_columns, np.zeros(0), U, u_signs, p0, 2 + 4 * t)

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """In a sum of ``S``, terms of size t cancel, and leave t times their rounding error."""
        return [self._quality(t, labels) for t, labels in zip(times, partitions, strict=True)]

    def _quality(self, t: float, labels: Ints) -> float:
        """``1 − Σ mass² − 2t·(the flow between communities)``."""
        walk, links = self.walk, self.walk.links
        sources = np.repeat(np.arange(walk.n), np.diff(links.indptr))
        crosses = labels[sources] != labels[links.indices]
        mass, landing = sum_by(labels, walk.p0), sum_by(labels, walk.q)
        flow = walk.p0[sources[crosses]] @ links.data[crosses]
        flow += sum_by(labels, walk.p0 * walk.alpha) @ (landing.sum() - landing)
        if flow > 0 and t > self.resolved:
            raise ValueError(
                f'method="first_order" cannot weigh links as weak as these at the time {t:g}. '
                'It is for short times: use method="exact".'
            )
        return float(mass @ (mass.sum() - mass) - 2 * t * flow)
