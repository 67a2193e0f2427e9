"""The one line on the real networks that have labels, beside leidenalg and Infomap."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

from nx_flowstability._communities.run import find_communities
from nx_flowstability._network.convert import to_network

from . import networks, peers, report, trials

_COLUMNS = {
    "ours": "One line",
    "leidenalg": "leidenalg",
    "infomap": "Infomap",
    "told": "Told k",
    "best level": "Best level",
    "best resolution": "leidenalg's best",
}
_UNAIDED = 3  # the first so many compete with each other


def against_peers(quick: bool) -> str:
    """AMI with the labels, as the mean over the seeds."""
    names = networks.LABELLED[:3] if quick else networks.LABELLED
    cases = {f"{n} {s}": partial(_trial, n, s) for n in names for s in range(1 if quick else 3)}
    scores = pd.DataFrame(trials.run("labelled", cases)).groupby("network", sort=False).mean()
    scores.loc["Mean"] = scores.mean()
    rows = []
    for name, row in scores.iterrows():
        sizes = ["" if name == "Mean" else f"{row[key]:,.0f}" for key in ("nodes", "k", "found")]
        figures = row[list(_COLUMNS)].tolist()
        cells = [*report.best_in_bold(figures[:_UNAIDED]), *map(report.score, figures[_UNAIDED:])]
        rows.append([name, *sizes, *cells])
    return report.table(["Network", "Nodes", "Labels", "Found", *_COLUMNS.values()], rows)


def _trial(name: str, seed: int) -> dict[str, object]:
    _, A, labels = networks.real(name)
    graph, network, is_known = peers.as_igraph(A), to_network(A), labels >= 0

    def ami(found: np.ndarray) -> float:
        return adjusted_mutual_info_score(labels[is_known], found[is_known])

    with warnings.catch_warnings(action="ignore"):
        found = find_communities(network, seed=seed, n_jobs=1)
        told = find_communities(network, labels.max() + 1, seed=seed, n_jobs=1)
    return {
        "network": name,
        "nodes": labels.size,
        "k": int(labels.max()) + 1,
        "found": int(found.labels.max()) + 1,
        "ours": ami(found.labels),
        "leidenalg": ami(peers.modularity(graph, seed)),
        "infomap": ami(peers.map_equation(A, seed, 1)),
        "told": ami(told.labels),
        "best level": max(map(ami, found.partitions())),
        "best resolution": max(ami(peers.modularity(graph, seed, r)) for r in peers.RESOLUTIONS),
    }
