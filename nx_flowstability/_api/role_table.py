"""The roles of the communities of any partition."""

from typing import Any

import pandas as pd

from .._analysis import roles as analysis
from .partition_input import read_partitioned_network


def roles(G: Any, communities: Any, *, weight: str | None = "weight") -> pd.DataFrame:
    """Say where each community lies in the flow: upstream, in the core, or downstream.

    Parameters
    ----------
    G : networkx graph, igraph graph, SciPy sparse matrix or NumPy array
        The network. The nodes of an igraph graph are its indices, or its names.
    communities : list of set, mapping or igraph.VertexClustering
        Any partition of the nodes, from this library or another. A clustering's vertices are
        matched to the nodes by their attribute ``_nx_name`` or ``name``, or else by order.
    weight : str or None, default "weight"
        The edge attribute that holds the weight. With None every edge counts 1.

    Returns
    -------
    pandas.DataFrame
        The columns of :meth:`FlowStabilityResult.roles`. Row ``i`` is community ``i`` of a list
        or a clustering. For a mapping, the index holds its labels.

    Raises
    ------
    ValueError
        If the partition misses or repeats a node, or has one that is not in `G`.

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
    network, labels, names, listed = read_partitioned_network(G, communities, weight)
    table = analysis.roles(network.adjacency, labels)
    if names != list(table.index):
        table.index = pd.Index(names, name="community", tupleize_cols=False)
    if listed > len(table):  # an empty community keeps its row, so that the others keep theirs
        table = table.reindex(pd.RangeIndex(listed, name="community"))
        table = table.fillna({"size": 0, "role": "isolated"}).astype({"size": "int64"})
    return table
