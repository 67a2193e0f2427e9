"""``node_table``, ``community_table`` and ``memberships``, for any library's partition."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from .._analysis import partition_tables as tables
from .._network.weights import Weight
from .._runtime.checks import checked_share
from .node_values import attribute_values, checked_confidence, node_attributes
from .partition_input import read_partitioned_network
from .role_table import with_community_names


def node_table(
    G: Any, communities: Any, *, confidence: Any = None, weight: Weight = "weight"
) -> pd.DataFrame:
    """A row for each node: its community, how firmly it is in it, and its own attributes.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`roles`.
    confidence : mapping or pandas.Series, optional
        A number from 0 to 1 for each node, as from :func:`confidence`.

    Returns
    -------
    pandas.DataFrame
        Indexed by node, with these columns:

        - ``community``, and that community's ``role``.
        - ``share``: the part of the node's weight, in and out, that stays in its community. It is
          missing for a node without edges.
        - ``runner_up``: the other community that has most of its weight, if any, and
          ``runner_up_share``.
        - ``out_strength`` and ``in_strength``.
        - ``confidence``, if it is given.
        - The graph's own node attributes. If one has the name of a column above, it keeps that
          name, and ours gets the prefix ``flowstability_``, with a warning.

    Raises
    ------
    ValueError
        If the partition misses or repeats a node, or has one that is not in `G`.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> table = node_table(G, [{"a", "b", "c"}, {"x", "y", "z"}])
    >>> table.loc[["a", "c"], ["community", "role", "share", "runner_up"]].round(2)
          community      role  share  runner_up
    node
    a             0  upstream   1.00       <NA>
    c             0  upstream   0.67          1
    """
    given = read_partitioned_network(G, communities, weight)
    nodes = given.network.nodes
    node_confidence = None if confidence is None else checked_confidence(confidence, nodes)
    ours = tables.node_columns(given.named_partition(), node_confidence)
    columns = tables.beside_attributes(ours, node_attributes(G, nodes))
    titles = tables.as_column(list(columns))
    table = pd.DataFrame(dict(enumerate(columns.values()))).set_axis(titles, axis="columns")
    return table.set_axis(tables.as_column(nodes).rename("node"))


def community_table(
    G: Any, communities: Any, *, by: Hashable | None = None, weight: Weight = "weight"
) -> pd.DataFrame:
    """A row for each community: its size, its place in the flow, and who is in it.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`roles`.
    by : str, optional
        A node attribute to describe the communities by, such as ``"country"``.

    Returns
    -------
    pandas.DataFrame
        The rows and columns of :func:`roles`, and these:

        - ``conductance``: the weight that enters or leaves the community, over the strength of
          its nodes, in and out, or that of all other nodes if that is less.
        - ``top_nodes``: a list of the three members with most weight in and out.
        - With ``by="country"``, ``country`` is its commonest value, and ``country_share`` the
          share of all the community's nodes that have it. A name that is taken, such as ``role``,
          becomes ``commonest_role``.

    Raises
    ------
    ValueError
        If the partition is not one of `G`, or no node has the attribute `by`.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.karate_club_graph()
    >>> table = community_table(G, nx.community.flow_stability_communities(G, seed=0), by="club")
    >>> table[["size", "top_nodes", "club", "club_share"]]
               size     top_nodes     club  club_share
    community
    0            18  [33, 32, 23]  Officer    0.944444
    1            16     [0, 2, 1]   Mr. Hi    1.000000
    """
    given = read_partitioned_network(G, communities, weight)
    values = None if by is None else attribute_values(G, given.network.nodes, by, "by")
    table = tables.community_frame(given.named_partition())
    if values is not None:
        title = f"commonest_{by}" if by in ("community", *table.columns) else str(by)
        table[title], table[f"{title}_share"] = tables.commonest_values(given.labels, values)
    table = with_community_names(table, given)
    table["top_nodes"] = [top if isinstance(top, list) else [] for top in table["top_nodes"]]
    return table


def memberships(
    G: Any, communities: Any, *, min_share: float = 0.1, weight: Weight = "weight"
) -> pd.DataFrame:
    """Overlapping communities: each node's own, and every other that holds much of its weight.

    Parameters
    ----------
    G, communities, weight
        A network and any partition of it, as in :func:`roles`.
    min_share : float, default 0.1
        The part of a node's weight, in and out, that another community must hold to be listed.

    Returns
    -------
    pandas.DataFrame
        The columns ``node``, ``community`` and ``share``. Each node's own community comes first,
        whatever its share, and then the others by falling share. A node without edges has one
        row, whose share is missing.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])
    >>> memberships(G, [{"a", "b", "c"}, {"x", "y", "z"}]).query("node == 'c'").round(2)
      node  community  share
    2    c          0   0.67
    3    c          1   0.33
    """
    min_share = checked_share("min_share", min_share)
    given = read_partitioned_network(G, communities, weight)
    return tables.membership_frame(given.named_partition(), min_share)
