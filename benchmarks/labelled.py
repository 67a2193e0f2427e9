"""``flow_stability_communities`` on real networks with labels, beside four peers."""

import warnings
from functools import cache, partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

import nx_flowstability as fs

from . import networks, peers, report, trials

# The title for each of the data's folders.
KINDS = {
    "labelled": "Directed",
    "undirected": "Undirected",
    "two_mode": "Two-mode",
    "large": "Large",
}
_METHODS = ["Ours", "leidenalg", "igraph", "PLM", "Infomap"]
_MIN_CLEAR_LEAD = 0.02  # A smaller difference in AMI counts as a tie.
# The networks that get a row of their own in the table of robustness.
_HARD_NETWORKS = ("celegans", "jdk_java", "lazega_advice", "us_airports")
_SPARSE_NETWORKS = ("cora", "cora_ml", "senate_votes")


def by_kind(quick: bool) -> str:
    """The mean AMIs, and on how many networks ours is clearly ahead of leidenalg's, or behind."""
    rows = []
    for kind, scores in _scores(quick).groupby("kind", sort=False):
        title = f"{len(scores)} {str(kind).lower()}"
        means = report.best_in_bold(scores[_METHODS].mean().tolist())
        lead = scores["Ours"] - scores["leidenalg"]
        n_ahead = (lead > _MIN_CLEAR_LEAD).sum()
        n_behind = (lead < -_MIN_CLEAR_LEAD).sum()
        rows.append([title, *means, f"{n_ahead}, {n_behind}", f"{lead.min():+.3f}"])
    return report.table(["Networks", *_METHODS, "Ahead, behind", "Least lead"], rows)


def by_network(quick: bool) -> str:
    """AMI with the labels, as the mean over the seeds."""
    size_columns = ["Nodes", "Labels", "Found", "Under 5"]
    aided_columns = ["Given k", "Best level"]
    rows = [
        [
            str(name),
            *(f"{size:,.0f}" for size in scores[size_columns]),
            *report.best_in_bold(scores[_METHODS].tolist()),
            *map(report.score, scores[aided_columns]),
        ]
        for name, scores in _scores(quick).iterrows()
    ]
    return report.table(["Network", *size_columns, *_METHODS, *aided_columns], rows)


def robustness(quick: bool) -> str:
    """Each method's AMI with itself: between two seeds, and before and after a loss of edges."""
    all_scores = _scores(quick)
    is_large = all_scores["kind"] == KINDS["large"]
    scores = all_scores[~is_large]
    methods = ["Ours", "leidenalg"]
    comparisons = [("two seeds", "seeds", _HARD_NETWORKS), ("25% lost", "loss", _SPARSE_NETWORKS)]
    rows = {}
    for title, suffix, names in comparisons:
        columns = [f"{method} {suffix}" for method in methods]
        rows[f"{title}: under 10,000 nodes"] = scores[columns].mean().tolist()
        rows[f"{title}: {', '.join(names)}"] = scores.reindex(names)[columns].mean().tolist()
    columns = [f"{method} seeds" for method in methods]
    rows["two seeds: the large networks"] = all_scores[is_large][columns].mean().tolist()
    return report.score_table(pd.DataFrame(rows, methods).T.rename_axis("Between"))


def multilevel_labels(G: Any, seed: int, **options: Any) -> np.ndarray:
    """Each node's label from ``flow_stability_communities``, on one core and without warnings."""
    with warnings.catch_warnings(action="ignore"):
        return networks.as_labels(fs.flow_stability_communities(G, seed=seed, n_jobs=1, **options))


def ami(labels: np.ndarray, found: np.ndarray) -> float:
    """Adjusted mutual information, over the nodes whose true label is not −1."""
    has_label = labels >= 0
    return adjusted_mutual_info_score(labels[has_label], found[has_label])


@cache
def _scores(quick: bool) -> pd.DataFrame:
    """A row for each network, with the columns of :func:`_trial`."""
    seeds = range(2 if quick else 3)
    cases = {}
    for kind, names in networks.BY_KIND.items():
        for name in names[:1] if quick else names:
            cases[name] = partial(_trial, kind, name, seeds)
    return pd.DataFrame(trials.run("labelled", cases), list(cases))


def _trial(kind: str, name: str, seeds: range) -> dict[str, object]:
    """One network's figures for all three tables, each as its mean over the seeds."""
    _, A, labels = networks.real(name)
    n_labels = int(labels.max()) + 1

    def peer_input(G: Any) -> Any:
        """The peers get a two-mode network as an undirected one."""
        matrix = networks.adjacency(G)
        return matrix + matrix.T if kind == "two_mode" else matrix

    def leidenalg_labels(G: Any, seed: int) -> np.ndarray:
        return peers.modularity(peers.as_igraph(peer_input(G)), seed)

    # Agreement with the labels, between seeds, and between the network and a part of its edges.
    scores: dict[str, Any] = {"Nodes": labels.size, "Labels": n_labels}
    for method, find in [("leidenalg", leidenalg_labels), ("Ours", multilevel_labels)]:
        partitions = [find(A, seed) for seed in seeds]
        scores[method] = [ami(labels, found) for found in partitions]
        scores[f"{method} seeds"] = [ami(*pair) for pair in combinations(partitions, 2)]
        if kind != "large":
            after_loss = [find(networks.lose_edges(A, 0.25, seed), seed) for seed in seeds]
            scores[f"{method} loss"] = list(map(ami, partitions, after_loss))
        if method == "Ours":
            scores["Found"] = [found.max() + 1 for found in partitions]
            scores["Under 5"] = [np.count_nonzero(np.bincount(found) < 5) for found in partitions]
    as_igraph = peers.as_undirected_igraph(A)
    scores["igraph"] = [ami(labels, peers.igraph_leiden(as_igraph, seed)) for seed in seeds]
    as_networkit = peers.as_networkit(A)
    scores["PLM"] = [ami(labels, peers.parallel_louvain(as_networkit, seed)) for seed in seeds]
    infomap_input = A + A.T if kind == "two_mode" else A
    scores["Infomap"] = [
        ami(labels, peers.map_equation(infomap_input, seed, trials=1)) for seed in seeds
    ]

    # Ours with help from the labels: given their number, and at the level that suits them best.
    scores["Given k"] = [
        ami(labels, multilevel_labels(A, seed, n_communities=n_labels)) for seed in seeds
    ]
    scores["Best level"] = []
    for seed in seeds:
        with warnings.catch_warnings(action="ignore"):
            levels = list(fs.flow_stability_partitions(A, seed=seed, n_jobs=1))
        scores["Best level"].append(max(ami(labels, networks.as_labels(level)) for level in levels))

    means = {column: float(np.mean(values)) for column, values in scores.items()}
    return {"kind": KINDS[kind], **means}
