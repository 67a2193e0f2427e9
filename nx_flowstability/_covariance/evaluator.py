"""The true ``S(t)``, as far as it can be had without an array of nodes by nodes.

For a partition with indicator matrix ``H``, one series of sparse products on ``H`` gives the
quality of each community, and a second gives ``S·H``. Both cost in proportion to its columns.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._partitions.labels import communities_not_in, count_labels, indicator_matrix
from .._runtime.arrays import Floats, Ints, reciprocal, sum_by
from .._walks.sparse_dense_product import ColumnBlock
from .._walks.uniformization import Uniformization

ROUNDING_NOISE = 1e-22  # a covariance whose entries sum to less, in size, is mostly rounding error
FADED = 1e-6  # a scale or a quality under which single precision cannot be trusted
SINGLE_PRECISION = 1e-6  # gains below this share of a scale are its rounding noise

_PROBES = 16
_PANEL = 256  # bytes in a row of a block

Halves = tuple[sparse.csr_array, sparse.csr_array]


@dataclass(frozen=True, eq=False)
class QualityEvaluator:
    """Scores up to ``most`` communities exactly, and more of them by ``fresh`` walkers.

    Those are two independent samples of ``T``, which no search has seen.
    """

    series: Uniformization
    t: float
    most: float = np.inf
    fresh: Callable[[], Halves] | None = None

    @property
    def p(self) -> Floats:
        """``p(t)``."""
        return self.series.distribution(self.t)

    def quality(self, labels: Ints, dtype: type = np.float64) -> float:
        """The sum of ``S[i, j]`` over the pairs with one label. Label −1 leaves a node out."""
        if count_labels(labels) > self.most:
            return float(self._by_walkers(labels).sum())
        # Closed communities share no walker, so one column serves them all.
        is_closed, mass = self.series.closed(labels), sum_by(labels + 1, self.series.p0)[1:]
        columns = np.unique(~is_closed * np.arange(1, mass.size + 1), return_inverse=True)[1]
        labels = np.r_[columns, -1][labels]
        panels = (self._ends(labels, panel, dtype) for panel in self._panels(labels, dtype))
        joint = sum(np.einsum("jc,jc->j", ends, ends) @ self._inverse for ends in panels)
        return float(joint + mass[is_closed] @ (mass[is_closed].sum() - mass[is_closed]))

    def gain(self, old: Ints, new: Ints, dtype: type = np.float64) -> float:
        """How much better ``new`` is, less two standard errors if walkers must tell.

        Communities that are in both cost nothing.
        """
        lost, won = communities_not_in(old, new), communities_not_in(new, old)
        if (
            max(count_labels(lost), count_labels(won)) > self.most
        ):  # the same walkers' errors largely cancel
            gains = self._by_walkers(won) - self._by_walkers(lost)
            return float(gains.sum() - 2 * gains.std() * np.sqrt(gains.size))
        return self.quality(won, dtype) - self.quality(lost, dtype)

    def pulls(self, labels: Ints, dtype: type) -> ColumnBlock:
        """``S·H``: the covariance of each node with each community, itself included."""
        pulls: ColumnBlock = np.empty((labels.size, count_labels(labels)), dtype=dtype)
        inverse: ColumnBlock = np.minimum(self._inverse, np.finfo(dtype).max).astype(dtype)[:, None]
        p0: ColumnBlock = self.series.p0.astype(dtype)[:, None]
        for panel in self._panels(labels, dtype):
            ends = self._ends(labels, panel, dtype)
            ends *= inverse
            np.multiply(self._centred(ends), p0, out=pulls[:, panel])
        return pulls

    def between(self, labels: Ints, dtype: type) -> Floats:
        """``Hᵀ·S·H``: the covariance of the communities, for half the work of their pulls."""
        factor: ColumnBlock = np.empty((labels.size, count_labels(labels)), dtype=dtype)
        weights: ColumnBlock = np.sqrt(np.minimum(self._inverse, 1e60)).astype(dtype)[:, None]
        for panel in self._panels(labels, dtype):
            np.multiply(self._ends(labels, panel, dtype), weights, out=factor[:, panel])
        factor *= np.abs(factor) > np.finfo(dtype).tiny ** 0.5  # subnormal products are slow
        return (factor.T @ factor).astype(np.float64)

    @cached_property
    def diagonal(self) -> Floats:
        """An unbiased estimate of ``S[i, i]``, from the rows of the factor times random signs.

        The signs are the same at all times, so it changes only as long as ``T`` does.
        """
        signs = np.random.default_rng(0).choice(
            np.array([-1, 1], np.float32), (self.p.size, _PROBES)
        )
        signs *= np.sqrt(np.minimum(self._inverse, 1e30))[:, None]
        return self.series.p0**2 * np.square(self._centred(signs), dtype=float).mean(axis=1)

    @cached_property
    def _inverse(self) -> Floats:
        return reciprocal(self.p)

    def _panels(self, labels: Ints, dtype: type) -> Iterator[slice]:
        width = _PANEL // np.dtype(dtype).itemsize
        for start in range(0, count_labels(labels), width):
            yield slice(start, min(start + width, count_labels(labels)))

    def _ends(self, labels: Ints, panel: slice, dtype: type) -> ColumnBlock:
        """Where the walkers of each community end, less what ``p(t)`` would put there.

        Centring first spares the subtraction of two nearly equal terms at the end.
        """
        p0, nodes = self.series.p0, np.flatnonzero((panel.start <= labels) & (labels < panel.stop))
        columns = labels[nodes] - panel.start
        starts: ColumnBlock = np.outer(
            p0.astype(dtype), -np.bincount(columns, p0[nodes]).astype(dtype)
        )
        starts[nodes, columns] += p0[nodes]
        return self.series.onward(self.t, starts)

    def _centred(self, values: ColumnBlock) -> ColumnBlock:
        """``(T − 1·p)·values``."""
        expected = self.series.expected(self.t, values)
        expected -= self.series.p0.astype(values.dtype) @ expected
        return expected

    @cached_property
    def _halves(self) -> Halves:
        assert self.fresh is not None
        return self.fresh()

    def _by_walkers(self, labels: Ints) -> Floats:
        """What the walkers that end on each node add to the quality.

        It is one half times the other: a sample times itself would add its variance.
        """
        G = indicator_matrix(labels, self.series.p0)
        one, other = (G @ half for half in self._halves)
        met = one.multiply(other).sum(axis=0)
        return met * self._inverse - self.p * (G.sum(axis=1) ** 2).sum()
