"""The tables of a partition and its export, with igraph's conventions.

The nodes are vertex indices, or the vertices' names if the partition uses those. ``confidence``
maps from the same, or is a sequence with a number for each vertex.
"""

import os
from typing import Any, cast

import igraph as ig
import pandas as pd

import nx_flowstability
from nx_flowstability._network.convert_igraph import check_is_igraph

from ._functions import Values


def node_table(
    graph: ig.Graph, communities: Any, *, confidence: Any = None, weights: Values = "weight"
) -> pd.DataFrame:
    """:func:`nx_flowstability.node_table`, with `weights` as in the scans."""
    check_is_igraph(graph)
    return nx_flowstability.node_table(
        graph, communities, confidence=_by_vertex(confidence), weight=cast(Any, weights)
    )


def community_table(
    graph: ig.Graph, communities: Any, *, by: str | None = None, weights: Values = "weight"
) -> pd.DataFrame:
    """:func:`nx_flowstability.community_table`, with `weights` as in the scans."""
    check_is_igraph(graph)
    return nx_flowstability.community_table(graph, communities, by=by, weight=cast(Any, weights))


def memberships(
    graph: ig.Graph, communities: Any, *, min_share: float = 0.1, weights: Values = "weight"
) -> pd.DataFrame:
    """:func:`nx_flowstability.memberships`, with `weights` as in the scans."""
    check_is_igraph(graph)
    return nx_flowstability.memberships(
        graph, communities, min_share=min_share, weight=cast(Any, weights)
    )


def export(
    graph: ig.Graph,
    communities: Any,
    path: str | os.PathLike[str],
    *,
    confidence: Any = None,
    label: str | None = None,
    weights: Values = "weight",
) -> None:
    """:func:`nx_flowstability.export`, with `weights` as in the scans."""
    check_is_igraph(graph)
    nx_flowstability.export(
        graph,
        communities,
        path,
        confidence=_by_vertex(confidence),
        label=label,
        weight=cast(Any, weights),
    )


def _by_vertex(confidence: Any) -> Any:
    """A sequence as a mapping from the vertex indices."""
    if confidence is None or hasattr(confidence, "items"):
        return confidence
    return dict(enumerate(confidence))
