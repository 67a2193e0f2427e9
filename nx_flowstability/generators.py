"""Random networks with known communities, and the random removal of edges."""

from typing import Any

import networkx as nx
import numpy as np

from ._network.array_graph import ArrayDiGraph
from ._network.convert import to_network
from ._network.edge_removal import EdgeRemoval
from ._network.network import adjacency_matrix
from ._network.weights import Weight
from ._runtime.arrays import Floats, Ints
from ._runtime.checks import as_float, checked_count, checked_share, draw_seed

__all__ = ["block_model", "planted_groups", "remove_edges"]

_BLOCK_KINDS = ("source", "core", "sink")  # the blocks of each side, in order
_MIN_GROUP_SIZE = 2  # so that every node has another one in its group to link to
_MAX_GROUP_SIZE_RATIO = 3  # a choice: groups differ in expected size, but none is negligible


def block_model(
    p_in: float = 0.1, p_out: float = 0.2, *, n: int = 200, p_core: float = 0.4, seed: Any = None
) -> nx.DiGraph:
    r"""A directed stochastic block model with a source, a core and a sink on each of two sides.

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

    Notes
    -----
    This is the stochastic block model [1]_ of section 3.1 of [2]_. Each edge :math:`i \to j` with
    :math:`i \ne j` exists independently, with the probability :math:`P_{b_i b_j}`, where
    :math:`b_i` is the block of node :math:`i` and

    .. math::

        P = \begin{pmatrix} S & O \\ O & S \end{pmatrix}, \quad
        S = \begin{pmatrix}
            p_\mathrm{in} & p_\mathrm{out} & 0 \\
            0 & p_\mathrm{core} & p_\mathrm{out} \\
            0 & 0 & p_\mathrm{in}
        \end{pmatrix}, \quad
        O = \begin{pmatrix}
            0 & p_\mathrm{out} / 4 & 0 \\
            0 & p_\mathrm{in} & p_\mathrm{out} / 4 \\
            0 & 0 & 0
        \end{pmatrix}.

    The paper does not give the sizes of the blocks, so we make them equal.

    References
    ----------
    .. [1] P. W. Holland, K. B. Laskey and S. Leinhardt, "Stochastic blockmodels: first steps",
       Social Networks 5(2), 109–137 (1983).
    .. [2] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).

    Examples
    --------
    >>> block_model(seed=0).nodes[199]
    {'block': 5, 'kind': 'sink'}
    """
    p_in = checked_share("p_in", p_in)
    p_out = checked_share("p_out", p_out)
    p_core = checked_share("p_core", p_core)
    n = checked_count("n", n)
    rng = _make_rng(seed)

    # The probability of an edge from each block (rows) to each (columns).
    same_side = np.array([[p_in, p_out, 0], [0, p_core, p_out], [0, 0, p_in]])
    other_side = np.array([[0, p_out / 4, 0], [0, p_in, p_out / 4], [0, 0, 0]])
    probabilities = np.block([[same_side, other_side], [other_side, same_side]])

    n_blocks = len(probabilities)
    blocks = np.arange(n) * n_blocks // n
    G = nx.DiGraph()
    for node, block in enumerate(blocks.tolist()):
        G.add_node(node, block=block, kind=_BLOCK_KINDS[block % len(_BLOCK_KINDS)])

    # Draw one row of the adjacency matrix at a time, so that no n × n array is needed.
    for source in range(n):
        targets = np.flatnonzero(rng.random(n) < probabilities[blocks[source], blocks])
        G.add_edges_from((source, target) for target in targets.tolist() if target != source)
    return G


def planted_groups(
    n: int, links: int, groups: int, *, mixing: float = 0.25, tail: float = 2.0, seed: Any = None
) -> nx.DiGraph:
    r"""A network with planted groups and heavy-tailed degrees, of any size.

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

    Notes
    -----
    This is our own directed form of the degree-corrected planted partition model [1]_. Each link
    is drawn independently, and goes from :math:`i` to :math:`j \ne i` with the probability

    .. math::

        \frac{a_i}{\sum_k a_k} \left(
            \mu \frac{b_j}{\sum_{k \ne i} b_k}
            + (1 - \mu) \frac{b_j \, \delta(g_i, g_j)}{\sum_{k \ne i} b_k \, \delta(g_i, g_k)}
        \right),

    where :math:`\mu` is `mixing` and :math:`g_i` is the group of node :math:`i`. The activities
    :math:`a_i` and the popularities :math:`b_i` are at least 1, and are capped at `n`.

    References
    ----------
    .. [1] B. Karrer and M. E. J. Newman, "Stochastic blockmodels and community structure in
       networks", Physical Review E 83, 016107 (2011).

    Examples
    --------
    >>> G = planted_groups(1000, 20000, 10, seed=0)
    >>> len(G), G.size("weight")
    (1000, 20000.0)
    """
    n = checked_count("n", n)
    links = checked_count("links", links)
    groups = checked_count("groups", groups)
    mixing = checked_share("mixing", mixing)
    rng = _make_rng(seed)
    n_spare_nodes = n - _MIN_GROUP_SIZE * groups
    if n_spare_nodes < 0 or not as_float(tail, np.nan) > 0:
        raise ValueError("planted_groups needs at least two nodes for each group, and tail > 0.")

    # Draw the groups. Group g has the consecutive nodes from group_starts[g] to the next start.
    relative_sizes = rng.uniform(1, _MAX_GROUP_SIZE_RATIO, groups)
    sizes = _MIN_GROUP_SIZE + rng.multinomial(n_spare_nodes, relative_sizes / relative_sizes.sum())
    blocks = np.repeat(np.arange(groups), sizes)
    group_starts = np.r_[0, np.cumsum(sizes)]

    # Draw each link's source by activity.
    activity, popularity = np.minimum(1 + rng.pareto(tail, (2, n)), n)
    out_strengths = rng.multinomial(links, activity / activity.sum())
    sources = np.repeat(np.arange(n), out_strengths)

    # Draw its target by popularity, from all nodes or from the source's group.
    is_mixed = rng.random(links) < mixing
    range_starts = np.where(is_mixed, 0, group_starts[blocks[sources]])
    range_stops = np.where(is_mixed, n, group_starts[blocks[sources] + 1])
    targets = _draw_targets(range_starts, range_stops, sources, popularity, rng)

    # Shuffle the nodes, so that their order says nothing of their groups.
    new_index = rng.permutation(n)
    adjacency = adjacency_matrix(n, new_index[sources], new_index[targets], np.ones(links))
    G = ArrayDiGraph.from_adjacency(range(n), adjacency)
    block_of = dict(zip(new_index.tolist(), blocks.tolist(), strict=True))
    nx.set_node_attributes(G, block_of, "block")
    return G


def remove_edges(
    G: Any,
    share: float,
    *,
    loss: str = "uniform",
    unit: str = "edge",
    weight: Weight = "weight",
    seed: Any = None,
) -> nx.DiGraph:
    r"""Remove random edges from a copy of a network, and record the weight that each node lost.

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
    weight : str, function or None, default "weight"
        The edge attribute with the weights.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.
    seed : int or random generator, optional
        As in networkx.

    Returns
    -------
    networkx.DiGraph
        All nodes with their attributes, and the edges left with theirs as ``weight``. Node
        attributes ``error`` and ``in_error`` are the outgoing and incoming weight removed.

    Notes
    -----
    If :math:`A` is the adjacency matrix of `G` and :math:`A'` that of the result, then

    .. math::

        \mathrm{error}_i = \sum_j (A_{ij} - A'_{ij}), \qquad
        \mathrm{in\_error}_j = \sum_i (A_{ij} - A'_{ij}).

    The uniform removal of whole edges is the experiment of [1]_. Uneven loss and the removal of
    units of weight are ours.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).

    Examples
    --------
    >>> import networkx as nx
    >>> H = remove_edges(nx.complete_graph(5, nx.DiGraph), 0.25, seed=0)
    >>> H.number_of_edges(), sum(error for _, error in H.nodes(data="error"))
    (15, 5.0)
    """
    removal = EdgeRemoval(share, loss, unit)
    observed = removal.apply(to_network(G, weight), _make_rng(seed))

    H = ArrayDiGraph.from_adjacency(observed.nodes, observed.adjacency)
    errors, in_errors = np.array([observed.error, observed.in_error]).tolist()
    for node, error, in_error in zip(observed.nodes, errors, in_errors, strict=True):
        attributes = G.nodes[node] if isinstance(G, nx.Graph) else {}
        H.nodes[node].update(attributes, error=error, in_error=in_error)
    return H


def _draw_targets(
    starts: Ints, stops: Ints, sources: Ints, popularity: Floats, rng: np.random.Generator
) -> Ints:
    """Draw a target for each of m links by inverse transform sampling.

    Link e gets a node in ``range(starts[e], stops[e])`` other than ``sources[e]``, with a
    probability in proportion to ``popularity``. That has the shape (n,), and the other arrays and
    the result have the shape (m,).
    """
    # Node i owns the segment of a line from cumulative[i] to cumulative[i + 1].
    cumulative = np.r_[0, np.cumsum(popularity)]
    # Draw a point as if the source's segment were cut out, and then shift it over that segment.
    points = rng.uniform(cumulative[starts], cumulative[stops] - popularity[sources])
    points += np.where(points >= cumulative[sources], popularity[sources], 0.0)
    targets = np.searchsorted(cumulative, points, side="right") - 1
    return np.clip(targets, starts, stops - 1)  # rounding can put a point just outside its range


def _make_rng(seed: Any) -> np.random.Generator:
    """Return a NumPy generator for any seed that networkx accepts."""
    return np.random.default_rng(abs(draw_seed(seed)))
