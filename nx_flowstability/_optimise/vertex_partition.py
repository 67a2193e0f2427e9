"""Flow stability as a quality function for the leidenalg package.

leidenalg's quality functions cannot be overridden in Python. But flow stability is a case of one
that it has, the constant Potts model. The class's docstring gives the formula and the sources.
"""

import copy
import math
from collections.abc import Sequence
from typing import Any, Self

import igraph as ig
import leidenalg
import numpy as np

from .._partitions.labels import compact_labels
from .._runtime.arrays import Floats

# The vertex attribute that leidenalg.find_partition_temporal passes as node sizes. In each layer it
# is 1 on the vertices of that layer's time slice, and 0 on the others.
_SLICE_ATTRIBUTE = "node_size"

_MAX_SIZE_ROUNDING_ERROR = 1e-12  # relative, and well above a double's 1e-16


def to_covariance_graph(first_term: Floats, p0: Floats) -> ig.Graph:
    """The covariance graph of ``S = first_term − outer(p0, p0)``.

    ``first_term`` is symmetric, of shape (n, n), and gives the edge weights, self-loops included.
    ``p0``, of shape (n,), becomes a vertex attribute.
    """
    rows, columns = np.nonzero(np.triu(first_term))
    return ig.Graph(
        n=p0.size,
        edges=list(zip(rows.tolist(), columns.tolist(), strict=True)),
        edge_attrs={"weight": first_term[rows, columns].tolist()},
        vertex_attrs={"p0": p0.tolist()},
    )


class FlowStabilityVertexPartition(leidenalg.CPMVertexPartition):
    r"""A leidenalg partition of a covariance graph, whose quality is the flow stability.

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
    The quality of a partition is

    .. math:: Q = \sum_{i, j} (w_{ij} - \gamma \, p_i \, p_j) \, \delta(c_i, c_j),

    where :math:`w` is ``weights``, :math:`p` is ``node_sizes``, :math:`\gamma` is
    ``resolution_parameter`` and :math:`c_i` is the community of vertex :math:`i`. The sum is over
    ordered pairs, and includes :math:`i = j`. This is the constant Potts model [1]_. On a
    covariance graph and with :math:`\gamma = 1`, it is the flow stability [2]_ [3]_ of one walk at
    one Markov time. leidenalg maximises it with the Leiden algorithm [4]_.

    The weights are of order 1/N² for N vertices, which leidenalg's absolute tolerance would take
    for 0. So they are scaled up before leidenalg sees them. :meth:`quality` and :meth:`diff_move`
    undo that. The weight totals that the class inherits, and the improvements that a
    ``leidenalg.Optimiser`` returns, stay scaled up.

    ``max_comm_size`` counts vertices where ``p0`` is uniform, and else N times their ``p0``.
    In ``leidenalg.find_partition_temporal`` nothing is scaled, so ``interslice_weight`` is in
    the unit of the covariance, whose entries are of order 1/N².

    References
    ----------
    .. [1] V. A. Traag, P. Van Dooren and Y. Nesterov, "Narrow scope for resolution-limit-free
       community detection", Physical Review E 84, 016114 (2011).
       https://doi.org/10.1103/PhysRevE.84.016114
    .. [2] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
       detection", Science Advances 8, eabj3063 (2022). https://doi.org/10.1126/sciadv.abj3063
    .. [3] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).
    .. [4] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
       well-connected communities", Scientific Reports 9, 5233 (2019).
       https://doi.org/10.1038/s41598-019-41695-z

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
        if weights is None:
            weights = "weight"
        if node_sizes is None:
            node_sizes = "p0"
        self._weights = _read_values(graph.es, weights, "edge")

        # leidenalg gets the node sizes times the unit, and the weights times its square. An
        # aggregate or a copy passes `_unit` to keep that of its original.
        is_temporal_layer = (
            isinstance(node_sizes, str)
            and node_sizes == _SLICE_ATTRIBUTE
            and "p0" in graph.vs.attributes()
        )
        if is_temporal_layer:
            p0 = _read_values(graph.vs, "p0", "vertex")
            self._p0 = p0 * _read_values(graph.vs, _SLICE_ATTRIBUTE, "vertex")
            # leidenalg adds the layers' qualities to that of their coupling, which is not scaled.
            self._unit = 1.0
        else:
            self._p0 = _read_values(graph.vs, node_sizes, "vertex")
            self._unit = _unit or _default_unit(self._p0)

        # leidenalg counts every edge twice, but a self-loop is only one entry of the covariance.
        scaled_weights = self._weights * np.where(graph.is_loop(), 0.5, 1.0) * self._unit**2
        scaled_sizes = _snap_to_integers(self._p0 * self._unit)
        super().__init__(
            graph,
            initial_membership,
            weights=scaled_weights.tolist(),
            node_sizes=scaled_sizes.tolist(),
            resolution_parameter=resolution_parameter,
            correct_self_loops=True,
        )

    def quality(self, resolution_parameter: float | None = None) -> float:
        """The flow stability of the partition: the sum of the covariance within communities."""
        if resolution_parameter is None:
            resolution_parameter = self.resolution_parameter
        community_mass = np.bincount(self.membership, self._p0) if self._p0.size > 0 else self._p0
        weight_inside = 2 * self.total_weight_in_all_comms() / self._unit**2
        return float(weight_inside - resolution_parameter * (community_mass**2).sum())

    def diff_move(self, v: int, new_comm: int) -> float:
        """The change in :meth:`quality` if vertex ``v`` moved to ``new_comm``."""
        return super().diff_move(v, new_comm) / self._unit**2

    def move_node(self, v: int, new_comm: int) -> None:
        """Move vertex ``v`` to the community ``new_comm``, which may be a new one."""
        super().move_node(v, new_comm)
        self._len = max(len(self), new_comm + 1)  # leidenalg does not count a new community

    def aggregate_partition(self, membership_partition: Any = None) -> Self:
        """The partition of the covariance graph whose vertices are these communities.

        Its vertices start alone, or grouped as their members are in ``membership_partition``.
        """
        n_communities = len(self)
        labels = np.array(self.membership, dtype=np.int64)
        edges = np.array(self.graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
        sources, targets = edges.T

        # An edge inside a community stands for two entries of the covariance, and becomes a
        # self-loop, which counts once. So its weight doubles.
        becomes_loop = (labels[sources] == labels[targets]) & (sources != targets)
        graph = ig.Graph(n=n_communities, edges=labels[edges].tolist())
        graph.es["weight"] = np.where(becomes_loop, 2 * self._weights, self._weights).tolist()
        graph.vs["p0"] = np.bincount(labels, self._p0, n_communities).tolist()
        graph.simplify(loops=False, combine_edges="sum")

        membership = np.arange(n_communities)
        if membership_partition is not None:
            membership[labels] = membership_partition.membership
            membership = compact_labels(membership)
        return type(self)(
            graph, membership.tolist(), "weight", "p0", self.resolution_parameter, self._unit
        )

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = (
            self.graph,
            self.membership,
            self._weights,
            self._p0,
            self.resolution_parameter,
            self._unit,
        )
        return type(self), arguments

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return copy.copy(self)  # as in leidenalg, the graph is shared


def _default_unit(p0: Floats) -> float:
    """The factor on the node sizes: N, which makes their mean 1.

    If ``p0`` does not sum to 1, as for a part of a walk, it is the next power of 2 above N.
    Scaling by that adds no rounding error.
    """
    if math.isclose(p0.sum(), 1):
        return float(p0.size)
    return 2.0 ** p0.size.bit_length()


def _snap_to_integers(sizes: Floats) -> Floats:
    """Round the sizes that are whole but for an error, which could break ``max_comm_size``."""
    nearest = np.rint(sizes)
    is_whole = np.abs(sizes - nearest) <= _MAX_SIZE_ROUNDING_ERROR * nearest
    return np.where(is_whole, nearest, sizes)


def _read_values(items: Any, given: str | Sequence[float], kind: str) -> Floats:
    """One finite number for each of ``items``, which is ``graph.vs`` or ``graph.es``.

    ``given`` is the numbers, or the name of their attribute. ``kind`` names an item in errors.
    """
    if isinstance(given, str):
        if len(items) > 0 and given not in items.attributes():
            raise ValueError(
                f"The graph has no {kind} attribute {given!r}. "
                "Make a covariance graph with igraph_adapter.covariance_graph."
            )
        given = items[given] if len(items) > 0 else []
    values = np.array(list(given), dtype=np.float64)
    if values.shape != (len(items),) or not np.isfinite(values).all():
        raise ValueError(f"Expected one finite number for each {kind}, {len(items)} in all.")
    return values
