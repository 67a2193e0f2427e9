"""The peers, each called as its own documentation says, on a sparse matrix of weights."""

import logging
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

import igraph as ig
import infomap
import leidenalg
import numpy as np
import pygenstability
from scipy import sparse
from scipy.sparse.csgraph import connected_components

logging.getLogger("pygenstability").setLevel(logging.ERROR)  # it warns of every directed graph


def as_igraph(A: sparse.csr_array) -> ig.Graph:
    """A directed graph with edge attribute ``weight``."""
    entries = A.tocoo()
    graph = ig.Graph(A.shape[0], np.column_stack([entries.row, entries.col]), directed=True)
    graph.es["weight"] = entries.data.tolist()
    return graph


def modularity(graph: ig.Graph, seed: int, resolution: float | None = None) -> np.ndarray:
    """One run of leidenalg on directed modularity."""
    kind, extra = leidenalg.ModularityVertexPartition, {}
    if resolution is not None:
        kind, extra = leidenalg.RBConfigurationVertexPartition, {"resolution_parameter": resolution}
    found = leidenalg.find_partition(graph, kind, weights="weight", seed=seed, **extra)
    return np.array(found.membership)


def map_equation(A: sparse.csr_array, seed: int, trials: int, **options: object) -> np.ndarray:
    """Two-level, directed Infomap."""
    network = infomap.Network.from_scipy_sparse_matrix(A, directed=True)
    options = {"two_level": True, "flow_model": "directed", **options}
    found = infomap.run(network, seed=seed + 1, num_trials=trials, **options).modules()
    return np.array([found.get(node, -1 - node) for node in range(A.shape[0])])


def markov_stability(
    A: sparse.csr_array, times: Sequence[float], tries: int, workers: int
) -> tuple[list[np.ndarray], int]:
    """PyGenStability's directed constructor: a partition for each time, and the one it selects.

    It wants a connected graph, so nodes outside the giant component are alone. Of several
    selected scales, the one with the least block NVI counts.
    """
    component = connected_components(A, connection="weak")[1]
    giant = np.flatnonzero(component == np.bincount(component).argmax())
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        found = pygenstability.run(
            sparse.csr_matrix(A[giant][:, giant]),
            constructor="directed",
            scales=np.array(times),
            n_scale=len(times),
            n_tries=tries,
            n_workers=workers,
            result_file=str(Path(folder, "results.pkl")),
            with_optimal_scales=len(times) > 5,
            tqdm_disable=True,
        )
    partitions = [-1 - np.arange(A.shape[0]) for _ in times]
    for labels, own in zip(partitions, found["community_id"], strict=True):
        labels[giant] = own
    if "block_nvi" not in found:
        return partitions, 0
    block_nvi = np.nan_to_num(found["block_nvi"], nan=np.inf)
    return partitions, min(found["selected_partitions"] or range(len(times)), key=block_nvi.item)
