"""The validated network that every later stage works on."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, the weights ``adjacency[i, j]`` of i → j, and the weight each node has lost.

    The matrix is in canonical form, and holds positive, finite weights only.
    """

    nodes: tuple[Hashable, ...]
    adjacency: sparse.csr_array
    error: Floats
    in_error: Floats | None = None

    @property
    def has_edges(self) -> Bools:
        """Whether each node has an edge, in either direction."""
        linked = np.diff(self.adjacency.indptr) > 0
        linked[self.adjacency.indices] = True
        return linked

    @property
    def has_errors(self) -> bool:
        """Whether any node has lost weight, outgoing or incoming."""
        return bool(self.error.any() or (self.in_error is not None and self.in_error.any()))

    def without_unit(self) -> "Network":
        """The same network, with weights and errors as shares of the largest of them.

        They are rounded in their last bits, so that the unit cannot decide an exact tie.
        """
        A, errors = self.adjacency.copy(), [e for e in (self.error, self.in_error) if e is not None]
        unit = max(part.max(initial=0.0) for part in (A.data, *errors)) or 1.0
        A.data = in_units_of(A.data, unit)
        return Network(self.nodes, A, *(in_units_of(error, unit) for error in errors))


def in_units_of(values: Floats, unit: float) -> Floats:
    """Rounded in their last bits, and never down to 0."""
    mantissa, exponent = np.frexp(values / unit)
    shares = np.ldexp(np.rint(mantissa * 2.0**44), exponent - 44)
    return np.where(values > 0, np.maximum(shares, 1e-280), 0.0)


def adjacency_matrix(
    n: int, sources: Ints, targets: Ints, weights: Floats, directed: bool = True
) -> sparse.csr_array:
    """Sum edges into a matrix. An undirected edge counts both ways, and a self-loop once."""
    if not directed:
        back = sources != targets
        sources, targets = np.r_[sources, targets[back]], np.r_[targets, sources[back]]
        weights = np.r_[weights, weights[back]]
    edges = weights > 0
    ends = sources[edges].astype(np.int32), targets[edges].astype(np.int32)
    matrix = sparse.csr_array((weights[edges], ends), shape=(n, n))
    matrix.sum_duplicates()  # SciPy 1.13.0 leaves them, and then hangs on them
    if not np.isfinite(matrix.data).all():
        raise ValueError("The weights of parallel edges add up to infinity: use a larger unit.")
    return matrix
