"""The static networks of the benchmarks: reading, generating and changing them, and their labels.

A networkx graph from here has its true communities as node attribute ``block``, if it has any.
"""

import os
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nx_flowstability import FlowStabilityResult, generators
from nx_flowstability._network.convert import to_network

LABELLED = (
    "attiro",
    "celegans",
    "cora",
    "cora_ml",
    "drosophila_left",
    "email_eu_core",
    "flare",
    "french_mps",
    "highschool_diaries",
    "jdk_java",
    "larva_brain",
    "lazega_advice",
    "openflights",
    "polblogs",
    "us_airports",
    "us_politicians_follow",
    "us_politicians_retweet",
    "webkb_texas",
    "wiki",
    "world_migration",
)
UNDIRECTED = ("dolphins", "football", "french_blogs", "karate", "lastfm_asia", "polbooks")
TWO_MODE = ("mutualists", "senate_votes")
LARGE_DIRECTED = ("activity_knn", "amazon_computers", "cora_full")
LARGE_UNDIRECTED = ("coauthor_cs", "github", "pubmed")
# The networks with labels, by kind.
BY_KIND = {
    "labelled": LABELLED,
    "undirected": UNDIRECTED,
    "two_mode": TWO_MODE,
    "large": LARGE_DIRECTED + LARGE_UNDIRECTED,
}
# The data's folders of networks with labels. The folder "large" has networks without.
_FOLDERS = {
    "labelled": LABELLED,
    "undirected": UNDIRECTED,
    "two_mode": TWO_MODE,
    "large_directed": LARGE_DIRECTED,
    "large_undirected": LARGE_UNDIRECTED,
}
# The networks that are timed, which have from about 1,000 nodes to 10,000.
OVER_1000 = (
    "email_eu_core",
    "polblogs",
    "jdk_java",
    "wiki",
    "cora",
    "cora_ml",
    "openflights",
    "larva_brain",
    "lastfm_asia",
)


class RealNetwork(NamedTuple):
    """A real network's (n, n) weights, and each node's label from 0, or −1 if it has none."""

    name: str
    A: sparse.csr_array
    labels: np.ndarray


def data_folder() -> Path | None:
    """The folder with the real networks, which the project holds no copy of."""
    folder = os.environ.get("FLOWSTABILITY_DATA")
    return Path(folder) if folder and Path(folder).is_dir() else None


def data_path(name: str) -> Path:
    """A path within the folder of real networks. The study ends if there is no such folder."""
    folder = data_folder()
    if folder is None:
        raise SystemExit(f"Set FLOWSTABILITY_DATA to the folder that holds {name}.")
    return folder / name


def read_table(path: Path) -> pd.DataFrame:
    """One of the data's tables, as text."""
    return pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)


def real(name: str) -> RealNetwork:
    """A real network's largest weakly connected component, without self-loops."""
    kind = next((kind for kind, names in _FOLDERS.items() if name in names), "large")
    folder = data_path(kind) / name

    edges = read_table(folder / "edges.tsv.gz")
    ends, nodes = pd.factorize(edges[["source", "target"]].to_numpy().ravel())
    sources, targets = ends.astype(np.int32).reshape(-1, 2).T
    weights = edges["weight"].to_numpy(float) if "weight" in edges else np.ones(len(edges))
    weights = np.where(sources == targets, 0.0, weights)
    A = sparse.csr_array((weights, (sources, targets)), shape=(nodes.size, nodes.size))
    if kind.endswith("undirected"):
        A = A + A.T
    A.eliminate_zeros()

    _, component = connected_components(A, connection="weak")
    giant = np.flatnonzero(component == np.bincount(component).argmax())
    if kind == "large":
        labels = np.full(giant.size, -1)
    else:
        known = read_table(folder / "labels.tsv.gz").query("label != ''").set_index("node")["label"]
        labels, _ = pd.factorize(known.reindex(nodes[giant]))
    return RealNetwork(name, A[giant][:, giant], labels)


def acyclic(n: int, links: int, groups: int, seed: int) -> nx.DiGraph:
    """Planted groups in which every edge points to an earlier node, as citations do."""
    planted = generators.planted_groups(n, links, groups, seed=seed)
    G = nx.DiGraph()
    G.add_nodes_from(planted.nodes(data=True))
    G.add_edges_from((max(edge), min(edge)) for edge in planted.edges)
    return G


def large(
    n: int, links: int, groups: int, hub: bool = False
) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """An (n, n) matrix with planted groups, and each node's error and group.

    With ``hub``, every other node also links to node 0.
    """
    G = generators.planted_groups(n, links, groups, seed=0)
    A = adjacency(G)
    error = random_errors(A)
    if hub:
        sources = np.arange(1, n, dtype=np.int32)
        targets = np.zeros_like(sources)
        A = A + sparse.csr_array((np.ones(n - 1), (sources, targets)), shape=A.shape)
    return A, error, blocks(G)


def random_errors(A: sparse.csr_array) -> np.ndarray:
    """For four nodes in five, a log-normal error around a tenth of the node's out-strength."""
    rng = np.random.default_rng(0)
    n = A.shape[0]
    error = 0.1 * A.sum(axis=1) * rng.lognormal(size=n)
    has_error = rng.random(n) < 0.8
    return np.where(has_error, error, 0.0)


def heavy_tailed(n: int, groups: int) -> tuple[sparse.csr_array, np.ndarray]:
    """An (n, n) matrix with Pareto degrees and sizes of groups, and each node's group.

    There are about ten links for each node. 30% of them go to any node, and the rest within the
    source's group.
    """
    rng = np.random.default_rng(0)
    sizes = np.minimum(1 + rng.pareto(1.5, groups), groups / 20)
    labels = np.searchsorted(np.cumsum(sizes) / sizes.sum(), (np.arange(n) + 0.5) / n)

    # A node is drawn by its weight, with a uniform draw from the cumulative weights.
    cumulative_out = np.r_[0, np.cumsum(1 + rng.pareto(2.5, n))]
    cumulative_in = np.r_[0, np.cumsum(1 + rng.pareto(2.5, n))]
    sources = np.searchsorted(cumulative_out, rng.uniform(0, cumulative_out[-1], 10 * n)) - 1

    # A group is a run of consecutive nodes, and so an interval of the cumulative weights.
    group_bounds = cumulative_in[np.searchsorted(labels, np.arange(groups + 1))]
    goes_anywhere = rng.random(sources.size) < 0.3
    low = np.where(goes_anywhere, 0.0, group_bounds[labels[sources]])
    high = np.where(goes_anywhere, group_bounds[-1], group_bounds[labels[sources] + 1])
    targets = np.searchsorted(cumulative_in, rng.uniform(low, high)) - 1

    weights = np.where(sources == targets, 0.0, 1.0)
    ends = (sources.astype(np.int32), targets.astype(np.int32))
    return sparse.csr_array((weights, ends), shape=(n, n)).sign(), labels


def lose_edges(A: sparse.csr_array, share: float, seed: int) -> nx.Graph:
    """The graph after an uneven loss of whole links, with its errors. It is directed if A is."""
    graph_class = nx.Graph if _is_symmetric(A) else nx.DiGraph
    G = nx.from_scipy_sparse_array(A, create_using=graph_class)
    return generators.remove_edges(G, share, loss="uneven", seed=seed)


def rewire(A: sparse.csr_array, share: float, rng: np.random.Generator) -> sparse.csr_array:
    """The matrix after a ``share`` of the links has each got the target of a random link."""
    is_undirected = _is_symmetric(A)
    edges = sparse.triu(A, format="coo") if is_undirected else A.tocoo()
    is_rewired = rng.random(edges.nnz) < share
    targets = np.where(is_rewired, rng.permutation(edges.col), edges.col)
    rewired = sparse.csr_array((edges.data, (edges.row, targets)), shape=A.shape)
    return rewired + rewired.T if is_undirected else rewired


def _is_symmetric(A: sparse.csr_array) -> bool:
    """Whether the matrix is that of an undirected network."""
    return (A != A.T).nnz == 0


def adjacency(G: nx.DiGraph) -> sparse.csr_array:
    """The weights, without making networkx build a large graph's edges."""
    return to_network(G).adjacency


def as_labels(communities: list[set[int]]) -> np.ndarray:
    """Sets of the nodes 0, 1, … as each node's label."""
    labels = np.empty(sum(map(len, communities)), dtype=np.int64)
    for label, nodes in enumerate(communities):
        labels[list(nodes)] = label
    return labels


def labels_by_time(result: FlowStabilityResult) -> np.ndarray:
    """A scan's partitions, with shape (number of Markov times, number of nodes)."""
    return result.to_frame().to_numpy().T


def blocks(G: nx.DiGraph) -> np.ndarray:
    """The true communities, in node order."""
    names = [str(block) for _, block in G.nodes(data="block")]
    _, labels = np.unique(names, return_inverse=True)
    return labels
