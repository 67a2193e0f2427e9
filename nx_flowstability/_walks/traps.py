"""Sets of nodes that walkers leave only very rarely.

On such a set ``I − Q`` is singular but for the chance to leave, which a subtraction rounds away.
So nothing here subtracts: a diagonal entry is the sum of its row's ways out, as in the algorithm
of Grassmann, Taksar and Heyman.
"""

import numpy as np
from scipy import sparse

from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints, sum_by
from .reach import closed_classes

_WEAK = 1e-6  # of a node's likeliest step. With stronger ways out, iterating keeps five digits
_MOST_VISITS = 1e300  # finite, so that a chance of 0 times it is 0


def visits(Q: Floats, leak: Floats) -> Floats:
    """``(I − Q)⁻¹``, every entry to full precision. ``leak`` is what Q's rows lack of 1."""
    if leak.size <= 1:
        return np.diag(1 / np.maximum(leak, 1 / _MOST_VISITS))
    if leak.size > 256:
        cancellation.check()
    a, b = slice(leak.size // 2), slice(leak.size // 2, None)
    in_a = visits(Q[a, a], leak[a] + Q[a, b].sum(axis=1))
    into_b, from_b = in_a @ Q[a, b], Q[b, a] @ in_a
    in_b = visits(Q[b, b] + Q[b, a] @ into_b, leak[b] + from_b @ leak[a])
    whole = np.empty(Q.shape)
    whole[b, b], whole[a, b] = in_b, into_b @ in_b
    with np.errstate(over="ignore"):
        whole[b, a], whole[a, a] = in_b @ from_b, in_a + whole[a, b] @ from_b
    return np.minimum(whole, _MOST_VISITS, out=whole)


def trap_anchors(Q: sparse.csr_array, leak: Floats) -> Ints:
    """A much visited node of each set that only weak links leave. Q has no diagonal."""
    n, sources = leak.size, np.repeat(np.arange(leak.size), np.diff(Q.indptr))
    least = leak.copy()
    np.maximum.at(least, sources, Q.data)
    least *= _WEAK
    is_strong, leaks = Q.data >= least[sources], (leak > 0) & (leak >= least)
    if is_strong.all() and np.array_equal(leaks, leak > 0):
        return np.zeros(0, dtype=np.int64)
    # Leaking is a step to one more node, which is a closed class too.
    starts = np.r_[sources[is_strong], np.flatnonzero(leaks)]
    ends = np.r_[Q.indices[is_strong], np.full(leaks.sum(), n)]
    strong = sparse.csr_array((np.ones(ends.size), (starts, ends)), shape=(n + 1, n + 1))
    return most_visited(closed_classes(strong)[:n], sum_by(Q.indices, Q.data, n))


def most_visited(classes: Ints, visited: Floats) -> Ints:
    """Of each class but −1, the node with the largest value in ``visited``."""
    nodes = np.flatnonzero(classes >= 0)
    ranked = nodes[np.lexsort((-visited[nodes], classes[nodes]))]
    return ranked[np.diff(classes[ranked], prepend=-1) > 0]
