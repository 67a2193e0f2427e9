"""BiCGSTAB for the large sparse systems ``(D − Q)·x = b`` of an absorbing Markov chain.

``D`` is diagonal, and ``Q`` is non-negative and has no diagonal. SciPy's BiCGSTAB [1] is
preconditioned by one Gauss–Seidel sweep, and is restarted from the true residual, as in iterative
refinement. If it does not converge, SciPy's sparse LU factorisation takes over.

References
----------
.. [1] van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution
   of nonsymmetric linear systems", SIAM Journal on Scientific and Statistical Computing 13,
   631–644 (1992).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import norm  # NumPy's norm underflows on tiny entries
from scipy.sparse import linalg

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .reachability import strong_components

# The residual that is accepted, relative to D·x. Both are a little above rounding error.
_NORMWISE_TOLERANCE = 1e-14
_COMPONENTWISE_TOLERANCE = 100 * _NORMWISE_TOLERANCE
_NEGLIGIBLE_RESIDUAL = 1e-300  # near underflow, where relative accuracy ends
# One run of BiCGSTAB is not asked for more, since its own residual drifts from the true one.
_MIN_RUN_TOLERANCE = 1e-12

# These trade the time that a stalled iteration wastes against the cost of an LU factorisation.
_MAX_ITERATIONS = 300
_MAX_RESTARTS = 8
# A restart fixes the entries of the next ten orders of magnitude, and floats reach down 300.
_MAX_COMPONENTWISE_RESTARTS = _MAX_RESTARTS + 30


@dataclass(eq=False)
class KrylovSolver:
    """A solver for ``(D − Q)·x = b``.

    Attributes
    ----------
    Q : (n, n) sparse array
    diagonal : (n,) array
        The diagonal of ``D``.
    componentwise : bool
        Whether each entry of the residual must be small beside its own entry of ``D·x``.
        Otherwise only their norms are compared.
    has_failed : bool
        Whether BiCGSTAB has failed once. All later solves then use the LU factors.
    """

    Q: sparse.csr_array
    diagonal: Floats
    componentwise: bool
    has_failed: bool = False

    def solve(self, b: Floats) -> Floats:
        """Return ``x`` for a non-negative ``b``. Both have shape (n, columns)."""
        x = None if self.has_failed else self._solve_by_bicgstab(b.ravel(), b.shape)
        if x is None:
            self.has_failed = True
            x = self._lu_factors.solve(b)
        # The true solution is non-negative, so a negative entry is rounding error.
        return np.maximum(x, 0.0).reshape(b.shape)

    @cached_property
    def _lu_factors(self) -> linalg.SuperLU:
        """The LU factors of ``D − Q``, which is diagonally dominant and needs no pivoting."""
        # An exit probability below the rounding of the diagonal would leave the matrix exactly
        # singular. So the diagonal is raised in its last bits.
        raised_diagonal = self.diagonal * (1 + 2.0**-51)
        matrix = (sparse.diags_array(raised_diagonal) - self.Q).tocsc()
        matrix.indices = np.int32(matrix.indices)
        matrix.indptr = np.int32(matrix.indptr)
        return linalg.splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)

    @cached_property
    def _sweep_order(self) -> Ints:
        """The nodes in reverse topological order, in which one sweep solves an acyclic system."""
        # SciPy numbers the strong components from the sinks up.
        return np.argsort(strong_components(self.Q), kind="stable")

    def _solve_by_bicgstab(self, b: Floats, shape: tuple[int, ...]) -> Floats | None:
        """Return the flattened ``x``, or None if the iteration does not converge.

        All columns are solved for as one long vector. ``b`` is flattened, and ``shape`` is the
        (n, columns) that it had.
        """
        Q_rows = as_csr(self.Q)
        diagonal = np.repeat(self.diagonal, shape[1])

        def multiply(x: Floats) -> Floats:
            cancellation.check()
            return diagonal * x - (self.Q @ x.reshape(shape)).ravel()

        def precondition(residual: Floats) -> Floats:
            columns = np.ascontiguousarray(residual.reshape(shape))
            return _gauss_seidel_sweep(Q_rows, self.diagonal, self._sweep_order, columns).ravel()

        system = linalg.LinearOperator((b.size, b.size), multiply, dtype=float)
        preconditioner = linalg.LinearOperator((b.size, b.size), precondition, dtype=float)

        x = precondition(b)
        max_restarts = _MAX_COMPONENTWISE_RESTARTS if self.componentwise else _MAX_RESTARTS
        for _ in range(max_restarts):
            # Test the true residual. The componentwise test sets the entries that pass it to 0,
            # so that the next run works on the remaining ones, however small they are.
            residual = b - multiply(x)
            scale = np.abs(diagonal * x)
            if self.componentwise:
                passes = np.abs(residual) <= _COMPONENTWISE_TOLERANCE * scale + _NEGLIGIBLE_RESIDUAL
                residual[passes] = 0.0
                target_norm = 0.0
            else:
                target_norm = _NORMWISE_TOLERANCE * norm(scale, check_finite=False)
            residual_norm = norm(residual, check_finite=False)
            if not np.isfinite(residual_norm):
                return None
            if residual_norm <= target_norm:
                return x

            # Solve for a correction, and aim at a quarter of the target to have a margin.
            rtol = max(target_norm / residual_norm / 4, _MIN_RUN_TOLERANCE)
            with np.errstate(all="ignore"):
                correction, status = linalg.bicgstab(
                    system,
                    residual / residual_norm,
                    rtol=rtol,
                    maxiter=_MAX_ITERATIONS,
                    M=preconditioner,
                )
            ran_out_of_iterations = status > 0
            if self.componentwise and ran_out_of_iterations:
                return None
            x += residual_norm * correction
        return None


def _gauss_seidel_work(Q: CSR, diagonal: Floats, order: Ints, b: Floats, *_: object) -> float:
    """Each entry of ``Q`` is used for each column of ``b``."""
    return Q.data.size * b.shape[1] + b.size


@kernel(work=_gauss_seidel_work)
def _gauss_seidel_sweep(Q: CSR, diagonal: Floats, order: Ints, b: Floats) -> Floats:
    """Return ``x`` after one Gauss–Seidel sweep from 0, which takes the rows in ``order``.

    ``b`` and ``x`` have shape (n, columns).
    """
    x = np.zeros(b.shape)
    for i in order:
        row = x[i]
        for entry in range(Q.indptr[i], Q.indptr[i + 1]):
            neighbour_row = x[Q.indices[entry]]
            probability = Q.data[entry]
            for column in range(row.size):
                row[column] += probability * neighbour_row[column]
        for column in range(row.size):
            row[column] = (row[column] + b[i, column]) / diagonal[i]
    return x
