"""Flow stability as a leidenalg partition."""

import copy
import math
from collections.abc import Sequence
from typing import Any, Self

import igraph as ig
import leidenalg
import numpy as np

from .._runtime.arrays import Floats

_IN_SLICE = "node_size"  # leidenalg's mark on the vertices of a layer's own time slice


def graph_of(first_term: Floats, p0: Floats) -> ig.Graph:
    """The covariance graph: ``first_term`` as edge weights, self-loops included, and ``p0``."""
    rows, columns = np.nonzero(np.triu(first_term))
    return ig.Graph(
        n=p0.size,
        edges=list(zip(rows.tolist(), columns.tolist(), strict=True)),
        edge_attrs={"weight": first_term[rows, columns].tolist()},
        vertex_attrs={"p0": p0.tolist()},
    )


class FlowStabilityVertexPartition(leidenalg.CPMVertexPartition):
    """A leidenalg partition of a covariance graph, whose quality is the flow stability.

    Flow stability is the constant Potts model on the covariance graph, with ``p0`` as node
    sizes: the sum of ``weight[i, j] - p0[i] * p0[j]`` over the pairs in one community.

    Parameters
    ----------
    graph : igraph.Graph
        An undirected covariance graph, such as :func:`igraph_adapter.covariance_graph` makes.
    initial_membership : sequence of int, optional
        The communities to start from. By default every vertex is alone.
    weights : str or sequence of float, default "weight"
        The first term of the covariance. A self-loop is a diagonal entry, and counts once.
    node_sizes : str or sequence of float, default "p0"
        The initial distribution of the walk.
    resolution_parameter : float, default 1
        A factor on the second term. Flow stability has 1, and varies the Markov time instead.

    Notes
    -----
    leidenalg's absolute tolerance would swallow weights of order 1/N², so they are scaled up
    inside. :meth:`quality` and :meth:`diff_move` undo that. The weight totals that the class
    inherits, and the gains that a ``leidenalg.Optimiser`` returns, are in the inner unit.

    ``max_comm_size`` counts vertices where ``p0`` is uniform, and else N times their ``p0``.
    In ``leidenalg.find_partition_temporal`` nothing is scaled, so ``interslice_weight`` is in
    the unit of the covariance, whose entries are of order 1/N².

    Examples
    --------
    >>> import igraph as ig, igraph_adapter, leidenalg
    >>> g = ig.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)], directed=True)
    >>> graph = igraph_adapter.covariance_graph(g, 1.0)
    >>> partition = leidenalg.find_partition(graph, FlowStabilityVertexPartition, seed=0)
    >>> sorted(partition)
    [[0, 1, 2], [3, 4, 5]]
    """

    def __init__(
        self,
        graph: ig.Graph,
        initial_membership: Sequence[int] | None = None,
        weights: str | Sequence[float] | None = "weight",
        node_sizes: str | Sequence[float] | None = "p0",
        resolution_parameter: float = 1.0,
        _unit: float | None = None,
    ) -> None:
        if graph.is_directed():
            raise ValueError(
                "This graph is directed, so it is not a covariance graph. "
                "Pass igraph_adapter.covariance_graph(graph, t)."
            )
        self._weights = _values(graph.es, "weight" if weights is None else weights, "edge")
        if (
            isinstance(node_sizes, str)
            and node_sizes == _IN_SLICE
            and "p0" in graph.vs.attributes()
        ):
            # The layers' qualities are added to one that is not ours, so they keep their unit.
            self._p0 = _values(graph.vs, "p0", "vertex") * _values(graph.vs, _IN_SLICE, "vertex")
            _unit = 1.0
        else:
            self._p0 = _values(graph.vs, "p0" if node_sizes is None else node_sizes, "vertex")
        self._unit = _unit or _unit_for(self._p0)
        # leidenalg counts every edge twice, self-loops too.
        inner = self._weights * np.where(graph.is_loop(), 0.5, 1.0) * self._unit**2
        super().__init__(
            graph,
            initial_membership,
            weights=inner.tolist(),
            node_sizes=_sizes(self._p0 * self._unit).tolist(),
            resolution_parameter=resolution_parameter,
            correct_self_loops=True,
        )

    def quality(self, resolution_parameter: float | None = None) -> float:
        """The flow stability of the partition: the sum of the covariance within communities."""
        factor = self.resolution_parameter if resolution_parameter is None else resolution_parameter
        mass = np.bincount(self.membership, self._p0) if self._p0.size else self._p0
        inside = 2 * self.total_weight_in_all_comms() / self._unit**2
        return float(inside - factor * (mass**2).sum())

    def diff_move(self, v: int, new_comm: int) -> float:
        """The change in :meth:`quality` if vertex ``v`` moved to ``new_comm``."""
        return super().diff_move(v, new_comm) / self._unit**2

    def move_node(self, v: int, new_comm: int) -> None:
        """Move vertex ``v`` to the community ``new_comm``, which may be a new one."""
        super().move_node(v, new_comm)
        self._len = max(len(self), new_comm + 1)  # leidenalg forgets to count a new one

    def aggregate_partition(self, membership_partition: Any = None) -> Self:
        """The partition of the covariance graph whose vertices are these communities.

        Its vertices start alone, or grouped as their members are in ``membership_partition``.
        """
        labels = np.array(self.membership, dtype=np.int64)
        ends = np.array(self.graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
        # An edge inside a community stands for two entries of the covariance.
        is_inside = (labels[ends[:, 0]] == labels[ends[:, 1]]) & (ends[:, 0] != ends[:, 1])
        graph = ig.Graph(n=len(self), edges=labels[ends].tolist())
        graph.es["weight"] = (self._weights * (1 + is_inside)).tolist()
        graph.vs["p0"] = np.bincount(labels, self._p0, len(self)).tolist()
        graph.simplify(loops=False, combine_edges="sum")
        membership = np.arange(len(self))
        if membership_partition is not None:
            membership[labels] = membership_partition.membership
            membership = np.unique(membership, return_inverse=True)[1]
        factor = self.resolution_parameter
        return type(self)(graph, membership.tolist(), "weight", "p0", factor, self._unit)

    def __reduce__(self) -> tuple[Any, ...]:
        values = self._weights, self._p0, self.resolution_parameter, self._unit
        return type(self), (self.graph, self.membership, *values)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return copy.copy(self)  # as in leidenalg, the graph is shared


def _unit_for(p0: Floats) -> float:
    """N, which gives the mean vertex size 1. For a part of a walk, a power of 2 near that."""
    return float(p0.size) if math.isclose(p0.sum(), 1) else 2.0 ** p0.size.bit_length()


def _sizes(scaled: Floats) -> Floats:
    """Whole numbers without their rounding errors, which could put a community over a limit."""
    whole = np.rint(scaled)
    return np.where(np.abs(scaled - whole) <= 1e-12 * whole, whole, scaled)


def _values(items: Any, given: str | Sequence[float], kind: str) -> Floats:
    if isinstance(given, str):
        if len(items) and given not in items.attributes():
            raise ValueError(
                f"The graph has no {kind} attribute {given!r}. "
                "Make a covariance graph with igraph_adapter.covariance_graph."
            )
        given = items[given] if len(items) else []
    values = np.array(list(given), dtype=np.float64)
    if values.shape != (len(items),) or not np.isfinite(values).all():
        raise ValueError(f"Expected one finite number for each {kind}, {len(items)} in all.")
    return values
