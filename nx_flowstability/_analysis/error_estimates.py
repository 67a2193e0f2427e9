"""The paper's estimate of the links that a node has lost."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import pandas as pd

from .._network.weights import as_amounts
from .._runtime.checks import as_float


def estimate_errors(
    deleted: Any, link_share: Any, *, G: nx.Graph | None = None
) -> dict[Hashable, float]:
    """Estimate each node's lost links: its deleted posts × its share of posts with a link.

    This takes deleted posts to have carried links as often as the collected ones.

    Parameters
    ----------
    deleted : mapping, pandas.Series or str
        Each node's number of deleted posts, or the node attribute of `G` that holds it.
    link_share : mapping, pandas.Series, str or float
        The share, from 0 to 1, of each node's collected posts that carry a link. One number
        stands for all nodes. A node with no deleted posts needs none.
    G : networkx graph, optional
        Where to look up attributes. It is not changed.

    Returns
    -------
    dict
        Node → error, for ``error=`` or :func:`networkx.set_node_attributes`.

    Examples
    --------
    >>> estimate_errors({"news": 40, "chat": 0}, {"news": 0.25})
    {'news': 10.0, 'chat': 0.0}
    """
    posts = _by_node(deleted, "deleted", G)
    nodes = list(posts)
    numbers = as_amounts(
        list(posts.values()), 0.0, lambda i: f"The number of deleted posts of node {nodes[i]!r}"
    )
    shares = link_shares(link_share, nodes, G)
    for node in (v for v, n in zip(nodes, numbers, strict=True) if n > 0 and v not in shares):
        raise ValueError(
            f"Node {node!r} has deleted posts but no link_share. If none of its posts were "
            "collected, give it the share over all nodes."
        )
    return {v: n * shares.get(v, 0.0) for v, n in zip(nodes, numbers.tolist(), strict=True)}


def link_shares(given: Any, nodes: Sequence[Hashable], G: Any) -> dict[Hashable, float]:
    """The share of each of these nodes that has one."""
    is_one = not (isinstance(given, str) or hasattr(given, "items"))
    values = dict.fromkeys(nodes, given) if is_one else _by_node(given, "link_share", G)
    shares = {v: as_float(values[v], math.nan) for v in nodes if pd.isna(values.get(v)) is not True}
    for v in (v for v, share in shares.items() if not 0 <= share <= 1):
        raise ValueError(f"The link_share of node {v!r} is {values[v]!r}: it must be from 0 to 1.")
    return shares


def _by_node(given: Any, name: str, G: nx.Graph | None) -> dict[Hashable, Any]:
    if isinstance(given, str):
        if not isinstance(G, nx.Graph):
            raise ValueError(f"{name}={given!r} names a node attribute, so pass the graph as G=.")
        values = dict(G.nodes(data=given))
        if values and all(value is None for value in values.values()):
            raise ValueError(f"{name}={given!r}, but no node has that attribute.")
        return values
    if not hasattr(given, "items"):
        raise TypeError(
            f"{name} must be a mapping, a Series or an attribute name, not {type(given).__name__}."
        )
    if isinstance(given, pd.Series) and given.index.has_duplicates:
        repeated = given.index[given.index.duplicated()].tolist()[0]
        raise ValueError(f"{name} has more than one value for node {repeated!r}.")
    return dict(given.items())
