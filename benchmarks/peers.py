"""The peers, each called as its own documentation says, on a sparse matrix of weights."""

import igraph as ig
import infomap
import leidenalg
import numpy as np
from scipy import sparse


def as_igraph(A: sparse.csr_array) -> ig.Graph:
    """A directed graph with edge attribute ``weight``."""
    entries = A.tocoo()
    graph = ig.Graph(A.shape[0], np.column_stack([entries.row, entries.col]), directed=True)
    graph.es["weight"] = entries.data.tolist()
    return graph


def modularity(graph: ig.Graph, seed: int, resolution: float | None = None) -> np.ndarray:
    """Each node's label from one run of leidenalg on directed modularity."""
    if resolution is None:
        quality = leidenalg.ModularityVertexPartition
        options = {}
    else:
        quality = leidenalg.RBConfigurationVertexPartition
        options = {"resolution_parameter": resolution}
    found = leidenalg.find_partition(graph, quality, weights="weight", seed=seed, **options)
    return np.array(found.membership)


def map_equation(A: sparse.csr_array, seed: int, trials: int, **options: object) -> np.ndarray:
    """Each node's label from the best of so many ``trials`` of two-level, directed Infomap."""
    network = infomap.Network.from_scipy_sparse_matrix(A, directed=True)
    options = {"two_level": True, "flow_model": "directed", **options}
    found = infomap.run(network, seed=seed + 1, num_trials=trials, **options).modules()
    # A node that Infomap leaves out gets a label of its own.
    return np.array([found.get(node, -1 - node) for node in range(A.shape[0])])
