"""``T(t) = Σ_k Poisson(k; t)·Mᵏ`` times a few columns, without ever forming ``T``."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.compiled import kernel, subroutine
from .sparse_dense_product import ColumnBlock, add_linked, lined
from .walk import Walk

_TAIL = {4: 1e-5, 8: 1e-15}  # the chance of more jumps than are counted, by bytes in a float
_BRIEF, MAX_UNIFORMIZATION_TIME = (
    32.0,
    5e4,
)  # the times between which to look for the end of all change
_STILL = 1e-12


def poisson_probabilities(t: float, tail: float = _TAIL[8]) -> Floats:
    """``Poisson(k; t)`` for k = 0, 1, …, until a ``tail`` of the walkers that move is left."""
    jumps = np.arange(int(t + 9 * math.sqrt(t)) + 20)
    chances = np.exp(jumps * math.log(t) - t - special.gammaln(jumps + 1))
    beyond = np.cumsum(chances[::-1])[::-1]
    chances = chances[: max(np.count_nonzero(beyond > tail * beyond[1]), 2)]
    return chances / chances.sum()


class Step(NamedTuple):
    """The matrix ``links + column ⊗ row``."""

    links: CSR
    column: Floats
    row: Floats


@dataclass(frozen=True, eq=False)
class Uniformization:
    """A walk's ``M`` and its transpose, ready to be summed.

    The type of a block, single or double, sets the precision of its series.
    """

    matrix: Step
    transposed: Step
    p0: Floats
    _distributions: dict[float, Floats] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return Uniformization, (self.matrix, self.transposed, self.p0)

    @classmethod
    def of(cls, walk: Walk) -> "Uniformization":
        matrix = Step(as_csr(walk.links), walk.alpha, walk.q)
        return cls(matrix, Step(as_csr(walk.links.tocsc()), walk.q, walk.alpha), walk.p0)

    def onward(self, t: float, distributions: ColumnBlock) -> ColumnBlock:
        """``Tᵀ·distributions``: where the walkers of each column are after t."""
        return _summed(self.transposed, t, distributions)

    def expected(self, t: float, values: ColumnBlock) -> ColumnBlock:
        """``T·values``: each column's mean over the places that a node's walkers reach."""
        return _summed(self.matrix, t, values)

    def distribution(self, t: float) -> Floats:
        """``p(t)``, which every round of a scan asks for again."""
        if t not in self._distributions:
            self._distributions[t] = self.onward(t, self.p0[:, None])[:, 0].copy()
        return self._distributions[t]

    def unteleported(self, t: float) -> Floats:
        """The part of ``p(t)`` that has only followed links."""
        links_only = self.transposed._replace(column=0 * self.p0)
        return _summed(links_only, t, self.p0[:, None])[:, 0]

    def closed(self, labels: Ints) -> Bools:
        """For each community, whether no walker can leave it."""
        starts, targets, _ = self.matrix.links
        sources = np.repeat(labels, np.diff(starts))
        left = np.r_[sources[sources != labels[targets]], labels[self.matrix.column > 0]]
        return np.bincount(left + 1, minlength=labels.max() + 2)[1:] == 0

    def settled_by(self, last: float) -> float:
        """A time from which ``T`` no longer changes, or ``last`` if that comes first.

        Every unit of time costs a product, so a very long one must not be walked to its end.
        """
        t, values = _BRIEF, np.random.default_rng(0).random((self.p0.size, 2))
        before = self.expected(t, values) if last > 2 * t else values
        while last > 2 * t:
            after = self.expected(t, before)
            if np.abs(after - before).max() < _STILL:
                return 2 * t
            if t > MAX_UNIFORMIZATION_TIME:
                raise ValueError(
                    f"The time {last:g} is too long to sample: walkers have not settled after "
                    f'{2 * t:,.0f} jumps. Use shorter times, method="exact" or method="linear".'
                )
            t, before = 2 * t, after
        return last

    def work(self, t: float, dtype: type = np.float64) -> float:
        """About the bytes that one column of one product reads, which is what takes the time."""
        size = np.dtype(dtype).itemsize
        entries = self.matrix.links.data.size + 3 * self.p0.size
        return float(size * entries * (t + 1 + size * math.sqrt(t) + size / 2))


class _Horner(NamedTuple):
    """One step of Horner's rule: ``following = chance·own + column ⊗ landed + links·total``."""

    following: ColumnBlock
    chance: float
    own: ColumnBlock
    column: ColumnBlock
    landed: ColumnBlock  # empty if no walker teleports
    links: CSR
    total: ColumnBlock


def _summed(matrix: Step, t: float, block: ColumnBlock) -> ColumnBlock:
    """``Σ_k Poisson(k; t)·matrixᵏ·block``."""
    n, columns = block.shape
    own, total, following = (lined(n, columns, block.dtype) for _ in range(3))
    own[:, :columns], own[:, columns:] = block, 0.0
    chances = poisson_probabilities(t, _TAIL[block.itemsize])[::-1].astype(block.dtype)
    column, row = matrix.column.astype(block.dtype), matrix.row.astype(block.dtype)
    teleports = column.any() and row.any()
    np.multiply(own, chances[0], out=total)
    for chance in chances[1:]:
        cancellation.check()
        landed = row @ total if teleports else row[:0]
        _take(_Horner(following, chance, own, column, landed, matrix.links, total))
        total, following = following, total
    return total[:, :columns]


@kernel
def _take(horner: _Horner) -> None:
    _fill_rows(horner)  # as a step, which counts no references to the rows


@subroutine
def _fill_rows(horner: _Horner) -> None:
    following, chance, own, column, landed, links, total = horner
    for i in range(column.size):
        out, start = following[i], own[i]
        for c in range(out.size):
            out[c] = chance * start[c]
        for c in range(landed.size):
            out[c] += column[i] * landed[c]
        add_linked(following, links, total, i)
