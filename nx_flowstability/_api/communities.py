"""Multilevel flow stability: a network's communities, and the levels behind them."""

import os
from collections.abc import Iterator
from typing import Any

import networkx as nx

from .._communities.detection import find_communities
from .._communities.level_list import list_partitions
from .._communities.request import Request
from .._network.convert import to_network
from .._network.weights import Weight
from .._partitions.mappings import as_sets
from .._result.community_result import CommunityResult
from .prior_labels import known_labels, previous_labels


class _ErrorIfPresent:
    """The default of ``error=``, which differs from None: that ignores the attribute."""

    def __repr__(self) -> str:
        return '<"error", if any node has it>'


ERROR_IF_PRESENT: Any = _ErrorIfPresent()


def resolve_default_error(G: Any, error: Any) -> Any:
    """``error``, or by default the attribute of that name if any node has it."""
    if error is not ERROR_IF_PRESENT:
        return error
    if isinstance(G, nx.Graph):
        has_errors = any(value is not None for _, value in G.nodes(data="error"))
    else:
        has_errors = hasattr(G, "vertex_attributes") and "error" in G.vertex_attributes()
    return "error" if has_errors else None


def flow_stability_communities(
    G: Any,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> list[set[Any]]:
    r"""Find the communities of a directed network, with or without missing edges.

    The algorithm is multilevel flow stability. It groups nodes whose random walkers end up in the
    same places, at increasing Markov times, and a stochastic block model selects one of those
    partitions. The rule of selection may improve between releases.

    Parameters
    ----------
    G : networkx graph, table of edges, SciPy sparse matrix or NumPy array
        The network, which is not changed. If no node both sends and receives, as with users and
        items, a community holds both kinds.
    n_communities : int, optional
        Exactly so many. Isolated nodes and tiny components join the smallest community, so
        that they do not take up one of these. So do larger components if there are too many.
    min_size : int, default 1
        Smaller communities join those that they link to, unless they are whole components.
    max_size : int, optional
        A larger community is split, by its own finer levels where it can be.
    known : mapping or str, optional
        Labels of any kind for some nodes, or the node attribute that holds them. Nodes with one
        label end together, and nodes with different labels apart. The others may form further
        communities, unless `n_communities` is the number of labels. It may also be a Series, a
        DataFrame, (node, label) pairs, or an array with an entry for each node. Blanks and NaN
        mean "unknown", and so does −1 in such an array.
    previous : list of set or mapping, optional
        A partition of an earlier state of the network, also in the forms of `known`. The answer
        stays near it unless the links say otherwise.
        :func:`lasting_ids` then carries its ids over.
    error : str, mapping or array, optional
        The weight of the outgoing links that each node has lost. By default the node attribute
        ``error``, if there is one. It seldom changes this answer much.
    in_error, weight
        As in :func:`delta_flow_stability`.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same result, whatever `n_jobs`.
    n_jobs, progress, checkpoint
        As in :func:`delta_flow_stability`.
    **options
        With any other argument of :func:`delta_flow_stability`, such as `times`, `method` or
        `tries`, that scan is run first, and its best partition is the finest level. Its defaults
        here are the linear method at 1/8, 1/4, 1/2 and 1, ``dangling="stay"``, ``refine="all"``
        and ``select="mdl"``. A value that equals its default here starts no scan, and none
        changes how the coarser levels are found.

    Returns
    -------
    list of set
        The communities, largest first.

    Raises
    ------
    ValueError
        Before any search, if no partition meets `n_communities`, `min_size`, `max_size` and
        `known` together. The message names those that conflict. Also if a node of `known` is not
        in the graph, `previous` shares no node with it, or an input is not valid.

    Warns
    -----
    UserWarning
        If the network has no more structure than a random one with its degrees.

    See Also
    --------
    detect_communities : The same, with the levels, their times and a methods paragraph.
    flow_stability_partitions : The other levels.
    confidence : How sure each node's community is.
    roles : Which communities are upstream, and which downstream.

    Notes
    -----
    The covariance :math:`S(t)` is that of Δ Flow Stability [1]_. The algorithm around it is this
    library's own, and :func:`delta_flow_stability` is the method as published.

    1. Weights become counts, :math:`\log(1 + w / \text{median weight})`. At Markov times
       :math:`t` that grow to 16, the Louvain method [2]_ maximises the sum of
       :math:`S_\text{forward}(t) + S_\text{backward}(t)` over the pairs within communities.
       :math:`S` is first taken to first order in :math:`t`. Once the communities are few, it is
       exact for the Markov chain whose states they are.
    2. Each partition is refined under the degree-corrected planted partition model [3]_.
    3. The one with the highest :math:`\Delta / \sqrt{H}`, weighted by how long it persists, is
       selected, for each component. :math:`\Delta` is about how much it shortens the description
       of the network [4]_, and :math:`H` is the entropy of its labels. If none shortens it, a
       giant component gets a best guess. A community that is only a union of cliques is split.
    4. If a partition under the degree-corrected stochastic block model [5]_ explains far more,
       and does so by the direction of the edges, it is returned instead.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651 (2024).
    .. [2] V. D. Blondel et al., "Fast unfolding of communities in large networks", J. Stat. Mech.
       P10008 (2008).
    .. [3] M. E. J. Newman, "Equivalence between modularity optimization and maximum likelihood
       methods for community detection", Phys. Rev. E 94, 052315 (2016).
    .. [4] L. Zhang and T. P. Peixoto, "Statistical inference of assortative community
       structures", Phys. Rev. Research 2, 043271 (2020).
    .. [5] T. P. Peixoto, "Nonparametric Bayesian inference of the microcanonical stochastic block
       model", Phys. Rev. E 95, 012317 (2017).

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.disjoint_union(nx.complete_graph(8, nx.DiGraph), nx.complete_graph(6, nx.DiGraph))
    >>> G.add_edge(0, 8)
    >>> [sorted(community) for community in nx.community.flow_stability_communities(G, seed=0)]
    [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10, 11, 12, 13]]
    >>> len(nx.community.flow_stability_communities(G, n_communities=3, seed=0))
    3
    """
    result = detect_communities(
        G,
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known,
        previous=previous,
        error=error,
        in_error=in_error,
        weight=weight,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return result.communities


def detect_communities(
    G: Any,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> CommunityResult:
    """Find the communities of a network, and keep what is needed to explain them.

    It takes the arguments of :func:`flow_stability_communities`, and finds the same communities
    for the same `seed`.

    Returns
    -------
    CommunityResult
        With the communities, the levels that they were selected from, the seed, and a paragraph
        for a paper's methods section.

    See Also
    --------
    node_table, community_table, memberships, export

    Examples
    --------
    >>> import networkx as nx
    >>> result = detect_communities(nx.karate_club_graph(), seed=0)
    >>> print(result.methods())
    We found communities in an undirected network of 34 nodes and 78 edges by multilevel flow ...
    """
    network = to_network(G, weight, resolve_default_error(G, error), in_error)
    request = Request.from_keywords(
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known_labels(known, network.nodes, G),
        previous=previous_labels(previous, network.nodes, G),
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return CommunityResult(find_communities(network, request))


def flow_stability_partitions(
    G: Any,
    *,
    nested: bool = False,
    n_communities: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    known: Any = None,
    previous: Any = None,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weight: Weight = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Iterator[list[set[Any]]]:
    """The levels that :func:`flow_stability_communities` chooses from, and with its arguments.

    Parameters
    ----------
    nested : bool, default False
        Adjust the levels into a hierarchy, in which each community lies within one of the next
        level. Otherwise nodes may move between levels.

    Returns
    -------
    iterator of list of set
        The plausible partitions, each with fewer communities than the one before. The answer
        for the same arguments and `seed` is among them. `n_communities` and `previous` apply to
        that one, and `min_size`, `max_size` and `known` to all.

    Examples
    --------
    >>> import networkx as nx
    >>> levels = nx.community.flow_stability_partitions(nx.karate_club_graph(), seed=0)
    >>> [len(level) for level in levels]
    [4, 3, 2]
    """
    result = detect_communities(
        G,
        n_communities=n_communities,
        min_size=min_size,
        max_size=max_size,
        known=known,
        previous=previous,
        error=error,
        in_error=in_error,
        weight=weight,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    nodes = result._found.network.nodes
    return (as_sets(nodes, labels) for labels in list_partitions(result._found, nested))
