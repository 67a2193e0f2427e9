"""Which links were most likely lost."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import UNLEARNED, predict_links
from .._network.convert import to_network
from .._network.network import Network
from .._runtime.arrays import Floats
from .._runtime.checks import draw_seed
from .._runtime.compiled import announce_compilation
from .._runtime.warn import warn
from .communities import ERROR_IF_PRESENT, resolve_default_error


def missing_links(
    G: Any,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: str | None = "weight",
    seed: Any = None,
) -> pd.DataFrame:
    """The links that were most likely lost, given how much each node lost.

    Short walks over the seen links propose targets: a link back, a partner's partner, what
    similar senders link to. Hiding some of the seen links shows how far to trust each kind.

    Parameters
    ----------
    G : networkx graph, DataFrame of edges, or adjacency matrix
        The network. An undirected graph or a symmetric matrix has each pair listed once. Links
        keep to the two sides that the node attribute ``bipartite`` tells, if all seen ones do.
    error, in_error, weight, seed
        As in :func:`flow_stability_communities`.

    Returns
    -------
    pandas.DataFrame
        ``source``, ``target`` and ``probability``, likeliest first: a few candidates for each
        link that a node lost, and no seen link or loop.

    Warns
    -----
    UserWarning
        If no node has an error, so that all count as having lost a like share; if the errors
        dwarf the weight seen; or if the network is too small or too bare to learn from.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.ring_of_cliques(4, 8).to_directed()
    >>> G.remove_edge(3, 5)
    >>> missing_links(G, error={3: 1}, seed=0).loc[:0, ["source", "target"]]
       source  target
    0       3       5
    """
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    if not isinstance(G, nx.Graph):
        return ranked_links(network, False, None, seed)
    return ranked_links(network, G.is_directed(), G.nodes(data="bipartite"), seed)


def ranked_links(network: Network, directed: bool, kinds: Any, seed: Any) -> pd.DataFrame:
    """The table of :func:`missing_links`. ``kinds[node]`` may be a side of a two-mode network."""
    rng, nodes = np.random.default_rng(abs(draw_seed(seed))), network.nodes
    warn_if_errors_exceed_weights(network)
    if not network.has_errors:
        warn(
            "No node has an error, so the links are ranked as if each node had lost a like share, "
            "one for every ten seen. The ranking is far better if each node's loss is known."
        )
        network = _evenly_damaged(network)
    with announce_compilation():
        found = predict_links(network, rng, directed, _sides(network, kinds))
    if not found.is_learned:
        warn(UNLEARNED)
    Q = found.chances.tocoo()
    listed = np.flatnonzero(Q.row < Q.col) if found.is_undirected else np.arange(Q.nnz)
    listed = listed[np.argsort(-Q.data[listed], kind="stable")]
    names = pd.Series(nodes, dtype=object)
    names = names.infer_objects() if len(set(map(type, nodes))) == 1 else names
    ends = {"source": names.array[Q.row[listed]], "target": names.array[Q.col[listed]]}
    return pd.DataFrame({**ends, "probability": Q.data[listed]})


def _evenly_damaged(network: Network) -> Network:
    """A node's incoming links count too, as far as they tell how many outgoing ones it has."""
    links = network.adjacency.sign()
    out, into = links.sum(axis=1), links.sum(axis=0)
    mean = links.nnz / max(out.size, 1)
    spread = np.linalg.norm(out - mean) * np.linalg.norm(into - mean)
    alike = max((out - mean) @ (into - mean), 0) / (spread or 1)
    return Network(network.nodes, links, (out + alike * into) / (1 + alike) / 10)


def _sides(network: Network, kinds: Any) -> Floats | None:
    """1 and −1 for two kinds of node, and 0 for one of neither, if no link joins two of a kind."""
    listed = [kinds[node] for node in network.nodes] if kinds else []
    numbers, distinct = pd.factorize(pd.Series(listed, dtype=object))
    if len(distinct) != 2:
        return None
    side, edges = np.array([1.0, -1.0, 0.0])[numbers], network.adjacency.tocoo()
    return None if (side[edges.row] * side[edges.col] > 0).any() else side
