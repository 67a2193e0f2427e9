"""The forward and backward random walks: equation 3 and appendix B of the paper."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._network.network import Network
from .._runtime.arrays import Floats, Ints, reciprocal
from .limit import Limit, find_limit
from .reach import reachable, strong_components

DIRECTIONS = ("forward", "backward")


@dataclass(frozen=True, eq=False)
class Walk:
    """One step is ``M = links + alpha ⊗ q``, and walkers start from ``p0``.

    ``nodes`` are the positions in the network of the nodes that pruning left.
    """

    nodes: Ints
    links: sparse.csr_array
    alpha: Floats
    q: Floats
    p0: Floats

    @property
    def n(self) -> int:
        return self.nodes.size

    @property
    def is_sparse(self) -> bool:
        """Whether products with ``links`` are quicker than with an array."""
        return self.links.nnz < self.n**2 / 16

    def advance(self, p: Floats) -> Floats:
        """``p·M``: a distribution, one step later."""
        return p @ self.links + (p * self.alpha).sum() * self.q

    def limit(self) -> Limit:
        """Where the walk ends up."""
        return find_limit(self.links, self.alpha, self.q, self.p0)


def build_walk(network: Network, direction: str, dangling: str, initial: str) -> Walk:
    """The walk along the edges ("forward") or against them ("backward")."""
    network = network.without_unit()
    A, error, other_error = network.adjacency, network.error, network.in_error
    if direction == "backward":
        A = A.T.tocsr()
        error, other_error = (0 * error, None) if other_error is None else (other_error, error)

    nodes = _unpruned(A, error) if dangling == "prune" else np.arange(error.size)
    if nodes.size < error.size:
        A, error = A[nodes][:, nodes], error[nodes]
    way_out = A.sum(axis=1) + error
    links = A.copy()
    links.data /= np.repeat(way_out, np.diff(A.indptr))
    if not way_out.all():
        links = (links + sparse.diags_array((way_out == 0) * 1.0)).tocsr()
    walk = Walk(
        nodes=nodes,
        links=links,
        alpha=error * reciprocal(way_out),
        q=_landing(A.sum(axis=0), None if other_error is None else other_error[nodes]),
        p0=np.full(nodes.size, 1 / max(nodes.size, 1)),
    )
    return _from_stationarity(walk) if initial == "stationary" and walk.n else walk


def _unpruned(A: sparse.csr_array, error: Floats) -> Ints:
    """What is left once nodes with no out-strength and no error are removed, again and again.

    These are the nodes that lead to a cycle or to an error, which one search finds.
    """
    component = strong_components(A)
    on_cycle = (np.bincount(component)[component] > 1) | (A.diagonal() > 0)
    return reachable(A.T.tocsr(), np.flatnonzero(on_cycle | (error > 0)))


def _landing(in_strength: Floats, other_error: Floats | None) -> Floats:
    """``q``: by the share of each node's incoming weight that is missing, else by in-strength."""
    if other_error is not None and other_error.any():
        q = other_error * reciprocal(other_error + in_strength)
    else:
        q = in_strength if in_strength.any() else np.ones(in_strength.size)
    return q / (q.sum() or 1.0)


def _from_stationarity(walk: Walk) -> Walk:
    """Start from the long-run distribution, without the nodes that have no mass under it."""
    p0 = walk.limit().distribution
    kept = np.flatnonzero(p0 > 1e-140)  # smaller masses would underflow in the covariance
    return Walk(
        walk.nodes[kept], walk.links[kept][:, kept], walk.alpha[kept], walk.q[kept], p0[kept]
    )
