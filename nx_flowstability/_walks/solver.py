"""Linear systems of a walk that is stopped when it leaves a set of nodes.

No one solver suits every graph. LU fills in on well-mixed graphs, and Krylov methods stall on
long chains. So chains and trees are eliminated exactly first. What is left is inverted if it is
small, and else iterated on, without its traps if it has any.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from scipy import sparse

from .._runtime import cancellation
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.warn import warn
from .krylov import Krylov
from .traps import trap_anchors, visits

_SMALL = 400  # nodes: even a full inverse is quick
_DENSE = 2**24  # entries that an array may have for the sake of traps

Solve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class _Elimination:
    """Nodes solved for in terms of the rest. No two of them are neighbours."""

    gone: Bools
    diagonal: Floats
    from_gone: sparse.csr_array
    to_gone: sparse.csr_array


class StoppedWalk:
    """Solves ``(I − Q)·x = b``, where ``leak`` is what the rows of Q lack of 1.

    With ``transposed`` it solves ``x·(I − Q) = b``. Every node must be able to leave.
    """

    @classmethod
    def within(cls, chain: sparse.csr_array, nodes: Ints, transposed: bool = False) -> Self:
        """For the part of a stochastic matrix within ``nodes``."""
        rows = chain[nodes]
        outside = np.ones(chain.shape[0])
        outside[nodes] = 0
        return cls(rows[:, nodes], rows @ outside, transposed)

    def __init__(
        self, Q: sparse.csr_array, leak: Floats, transposed: bool, each_entry: bool = False
    ) -> None:
        Q = _off_diagonal(Q)
        self._steps: list[_Elimination] = []
        while True:
            # The diagonal is a sum, not 1 − Q[i, i], so that rare exits don't cancel away.
            diagonal = Q.sum(axis=1) + leak
            gone = _cheap_to_eliminate(Q)
            if leak.size <= _SMALL or gone.sum() < 20 or len(self._steps) == 40:
                break
            rest = Q[~gone]
            from_gone, to_gone = Q[gone][:, ~gone], rest[:, gone]
            through = to_gone @ sparse.diags_array(1 / diagonal[gone])
            Q = _off_diagonal(rest[:, ~gone] + through @ from_gone)
            leak = leak[~gone] + through @ leak[gone]
            if transposed:
                from_gone, to_gone = to_gone.T.tocsr(), from_gone.T.tocsr()
            self._steps.append(_Elimination(gone, diagonal[gone, None], from_gone, to_gone))
            cancellation.check()
        self._solve_rest = _solver_for(Q, leak, transposed, each_entry)

    def solve(self, b: Floats) -> Floats:
        """The solution for each column of ``b``, which is not negative."""
        known = []
        for step in self._steps:
            known.append(b[step.gone] / step.diagonal)
            b = b[~step.gone] + step.to_gone @ known[-1]
        x = self._solve_rest(b) if b.any() else b
        for step in reversed(self._steps):
            whole = np.empty((step.gone.size, x.shape[1]))
            whole[step.gone] = known.pop() + step.from_gone @ x / step.diagonal
            whole[~step.gone] = x
            x = whole
        return x


def _solver_for(Q: sparse.csr_array, leak: Floats, transposed: bool, each_entry: bool) -> Solve:
    if leak.size <= _SMALL:
        return _by_inverse(Q.toarray(), leak, transposed)
    anchors = trap_anchors(Q, leak)
    if anchors.size and leak.size**2 <= _DENSE and 20 * anchors.size > leak.size:
        return _by_inverse(Q.toarray(), leak, transposed)
    if 0 < anchors.size * leak.size <= _DENSE:
        return _by_anchors(Q, leak, anchors, transposed)
    if anchors.size:
        warn(
            f"{anchors.size:,} parts of the network are joined only by links a million times "
            "weaker than their own, so the walk's limit may be imprecise. Remove such links."
        )
    return Krylov(Q.T.tocsr() if transposed else Q, Q.sum(axis=1) + leak, each_entry).solve


def _by_inverse(Q: Floats, leak: Floats, transposed: bool) -> Solve:
    inverse = visits(Q, leak)
    return partial(np.matmul, inverse.T if transposed else inverse)


def _by_anchors(Q: sparse.csr_array, leak: Floats, anchors: Ints, transposed: bool) -> Solve:
    """A walk that is also stopped at the ``anchors`` has no trap. The rest is a walk among them."""
    others = np.setdiff1d(np.arange(leak.size), anchors)
    inwards, outwards = Q[others][:, anchors], Q[anchors][:, others]
    inner = StoppedWalk(Q[others][:, others], leak[others] + inwards.sum(axis=1), transposed, True)
    if transposed:
        spread, gather = inner.solve(outwards.T.toarray()), inwards.T
        between, lost = (gather @ spread).T, leak[others] @ spread
    else:
        spread, gather = inner.solve(inwards.toarray()), outwards
        between, lost = gather @ spread, gather @ inner.solve(leak[others, None])[:, 0]
    outer = _by_inverse(Q[anchors][:, anchors] + between, leak[anchors] + lost, transposed)

    def solve(b: Floats) -> Floats:
        x, direct = np.empty(b.shape), inner.solve(b[others])
        x[anchors] = outer(b[anchors] + gather @ direct)
        x[others] = direct + spread @ x[anchors]
        return x

    return solve


def _off_diagonal(Q: sparse.csr_array) -> sparse.csr_array:
    return (Q - sparse.diags_array(Q.diagonal(), shape=Q.shape)).tocsr()


def _cheap_to_eliminate(Q: sparse.csr_array) -> Bools:
    """Nodes, no two adjacent, whose elimination adds no more entries than it removes."""
    n = Q.shape[0]
    outs, ins = np.diff(Q.indptr).astype(np.int64), np.bincount(Q.indices, minlength=n)
    cheap = outs * ins <= outs + ins
    sources = np.repeat(np.arange(n), outs)
    clash = cheap[sources] & cheap[Q.indices]
    one, other = sources[clash], Q.indices[clash]
    priority = np.random.default_rng(0).permutation(n)
    cheap[np.where(priority[one] < priority[other], one, other)] = False
    return cheap
