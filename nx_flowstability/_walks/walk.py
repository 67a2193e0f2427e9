"""The forward and backward random walks of Δ Flow Stability: walks with biased teleportation.

``A[i, j]`` is the weight of the edge i → j. The *error* ``ε[i]`` is the weight of the outgoing
edges that node i is known to have lost. A walker follows an observed edge, or teleports in place
of following a lost one::

    M[i, j] = A[i, j] / (s_out[i] + ε[i]) + alpha[i]·q[j]
    alpha[i] = ε[i] / (s_out[i] + ε[i])
    q[j] = s_in[j] / Σ s_in

Here ``s_out`` and ``s_in`` are the out- and in-strengths. The backward walk is the same on ``Aᵀ``,
with the errors of the in-strengths if those are known. This is equation 3 and appendix B of [1].
Self-loops in place of pruning (``dangling="stay"``) and the fallbacks for ``q`` are ours.

References
----------
.. [1] Pedreschi, Lambiotte and Bovet, "Community detection on directed networks with missing
   edges", arXiv:2410.19651 (2024).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._network.network import Network
from .._runtime.arrays import Floats, Ints, reciprocal
from .limit import CesaroLimit, find_limit
from .reachability import reachable, strong_components

DIRECTIONS = ("forward", "backward")

# Roughly the share of nonzero entries at which a dense product becomes as quick as a sparse one.
_MAX_SPARSE_DENSITY = 1 / 16
# The covariance multiplies two probabilities, and the product of smaller ones would underflow.
_MIN_INITIAL_PROBABILITY = 1e-140


@dataclass(frozen=True, eq=False)
class Walk:
    """A Markov chain whose transition matrix is sparse plus rank one: ``M = links + alpha ⊗ q``.

    Attributes
    ----------
    nodes : (n,) int array
        The positions in the network of the nodes that pruning left.
    links : (n, n) sparse array
        The probability of a step along each edge. Row i sums to ``1 − alpha[i]``.
    alpha : (n,) array
        The probability that a walker on each node teleports.
    q : (n,) array
        The distribution of the node that a teleporting walker lands on.
    p0 : (n,) array
        The initial distribution.
    """

    nodes: Ints
    links: sparse.csr_array
    alpha: Floats
    q: Floats
    p0: Floats

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.nodes.size

    @property
    def is_sparse(self) -> bool:
        """Whether products with ``links`` are quicker than with a dense array."""
        return self.links.nnz < _MAX_SPARSE_DENSITY * self.n**2

    def advance(self, p: Floats) -> Floats:
        """Return ``p·M``: the distribution ``p``, of shape (n,), one step later."""
        teleporting_mass = (p * self.alpha).sum()
        return p @ self.links + teleporting_mass * self.q

    def limit(self) -> CesaroLimit:
        """Return the Cesàro limit of the powers of ``M``, which says where walkers end up."""
        return find_limit(self.links, self.alpha, self.q, self.p0)


def build_walk(network: Network, direction: str, dangling: str, initial: str) -> Walk:
    """Build one of a network's two walks.

    Parameters
    ----------
    network : Network
    direction : {"forward", "backward"}
        Whether walkers go along the edges or against them.
    dangling : {"prune", "stay"}
        What to do with a node that has neither out-strength nor error. ``"prune"`` removes such
        nodes until none is left, and ``"stay"`` gives each of them a self-loop.
    initial : {"uniform", "stationary"}
        The initial distribution.

    Returns
    -------
    Walk
        It has no nodes if pruning removed them all.
    """
    return build_walk_as_given(network.without_unit(), direction, dangling, initial)


def build_walk_as_given(network: Network, direction: str, dangling: str, initial: str) -> Walk:
    """:func:`build_walk`, for weights that have no unit any more, and whose sums are finite."""
    A, error, opposite_error = _oriented_network(network, direction)

    nodes = np.arange(error.size)
    if dangling == "prune":
        nodes = _nodes_left_by_pruning(A, error)
    if nodes.size < error.size:
        A = A[nodes][:, nodes]
        error = error[nodes]
        if opposite_error is not None:
            opposite_error = opposite_error[nodes]

    # Divide each row by the out-strength that its node had before any edge was lost.
    full_strength = A.sum(axis=1) + error
    links = A.copy()
    links.data /= np.repeat(full_strength, np.diff(A.indptr))
    is_dangling = full_strength == 0
    if is_dangling.any():
        self_loops = sparse.diags_array(is_dangling.astype(float))
        links = (links + self_loops).tocsr()

    walk = Walk(
        nodes=nodes,
        links=links,
        alpha=error * reciprocal(full_strength),
        q=_teleportation_distribution(A.sum(axis=0), opposite_error),
        p0=np.full(nodes.size, 1 / max(nodes.size, 1)),
    )
    if initial == "stationary" and walk.n > 0:
        return _with_stationary_start(walk)
    return walk


def _oriented_network(
    network: Network, direction: str
) -> tuple[sparse.csr_array, Floats, Floats | None]:
    """Return the adjacency matrix that a walk follows, its errors, and the other walk's errors.

    The last is None unless the errors of both the out- and the in-strengths are known.
    """
    if direction != "backward":
        return network.adjacency, network.error, network.in_error
    transposed = network.adjacency.T.tocsr()
    if network.in_error is None:
        return transposed, np.zeros_like(network.error), None
    return transposed, network.in_error, network.error


def _nodes_left_by_pruning(A: sparse.csr_array, error: Floats) -> Ints:
    """Return the nodes that survive the repeated removal of those with no out-strength or error.

    They are the nodes with a path to a cycle or to a node with an error, so one search against
    the edges finds them all.
    """
    component = strong_components(A)
    component_size = np.bincount(component)[component]
    is_on_cycle = (component_size > 1) | (A.diagonal() > 0)
    return reachable(A.T.tocsr(), np.flatnonzero(is_on_cycle | (error > 0)))


def _teleportation_distribution(in_strength: Floats, opposite_error: Floats | None) -> Floats:
    """Return ``q``, from each node's observed and, if known, lost incoming weight."""
    if opposite_error is not None and opposite_error.any():
        # Appendix B: in proportion to the share of a node's incoming weight that is missing.
        weights = opposite_error * reciprocal(opposite_error + in_strength)
    elif in_strength.any():
        weights = in_strength
    else:
        weights = np.ones(in_strength.size)
    return weights / (weights.sum() or 1.0)


def _with_stationary_start(walk: Walk) -> Walk:
    """Return the walk from its long-run distribution, without the nodes that have no mass there."""
    p0 = walk.limit().distribution
    kept = np.flatnonzero(p0 > _MIN_INITIAL_PROBABILITY)
    return Walk(
        nodes=walk.nodes[kept],
        links=walk.links[kept][:, kept],
        alpha=walk.alpha[kept],
        q=walk.q[kept],
        p0=p0[kept],
    )
