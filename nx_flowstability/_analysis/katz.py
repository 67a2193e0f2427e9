"""Katz centrality on a sparse matrix, with an attenuation that converges for any weights.

networkx's two versions need the attenuation from the caller, and either loop in Python or hold
a dense matrix.
"""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Floats
from .._walks.reach import strong_components

_DAMPING = 0.85


def katz_centrality(adjacency: sparse.csr_array) -> Floats:
    """``x = α·Aᵀ·x + 1`` over its largest entry, for ``α = 0.85 / max(ρ(A), mean weight)``.

    The mean weight stands in where the spectral radius ρ is small, as in an acyclic graph.
    """
    x = np.ones(adjacency.shape[0])
    if adjacency.nnz == 0:
        return x
    A = adjacency / adjacency.data.max()
    step = (A * (_DAMPING / max(spectral_bound(A), A.data.mean()))).T.tocsr()
    walks = x.copy()  # those of the current length
    while (walks > 1e-13 * x).any():
        walks = step @ walks
        x += walks
        if (top := x.max()) > 1e100:
            x, walks = x / top, walks / top
    return x / x.max()


def spectral_bound(A: sparse.csr_array) -> float:
    """The spectral radius from above, by Collatz and Wielandt's bound in each strong component.

    Unlike an eigensolver's answer it is safe on periodic and defective matrices.
    """
    component = strong_components(A)
    cyclic = A.copy()
    cyclic.data *= np.repeat(component, np.diff(A.indptr)) == component[A.indices]
    x, bound = np.ones(A.shape[0]), np.inf
    for _ in range(1000):
        image = cyclic @ x
        ratios = image / x
        bound = min(bound, ratios.max())
        if ratios[component == component[ratios.argmax()]].min() >= (1 - 1e-9) * bound:
            break
        x = np.sqrt(x * image) + 1e-200  # the geometric mean damps a periodic swing
        x = np.maximum(x / np.bincount(component, x)[component], 1e-150)
    return float(bound)
