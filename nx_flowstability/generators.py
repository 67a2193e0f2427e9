"""Networks with known communities, and ways to lose their edges."""

from typing import Any

import networkx as nx
import numpy as np

from ._network.array_graph import ArrayDiGraph
from ._network.convert import to_network
from ._network.edge_removal import EdgeRemoval
from ._network.network import adjacency_matrix
from ._runtime.arrays import Floats, Ints
from ._runtime.checks import as_float, checked_count, checked_share, draw_seed

__all__ = ["block_model", "planted_groups", "remove_edges"]


def block_model(
    p_in: float = 0.1, p_out: float = 0.2, *, n: int = 200, p_core: float = 0.4, seed: Any = None
) -> nx.DiGraph:
    """The paper's block model: a source, a core and a sink on each of two sides.

    Parameters
    ----------
    p_in : float, default 0.1
        The probability of an edge within a source, within a sink, and from core to core.
    p_out : float, default 0.2
        The same from a source to its core, and from a core to its sink. To the other side's
        it is a quarter of that.
    n : int, default 200
        The number of nodes, in six blocks as equal as can be.
    p_core : float, default 0.4
        The probability of an edge within a core.
    seed : int or random generator, optional
        As in networkx.

    Returns
    -------
    networkx.DiGraph
        Node attribute ``block`` is 0, 1 and 2 for one side's source, core and sink, and 3, 4
        and 5 for the other's. Attribute ``kind`` is ``"source"``, ``"core"`` or ``"sink"``.

    Examples
    --------
    >>> block_model(seed=0).nodes[199]
    {'block': 5, 'kind': 'sink'}
    """
    p_in, p_out = checked_share("p_in", p_in), checked_share("p_out", p_out)
    p_core, n = checked_share("p_core", p_core), checked_count("n", n)
    own = np.array([[p_in, p_out, 0], [0, p_core, p_out], [0, 0, p_in]])
    other = np.array([[0, p_out / 4, 0], [0, p_in, p_out / 4], [0, 0, 0]])
    probabilities = np.block([[own, other], [other, own]])
    blocks, rng = np.arange(n) * 6 // n, _rng(seed)
    G = nx.DiGraph()
    kinds = "source", "core", "sink"
    G.add_nodes_from((v, {"block": b, "kind": kinds[b % 3]}) for v, b in enumerate(blocks.tolist()))
    for u in range(n):
        targets = np.flatnonzero(rng.random(n) < probabilities[blocks[u], blocks])
        G.add_edges_from((u, v) for v in targets.tolist() if v != u)
    return G


def planted_groups(
    n: int, links: int, groups: int, *, mixing: float = 0.25, tail: float = 2.0, seed: Any = None
) -> nx.DiGraph:
    """A network with planted groups and heavy-tailed degrees, of any size.

    Each link leaves a node drawn by its activity, for a node drawn by its popularity. Both are
    Pareto distributed, independently. A repeated link adds to its edge's weight.

    Parameters
    ----------
    n, links, groups : int
        The numbers of nodes, of links with their repeats, and of groups. Each node's group is
        drawn at random, and the groups' expected sizes differ by up to a factor of three.
    mixing : float, default 0.25
        The share of links that go to any group, not the node's own.
    tail : float, default 2
        The Pareto exponent: the lower, the larger the hubs.
    seed : int or random generator, optional
        As in networkx.

    Returns
    -------
    networkx.DiGraph
        With edge attribute ``weight`` and node attribute ``block``, and no self-loops. Its
        edges stay in a sparse matrix until networkx itself needs them.

    Examples
    --------
    >>> G = planted_groups(1000, 20000, 10, seed=0)
    >>> len(G), G.size("weight")
    (1000, 20000.0)
    """
    n, links = checked_count("n", n), checked_count("links", links)
    groups, mixing = checked_count("groups", groups), checked_share("mixing", mixing)
    rng = _rng(seed)
    if n < 2 * groups or not as_float(tail, np.nan) > 0:
        raise ValueError("planted_groups needs at least two nodes for each group, and tail > 0.")
    shares = rng.uniform(1, 3, groups)
    sizes = 2 + rng.multinomial(n - 2 * groups, shares / shares.sum())
    blocks, bounds = np.repeat(np.arange(groups), sizes), np.r_[0, np.cumsum(sizes)]
    activity, popularity = np.minimum(1 + rng.pareto(tail, (2, n)), n)
    sources = np.repeat(np.arange(n), rng.multinomial(links, activity / activity.sum()))
    anywhere = rng.random(links) < mixing
    first = np.where(anywhere, 0, bounds[blocks[sources]])
    end = np.where(anywhere, n, bounds[blocks[sources] + 1])
    targets = _drawn_between(first, end, sources, popularity, rng)

    place = rng.permutation(n)  # so that the order of the nodes says nothing of their groups
    adjacency = adjacency_matrix(n, place[sources], place[targets], np.ones(links))
    G = ArrayDiGraph.from_adjacency(range(n), adjacency)
    nx.set_node_attributes(G, dict(zip(place.tolist(), blocks.tolist(), strict=True)), "block")
    return G


def remove_edges(
    G: Any,
    share: float,
    *,
    loss: str = "uniform",
    unit: str = "edge",
    weight: str | None = "weight",
    seed: Any = None,
) -> nx.DiGraph:
    """A copy of a network that has lost some of its edges, and knows how much.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix, NumPy array or DataFrame
        The complete network. An undirected edge is two directed ones, which are lost
        separately, and parallel edges are one.
    share : float
        How much to remove, from 0 to 1.
    loss : {"uniform", "uneven"}, default "uniform"
        ``"uniform"`` removes exactly that share, at random. ``"uneven"`` draws each node's
        rate of loss from Beta(0.5·share/(1 − share), 0.5), so that it is the share on average.
    unit : {"edge", "weight"}, default "edge"
        Whether whole edges are lost, or single units of weights that are counts.
    weight : str or None, default "weight"
        The edge attribute with the weights.
    seed : int or random generator, optional
        As in networkx.

    Returns
    -------
    networkx.DiGraph
        All nodes with their attributes, and the edges left with theirs as ``weight``. Node
        attributes ``error`` and ``in_error`` are the outgoing and incoming weight removed.

    Examples
    --------
    >>> import networkx as nx
    >>> H = remove_edges(nx.complete_graph(5, nx.DiGraph), 0.25, seed=0)
    >>> H.number_of_edges(), sum(error for _, error in H.nodes(data="error"))
    (15, 5.0)
    """
    damaged = EdgeRemoval(share, loss, unit).applied_to(to_network(G, weight), _rng(seed))
    H = ArrayDiGraph.from_adjacency(damaged.nodes, damaged.adjacency)
    errors = np.array([damaged.error, damaged.in_error]).tolist()
    for node, error, in_error in zip(damaged.nodes, *errors, strict=True):
        own = G.nodes[node] if isinstance(G, nx.Graph) else {}
        H.nodes[node].update(own, error=error, in_error=in_error)
    return H


def _drawn_between(
    first: Ints, end: Ints, but: Ints, weights: Floats, rng: np.random.Generator
) -> Ints:
    """For each draw a node from ``first`` up to ``end``, by weight, that is not ``but``."""
    below = np.r_[0, np.cumsum(weights)]
    point = rng.uniform(below[first], below[end] - weights[but])
    point += weights[but] * (point >= below[but])
    return np.clip(np.searchsorted(below, point, side="right") - 1, first, end - 1)


def _rng(seed: Any) -> np.random.Generator:
    return np.random.default_rng(abs(draw_seed(seed)))
