"""``roles``: which communities of any partition are upstream, core or downstream."""

from typing import Any

import pandas as pd

from .._analysis import roles as analysis
from .._network.weights import Weight
from .partition_input import PartitionedNetwork, read_partitioned_network


def roles(G: Any, communities: Any, *, weight: Weight = "weight") -> pd.DataFrame:
    r"""Say where each community lies in the flow: upstream, in the core, or downstream.

    Parameters
    ----------
    G : networkx graph, igraph graph, SciPy sparse matrix or NumPy array
        The network. The nodes of an igraph graph are its indices, or its names.
    communities : list of set, mapping, igraph.VertexClustering or result
        Any partition of the nodes, from this library or another. A :class:`CommunityResult` or a
        scan's result stands for its selected partition. A clustering's vertices are
        matched to the nodes by their attribute ``_nx_name`` or ``name``, or else by order.
    weight : str, function or None, default "weight"
        The edge attribute that holds the weight. With None every edge counts 1.
        For a networkx graph it may be a function of ``(u, v, data)``, and None from it hides the
        edge.

    Returns
    -------
    pandas.DataFrame
        The columns of :meth:`FlowStabilityResult.roles`. Row ``i`` is community ``i`` of a list
        or a clustering. For a mapping, the index holds its labels.

    Raises
    ------
    ValueError
        If the partition misses or repeats a node, or has one that is not in `G`.

    Notes
    -----
    Let :math:`w^\text{in}` be the weight of the edges that enter a community,
    :math:`w^\text{out}` of those that leave it, and :math:`w^\text{within}` of those inside it.
    Then

    .. math:: \text{in-balance} = \frac{w^\text{in}}{w^\text{in} + w^\text{out}}, \qquad
              \text{retention} = \frac{w^\text{within}}{w^\text{within} + w^\text{out}}.

    A community is *upstream* if its in-balance is at most 0.2, *downstream* if it is at least 0.8,
    and *core* in between. These roles and thresholds are those of [1]_, which follows [2]_. The
    definition in [1]_ can be read as either ratio, so the table has both. A community that no edge
    enters or leaves is *isolated*.

    References
    ----------
    .. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
       missing edges", arXiv:2410.19651, 2024.
    .. [2] A. Bovet and P. Grindrod, "Organization and evolution of the UK far-right network on
       Telegram", Applied Network Science 7, 76, 2022.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> roles(G, [{"x", "y", "z"}, {"a", "b", "c"}])
               size  in_balance  retention        role
    community
    0             3         1.0       1.00  downstream
    1             3         0.0       0.75    upstream
    """
    given = read_partitioned_network(G, communities, weight)
    return with_community_names(analysis.roles(given.network.adjacency, given.labels), given)


def with_community_names(table: pd.DataFrame, given: PartitionedNetwork) -> pd.DataFrame:
    """A table with a row for each label, under the names that the user gave the communities."""
    _, _, names, n_listed = given
    if names != list(table.index):
        table.index = pd.Index(names, name="community", tupleize_cols=False)

    # An empty community of a list gets a row too, so that row i is still community i.
    if n_listed > len(table):
        table = table.reindex(pd.RangeIndex(n_listed, name="community"))
        table = table.fillna({"size": 0, "role": "isolated"})
        table = table.astype({"size": "int64"})
    return table
