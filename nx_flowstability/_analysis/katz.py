"""Katz centrality on a sparse matrix, with an attenuation that converges for any weights.

A node's centrality counts the walks that end at it, with the weight α^l for a walk of length l::

    x = Σ_l (α·Aᵀ)^l · 1,    which solves    x = α·Aᵀ·x + 1

See L. Katz, "A new status index derived from sociometric analysis", Psychometrika 18(1), 39–43
(1953). The series converges if α is below 1 / ρ(A), where ρ is the spectral radius. Our choice is
``α = 0.85 / max(ρ(A), mean edge weight)``. The mean weight takes over where ρ is small or 0, as in
an acyclic graph.

networkx's two versions need α from the caller, and either loop in Python or hold a dense matrix.
"""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats
from .._walks.reachability import strong_components

# The most that α·ρ(A) can be, and PageRank's usual damping factor. Nearer to 1, long walks count
# for more and the series converges more slowly.
_DAMPING = 0.85
# The series ends when no node gains this share of its value, which is near the rounding of a float.
_SERIES_TOLERANCE = 1e-13
# Above this the sum is scaled down, long before it could overflow.
_MAX_UNSCALED_SUM = 1e100

# The search for ρ(A) ends after this many steps, or at this relative accuracy. Its bound holds
# after every step, so these only trade time against the tightness of the bound.
_MAX_POWER_STEPS = 1000
_RADIUS_TOLERANCE = 1e-9
# The bound needs a positive vector. These floors are negligible, but far enough from underflow.
_MIN_UNNORMALISED_ENTRY = 1e-200
_MIN_NORMALISED_ENTRY = 1e-150


def katz_centrality(adjacency: sparse.csr_array) -> Floats:
    """Return the Katz centralities, of shape (n,), of an (n, n) matrix. The largest is 1."""
    centrality = np.ones(adjacency.shape[0])
    if adjacency.nnz == 0:
        return centrality

    A = adjacency / adjacency.data.max()
    alpha = _DAMPING / max(spectral_radius_bound(A), A.data.mean())
    step = (A * alpha).T.tocsr()

    # Sum the series. Each term counts the walks that are one edge longer than the last term's.
    term = centrality.copy()
    while (term > _SERIES_TOLERANCE * centrality).any():
        term = step @ term
        centrality += term
        largest = centrality.max()
        if largest > _MAX_UNSCALED_SUM:
            centrality = centrality / largest
            term = term / largest
    return centrality / centrality.max()


def spectral_radius_bound(A: sparse.csr_array) -> float:
    """Return an upper bound on the spectral radius of a non-negative (n, n) matrix.

    By the Collatz–Wielandt theorem, any positive vector x bounds the radius of an irreducible
    matrix::

        min_i (A·x)[i] / x[i]  ≤  ρ(A)  ≤  max_i (A·x)[i] / x[i]

    A damped power iteration narrows these bounds in all strongly connected components at once.
    Unlike an eigensolver's answer, the bound is safe on periodic and defective matrices.
    """
    # Edges between strongly connected components have no effect on the eigenvalues.
    component_of = strong_components(A)
    is_between = np.repeat(component_of, np.diff(A.indptr)) != component_of[A.indices]
    within = A.copy()
    within.data[is_between] = 0.0

    x = np.ones(A.shape[0])
    upper_bound = np.inf
    for _ in range(_MAX_POWER_STEPS):
        product = within @ x
        ratios = product / x
        upper_bound = min(upper_bound, ratios.max())
        leading_component = component_of[ratios.argmax()]
        lower_bound = ratios[component_of == leading_component].min()
        if lower_bound >= (1 - _RADIUS_TOLERANCE) * upper_bound:
            break

        # The geometric mean of x and A·x does not oscillate on a periodic component, as A·x would.
        x = np.sqrt(x * product) + _MIN_UNNORMALISED_ENTRY
        component_sums = np.bincount(component_of, x)
        x = np.maximum(x / component_sums[component_of], _MIN_NORMALISED_ENTRY)
    return float(upper_bound)
