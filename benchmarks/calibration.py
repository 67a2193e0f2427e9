"""Whether confidence tells right nodes from wrong ones, and is as sure as it should be."""

import warnings
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import nx_flowstability as fs
from nx_flowstability import generators

from . import networks, peers, report, trials

_PLANTED, _REAL = "Planted groups, 60% lost", "Real networks, 30% lost"
_UNTOLD, _THEIRS = "The same, not told the errors", "The same, for leidenalg's partitions"
_BINS = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1]


def against_degree(quick: bool) -> str:
    """Means over the trials in which some nodes are wrong, since an AUC needs both kinds."""
    rows = [
        {
            "Case": case,
            "AUC": roc_auc_score(own["right"], own["sure"]),
            "AUC of degree": roc_auc_score(own["right"], own["degree"]),
            "Squared error": ((own["sure"] - own["right"]) ** 2).mean(),
            "Of each trial's best": own["right"].var(ddof=0),
            "Mean confidence": own["sure"].mean(),
            "Share right": own["right"].mean(),
        }
        for (case, _), own in _nodes(quick).groupby(["case", "trial"], sort=False)
        if not own["right"].all()
    ]
    means = pd.DataFrame(rows).groupby("Case", sort=False).mean()
    means.insert(3, "Of one constant", means["Share right"] * (1 - means["Share right"]))
    return report.frame(means)


def reliability(quick: bool) -> str:
    """Draw the share that is right against the confidence, and return the picture's link."""
    from matplotlib.figure import Figure

    figure = Figure((4.8, 4.4), layout="constrained")
    ax = figure.subplots()
    ax.plot([0, 1], [0, 1], color="0.7", linestyle="--", label="as sure as it should be")
    for case, marker in (_REAL, "s"), (_PLANTED, "o"):
        own = _nodes(quick).query("case == @case")
        bins = pd.cut(own["sure"], _BINS, include_lowest=True)
        means = own.groupby(bins, observed=True)[["sure", "right"]].mean()
        ax.plot(means["sure"], means["right"], marker=marker, label=case)
    ax.set(xlabel="Confidence", ylabel="Share of the nodes that are right", aspect="equal")
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(report.picture_path("reliability.png"), dpi=130)
    return "![The share of nodes that are right, against their confidence](images/reliability.png)"


@cache
def _nodes(quick: bool) -> pd.DataFrame:
    real = networks.LABELLED[: 2 if quick else None] if networks.data_folder() else ()
    listed = [(_PLANTED, "planted", 5)]
    for case, seeds in (_REAL, 3), (_UNTOLD, 1), (_THEIRS, 1):
        listed += [(case, name, seeds) for name in real]
    cases = {
        f"{case} {name} {seed}": partial(_trial, case, name, seed)
        for case, name, seeds in listed
        for seed in range(1 if quick else seeds)
    }
    nodes = pd.concat(map(pd.DataFrame, trials.run("confidence", cases)), ignore_index=True)
    return nodes[nodes["degree"] > 0]  # the others are alone, and so right by definition


def _trial(case: str, name: str, seed: int) -> dict[str, object]:
    def find(G: Any) -> np.ndarray:
        if case == _THEIRS:
            return peers.modularity(peers.as_igraph(networks.adjacency(G)), seed)
        error = {"error": None} if case == _UNTOLD else {}
        return networks.as_labels(fs.flow_stability_communities(G, seed=seed, n_jobs=1, **error))

    with warnings.catch_warnings(action="ignore"):
        if case == _PLANTED:
            whole, share = generators.planted_groups(600, 6000, 10, seed=seed), 0.6
            truth = networks.blocks(whole)
        else:
            whole, share = networks.real(name).A, 0.3
            truth = find(whole)
        G = generators.remove_edges(whole, share, loss="uneven", seed=seed)
        found, error = find(G), None if case == _UNTOLD else "error"
        sure = fs.confidence(G, dict(enumerate(found.tolist())), error=error, seed=seed)
    commonest = pd.Series(truth).groupby(found).transform(lambda own: own.mode()[0])
    return {
        "case": case,
        "trial": f"{name} {seed}",
        "sure": list(sure.values()),
        "degree": [degree for _, degree in G.degree],
        "right": (commonest == truth).tolist(),
    }
