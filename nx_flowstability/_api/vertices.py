"""Which of a graph's nodes each vertex of an igraph clustering stands for."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._network.network import Network

_NAMES = "_nx_name", "name"  # the first is left by igraph.Graph.from_networkx


def is_igraph(graph: Any) -> bool:
    """Whoever holds an igraph graph has imported igraph, so nobody else pays for that."""
    return isinstance(graph, getattr(sys.modules.get("igraph"), "Graph", ()))


def vertex_names(graph: Any) -> list[list[Hashable]]:
    """The values of each attribute that may name the vertices, and that tells them apart."""
    found = [graph.vs[key] for key in _NAMES if key in graph.vs.attributes()]
    return [
        names
        for names in found
        if all(isinstance(name, Hashable) for name in names) and len(set(names)) == len(names)
    ]


def nodes_of_vertices(graph: Any, G: Any, network: Network) -> Sequence[Hashable]:
    """The node of ``G`` for each vertex of ``graph``: by name, else by place or by number.

    Where several of these fit, as when the nodes are 0, 1, … out of order, the edges decide.
    Where none does, the nearest is returned, so that the error can name a node.
    """
    nodes = list(G) if isinstance(G, nx.Graph) else list(network.nodes)
    if graph is G:
        return nodes
    known, count = set(nodes), graph.vcount()
    own = vertex_names(G)[0] if is_igraph(G) and vertex_names(G) else nodes
    # A graph that was read from a file has text for names, where G may have numbers.
    node_called: dict[Hashable, Hashable] = {
        str(name): node for name, node in zip(own, nodes, strict=True)
    }
    node_called |= dict(zip(own, nodes, strict=True))
    readings = [
        [node_called.get(name, node_called.get(str(name), name)) for name in names]
        for names in vertex_names(graph)
    ]
    readings = [reading for reading in readings if not known.isdisjoint(reading)]
    if not (readings and isinstance(G, nx.Graph)):
        if count > len(nodes):
            raise ValueError(
                f"Vertex {len(nodes)} of the clustering is not in the graph, which has "
                f"{len(nodes):,} nodes to its {count:,}."
            )
        readings += [nodes[:count], list(range(count))]
    fitting = [reading for reading in readings if set(reading) == known]
    if len(fitting) > 1 and any(reading != fitting[0] for reading in fitting):
        return max(fitting, key=lambda reading: _shared_edges(graph, reading, network))
    return (fitting or readings)[0]


def _shared_edges(graph: Any, reading: Sequence[Hashable], network: Network) -> int:
    """How many of the edges of ``graph`` the network has, if its vertices are these nodes."""
    if graph.ecount() == 0:
        return 0
    place = {node: i for i, node in enumerate(network.nodes)}
    sources, targets = np.array([place[node] for node in reading])[np.array(graph.get_edgelist()).T]
    linked = network.adjacency if graph.is_directed() else network.adjacency + network.adjacency.T
    return int(np.count_nonzero(linked[sources, targets]))
