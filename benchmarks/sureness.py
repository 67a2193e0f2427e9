"""Whether confidence tells right nodes from wrong ones, and is as sure as it should be."""

import warnings
from functools import cache, partial

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import nx_flowstability as fs
from nx_flowstability import generators

from . import networks, report, trials

_PLANTED = "planted, 60% lost"
_BINS = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1]


def against_degree(quick: bool) -> str:
    """Means over the trials. A node with no edge left is alone, and so right by definition."""
    nodes = _nodes(quick)
    linked = _by_case(nodes[nodes["degree"] > 0])
    whole = _by_case(nodes)
    figures = linked.assign(
        whole=whole["auc"], whole_sure=whole["sure"], whole_right=whole["right"]
    )
    figures.loc["Mean of the real networks"] = figures.drop(_PLANTED).mean()
    header = ["Case", "AUC", "AUC of degree", "Mean confidence", "Share right"]
    header += ["All nodes: AUC", "confidence", "right"]
    return report.table(
        header, [[name, *map(report.score, row)] for name, row in figures.iterrows()]
    )


def reliability(quick: bool) -> str:
    """Draw the share that is right against the confidence, and return the picture's link."""
    from matplotlib.figure import Figure

    figure = Figure((4.8, 4.4), layout="constrained")
    ax = figure.subplots()
    ax.plot([0, 1], [0, 1], color="0.7", linestyle="--", label="as sure as it should be")
    nodes = _nodes(quick).query("degree > 0")
    for is_planted, own in nodes.groupby(nodes["case"] == _PLANTED):
        bins = pd.cut(own["sure"], _BINS, include_lowest=True)
        means = own.groupby(bins, observed=True)[["sure", "right"]].mean()
        label = _PLANTED if is_planted else "real networks, 30% lost"
        ax.plot(means["sure"], means["right"], marker="so"[is_planted], label=label)
    ax.set(xlabel="Confidence", ylabel="Share of the nodes that are right", aspect="equal")
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(report.picture_path("reliability.png"), dpi=130)
    return "![The share of nodes that are right, against their confidence](images/reliability.png)"


def _by_case(nodes: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {
            "case": case,
            "auc": roc_auc_score(own["right"], own["sure"]),
            "degree": roc_auc_score(own["right"], own["degree"]),
            "sure": own["sure"].mean(),
            "right": own["right"].mean(),
        }
        for (case, _), own in nodes.groupby(["case", "seed"], sort=False)
        if not own["right"].all()  # an AUC needs both kinds
    ]
    return pd.DataFrame(rows).groupby("case", sort=False).mean()


@cache
def _nodes(quick: bool) -> pd.DataFrame:
    real = networks.LABELLED[: 2 if quick else None] if networks.data_folder() else ()
    seeds = {_PLANTED: 10} | dict.fromkeys(real, 3)
    cases = {
        f"{name} {seed}": partial(_trial, name, seed)
        for name, count in seeds.items()
        for seed in range(1 if quick else count)
    }
    return pd.concat(map(pd.DataFrame, trials.run("confidence", cases)), ignore_index=True)


def _trial(name: str, seed: int) -> dict[str, object]:
    with warnings.catch_warnings(action="ignore"):
        if name == _PLANTED:
            whole, share = generators.planted_groups(600, 6000, 10, seed=seed), 0.6
            truth = networks.blocks(whole)
        else:
            whole, share = networks.real(name).A, 0.3
            truth = networks.as_labels(fs.flow_stability_communities(whole, seed=seed, n_jobs=1))
        G = generators.remove_edges(whole, share, loss="uneven", seed=seed)
        found = fs.flow_stability_communities(G, seed=seed, n_jobs=1)
    commonest = np.array([np.bincount(truth[list(nodes)]).argmax() for nodes in found])
    return {
        "case": name,
        "seed": seed,
        "sure": list(fs.confidence(G, found, seed=seed).values()),
        "degree": [degree for _, degree in G.degree],
        "right": (commonest[networks.as_labels(found)] == truth).tolist(),
    }
