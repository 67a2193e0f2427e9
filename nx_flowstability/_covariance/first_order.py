"""``method="first_order"``: the covariance expanded to first order in the Markov time.

With the random-walk Laplacian ``L = I − M``::

    S(t) = P0 − t·(P0·L + Lᵀ·P0) + t·diag(p0·L) − p0ᵀ·p0

Appendix A of the paper derives this for a stationary ``p0``, for which ``p0·L = 0``. The term in
``p0·L`` extends it to any ``p0``. ``S`` is as sparse as the network, but for a low-rank term.

The quality of a partition is then ``1 − Σ_c mass_c² − 2t·flow``. Here ``mass_c`` is the sum of
``p0`` over community c, and ``flow`` is the probability that a walker's first jump takes it to
another community.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Ints, sum_by
from .._walks.walk import Walk
from .base import CovarianceMethod
from .factored import FactoredCovariance, estimate_factored_memory, factorise_low_rank
from .registry import MemoryEstimate, MethodSettings

_MAX_TIME = 1e300  # S grows with t, and float64 overflows near 1e308
_MAX_SEARCH_TIME = 1e6  # beyond it, the rounding of terms of size t would hide gains from a search


def prepare(walk: Walk, settings: MethodSettings) -> "FirstOrderMethod":
    """The times share no work. For full accuracy, no time is capped."""
    if settings.full_accuracy:
        return FirstOrderMethod(walk, time_cap=settings.last_time)
    return FirstOrderMethod(walk)


def estimate_memory(walks: Sequence[Walk], n_times: int) -> MemoryEstimate:
    """The covariance holds nothing but the links."""
    return estimate_factored_memory(walks, entries_per_node=0)


@dataclass(frozen=True, eq=False)
class FirstOrderMethod(CovarianceMethod):
    """The first-order covariance of ``walk``. At times beyond ``time_cap``, it is that time's.

    Only the flow between communities lowers the quality as t grows. So the best partition at
    ``time_cap`` stays the best later on, provided that it has no such flow.
    """

    walk: Walk
    time_cap: float = _MAX_SEARCH_TIME

    def at(self, t: float) -> FactoredCovariance:
        if t > _MAX_TIME:
            raise ValueError(
                f'method="first_order" grows with the time, and would overflow at {t:g}. '
                'It is for short times: use method="exact".'
            )
        t = min(t, self.time_cap)
        walk = self.walk
        p0 = walk.p0

        # The sparse part: the flow along the links, both ways, and all the diagonal terms.
        flow = sparse.diags_array(t * p0) @ walk.links
        diagonal = p0 - t * (p0 + walk.advance(p0))
        B = flow + flow.T + sparse.diags_array(diagonal)

        # The low-rank part, of teleportation and the null term, is
        # t·(P0·alpha·q + its transpose) − p0ᵀ·p0 = P0·basis·core·basisᵀ·P0.
        basis = np.column_stack([np.ones(walk.n), walk.alpha, walk.q / p0])
        core = np.array([[-1, 0, 0], [0, 0, t], [0, t, 0]])
        # Columns of unit norm keep a small one from being taken for rounding error.
        norms = np.sqrt(p0 @ basis**2)
        norms[norms == 0] = 1.0
        U, u_signs = factorise_low_rank(basis / norms, core * np.outer(norms, norms), p0)

        return FactoredCovariance(
            B=B.tocsr(),
            X=sparse.csr_array((walk.n, 0)),
            x_signs=np.zeros(0),
            U=U,
            u_signs=u_signs,
            p0=p0,
            scale=2 + 4 * t,
        )

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """Score by the closed form. In a sum of ``S``, terms of size t cancel and lose digits."""
        return [self._quality(t, labels) for t, labels in zip(times, partitions, strict=True)]

    def _quality(self, t: float, labels: Ints) -> float:
        """``1 − Σ_c mass_c² − 2t·flow``, for ``labels`` of shape (n,)."""
        walk = self.walk
        links = walk.links

        # The flow between communities: along links, and then by teleportation.
        sources = np.repeat(np.arange(walk.n), np.diff(links.indptr))
        is_cut = labels[sources] != labels[links.indices]
        flow = walk.p0[sources[is_cut]] @ links.data[is_cut]
        teleported_from = sum_by(labels, walk.p0 * walk.alpha)
        teleported_to = sum_by(labels, walk.q)
        flow += teleported_from @ (teleported_to.sum() - teleported_to)
        if flow > 0 and t > self.time_cap:
            raise ValueError(
                f'method="first_order" cannot weigh links as weak as these at the time {t:g}. '
                'It is for short times: use method="exact".'
            )

        # This form of 1 − Σ mass² is exactly 0 for a single community.
        mass = sum_by(labels, walk.p0)
        return float(mass @ (mass.sum() - mass) - 2 * t * flow)
