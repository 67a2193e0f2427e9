"""Multilevel flow stability, for igraph."""

import os
from collections.abc import Iterator
from typing import Any

import igraph as ig
import numpy as np

from nx_flowstability._api.communities import ERROR_IF_PRESENT, resolve_default_error
from nx_flowstability._api.prior_labels import known_labels, labels_by_node, previous_labels
from nx_flowstability._api.vertices import vertex_names
from nx_flowstability._communities.detection import find_communities
from nx_flowstability._communities.request import Request
from nx_flowstability._network.convert_igraph import edge_weights, to_network

from ._functions import Values
from ._result import as_clustering


def flow_stability_communities(
    graph: ig.Graph,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weights: Values = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> ig.VertexClustering:
    """:func:`nx_flowstability.flow_stability_communities`, as a clustering of the graph.

    `weights` and the errors are as in :func:`delta_flow_stability`. The vertex attribute
    ``error`` is used if there is one. `known` is a vertex attribute, a mapping from indices or
    names, or a label or None for each vertex. `previous` may be an earlier clustering. Its
    vertices are matched by name, since indices shift as vertices go, and else by index.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8, directed=True) + ig.Graph.Full(6, directed=True) + (0, 8)
    >>> flow_stability_communities(g, seed=0).sizes()
    [8, 6]
    """
    used = edge_weights(graph, weights)
    network = to_network(graph, used, resolve_default_error(graph, error), in_error)
    request = _make_request(
        graph,
        n_communities=n_communities,
        min_size=min_size,
        known=known,
        previous=previous,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return as_clustering(graph, find_communities(network, request).labels, used)


def flow_stability_partitions(
    graph: ig.Graph,
    *,
    nested: bool = False,
    n_communities: int | None = None,
    min_size: int = 1,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weights: Values = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Iterator[ig.VertexClustering]:
    """:func:`nx_flowstability.flow_stability_partitions`, as clusterings of the graph.

    The arguments are those of :func:`flow_stability_communities`.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8) * 3 + [(0, 8), (9, 16), (17, 1)]
    >>> [level.sizes() for level in flow_stability_partitions(g, seed=0)]
    [[8, 8, 8]]
    """
    used = edge_weights(graph, weights)
    network = to_network(graph, used, resolve_default_error(graph, error), in_error)
    request = _make_request(
        graph,
        n_communities=n_communities,
        min_size=min_size,
        known=known,
        previous=previous,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    partitions = find_communities(network, request).partitions(nested)
    return (as_clustering(graph, labels, used) for labels in partitions)


def _make_request(
    graph: ig.Graph, known: Any = None, previous: Any = None, **keywords: Any
) -> Request:
    indices, names = range(graph.vcount()), vertex_names(graph)
    if isinstance(known, str):
        known = graph.vs[known] if known in graph.vs.attributes() else known
    if known is not None and not isinstance(known, str):
        known = _by_vertex(known, graph, "known")
    are_indices = not isinstance(known, dict) or all(vertex in indices for vertex in known)
    nodes = indices if are_indices or not names else names[0]
    known = known_labels(known, nodes, lambda _: [None] * len(nodes))
    if previous is not None:
        is_nameless = isinstance(previous, ig.VertexClustering) and not names
        previous = _by_vertex(previous.membership if is_nameless else previous, graph, "previous")
        is_named = names and not previous.keys().isdisjoint(names[0])
        previous = previous_labels(previous, names[0] if is_named else indices)
    return Request.from_keywords(known=known, previous=previous, **keywords)


def _by_vertex(partition: Any, graph: ig.Graph, name: str) -> dict[Any, Any]:
    """A sequence of labels is a membership, as igraph has it."""
    if isinstance(partition, list | tuple | np.ndarray) and not any(
        isinstance(part, set | frozenset | list) for part in partition
    ):
        if name == "known" and len(partition) != graph.vcount():
            raise ValueError(
                f"known has {len(partition):,} labels for {graph.vcount():,} vertices. Give None "
                "for those that are not known, or a mapping."
            )
        partition = dict(enumerate(partition))
    return labels_by_node(partition, name)
