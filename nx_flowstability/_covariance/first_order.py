"""``method="first_order"``: the covariance to first order in t (appendix A of the paper)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._walks.walk import Walk
from .base import Method
from .factored import FactoredCovariance, signed_columns


@dataclass(frozen=True, eq=False)
class FirstOrder(Method):
    """``S = P0 − t(P0·L + Lᵀ·P0) + t·diag(p0·L) − p0ᵀp0``, with ``L = I − M``."""

    walk: Walk

    def at(self, t: float) -> FactoredCovariance:
        walk, p0 = self.walk, self.walk.p0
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
