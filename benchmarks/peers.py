"""The peers, each called as its own documentation says, on a sparse matrix of weights."""

import random

import igraph as ig
import infomap
import leidenalg
import networkit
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


def modularity_with_max_size(graph: ig.Graph, seed: int, max_size: int) -> np.ndarray:
    """The same, with no community of more than ``max_size`` nodes."""
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.max_comm_size = max_size
    if hasattr(optimiser, "community_constraint_enforcement"):
        # There the limit is a penalty, and is off by default. No gain in modularity outweighs this.
        optimiser.community_constraint_enforcement = 1000
    found = leidenalg.ModularityVertexPartition(graph, weights="weight")
    optimiser.optimise_partition(found)
    assert max(found.sizes()) <= max_size
    return np.array(found.membership)


def map_equation(A: sparse.csr_array, seed: int, trials: int, **options: object) -> np.ndarray:
    """Each node's label from the best of so many ``trials`` of two-level, directed Infomap."""
    network = infomap.Network.from_scipy_sparse_matrix(A, directed=True)
    options = {"two_level": True, "flow_model": "directed", **options}
    found = infomap.run(network, seed=seed + 1, num_trials=trials, **options).modules()
    # A node that Infomap leaves out gets a label of its own.
    return np.array([found.get(node, -1 - node) for node in range(A.shape[0])])


def as_undirected_igraph(A: sparse.csr_array) -> ig.Graph:
    """A graph with one edge for each linked pair, and edge attribute ``weight``."""
    pairs = _linked_pairs(A)
    graph = ig.Graph(A.shape[0], np.column_stack([pairs.row, pairs.col]))
    graph.es["weight"] = pairs.data.tolist()
    return graph


def igraph_leiden(graph: ig.Graph, seed: int) -> np.ndarray:
    """Each node's label from igraph's own Leiden on modularity, at its defaults."""
    random.seed(seed)  # which igraph draws from
    return np.array(graph.community_leiden("modularity", weights="weight").membership)


def as_networkit(A: sparse.csr_array) -> networkit.Graph:
    """The same undirected graph for NetworKit."""
    pairs = _linked_pairs(A)
    ends = pairs.row.astype(np.uint64), pairs.col.astype(np.uint64)
    return networkit.GraphFromCoo((pairs.data, ends), n=A.shape[0], weighted=True)


def parallel_louvain(graph: networkit.Graph, seed: int) -> np.ndarray:
    """Each node's label from NetworKit's PLM, at its defaults."""
    networkit.setSeed(seed, False)
    method = networkit.community.PLM(graph)
    method.run()
    return np.array(method.getPartition().getVector())


def _linked_pairs(A: sparse.csr_array) -> sparse.coo_array:
    """The upper triangle, with both directions added up unless the matrix is symmetric."""
    is_symmetric = (A != A.T).nnz == 0
    return sparse.coo_array(sparse.triu(A if is_symmetric else A + A.T))
