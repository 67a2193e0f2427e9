"""Estimating each node's error, which is its missing out-strength, from its deleted posts.

The estimate is that of Pedreschi, Lambiotte and Bovet, "Community detection on directed networks
with missing edges" (arXiv:2410.19651, 2024), section 3.2.3: ``ε[i] = deleted[i] · link_share[i]``.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import pandas as pd

from .._network.weights import checked_weights
from .._runtime.checks import as_float


def estimate_errors(
    deleted: Any, link_share: Any, *, G: nx.Graph | None = None
) -> dict[Hashable, float]:
    r"""Estimate each node's lost links: its deleted posts × its share of posts with a link.

    This is for networks whose edges are the links in posts, where some posts were deleted before
    the data were collected.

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

    Notes
    -----
    The error of node :math:`i` is the expected number of links in its deleted posts [1]_,

    .. math:: \epsilon_i = d_i f_i,

    where :math:`d_i` is `deleted` and :math:`f_i` is `link_share`. This assumes that deleted posts
    carried links as often as the collected ones.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).

    Examples
    --------
    >>> estimate_errors({"news": 40, "chat": 0}, {"news": 0.25})
    {'news': 10.0, 'chat': 0.0}
    """
    deleted_by_node = _values_by_node(deleted, "deleted", G)
    nodes = list(deleted_by_node)
    deleted_counts = checked_weights(
        list(deleted_by_node.values()),
        default=0.0,
        describe=lambda i: f"The number of deleted posts of node {nodes[i]!r}",
    )
    shares = link_shares(link_share, nodes, G)

    errors = {}
    for node, n_deleted in zip(nodes, deleted_counts.tolist(), strict=True):
        if n_deleted > 0 and node not in shares:
            raise ValueError(
                f"Node {node!r} has deleted posts but no link_share. If none of its posts were "
                "collected, give it the share over all nodes."
            )
        errors[node] = n_deleted * shares.get(node, 0.0)
    return errors


def link_shares(given: Any, nodes: Sequence[Hashable], G: Any) -> dict[Hashable, float]:
    """Validate a ``link_share`` argument, and return the share of each node that has one."""
    if isinstance(given, str) or hasattr(given, "items"):
        values = _values_by_node(given, "link_share", G)
    else:
        values = dict.fromkeys(nodes, given)

    shares = {}
    for node in nodes:
        value = values.get(node)
        if pd.isna(value) is True:  # for a list, isna gives an array, and the list is refused below
            continue
        share = as_float(value, math.nan)
        if not 0 <= share <= 1:
            raise ValueError(
                f"The link_share of node {node!r} is {value!r}: it must be from 0 to 1."
            )
        shares[node] = share
    return shares


def _values_by_node(given: Any, argument: str, G: nx.Graph | None) -> dict[Hashable, Any]:
    """Return a mapping, a Series or a node attribute of ``G`` as a dict. Values are not checked."""
    if isinstance(given, str):
        if not isinstance(G, nx.Graph):
            raise ValueError(
                f"{argument}={given!r} names a node attribute, so pass the graph as G=."
            )
        values = dict(G.nodes(data=given))
        if values and all(value is None for value in values.values()):
            raise ValueError(f"{argument}={given!r}, but no node has that attribute.")
        return values
    if not hasattr(given, "items"):
        allowed = "a mapping, a Series or an attribute name"
        raise TypeError(f"{argument} must be {allowed}, not {type(given).__name__}.")
    if isinstance(given, pd.Series) and given.index.has_duplicates:
        repeated = given.index[given.index.duplicated()].tolist()[0]
        raise ValueError(f"{argument} has more than one value for node {repeated!r}.")
    return dict(given.items())
