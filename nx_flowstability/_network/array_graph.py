"""A ``DiGraph`` that keeps its edges in a sparse matrix until someone asks for them."""

import threading
from collections.abc import Hashable, Iterable
from typing import Any, Self

import networkx as nx
from scipy import sparse

# All graphs share one lock, since a graph with a lock of its own could not be pickled or copied.
_BUILD_LOCK = threading.RLock()


def _lazy_edge_dict(name: str) -> Any:
    """Return a property that replaces one of DiGraph's edge dicts, and builds them on first use.

    networkx reaches edges only through these dicts, so no other method needs to know of it.
    """

    def getter(graph: "ArrayDiGraph") -> Any:
        if graph._pending is not None:  # checked here to spare each edge access the lock
            graph._build_edges()
        return graph.__dict__[name]

    def setter(graph: "ArrayDiGraph", value: Any) -> None:
        graph._build_edges()
        # DiGraph's own descriptor ties _adj to _succ and drops the cached views.
        vars(nx.DiGraph)[name].__set__(graph, value)

    return property(getter, setter)


class ArrayDiGraph(nx.DiGraph):
    """A ``DiGraph`` whose edge dicts are built when they are first used.

    Millions of edges take seconds and gigabytes as dicts, and flow stability needs only the
    matrix. Nodes and their attributes are stored as usual from the start.
    """

    _pending: sparse.csr_array | None = None  # the edges, until the dicts are built
    _adj = _lazy_edge_dict("_adj")
    _succ = _lazy_edge_dict("_succ")
    _pred = _lazy_edge_dict("_pred")

    @classmethod
    def from_adjacency(cls, nodes: Iterable[Hashable], adjacency: sparse.csr_array) -> Self:
        """Return a graph of n nodes with an edge for each entry of an (n, n) matrix.

        The matrix must have sorted indices and no duplicates. The graph keeps it without a copy.
        """
        graph = cls()
        graph._node.update((node, {}) for node in nodes)
        graph._pending = adjacency
        return graph

    def pending_adjacency(self) -> sparse.csr_array | None:
        """Return the graph's matrix, in ``list(G)`` order, or None once the edge dicts exist."""
        return self._pending

    def number_of_edges(self, u: Hashable = None, v: Hashable = None) -> int:
        """As in networkx, but the total is counted without building the edge dicts."""
        pending = self._pending  # read once, since another thread may clear it
        if u is None and pending is not None:
            return int(pending.nnz)
        return super().number_of_edges(u, v)

    def add_node(self, node_for_adding: Hashable, **attr: Any) -> None:
        """As in networkx, but an existing node is updated without building the edge dicts."""
        if node_for_adding in self._node:
            # DiGraph would look in an edge dict to learn that the node exists.
            self.add_nodes_from([(node_for_adding, attr)])
        else:
            super().add_node(node_for_adding, **attr)

    def __copy__(self) -> Self:
        # Shallow copies share their dicts, so these must exist before the copy is made.
        self._build_edges()
        duplicate = type(self)()
        duplicate.__dict__.update(self.__dict__)
        return duplicate

    def _build_edges(self) -> None:
        """Replace the matrix by networkx's edge dicts, unless that has been done."""
        # Without the lock, a second build could undo changes that the first thread has made since.
        with _BUILD_LOCK:
            if self._pending is None:
                return
            nodes = list(self._node)
            entries = self._pending.tocoo()
            succ: dict[Hashable, dict] = {node: {} for node in nodes}
            pred: dict[Hashable, dict] = {node: {} for node in nodes}
            # An array's ``data`` is a memoryview, which yields Python numbers without a long list.
            edges = zip(entries.row.data, entries.col.data, entries.data.data, strict=True)
            for row, column, weight in edges:
                source = nodes[row]
                target = nodes[column]
                attributes = {"weight": weight}
                succ[source][target] = attributes
                pred[target][source] = attributes
            # This is a single step, so that an interrupted build leaves the graph as it was.
            self.__dict__.update(_adj=succ, _succ=succ, _pred=pred, _pending=None)
