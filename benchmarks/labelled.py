"""The one line on the real networks that have labels, beside leidenalg and Infomap."""

import warnings
from functools import cache, partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

import nx_flowstability as fs

from . import networks, peers, report, trials

KINDS = {"labelled": "Directed", "undirected": "Undirected", "two_mode": "Two-mode"}
_PEERS = ["One line", "leidenalg", "Infomap"]
_HARD = "celegans", "jdk_java", "lazega_advice", "us_airports"
_SPARSE = "cora", "cora_ml", "senate_votes"


def by_kind(quick: bool) -> str:
    """The means, and on how many networks the one line is clearly ahead of leidenalg, or behind."""
    rows = []
    for kind, own in _scores(quick).groupby("kind", sort=False):
        lead = own["One line"] - own["leidenalg"]
        means = report.best_in_bold(own[_PEERS].mean().tolist())
        tally = f"{(lead > 0.02).sum()}, {(lead < -0.02).sum()}", f"{lead.min():+.3f}"
        rows.append([f"{len(own)} {str(kind).lower()}", *means, *tally])
    return report.table(["Networks", *_PEERS, "Ahead, behind", "Least lead"], rows)


def against_peers(quick: bool) -> str:
    """AMI with the labels, as the mean over the seeds."""
    sizes, aided = ["Nodes", "Labels", "Found"], ["Told k", "Best level"]
    rows = [
        [
            str(name),
            *(f"{size:,.0f}" for size in row[sizes]),
            *report.best_in_bold(row[_PEERS].tolist()),
            *map(report.score, row[aided]),
        ]
        for name, row in _scores(quick).iterrows()
    ]
    return report.table(["Network", *sizes, *_PEERS, *aided], rows)


def steadiness(quick: bool) -> str:
    """AMI of each method with itself."""
    scores = _scores(quick)
    rows = {}
    for title, key, some in ("two seeds", "seeds", _HARD), ("25% lost", "loss", _SPARSE):
        columns = [f"{method} {key}" for method in _PEERS[:2]]
        rows[f"{title}: all networks"] = scores[columns].mean().tolist()
        rows[f"{title}: {', '.join(some)}"] = scores.reindex(some)[columns].mean().tolist()
    return report.frame(pd.DataFrame(rows, _PEERS[:2]).T.rename_axis("Between"))


def multilevel_labels(G: Any, seed: int, **options: Any) -> np.ndarray:
    """As labels, on one core, and without its warnings."""
    with warnings.catch_warnings(action="ignore"):
        return networks.as_labels(fs.flow_stability_communities(G, seed=seed, n_jobs=1, **options))


def ami(labels: np.ndarray, found: np.ndarray) -> float:
    """Over the nodes that have a label."""
    return adjusted_mutual_info_score(labels[labels >= 0], found[labels >= 0])


@cache
def _scores(quick: bool) -> pd.DataFrame:
    cases = {
        name: partial(_trial, kind, name, range(2 if quick else 3))
        for kind, names in networks.FOLDERS.items()
        for name in names[: 1 if quick else None]
    }
    return pd.DataFrame(trials.run("labelled", cases), list(cases))


def _trial(kind: str, name: str, seeds: range) -> dict[str, object]:
    _, A, labels = networks.real(name)

    def leidenalg(G: Any, seed: int) -> np.ndarray:
        B = networks.adjacency(G)
        return peers.modularity(peers.as_igraph(B + B.T if kind == "two_mode" else B), seed)

    k, both_ways = int(labels.max()) + 1, A + A.T if kind == "two_mode" else A
    scores: dict[str, Any] = {"Nodes": labels.size, "Labels": k}
    for method, find in {"leidenalg": leidenalg, "One line": multilevel_labels}.items():
        found = [find(A, seed) for seed in seeds]
        damaged = [networks.damaged(A, 0.25, seed) for seed in seeds]
        scores[method] = [ami(labels, own) for own in found]
        scores[f"{method} seeds"] = [ami(*pair) for pair in combinations(found, 2)]
        scores[f"{method} loss"] = [ami(found[seed], find(damaged[seed], seed)) for seed in seeds]
    scores["Found"] = [own.max() + 1 for own in found]
    scores["Infomap"] = [ami(labels, peers.map_equation(both_ways, seed, 1)) for seed in seeds]
    scores["Told k"] = [ami(labels, multilevel_labels(A, seed, n_communities=k)) for seed in seeds]
    with warnings.catch_warnings(action="ignore"):
        ladders = [fs.flow_stability_partitions(A, seed=seed, n_jobs=1) for seed in seeds]
    scores["Best level"] = [max(ami(labels, networks.as_labels(x)) for x in own) for own in ladders]
    return {"kind": KINDS[kind]} | {key: float(np.mean(own)) for key, own in scores.items()}
