"""The validated network that every later stage works on."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arrays import Bools, Floats, Ints

# Of a float's 53 bits, those that a rescaled weight keeps. With fewer, a change of unit is less
# likely to show in the result, but the weights are less exact.
_SIGNIFICANT_BITS = 44
# The floor of a rescaled weight: no edge underflows to 0, and reciprocals stay far from overflow.
_MIN_RESCALED_WEIGHT = 1e-280


@dataclass(frozen=True, eq=False)
class Network:
    """A directed, weighted network of n nodes, with the weight that each node is known to miss.

    Attributes
    ----------
    nodes : tuple
        The user's nodes. All arrays refer to a node by its position here.
    adjacency : csr_array of shape (n, n)
        ``adjacency[i, j]`` is the weight of the edge i → j. The matrix is in canonical form
        (sorted indices and no duplicates), and stores only positive, finite weights.
    error : array of shape (n,)
        The total weight of each node's missing outgoing edges: ε in Pedreschi, Lambiotte and
        Bovet, "Community detection on directed networks with missing edges" (arXiv:2410.19651).
    in_error : array of shape (n,) or None
        The same for incoming edges, if it is known.
    """

    nodes: tuple[Hashable, ...]
    adjacency: sparse.csr_array
    error: Floats
    in_error: Floats | None = None

    @property
    def has_edges(self) -> Bools:
        """Whether each node has an edge, in either direction. The shape is (n,)."""
        has_edge = np.diff(self.adjacency.indptr) > 0
        has_edge[self.adjacency.indices] = True
        return has_edge

    @property
    def has_errors(self) -> bool:
        """Whether any node misses some weight, outgoing or incoming."""
        if self.error.any():
            return True
        return self.in_error is not None and bool(self.in_error.any())

    def without_unit(self) -> "Network":
        """Return a copy whose weights and errors are divided by the largest of them.

        They are rounded in their last bits, so that the unit of weight cannot decide an exact tie.
        """
        largest = max(self.adjacency.data.max(initial=0.0), self.error.max(initial=0.0))
        if self.in_error is not None:
            largest = max(largest, self.in_error.max(initial=0.0))
        unit = largest if largest > 0 else 1.0

        adjacency = self.adjacency.copy()
        adjacency.data = in_units_of(adjacency.data, unit)
        error = in_units_of(self.error, unit)
        in_error = None if self.in_error is None else in_units_of(self.in_error, unit)
        return Network(self.nodes, adjacency, error, in_error)


def in_units_of(values: Floats, unit: float) -> Floats:
    """Return ``values / unit``, rounded in its last bits. A positive value stays positive."""
    if values.size > 0 and values.min() == values.max() == unit:  # as without weights
        return np.ones(values.shape)
    mantissa, exponent = np.frexp(values / unit)
    mantissa = np.rint(mantissa * 2.0**_SIGNIFICANT_BITS)
    rescaled = np.ldexp(mantissa, exponent - _SIGNIFICANT_BITS)
    return np.where(values > 0, np.maximum(rescaled, _MIN_RESCALED_WEIGHT), 0.0)


def adjacency_matrix(
    n: int, sources: Ints, targets: Ints, weights: Floats, directed: bool = True
) -> sparse.csr_array:
    """Sum a list of m edges into an adjacency matrix, as a ``Network`` holds it.

    Parameters
    ----------
    n : int
        The number of nodes.
    sources, targets, weights : arrays of shape (m,)
        Parallel edges add up, and edges of weight 0 are dropped.
    directed : bool
        If false, each edge counts in both directions, and a self-loop once.

    Returns
    -------
    csr_array of shape (n, n)
    """
    if not directed:
        needs_reverse = sources != targets
        all_sources = np.r_[sources, targets[needs_reverse]]
        targets = np.r_[targets, sources[needs_reverse]]
        sources = all_sources
        weights = np.r_[weights, weights[needs_reverse]]

    is_edge = weights > 0
    rows = sources[is_edge].astype(np.int32)
    columns = targets[is_edge].astype(np.int32)
    matrix = sparse.csr_array((weights[is_edge], (rows, columns)), shape=(n, n))
    matrix.sum_duplicates()  # SciPy 1.13.0 leaves duplicates, and then hangs on them
    if not np.isfinite(matrix.data).all():
        raise ValueError("The weights of parallel edges add up to infinity: use a larger unit.")
    return matrix
