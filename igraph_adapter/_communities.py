"""Multilevel flow stability, for igraph."""

import os
from collections.abc import Iterator
from typing import Any

import igraph as ig

from nx_flowstability._api.communities import ERROR_IF_PRESENT, resolve_default_error
from nx_flowstability._api.prior_labels import known_labels, previous_labels
from nx_flowstability._communities.detection import find_communities
from nx_flowstability._communities.level_list import list_partitions
from nx_flowstability._communities.request import Request
from nx_flowstability._network.convert_igraph import edge_weights, igraph_to_network

from ._functions import Values
from ._result import CommunityResult


def flow_stability_communities(
    graph: ig.Graph,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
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
    result = detect_communities(
        graph,
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known,
        previous=previous,
        error=error,
        in_error=in_error,
        weights=weights,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return result.communities


def detect_communities(
    graph: ig.Graph,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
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
) -> CommunityResult:
    """:func:`nx_flowstability.detect_communities`, whose partitions are clusterings of the graph.

    The arguments are those of :func:`flow_stability_communities`.

    Examples
    --------
    >>> import igraph as ig
    >>> result = detect_communities(ig.Graph.Full(8) * 3 + [(0, 8), (9, 16), (17, 1)], seed=0)
    >>> result.communities.sizes(), result.levels["selected"].tolist()
    ([8, 8, 8], [True])
    """
    used = edge_weights(graph, weights)
    network = igraph_to_network(graph, used, resolve_default_error(graph, error), in_error)
    request = Request.from_keywords(
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known_labels(known, network.nodes, graph),
        previous=previous_labels(previous, network.nodes, graph),
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return CommunityResult(find_communities(network, request), graph, used)


def flow_stability_partitions(
    graph: ig.Graph,
    *,
    nested: bool = False,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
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
    result = detect_communities(
        graph,
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known,
        previous=previous,
        error=error,
        in_error=in_error,
        weights=weights,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return map(result._as_partition, list_partitions(result._found, nested))
