"""Where each community lies in the flow between communities."""

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._partitions.labels import indicator
from .._runtime.arrays import Floats, Labels

_UPSTREAM, _DOWNSTREAM = 0.2, 0.8  # bounds on the in-balance, themselves included
_ROUNDING = 1e-12


def roles(adjacency: sparse.csr_array, labels: Labels) -> pd.DataFrame:
    """A row for each community, with its size, in-balance, retention and role."""
    flows = _flows(adjacency, labels)
    flows.data /= flows.data.max(initial=0.0) or 1.0
    within = flows.diagonal()
    crossing = flows - sparse.diags_array(within, shape=flows.shape) if labels.size else flows
    entering, leaving = crossing.sum(axis=0), crossing.sum(axis=1)
    balance = _share(entering, leaving)
    role = np.select(
        [np.isnan(balance), balance <= _UPSTREAM + _ROUNDING, balance >= _DOWNSTREAM - _ROUNDING],
        ["isolated", "upstream", "downstream"],
        "core",
    )
    columns = {
        "size": np.bincount(labels),
        "in_balance": balance,
        "retention": _share(within, leaving),
        "role": role,
    }
    return pd.DataFrame(columns, pd.RangeIndex(within.size, name="community"))


def community_graph(adjacency: sparse.csr_array, labels: Labels) -> nx.DiGraph:
    """The communities as nodes, with their rows of :func:`roles` as attributes."""
    graph, flows = nx.DiGraph(), _flows(adjacency, labels).tocoo()
    graph.add_nodes_from(roles(adjacency, labels).to_dict("index").items())
    graph.add_weighted_edges_from(
        zip(flows.row.tolist(), flows.col.tolist(), flows.data.tolist(), strict=True)
    )
    return graph


def _flows(adjacency: sparse.csr_array, labels: Labels) -> sparse.csr_array:
    G = indicator(labels.astype(np.int64))
    flows = (G @ adjacency @ G.T.tocsr()).tocsr()
    flows.sort_indices()
    return flows


def _share(part: Floats, rest: Floats) -> Floats:
    whole = part + rest
    return np.divide(part, whole, out=np.full(whole.size, np.nan), where=whole > 0)
