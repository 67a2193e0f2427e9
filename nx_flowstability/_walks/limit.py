"""The Cesàro limit of a Markov chain: ``W = lim (M + M² + … + Mᵏ) / k``.

Unlike the limit of ``Mᵏ``, it exists for periodic chains too. A walker is absorbed by one of the
chain's closed classes, and then takes on the stationary distribution of that class. So
``W = H·Π``, where ``H[i, c]`` is the probability that a walker from node i is absorbed by class c,
and row c of ``Π`` is the stationary distribution of class c. This is the classical theory of finite
Markov chains [1]. Both factors come from the linear systems of absorbing chains, and no power of
``M`` is formed.

References
----------
.. [1] Kemeny and Snell, "Finite Markov Chains", Van Nostrand (1960).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._partitions.labels import indicator_matrix
from .._runtime.arrays import Floats, Ints
from .absorbing_chain import AbsorbingChain, most_visited_nodes
from .reachability import TRANSIENT, closed_classes

# H is solved for a few columns at a time. Wider blocks take fewer solves, but more memory.
_MAX_BLOCK_ENTRIES = 2**19
_MIN_BLOCK_COLUMNS = 4

# The choice of reference nodes for the stationary distributions. A rough guess is enough, since a
# poor choice shows in the solution and is then corrected.
_POWER_ITERATIONS = 20
_MAX_REFERENCE_CHOICES = 8
_MAX_VISIT_RATIO = 1e4  # a node visited this much more than its reference node replaces it
_OVERFLOWED_VISITS = 1e300  # a finite stand-in for a count that is infinite or NaN


@dataclass(frozen=True, eq=False)
class CesaroLimit:
    """The Cesàro limit ``W = H·Π`` of a walk on n nodes that has c closed classes.

    Attributes
    ----------
    chain : (m, m) sparse array
        The transition matrix. If walkers teleport, they do so through an extra node, and
        m = n + 1. Otherwise m = n.
    closed_class : (m,) int array
        The closed class of each node of ``chain``, or ``TRANSIENT``.
    stationary : (c, n) sparse array
        ``Π``, the stationary distribution of each class.
    class_mass : (c,) array
        ``p0·H``, the share of all walkers that each class absorbs.
    """

    chain: sparse.csr_array
    closed_class: Ints
    stationary: sparse.csr_array
    class_mass: Floats

    @property
    def distribution(self) -> Floats:
        """``p0·W``, the long-run distribution of the walkers, with shape (n,)."""
        return self.class_mass @ self.stationary

    def absorption_probabilities(self) -> sparse.csr_array:
        """Return the absorption probabilities ``H``, with shape (n, c)."""
        n = self.stationary.shape[1]
        membership = indicator_matrix(self.closed_class).T
        transient = np.flatnonzero(self.closed_class == TRANSIENT)
        if transient.size == 0:
            return membership.tocsr()[:n]

        # The rows of the transient nodes solve (I − Q)·H = R. Here Q holds the steps among those
        # nodes, and R the steps from them into each class.
        solver = AbsorbingChain.within(self.chain, transient)
        R = (self.chain[transient] @ membership).tocsc()
        width = _MIN_BLOCK_COLUMNS + _MAX_BLOCK_ENTRIES // transient.size
        transient_rows = sparse.hstack(
            [
                sparse.csr_array(solver.solve(R[:, first : first + width].toarray("C")))
                for first in range(0, self.class_mass.size, width)
            ]
        )

        # A node of a closed class is absorbed by that class for certain.
        embedding = sparse.eye_array(self.closed_class.size).tocsc()[:, transient]
        H = membership + embedding @ transient_rows
        return H.tocsr()[:n]


def add_teleportation_node(links: sparse.csr_array, alpha: Floats, q: Floats) -> sparse.csr_array:
    """Return the walk ``links + alpha ⊗ q`` as a sparse transition matrix on n + 1 nodes.

    A walker teleports in two steps: to the extra node n with probability ``alpha[i]``, and from
    there to node j with probability ``q[j]``. Its path on the other nodes is unchanged.
    """
    to_extra_node = sparse.csr_array(alpha[:, None])
    from_extra_node = sparse.csr_array(q[None])
    return sparse.block_array([[links, to_extra_node], [from_extra_node, None]], format="csr")


def find_limit(links: sparse.csr_array, alpha: Floats, q: Floats, p0: Floats) -> CesaroLimit:
    """Return the limit of the walk ``links + alpha ⊗ q`` that starts from ``p0``.

    ``links`` has shape (n, n), and the other arguments (n,).
    """
    n = p0.size
    chain = add_teleportation_node(links, alpha, q) if alpha.any() else links
    closed_class = closed_classes(chain)
    membership = indicator_matrix(closed_class).T.tocsr()  # nodes × classes
    n_classes = membership.shape[1]

    # Π: normalise the visits within each class, leaving out the teleportation node.
    relative_visits = _visits_per_return(chain, closed_class)[:n]
    class_visits = membership[:n].T @ sparse.diags_array(relative_visits)
    stationary = (sparse.diags_array(1 / class_visits.sum(axis=1)) @ class_visits).tocsr()

    # p0·H: a class absorbs the walkers that start in it, and those that step into it from a
    # transient node. A single class absorbs them all, which takes no solve.
    arrivals = np.r_[p0, np.zeros(closed_class.size - n)]
    transient = np.flatnonzero(closed_class == TRANSIENT)
    if n_classes > 1 and transient.size > 0:
        solver = AbsorbingChain.within(chain, transient, transposed=True)
        transient_visits = solver.solve(arrivals[transient, None])[:, 0]
        arrivals += transient_visits @ chain[transient]
    mass = arrivals @ membership
    return CesaroLimit(chain, closed_class, stationary, mass / mass.sum())


def _visits_per_return(chain: sparse.csr_array, closed_class: Ints) -> Floats:
    """Return the expected visits to each node between two visits to a reference node of its class.

    Within a class, these are proportional to the stationary distribution. A transient node gets 0.
    The result has the shape of ``closed_class``.
    """
    is_recurrent = closed_class != TRANSIENT

    # A reference node that is seldom visited makes the system ill-conditioned, or makes it
    # overflow. So guess the most visited nodes first, by power iteration on the lazy walk.
    visits: Floats = np.where(is_recurrent, 1.0, 0.0)
    for _ in range(_POWER_ITERATIONS):
        visits = (visits + visits @ chain) / 2

    for _ in range(_MAX_REFERENCE_CHOICES):
        references = most_visited_nodes(closed_class, visits)
        visits = np.zeros(closed_class.size)
        visits[references] = 1.0

        # Count the visits of a walker that leaves the reference node, until it is back.
        others = np.flatnonzero(is_recurrent & (visits == 0))
        if others.size > 0:
            with np.errstate(all="ignore"):
                solver = AbsorbingChain.within(chain, others, transposed=True)
                first_step = visits @ chain
                visits[others] = solver.solve(first_step[others, None])[:, 0]

        visits = np.nan_to_num(visits, nan=_OVERFLOWED_VISITS, posinf=_OVERFLOWED_VISITS)
        if visits.max() < _MAX_VISIT_RATIO:
            break
    return visits
