"""``method="exact"`` on events: the time-averaged covariance as a dense array.

The covariance, as this package's ``__init__`` defines it, is ``S = P0·G·P0 − p0ᵀp0`` with the
Gram matrix::

    G = Σ_k τ_k·(T_1⋯T_k)·P_k⁻¹·(T_1⋯T_k)ᵀ

The algorithm for ``G`` is ours. It nests the sum as in Horner's rule, from the last interval back
to the first::

    G ← T_k·(τ_k·P_k⁻¹ + G)·T_kᵀ

Each component of an interval changes only the rows and columns of its own nodes. So an event costs
a few rows of length n, where adding its term to the sum would cost n². Two kinds of update are put
off until a node is next in an event:

- A node's diagonal terms ``τ_k / p_k`` are added at once for all the time that its p was constant.
- Columns are not written. ``G`` is symmetric, and of ``G[i, j]`` and ``G[j, i]`` the valid one is
  in the row that was updated later. A move-to-front list keeps the rows in that order.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import squareform

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import kernel, subroutine
from ..._walks.temporal_walk import TemporalWalk
from ..base import CovarianceMethod
from ..dense import DenseCovariance
from .component_transition import (
    MemberRows,
    TransitionWorkspace,
    apply_transition,
    make_transition_workspace,
    transition_work,
)
from .cost import MAX_TEMPORAL_CACHE_BYTES
from .interval_components import IntervalComponents, component_batches, find_interval_components
from .propagation import propagate_mass

# S is the difference of two matrices that each sum to 1, so its terms have a total size of 2.
_COVARIANCE_SCALE = 2.0
# If n·trace(S) is no more than this, S is only the rounding error of that difference.
_MAX_ROUNDING_ERROR = 1e-11
# The floor on p, as a share of p0, before dividing by it. A node adds at most its p to a quality,
# so the term of a node with less than this need not be exact.
_MIN_RELATIVE_MASS = 1e-13


class TemporalExactMethod(CovarianceMethod):
    """The exact covariances of one walk on events.

    It holds the intervals' components, which all Markov times share. It also caches one triangle
    of each covariance, until those take up ``MAX_TEMPORAL_CACHE_BYTES``.
    """

    def __init__(self, walk: TemporalWalk) -> None:
        self._walk = walk
        self._components = find_interval_components(walk)
        self._cache: dict[float, tuple[Floats, Floats]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the walk, from which a worker rebuilds the rest."""
        return TemporalExactMethod, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        """Return ``S`` at Markov time ``t``."""
        triangle, diagonal = self._triangle_and_diagonal(t)
        S = squareform(triangle)
        np.fill_diagonal(S, diagonal)
        is_above_rounding = self._walk.n * S.trace() > _MAX_ROUNDING_ERROR
        scale = _COVARIANCE_SCALE if is_above_rounding else 0.0
        return DenseCovariance(S, self._walk.p0, scale)

    def _triangle_and_diagonal(self, t: float) -> tuple[Floats, Floats]:
        """Return the upper triangle of ``S`` in SciPy's condensed form, and its diagonal."""
        if t in self._cache:
            return self._cache[t]

        # With a uniform p0, S = (G − 1) / n².
        n = self._walk.n
        G = _gram_matrix(self._components, n, t)
        triangle = (squareform(G, checks=False) - 1) / n**2
        diagonal = (G.diagonal() - 1) / n**2
        if (len(self._cache) + 1) * triangle.nbytes <= MAX_TEMPORAL_CACHE_BYTES:
            self._cache[t] = (triangle, diagonal)
        return triangle, diagonal


class _GramState(NamedTuple):
    """The state of the recursion for ``G``, which goes back in time.

    Attributes
    ----------
    G : (n, n) array
        The nested sum so far, without the updates that are put off.
    rows_by_recency : (n,) int array
        All the nodes, from the one whose row was updated last.
    p : (n,) array
        The distribution of the walkers at the time that the recursion has reached.
    summed_from : (n,) array
        The time from which on each node's diagonal terms are in ``G``.
    submatrix : square array
        Scratch space for the entries of ``G`` among the members of any one component.
    """

    G: Floats
    rows_by_recency: Ints
    p: Floats
    summed_from: Floats
    submatrix: Floats


def _gram_matrix(components: IntervalComponents, n: int, t: float) -> Floats:
    """Return ``G`` at Markov time ``t``, with shape (n, n), for a uniform ``p0``."""
    # The recursion needs p at every time, so a first pass records it.
    propagation, _ = propagate_mass(components, t, np.full((n, 1), 1 / n))

    workspace = make_transition_workspace(components, n, transposed=False)
    state = _GramState(
        G=np.zeros((n, n)),
        rows_by_recency=np.arange(n),
        p=propagation.mass[:, 0].copy(),
        summed_from=np.ones(n),
        submatrix=np.empty(workspace.T.shape),
    )
    for first, after in component_batches(components, n, reverse=True):
        _accumulate_batch(components, first, after, t, propagation.p_before, state, workspace)
    return state.G


def _accumulation_work(
    components: IntervalComponents,
    first: Index,
    after: Index,
    t: float,
    p_before: Floats,
    state: _GramState,
    *_: object,
) -> float:
    """The transitions, and one pass over the (n, n) matrix."""
    n = state.p.size
    return n * n + transition_work(components, first, after, t, n)


@kernel(work=_accumulation_work)
def _accumulate_batch(
    components: IntervalComponents,
    first: Index,
    after: Index,
    t: float,
    p_before: Floats,
    state: _GramState,
    workspace: TransitionWorkspace,
) -> None:
    """Take the recursion back through the components ``first:after``, from the last of them.

    ``p_before``, of shape (members,), is each member's p just before its component.
    """
    for component in range(after - 1, first - 1, -1):
        first_member = components.member_indptr[component]
        nodes = components.nodes[first_member : components.member_indptr[component + 1]]
        for node in nodes:
            _refresh_row(state, node)
            _add_diagonal_terms(state, node, components.start_times[component])
        _multiply_on_both_sides(components, component, t, nodes, state, workspace)
        for i in range(nodes.size):
            state.p[nodes[i]] = p_before[first_member + i]

    # At the beginning of the span, make all the updates that have been put off.
    if first == 0:
        for rank in range(state.p.size):
            node = state.rows_by_recency[rank]
            _add_diagonal_terms(state, node, 0.0)
            for newer_node in state.rows_by_recency[:rank]:
                state.G[node, newer_node] = state.G[newer_node, node]


@subroutine
def _refresh_row(state: _GramState, node: Index) -> None:
    """Make the whole of a node's row valid, and move the node to the front of the list."""
    G = state.G
    rows_by_recency = state.rows_by_recency
    # Each node ahead of this one has the valid entry for the pair, and moves back by one place.
    rank = 0
    displaced_node = node
    while rows_by_recency[rank] != node:
        newer_node = rows_by_recency[rank]
        G[node, newer_node] = G[newer_node, node]
        rows_by_recency[rank] = displaced_node
        displaced_node = newer_node
        rank += 1
    rows_by_recency[rank] = displaced_node


@subroutine
def _add_diagonal_terms(state: _GramState, node: Index, now: float) -> None:
    """Add a node's terms ``τ_k / p_k`` that are not yet in ``G``, back to the time ``now``."""
    duration = state.summed_from[node] - now
    mass = max(state.p[node], _MIN_RELATIVE_MASS / state.p.size)
    state.G[node, node] += duration / mass
    state.summed_from[node] = now


@subroutine
def _multiply_on_both_sides(
    components: IntervalComponents,
    component: Index,
    t: float,
    nodes: Ints,
    state: _GramState,
    workspace: TransitionWorkspace,
) -> None:
    """Do ``G ← T·G·Tᵀ`` for one component, writing only the rows of its ``nodes``."""
    G = state.G
    submatrix = state.submatrix
    size = nodes.size
    apply_transition(components, component, t, MemberRows(G, nodes, len(G)), workspace)

    # Within those rows, Tᵀ changes only the members' own columns. Transposing that submatrix
    # turns the product into another one from the left. Its result is symmetric, so it need not be
    # transposed back.
    for i in range(size):
        for j in range(size):
            submatrix[j, i] = G[nodes[i], nodes[j]]
    submatrix_rows = MemberRows(submatrix, workspace.arange[:size], size)
    apply_transition(components, component, t, submatrix_rows, workspace)
    for i in range(size):
        for j in range(size):
            G[nodes[i], nodes[j]] = submatrix[i, j]
