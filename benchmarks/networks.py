"""The networks that are measured. Each has its true communities as node attribute ``block``."""

import os
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nx_flowstability import generators
from nx_flowstability._network.convert import to_network

LABELLED = (
    *("attiro", "celegans", "cora", "cora_ml", "drosophila_left", "email_eu_core", "flare"),
    *("french_mps", "highschool_diaries", "jdk_java", "larva_brain", "lazega_advice"),
    *("openflights", "polblogs", "us_airports", "us_politicians_follow", "us_politicians_retweet"),
    *("webkb_texas", "wiki", "world_migration"),
)
UNDIRECTED = "dolphins", "football", "french_blogs", "karate", "lastfm_asia", "polbooks"
TWO_MODE = "mutualists", "senate_votes"
FOLDERS = {"labelled": LABELLED, "undirected": UNDIRECTED, "two_mode": TWO_MODE}
OVER_1000 = (
    *("email_eu_core", "polblogs", "jdk_java", "wiki", "cora", "cora_ml", "openflights"),
    *("larva_brain", "lastfm_asia", "p2p-Gnutella31"),
)


class Real(NamedTuple):
    """A real network's weights, and each node's label from 0, or −1 if it has none."""

    name: str
    A: sparse.csr_array
    labels: np.ndarray


def real(name: str) -> Real:
    """The largest weak component, without self-loops."""
    kind = next((kind for kind, names in FOLDERS.items() if name in names), "large")
    folder = _data(kind) / name
    edges = table(folder / "edges.tsv.gz")
    ends, nodes = pd.factorize(edges[["source", "target"]].to_numpy().ravel())
    sources, targets = ends.astype(np.int32).reshape(-1, 2).T
    weights = edges["weight"].to_numpy(float) * (sources != targets)
    A = sparse.csr_array((weights, (sources, targets)), shape=(nodes.size, nodes.size))
    A = A + A.T if kind == "undirected" else A
    A.eliminate_zeros()
    component = connected_components(A, connection="weak")[1]
    giant = np.flatnonzero(component == np.bincount(component).argmax())
    labels = np.full(giant.size, -1)
    if kind != "large":
        known = table(folder / "labels.tsv.gz").query("label != ''").set_index("node")["label"]
        labels = pd.factorize(known.reindex(nodes[giant]))[0]
    return Real(name, A[giant][:, giant], labels)


def table(path: Path) -> pd.DataFrame:
    """One of the data's tables, as text."""
    return pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)


def data_folder() -> Path | None:
    """The folder with the real networks, which the project holds no copy of."""
    folder = os.environ.get("FLOWSTABILITY_DATA")
    return Path(folder) if folder and Path(folder).is_dir() else None


def acyclic(n: int, links: int, groups: int, seed: int) -> nx.DiGraph:
    """Planted groups in which every edge points to an earlier node, as citations do."""
    planted, G = generators.planted_groups(n, links, groups, seed=seed), nx.DiGraph()
    G.add_nodes_from(planted.nodes(data=True))
    G.add_edges_from((max(edge), min(edge)) for edge in planted.edges)
    return G


def large(
    n: int, links: int, groups: int, hub: bool = False
) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """A planted matrix, errors on four nodes in five, and the groups."""
    G, rng = generators.planted_groups(n, links, groups, seed=0), np.random.default_rng(0)
    A = adjacency(G)
    error = 0.1 * A.sum(axis=1) * rng.lognormal(size=n) * (rng.random(n) < 0.8)
    if hub:
        others = np.arange(1, n, dtype=np.int32)
        A = A + sparse.csr_array((np.ones(n - 1), (others, 0 * others)), shape=A.shape)
    return A, error, blocks(G)


def heavy_tailed(n: int, groups: int) -> tuple[sparse.csr_array, np.ndarray]:
    """Ten links a node, 30% of them to anyone, with Pareto degrees and sizes of groups."""
    rng = np.random.default_rng(0)
    sizes = np.minimum(1 + rng.pareto(1.5, groups), groups / 20)
    labels = np.searchsorted(np.cumsum(sizes) / sizes.sum(), (np.arange(n) + 0.5) / n)
    senders, receivers = (np.r_[0, np.cumsum(1 + rng.pareto(2.5, n))] for _ in range(2))
    sources = np.searchsorted(senders, rng.uniform(0, senders[-1], 10 * n)) - 1
    bounds = receivers[np.searchsorted(labels, np.arange(groups + 1))]
    is_free = rng.random(sources.size) < 0.3
    low, high = (
        bounds[labels[sources]] * ~is_free,
        bounds[np.where(is_free, -1, labels[sources] + 1)],
    )
    targets = np.searchsorted(receivers, rng.uniform(low, high)) - 1
    ends = sources.astype(np.int32), targets.astype(np.int32)
    return sparse.csr_array((1.0 * (sources != targets), ends), shape=(n, n)).sign(), labels


def damaged(A: sparse.csr_array, share: float, seed: int) -> nx.Graph:
    """After an uneven loss of whole links, with the errors. An undirected network stays so."""
    kind = nx.DiGraph if (A != A.T).nnz else nx.Graph
    G = nx.from_scipy_sparse_array(A, create_using=kind)
    return generators.remove_edges(G, share, loss="uneven", seed=seed)


def adjacency(G: nx.DiGraph) -> sparse.csr_array:
    """The weights, without making networkx build a large graph's edges."""
    return to_network(G).adjacency


def as_labels(communities: list[set[int]]) -> np.ndarray:
    """Sets of the nodes 0, 1, … as each node's label."""
    labels = np.empty(sum(map(len, communities)), dtype=np.int64)
    for label, nodes in enumerate(communities):
        labels[list(nodes)] = label
    return labels


def blocks(G: nx.DiGraph) -> np.ndarray:
    """The true communities, in node order."""
    return np.unique([str(block) for _, block in G.nodes(data="block")], return_inverse=True)[1]


def _data(name: str) -> Path:
    folder = data_folder()
    if folder is None:
        raise SystemExit(f"Set FLOWSTABILITY_DATA to the folder that holds {name}.")
    return folder / name
