"""``method="exact"``: the paper's covariance, of ``T(t) = exp(−t·(I − M))``, as a dense array.

There are two ways to it:

- :class:`ExactMethod` computes ``T`` by *scaling and squaring* [1]: a Taylor series gives
  ``T(t/2^s)``, which is then squared s times.
- :class:`SinglePrecisionMethod` serves large sparse walks, where sparse products beat dense ones.
  It computes ``S`` by *uniformization*, in float32, since a search needs only a few digits. The
  partition that the search finds is then scored in float64. This shortcut is ours.

References
----------
.. [1] C. Moler and C. Van Loan, "Nineteen dubious ways to compute the exponential of a matrix,
   twenty-five years later", SIAM Review 45, 3–49, 2003.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime import cancellation
from .._runtime.arrays import Floats, reciprocal
from .._walks.uniformization import ColumnBlock, Uniformization
from .._walks.walk import Walk
from .base import FLOAT64_TOLERANCE, CovarianceMethod
from .dense import DenseCovariance
from .evaluator import FLOAT32_TOLERANCE, MIN_FLOAT32_QUALITY, ROUNDING_NOISE, QualityEvaluator
from .registry import SPARSE_METHOD_ADVICE, MemoryEstimate, MethodSettings

# Memory for one walk's covariances, which spares later rounds of a scan from computing them again.
_MAX_CACHE_BYTES = 200e6
# The n × n arrays of float64 that a scan holds.
_SHARED_ARRAYS = 4  # two cached transition matrices for each walk
_TASK_ARRAYS = 4  # T, the centred factor, S, and the optimiser's sums or aggregated covariance

# Dense products are done a block of rows at a time, so that Ctrl-C is noticed between blocks.
_MAX_BLOCK_MULTIPLICATIONS = 2e10
_MIN_BLOCK_ROWS = 128  # BLAS is inefficient on thinner blocks
_TAYLOR_TOLERANCE = 1e-17  # just under the precision of float64
_MIN_PROBABILITY = 1e-100  # smaller entries of T become 0, far before their products are subnormal

# Up to this many nodes, squaring costs less than the search, and the cache holds every time.
_MAX_NODES_ALWAYS_SQUARED = 700
# What squaring costs for one column, over n², in the unit of ``Uniformization.work``.
_ONE_SQUARING_COST = 0.5  # one squaring, and the product that gives S
_ALL_SQUARINGS_COST = 5  # all the squarings up to a long time
_MIN_FLOAT32_P0 = 1e-12  # entries of S go as p0², and float32 underflows near 1e-38
_TRANSPOSE_BLOCK_ROWS = 64  # few enough for a transposed copy to stay in the processor's cache


def prepare(walk: Walk, settings: MethodSettings) -> CovarianceMethod:
    """Uniformization if the walk is large and sparse, and otherwise scaling and squaring."""
    squaring = ExactMethod(walk)
    if settings.full_accuracy or walk.n <= _MAX_NODES_ALWAYS_SQUARED:
        return squaring
    uniformization = Uniformization.of(walk)
    if uniformization.product_cost(1, np.float32) < _ONE_SQUARING_COST * walk.n**2:
        return SinglePrecisionMethod(uniformization, squaring)
    return squaring


def estimate_memory(walks: Sequence[Walk], n_times: int) -> MemoryEstimate:
    """A few n × n arrays, and each walk's cache of covariances."""
    array_bytes = 8 * max(walk.n for walk in walks) ** 2
    cache_bytes = min(_MAX_CACHE_BYTES, n_times * array_bytes)
    return MemoryEstimate(
        shared_bytes=_SHARED_ARRAYS * array_bytes + len(walks) * cache_bytes,
        task_bytes=_TASK_ARRAYS * array_bytes,
        advice=SPARSE_METHOD_ADVICE,
    )


class ExactMethod(CovarianceMethod):
    """Scaling and squaring. It caches its last results, since ``T(2t) = T(t)²``.

    Whatever is cached, each time is reached from the same short step by the same squarings. So
    the result does not depend on which worker had which times.
    """

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        # From a short step to how often its transition matrix has been squared, and the result.
        self._transitions: dict[float, tuple[int, Floats]] = {}
        self._covariances: dict[float, DenseCovariance] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle it without its caches."""
        return ExactMethod, (self._walk,)

    def at(self, t: float) -> DenseCovariance:
        covariance = self._covariances.get(t)
        if covariance is None:
            covariance = _covariance_of_transition(self._transition_matrix(t), self._walk.p0)
        if (len(self._covariances) + 1) * covariance.S.nbytes <= _MAX_CACHE_BYTES:
            self._covariances[t] = covariance
        return covariance

    def _transition_matrix(self, t: float) -> Floats:
        """``T(t)``, of shape (n, n)."""
        # Scale: t = step·2^squarings, with a step under 1/16.
        _, exponent = math.frexp(t)
        squarings = max(exponent + 4, 0)
        step = math.ldexp(t, -squarings)

        # Square, starting from a cached power of the same step if there is one.
        squarings_done, T = self._transitions.get(step, (0, None))
        if T is None or squarings_done > squarings:
            squarings_done = 0
            T = _taylor_transition_matrix(self._walk, step)
        for _ in range(squarings_done, squarings):
            T = _square_transition_matrix(T)

        # Cache this step and one other, as the default times are two interleaved sequences of
        # doublings. The dict is replaced and never changed, since other threads read it.
        others = [item for item in self._transitions.items() if item[0] != step]
        self._transitions = dict([*others[-1:], (step, (squarings, T))])
        return T


def _covariance_of_transition(T: Floats, p0: Floats) -> DenseCovariance:
    """``S = F·Fᵀ`` with ``F = P0·(T − 1·p)·P^(−1/2)``, for ``T`` of shape (n, n)."""
    p = p0 @ T
    F = T - p
    F *= p0[:, None]
    F *= np.sqrt(reciprocal(p))

    # Compute the blocks on and below the diagonal, and mirror the latter. NumPy sees that a
    # diagonal block is a matrix times its own transpose, and does half the work.
    S = np.empty_like(T)
    for rows in _row_blocks(p0.size):
        earlier = slice(0, rows.start)
        np.matmul(F[rows], F[rows].T, out=S[rows, rows])
        np.matmul(F[rows], F[earlier].T, out=S[rows, earlier])
        S[earlier, rows] = S[rows, earlier].T

    scale = float(np.abs(S, out=F).sum())  # F is no longer needed, and lends its memory
    return DenseCovariance(S, p0, scale if scale > ROUNDING_NOISE else 0.0)


def _taylor_transition_matrix(walk: Walk, t: float) -> Floats:
    """``T(t) = exp(−t)·Σ_j (t·M)^j / j!`` by Horner's rule, for t < 1/16.

    No term is negative, so nothing cancels. Normalising the rows supplies the factor exp(−t).
    """
    degree = next(j for j in range(1, 20) if t**j / math.factorial(j + 1) < _TAYLOR_TOLERANCE)
    links = walk.links if walk.is_sparse else walk.links.toarray()
    T = np.eye(walk.n)
    for j in range(degree, 0, -1):
        # T ← I + (t/j)·M·T, where M is the links plus the rank-one teleportation.
        product = np.empty_like(T)
        for rows in _row_blocks(walk.n):
            product[rows] = (t / j * links[rows]) @ T
        if walk.alpha.any():
            product += np.outer(t / j * walk.alpha, walk.q @ T)
        T = product
        T.flat[:: walk.n + 1] += 1.0  # the diagonal
    _normalise_rows(T)
    return T


def _square_transition_matrix(T: Floats) -> Floats:
    """``T²``, as a new array."""
    square = np.empty_like(T)
    for rows in _row_blocks(len(T)):
        np.matmul(T[rows], T, out=square[rows])
    _normalise_rows(square)
    return square


def _row_blocks(n: int) -> Iterator[slice]:
    """Slices of the rows of an n × n product. It checks for Ctrl-C before each."""
    block_rows = max(int(_MAX_BLOCK_MULTIPLICATIONS / n**2), _MIN_BLOCK_ROWS)
    for start in range(0, n, block_rows):
        cancellation.check()
        yield slice(start, start + block_rows)


def _normalise_rows(T: Floats) -> None:
    """Make each row sum to 1, in place. Otherwise each squaring would double the sums' error."""
    T *= 1 / T.sum(axis=1, keepdims=True)
    # Subnormal numbers make products slow. Multiplying by a mask clears entries without branches.
    T *= T > _MIN_PROBABILITY


@dataclass(frozen=True, eq=False)
class SinglePrecisionMethod(CovarianceMethod):
    """``S`` in float32 by uniformization, whose cost grows with t. Long times go to squaring."""

    uniformization: Uniformization
    squaring: ExactMethod

    def at(self, t: float) -> DenseCovariance:
        evaluator = self.evaluator(t)
        if evaluator is None:
            return self.squaring.at(t)

        # The covariance of each node with each community of one node is S itself.
        p0 = self.uniformization.p0
        singletons = np.arange(p0.size)
        if p0.min() > _MIN_FLOAT32_P0:
            S = evaluator.node_community_covariance(singletons, np.float32)
            scale = _symmetrise(S)
            if scale > MIN_FLOAT32_QUALITY:
                # The scale is inflated, so that the tolerance for ties is that of float32.
                return DenseCovariance(S, p0, scale * FLOAT32_TOLERANCE / FLOAT64_TOLERANCE)

        # The entries are too small for float32.
        S = evaluator.node_community_covariance(singletons, np.float64)
        scale = _symmetrise(S)
        return DenseCovariance(S, p0, scale if scale > ROUNDING_NOISE else 0.0)

    def evaluator(self, t: float) -> QualityEvaluator | None:
        n = self.uniformization.p0.size
        if self.uniformization.product_cost(t, np.float32) < _ALL_SQUARINGS_COST * n**2:
            return QualityEvaluator(self.uniformization, t)
        return None


def _symmetrise(S: ColumnBlock) -> float:
    """Make ``S``, of shape (n, n), exactly symmetric in place, and return ``Σ |S[i, j]|``."""
    absolute_sum = 0.0
    for start in range(0, len(S), _TRANSPOSE_BLOCK_ROWS):
        rows = slice(start, start + _TRANSPOSE_BLOCK_ROWS)
        later = slice(rows.stop, None)
        S[rows, rows] = (S[rows, rows] + S[rows, rows].T) / 2
        S[rows, later] = S[later, rows].T
        absolute_sum += float(np.abs(S[rows]).sum())
    return absolute_sum
