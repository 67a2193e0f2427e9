"""A ``DiGraph`` that keeps its edges in a sparse matrix until someone asks for them."""

import threading
from collections.abc import Hashable, Iterable
from typing import Any, Self

import networkx as nx
from scipy import sparse

_BUILDING = threading.RLock()  # not a graph's own, which could not be pickled or copied


def _built_on_first_touch(name: str) -> Any:
    """Stands in for one of DiGraph's edge dicts, through which all edge access goes."""

    def get(graph: "ArrayDiGraph") -> Any:
        if graph._pending is not None:  # this is on the path of every look at an edge
            graph._build_edges()
        return graph.__dict__[name]

    def put(graph: "ArrayDiGraph", value: Any) -> None:
        graph._build_edges()
        # DiGraph's own descriptor ties _adj to _succ and drops the cached views.
        vars(nx.DiGraph)[name].__set__(graph, value)

    return property(get, put)


class ArrayDiGraph(nx.DiGraph):
    """A ``DiGraph`` whose edge dicts are built on first touch.

    Millions of edges take seconds and gigabytes as dicts, and the method only needs the
    matrix. Nodes and their attributes are ordinary from the start.
    """

    _pending: sparse.csr_array | None = None
    _adj, _succ, _pred = map(_built_on_first_touch, ("_adj", "_succ", "_pred"))

    @classmethod
    def from_adjacency(cls, nodes: Iterable[Hashable], adjacency: sparse.csr_array) -> Self:
        """A graph with an edge for each entry of a canonical matrix, which it takes over."""
        graph = cls()
        graph._node.update((node, {}) for node in nodes)
        graph._pending = adjacency
        return graph

    def pending_adjacency(self) -> sparse.csr_array | None:
        """The graph's own matrix, in ``list(G)`` order, or None once the edge dicts exist."""
        return self._pending

    def number_of_edges(self, u: Hashable = None, v: Hashable = None) -> int:
        if u is None and (pending := self._pending) is not None:
            return int(pending.nnz)
        return super().number_of_edges(u, v)

    def add_node(self, node_for_adding: Hashable, **attr: Any) -> None:
        if node_for_adding in self._node:
            # DiGraph would look in an edge dict to learn that the node exists.
            self.add_nodes_from([(node_for_adding, attr)])
        else:
            super().add_node(node_for_adding, **attr)

    def __copy__(self) -> Self:
        # Shallow copies share their dicts, so these must exist before they part ways.
        self._build_edges()
        twin = type(self)()
        twin.__dict__.update(self.__dict__)
        return twin

    def _build_edges(self) -> None:
        with _BUILDING:  # a second build would undo what the first thread has done since
            if self._pending is None:
                return
            nodes, coo = list(self._node), self._pending.tocoo()
            succ: dict[Hashable, dict] = {node: {} for node in nodes}
            pred: dict[Hashable, dict] = {node: {} for node in nodes}
            for u, v, weight in zip(coo.row.data, coo.col.data, coo.data.data, strict=True):
                succ[nodes[u]][nodes[v]] = pred[nodes[v]][nodes[u]] = {"weight": weight}
            # One step, so that an interrupted build leaves the graph as it was.
            self.__dict__.update(_adj=succ, _succ=succ, _pred=pred, _pending=None)
