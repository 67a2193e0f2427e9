"""Linear systems of a walk that is stopped when it leaves a set of nodes.

No one solver suits every graph. LU fills in on well-mixed graphs, and Krylov methods stall on
long chains. So chains and trees are eliminated exactly first, and BiCGSTAB takes what is left,
with LU for small systems and for those on which it fails.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from .._runtime import interrupt
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.compiled import kernel
from .reach import strong_components

_SMALL = 400  # nodes: even a full LU is quick
_RESIDUAL = 1e-14  # relative to the size of the terms that make it up


@dataclass(frozen=True)
class _Elimination:
    """Nodes solved for in terms of the rest. No two of them are neighbours."""

    gone: Bools
    diagonal: Floats
    from_gone: sparse.csr_array
    to_gone: sparse.csr_array


class StoppedWalk:
    """Solves ``(I − Q)·x = b``, with Q the part of a stochastic matrix within ``nodes``.

    With ``transposed`` it solves ``x·(I − Q) = b``. Every node must be able to leave.
    """

    def __init__(self, chain: sparse.csr_array, nodes: Ints, transposed: bool = False) -> None:
        rows = chain[nodes]
        outside = np.ones(chain.shape[0])
        outside[nodes] = 0
        Q, leak = _off_diagonal(rows[:, nodes]), rows @ outside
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
            interrupt.check()
        self._Q = Q.T.tocsr() if transposed else Q
        self._diagonal = diagonal
        self._use_lu = leak.size <= _SMALL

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

    def _solve_rest(self, b: Floats) -> Floats:
        x = None if self._use_lu else self._iterate(b)
        if x is None:
            self._use_lu = True
            x = self._lu.solve(b)
        return np.maximum(x, 0.0)

    @cached_property
    def _lu(self) -> linalg.SuperLU:
        # A leak below the rounding of the diagonal would leave the matrix exactly singular.
        matrix = (sparse.diags_array(self._diagonal * (1 + 2.0**-51)) - self._Q).tocsc()
        matrix.indices, matrix.indptr = np.int32(matrix.indices), np.int32(matrix.indptr)
        return linalg.splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)

    @cached_property
    def _order(self) -> Ints:
        """SciPy numbers components sinks first, so one sweep solves an acyclic system."""
        return np.argsort(strong_components(self._Q), kind="stable")

    def _iterate(self, b: Floats) -> Floats | None:
        """BiCGSTAB on all columns as one vector, restarted from the true residual."""
        Q, diagonal = self._Q, self._diagonal[:, None]
        indptr, indices = Q.indptr.astype(np.int64), Q.indices.astype(np.int64)

        def multiply(x: Floats) -> Floats:
            interrupt.check()
            x = x.reshape(b.shape)
            return (diagonal * x - Q @ x).ravel()

        def sweep(r: Floats) -> Floats:
            r = np.ascontiguousarray(r.reshape(b.shape))
            return _gauss_seidel(indptr, indices, Q.data, self._diagonal, self._order, r).ravel()

        system, preconditioner = (
            linalg.LinearOperator((b.size, b.size), f, dtype=float) for f in (multiply, sweep)
        )
        x = sweep(b)
        for _ in range(8):
            residual = b.ravel() - multiply(x)
            size = np.linalg.norm(residual)
            goal = _RESIDUAL * np.linalg.norm(diagonal * x.reshape(b.shape))
            if not np.isfinite(size):
                break
            if size <= goal:
                return x.reshape(b.shape)
            rtol = max(goal / size / 4, 1e-12)
            with np.errstate(all="ignore"):
                more, _ = linalg.bicgstab(
                    system, residual / size, rtol=rtol, maxiter=300, M=preconditioner
                )
            x += size * more
        return None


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


@kernel
def _gauss_seidel(
    indptr: Ints, indices: Ints, data: Floats, diagonal: Floats, order: Ints, b: Floats
) -> Floats:
    """One sweep over ``(diagonal − Q)·x = b``, from x = 0."""
    x = np.zeros(b.shape)
    for i in order:
        row = x[i]
        for e in range(indptr[i], indptr[i + 1]):
            other, weight = x[indices[e]], data[e]
            for column in range(row.size):
                row[column] += weight * other[column]
        for column in range(row.size):
            row[column] = (row[column] + b[i, column]) / diagonal[i]
    return x
