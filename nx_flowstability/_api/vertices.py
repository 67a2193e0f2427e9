"""Match the vertices of an igraph clustering to the nodes of the user's graph.

The clustering may have been made on a copy of that graph, converted or read from a file. An
*assignment* is one way to match them: a list with a node for each vertex.
"""

import sys
from collections.abc import Hashable, Sequence, Set
from typing import Any

import networkx as nx
import numpy as np

from .._network.network import Network

# The vertex attributes that may name the vertices. igraph.Graph.from_networkx writes the first.
NAME_ATTRIBUTES = ("_nx_name", "name")


def is_igraph(graph: Any) -> bool:
    """Whether this is an igraph graph. It does not import igraph: whoever has such a graph has."""
    graph_class = getattr(sys.modules.get("igraph"), "Graph", None)
    return graph_class is not None and isinstance(graph, graph_class)


def is_clustering(partition: Any) -> bool:
    """Whether this is a partition of an igraph graph, such as a ``VertexClustering``."""
    return is_igraph(getattr(partition, "graph", None))


def vertex_names(graph: Any) -> list[list[Hashable]]:
    """A list of the vertices' names for each naming attribute whose values are all distinct."""
    namings = []
    for attribute in NAME_ATTRIBUTES:
        if attribute not in graph.vs.attributes():
            continue
        names = graph.vs[attribute]
        if all(isinstance(name, Hashable) for name in names) and len(set(names)) == len(names):
            namings.append(names)
    return namings


def nodes_of_vertices(graph: Any, G: Any, network: Network) -> Sequence[Hashable]:
    """The node of ``G`` for each vertex of ``graph``: by name, or else by position or by number.

    If several assignments cover the nodes, as when these are 0, 1, … out of order, the edges
    decide. If none does, the first is returned all the same, so that the caller's error message
    can name a node.

    Parameters
    ----------
    graph : igraph.Graph
        The graph of the clustering.
    G : networkx graph, igraph graph or matrix
        The user's graph.
    network : Network
        ``G`` after conversion.
    """
    nodes = list(G) if isinstance(G, nx.Graph) else list(network.nodes)
    if graph is G:
        return nodes
    node_set = set(nodes)

    # Names that match the nodes of a networkx graph are trusted. In all other cases, vertex i may
    # also be the node at position i, or the node that is the number i.
    assignments = [
        assignment
        for assignment in _assignments_by_name(graph, G, nodes)
        if not node_set.isdisjoint(assignment)
    ]
    if not (assignments and isinstance(G, nx.Graph)):
        n_vertices = graph.vcount()
        if n_vertices > len(nodes):
            raise ValueError(
                f"Vertex {len(nodes)} of the clustering is not in the graph, which has "
                f"{len(nodes):,} nodes to its {n_vertices:,}."
            )
        assignments.append(nodes[:n_vertices])
        assignments.append(list(range(n_vertices)))

    complete = [assignment for assignment in assignments if set(assignment) == node_set]
    if not complete:
        return assignments[0]
    if all(assignment == complete[0] for assignment in complete):
        return complete[0]
    return max(complete, key=lambda assignment: _count_shared_edges(graph, assignment, network))


def _assignments_by_name(graph: Any, G: Any, nodes: list[Hashable]) -> list[list[Hashable]]:
    """An assignment for each naming attribute of ``graph``. A name that matches no node stays."""
    namings_of_G = vertex_names(G) if is_igraph(G) else []
    node_names = namings_of_G[0] if namings_of_G else nodes

    # A graph that was read from a file has text for names, where G may have numbers. So names
    # also match as text, but an exact match comes first.
    node_by_name: dict[Hashable, Hashable] = {
        str(name): node for name, node in zip(node_names, nodes, strict=True)
    }
    node_by_name.update(zip(node_names, nodes, strict=True))

    def find_node(name: Hashable) -> Hashable:
        if name in node_by_name:
            return node_by_name[name]
        return node_by_name.get(str(name), name)

    return [[find_node(name) for name in names] for names in vertex_names(graph)]


def _count_shared_edges(graph: Any, assignment: Sequence[Hashable], network: Network) -> int:
    """How many of the edges of ``graph`` the network has, under this assignment."""
    if graph.ecount() == 0:
        return 0
    index_of_node = {node: i for i, node in enumerate(network.nodes)}
    index_of_vertex = np.array([index_of_node[node] for node in assignment])
    sources, targets = index_of_vertex[np.array(graph.get_edgelist()).T]

    adjacency = network.adjacency
    if not graph.is_directed():
        adjacency = adjacency + adjacency.T
    return int(np.count_nonzero(adjacency[sources, targets]))


def vertex_names_among(graph: Any, nodes: Set[Hashable]) -> Sequence[Hashable] | None:
    """The first of an igraph graph's ``vertex_names`` that has one of the ``nodes``, if any."""
    return next((names for names in vertex_names(graph) if not nodes.isdisjoint(names)), None)
