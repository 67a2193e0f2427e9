"""Large sparse systems of a stopped walk: BiCGSTAB, and LU for those on which it fails."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import norm  # NumPy's underflows
from scipy.sparse import linalg

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .reach import strong_components

_RESIDUAL = 1e-14  # relative to the size of the terms that make it up
_RESTARTS = 8


@dataclass(eq=False)
class Krylov:
    """Solves ``(diagonal − Q)·x = b``. With ``each_entry``, the small ones are as precise."""

    Q: sparse.csr_array
    diagonal: Floats
    each_entry: bool
    has_failed: bool = False

    def solve(self, b: Floats) -> Floats:
        """The solution for each column of ``b``, which is not negative."""
        x = None if self.has_failed else self._iterate(b.ravel(), b.shape)
        if x is None:
            self.has_failed = True
            x = self._lu.solve(b)
        return np.maximum(x, 0.0).reshape(b.shape)

    @cached_property
    def _lu(self) -> linalg.SuperLU:
        # A leak below the rounding of the diagonal would leave the matrix exactly singular.
        matrix = (sparse.diags_array(self.diagonal * (1 + 2.0**-51)) - self.Q).tocsc()
        matrix.indices, matrix.indptr = np.int32(matrix.indices), np.int32(matrix.indptr)
        return linalg.splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)

    @cached_property
    def _order(self) -> Ints:
        """SciPy numbers components sinks first, so one sweep solves an acyclic system."""
        return np.argsort(strong_components(self.Q), kind="stable")

    def _iterate(self, b: Floats, shape: tuple[int, ...]) -> Floats | None:
        """BiCGSTAB on all columns as one vector, restarted from the true residual."""
        rows, diagonal = as_csr(self.Q), np.repeat(self.diagonal, shape[1])

        def multiply(x: Floats) -> Floats:
            cancellation.check()
            return diagonal * x - (self.Q @ x.reshape(shape)).ravel()

        def sweep(r: Floats) -> Floats:
            r = np.ascontiguousarray(r.reshape(shape))
            return _gauss_seidel(rows, self.diagonal, self._order, r).ravel()

        system, preconditioner = (
            linalg.LinearOperator((b.size, b.size), f, dtype=float) for f in (multiply, sweep)
        )
        x = sweep(b)
        # Where entries differ in size, each restart settles those of the next ten digits.
        for _ in range(_RESTARTS + 30 * self.each_entry):
            residual, terms = b - multiply(x), np.abs(diagonal * x)
            goal = _RESIDUAL * norm(terms, check_finite=False)
            if self.each_entry:
                residual[np.abs(residual) <= 100 * _RESIDUAL * terms + 1e-300] = goal = 0.0
            size = norm(residual, check_finite=False)
            if not np.isfinite(size):
                break
            if size <= goal:
                return x
            rtol = max(goal / size / 4, 1e-12)
            with np.errstate(all="ignore"):
                more, status = linalg.bicgstab(
                    system, residual / size, rtol=rtol, maxiter=300, M=preconditioner
                )
            if self.each_entry and status > 0:
                break
            x += size * more
        return None


@kernel
def _gauss_seidel(Q: CSR, diagonal: Floats, order: Ints, b: Floats) -> Floats:
    """One sweep over ``(diagonal − Q)·x = b``, from x = 0."""
    x = np.zeros(b.shape)
    for i in order:
        row = x[i]
        for e in range(Q.indptr[i], Q.indptr[i + 1]):
            other, weight = x[Q.indices[e]], Q.data[e]
            for column in range(row.size):
                row[column] += weight * other[column]
        for column in range(row.size):
            row[column] = (row[column] + b[i, column]) / diagonal[i]
    return x
