"""``weight`` as a function of ``(u, v, data)``, called as networkx's shortest paths call it.

There, an undirected edge is weighed in each direction, and in a multigraph ``data`` maps the keys
of all edges from u to v to their attributes. We add one rule. A function that looks in that
mapping for an edge attribute is written for a single edge, so it is called for each parallel edge,
and the results add up.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from .network import adjacency_matrix
from .weights import WeightFunction, checked_weights

# The two directions of an undirected edge that differ by less than this share differ by rounding,
# as w / a / b and w / b / a do. It is some thousands of times a float's precision.
_ROUNDING_TOLERANCE = 1e-12

_Arc = tuple[Hashable, Hashable, Any]  # a source, a target, and their data or their weight


def adjacency_by_function(
    G: nx.Graph, nodes: tuple[Hashable, ...], function: WeightFunction
) -> sparse.csr_array:
    """Return the (n, n) matrix of the function's values, in the order of ``nodes``."""
    arcs = _weigh_multigraph(G, function) if G.is_multigraph() else _weigh(_arcs(G), function)

    def describe(i: int) -> str:
        return f"The weight that the function gives edge {arcs[i][:2]!r}"

    values = [value for _, _, value in arcs]
    weights = checked_weights(values, 0.0, describe, if_negative="let it return None for them")
    index_of = {node: i for i, node in enumerate(nodes)}
    sources = np.array([index_of[u] for u, _, _ in arcs], dtype=np.int64)
    targets = np.array([index_of[v] for _, v, _ in arcs], dtype=np.int64)
    adjacency = adjacency_matrix(len(nodes), sources, targets, weights)
    if G.is_directed():
        return adjacency

    # Later stages know an undirected network by its exact symmetry, which rounding must not spoil.
    symmetric = sparse.csr_array(adjacency.maximum(adjacency.T))
    excess = symmetric - adjacency - _ROUNDING_TOLERANCE * symmetric
    return adjacency if (excess.data > 0).any() else symmetric


def call_on_edge(function: WeightFunction, u: Hashable, v: Hashable, data: Any) -> Any:
    """Return the function's value. An exception that it raises gets a note that names the edge."""
    try:
        return function(u, v, data)
    except Exception as error:
        error.add_note(f"This arose in the call weight(u, v, data) for the edge {(u, v)!r}.")
        raise


def _arcs(G: nx.Graph) -> Iterator[_Arc]:
    """Yield ``u, v, G[u][v]`` for each pair of neighbours, both ways if ``G`` is undirected."""
    for u, neighbours in G.adjacency():
        for v, data in neighbours.items():
            yield u, v, data


def _weigh(arcs: Iterable[_Arc], function: WeightFunction) -> list[_Arc]:
    """Replace each arc's data by the function's value."""
    return [(u, v, call_on_edge(function, u, v, data)) for u, v, data in arcs]


def _weigh_multigraph(G: nx.Graph, function: WeightFunction) -> list[_Arc]:
    """Call the function for each pair of neighbours or, if it wants attributes, for each edge."""
    # "weight" counts even if no edge has it, as in data.get("weight", 1).
    attributes = {"weight"} | {name for *_, data in G.edges(data=True) for name in data}
    attributes -= {key for *_, key in G.edges(keys=True)}
    pairs = ((u, v, _ParallelEdges(edges, attributes)) for u, v, edges in _arcs(G))
    try:
        return _weigh(pairs, function)
    except _AttributeWanted:
        single_edges = ((u, v, data) for u, v, edges in _arcs(G) for data in edges.values())
    return _weigh(single_edges, function)


class _AttributeWanted(BaseException):
    """The function took parallel edges for one. Its own ``except Exception`` lets this pass."""


class _ParallelEdges(Mapping):
    """The edges from one node to another, by key. Looking up one of ``attributes`` is noticed."""

    def __init__(self, edges: Mapping, attributes: set[Any]) -> None:
        self._edges = edges
        self._attributes = attributes

    def __getitem__(self, key: Hashable) -> Any:
        if key in self._attributes:
            raise _AttributeWanted
        return self._edges[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._edges)

    def __len__(self) -> int:
        return len(self._edges)
