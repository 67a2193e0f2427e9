"""Sums of the exact covariance over communities, without any n × n array.

Let ``H`` be a partition's indicator matrix, of shape (n, k), and ``F`` the centred factor, with
``S = F·Fᵀ``. Uniformization applies ``T`` to a few columns by a series of sparse products. One
series gives ``Fᵀ·H``, and with it::

    quality = ‖Fᵀ·H‖²    and    Hᵀ·S·H = (Fᵀ·H)ᵀ·(Fᵀ·H)

A second series gives ``S·H = F·(Fᵀ·H)``. The cost of each is proportional to k, so a partition
with too many communities is scored by a Monte Carlo estimate instead. This scheme is ours.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._partitions.labels import communities_not_in, count_labels, indicator_matrix
from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._walks.uniformization import ColumnBlock, Uniformization

# A quality, or a sum of |S[i, j]|, below this is mostly rounding error. S is quadratic in the
# centred factor, so this stands for a factor of size 1e-11.
ROUNDING_NOISE = 1e-22
# A quality or a scale below this is computed in float64: the walk has so nearly mixed that
# float32 cannot be trusted.
MIN_FLOAT32_QUALITY = 1e-6
# In float32, a gain below this fraction of a scale is a tie. It is ten times float32's precision.
FLOAT32_TOLERANCE = 1e-6

_DIAGONAL_PROBES = 16  # random vectors for the diagonal; the error falls as 1 over their root
_BLOCK_ROW_BYTES = 256  # of the columns in one series; more would take more memory and cache

SamplePair = tuple[sparse.csr_array, sparse.csr_array]  # two independent estimates of T


@dataclass(frozen=True, eq=False)
class QualityEvaluator:
    """Scores partitions of one walk at the Markov time ``t``.

    In all methods, ``labels`` has shape (n,), and label −1 leaves a node out. ``dtype`` is the
    precision of the series, ``np.float32`` or ``np.float64``.

    Attributes
    ----------
    uniformization : Uniformization
        Applies the walk's ``T`` to columns.
    t : float
    max_exact_communities : float
        The largest number of communities that is scored exactly.
    draw_samples : callable or None
        Draws two independent, unbiased samples of ``T`` that no search has seen, for scoring
        more communities than that. It is called at most once.
    """

    uniformization: Uniformization
    t: float
    max_exact_communities: float = np.inf
    draw_samples: Callable[[], SamplePair] | None = None

    @property
    def p(self) -> Floats:
        """``p(t)``, of shape (n,)."""
        return self.uniformization.distribution(self.t)

    def quality(self, labels: Ints, dtype: type = np.float64) -> float:
        """The sum of ``S[i, j]`` over the pairs in one community."""
        if count_labels(labels) > self.max_exact_communities:
            return float(self._sampled_quality_terms(labels).sum())

        # Walkers never leave a closed community, so those of two closed communities never meet.
        # All of these can share one column, and each other community gets its own.
        is_closed = self.uniformization.is_closed(labels)
        mass = sum_by(labels + 1, self.uniformization.p0)[1:]
        keys = np.where(is_closed, 0, np.arange(1, mass.size + 1))
        _, column_of_community = np.unique(keys, return_inverse=True)
        column_of_node = np.r_[column_of_community, -1][labels]

        quality = 0.0
        for block in _column_blocks(column_of_node, dtype):
            arrivals = self._centred_arrivals(column_of_node, block, dtype)
            quality += np.einsum("jc,jc->j", arrivals, arrivals) @ self._inverse_p

        # The shared column subtracted the null term between different closed communities too.
        closed_mass = mass[is_closed]
        return float(quality + closed_mass @ (closed_mass.sum() - closed_mass))

    def gain(self, old: Ints, new: Ints, dtype: type = np.float64) -> float:
        """The quality of the partition ``new`` less that of ``old``.

        Communities that are in both take no work. If the gain has to be sampled, two standard
        errors are taken off it, so that noise is seldom mistaken for a gain.
        """
        removed = communities_not_in(old, new)
        added = communities_not_in(new, old)
        if max(count_labels(removed), count_labels(added)) <= self.max_exact_communities:
            return self.quality(added, dtype) - self.quality(removed, dtype)
        # Both are scored on the same samples, so that their errors largely cancel.
        gains = self._sampled_quality_terms(added) - self._sampled_quality_terms(removed)
        return float(gains.sum() - 2 * gains.std() * np.sqrt(gains.size))

    def node_community_covariance(self, labels: Ints, dtype: type) -> ColumnBlock:
        """``S·H``, of shape (n, k): the covariance of each node with each community.

        That with the node's own community includes ``S[i, i]``.
        """
        covariances: ColumnBlock = np.empty((labels.size, count_labels(labels)), dtype=dtype)
        inverse_p: ColumnBlock = np.minimum(self._inverse_p, np.finfo(dtype).max).astype(dtype)
        p0: ColumnBlock = self.uniformization.p0.astype(dtype)
        for block in _column_blocks(labels, dtype):
            arrivals = self._centred_arrivals(labels, block, dtype)
            arrivals *= inverse_p[:, None]
            np.multiply(self._centred_expectation(arrivals), p0[:, None], out=covariances[:, block])
        return covariances

    def community_covariance(self, labels: Ints, dtype: type) -> Floats:
        """``Hᵀ·S·H``, of shape (k, k), in float64. It takes half the work of ``S·H``."""
        # The cap keeps the root within the range of float32.
        inverse_root_p: ColumnBlock = np.sqrt(np.minimum(self._inverse_p, 1e60)).astype(dtype)
        factor: ColumnBlock = np.empty((labels.size, count_labels(labels)), dtype=dtype)  # Fᵀ·H
        for block in _column_blocks(labels, dtype):
            arrivals = self._centred_arrivals(labels, block, dtype)
            np.multiply(arrivals, inverse_root_p[:, None], out=factor[:, block])
            del arrivals  # before the next series allocates its own
        # Subnormal products are slow. Multiplying by a mask clears entries without branches.
        factor *= np.abs(factor) > np.finfo(dtype).tiny ** 0.5
        return (factor.T @ factor).astype(np.float64)

    @cached_property
    def diagonal(self) -> Floats:
        """An unbiased estimate of ``S[i, i]``, of shape (n,), by random projection.

        For a vector z of random signs, the mean of ``(F·z)[i]²`` is ``S[i, i]``. The signs are
        the same at all times, so the estimate changes only as long as ``T`` does.
        """
        rng = np.random.default_rng(0)
        signs = np.array([-1, 1], np.float32)
        probes = rng.choice(signs, (self.p.size, _DIAGONAL_PROBES))
        probes *= np.sqrt(np.minimum(self._inverse_p, 1e30))[:, None]  # capped for float32
        projections = self._centred_expectation(probes)
        return self.uniformization.p0**2 * np.square(projections, dtype=float).mean(axis=1)

    @cached_property
    def _inverse_p(self) -> Floats:
        return reciprocal(self.p)

    def _centred_arrivals(self, labels: Ints, block: slice, dtype: type) -> ColumnBlock:
        """``(T − 1·p)ᵀ·P0·H``, with a column for each community in ``block``.

        This is where a community's walkers are at time t, less where as many walkers from the
        whole network would be. The subtraction is done on the starting distributions, since at
        time t the two terms may be nearly equal.
        """
        p0 = self.uniformization.p0
        nodes = np.flatnonzero((block.start <= labels) & (labels < block.stop))
        columns = labels[nodes] - block.start
        mass = np.bincount(columns, p0[nodes])
        initial: ColumnBlock = np.outer(p0.astype(dtype), -mass.astype(dtype))
        initial[nodes, columns] += p0[nodes]
        return self.uniformization.propagate(self.t, initial)

    def _centred_expectation(self, values: ColumnBlock) -> ColumnBlock:
        """``(T − 1·p)·values``, for ``values`` with n rows."""
        expectation = self.uniformization.expected_values(self.t, values)
        expectation -= self.uniformization.p0.astype(values.dtype) @ expectation
        return expectation

    @cached_property
    def _samples(self) -> SamplePair:
        assert self.draw_samples is not None
        return self.draw_samples()

    def _sampled_quality_terms(self, labels: Ints) -> Floats:
        """An unbiased estimate of the quality, as n terms: one for each node where walkers meet.

        The quality is quadratic in ``T``. One sample times itself would be too high by its
        variance, so two independent samples are multiplied.
        """
        initial = indicator_matrix(labels, self.uniformization.p0)  # (k, n)
        first_sample, second_sample = self._samples
        meetings = (initial @ first_sample).multiply(initial @ second_sample).sum(axis=0)
        null_term = (initial.sum(axis=1) ** 2).sum()
        return meetings * self._inverse_p - self.p * null_term


def _column_blocks(labels: Ints, dtype: type) -> Iterator[slice]:
    """Slices of the communities 0, …, k − 1, each with as many as one series takes."""
    n_communities = count_labels(labels)
    width = _BLOCK_ROW_BYTES // np.dtype(dtype).itemsize
    for start in range(0, n_communities, width):
        yield slice(start, min(start + width, n_communities))
