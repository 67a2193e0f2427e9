"""Whether ``confidence`` tells right nodes from wrong ones, and whether it is well calibrated.

A network loses edges, and its communities are found. A node is *right* if its true community is
the commonest one among the nodes that it was put with. For a real network, the true communities
are those that the same method finds before the loss. The last cases are those in which
a partition of the stochastic block model (SBM) is the answer, and not one by Markov time.
"""

import warnings
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import nx_flowstability as fs
from nx_flowstability import generators

from . import networks, peers, report, trials

_PLANTED = "Planted groups, 60% lost"
_REAL = "Real networks, 30% lost"
_WITHOUT_ERRORS = "The same, not told the errors"
_LEIDENALG = "The same, for leidenalg's partitions"
_SBM_GENERATED = "The paper's block model, 50% lost"
_SBM_REAL = "drosophila_left, 30% lost"
_CONFIDENCE_BINS = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1]


def against_degree(quick: bool) -> str:
    """The AUC and the squared error (Brier score) of confidence, beside simple baselines.

    These are means over the trials in which some nodes are wrong, since an AUC needs both kinds.
    """
    rows = []
    for (case, _), nodes in _node_table(quick).groupby(["case", "trial"], sort=False):
        is_right = nodes["right"]
        confidence = nodes["confidence"]
        if is_right.all():
            continue
        rows.append(
            {
                "Case": case,
                "AUC": roc_auc_score(is_right, confidence),
                "AUC of degree": roc_auc_score(is_right, nodes["degree"]),
                "Squared error": ((confidence - is_right) ** 2).mean(),
                # This is the squared error of the best constant for this trial.
                "Of each trial's best": is_right.var(ddof=0),
                "Mean confidence": confidence.mean(),
                "Share right": is_right.mean(),
            }
        )
    means = pd.DataFrame(rows).groupby("Case", sort=False).mean()
    means.insert(3, "Of one constant", means["Share right"] * (1 - means["Share right"]))
    return report.score_table(means)


def reliability_diagram(quick: bool) -> str:
    """Draw the share that is right against the confidence, and return the picture's link."""
    from matplotlib.figure import Figure

    figure = Figure((4.8, 4.4), layout="constrained")
    ax = figure.subplots()
    ax.plot([0, 1], [0, 1], color="0.7", linestyle="--", label="as sure as it should be")
    for case, marker in [(_REAL, "s"), (_PLANTED, "o")]:
        nodes = _node_table(quick).query("case == @case")
        bins = pd.cut(nodes["confidence"], _CONFIDENCE_BINS, include_lowest=True)
        means = nodes.groupby(bins, observed=True)[["confidence", "right"]].mean()
        ax.plot(means["confidence"], means["right"], marker=marker, label=case)
    ax.set(xlabel="Confidence", ylabel="Share of the nodes that are right", aspect="equal")
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(report.picture_path("reliability.png"), dpi=130)
    return "![The share of nodes that are right, against their confidence](images/reliability.png)"


@cache
def _node_table(quick: bool) -> pd.DataFrame:
    """A row for each node of each trial, with the columns of :func:`_trial`."""
    names = networks.LABELLED if networks.data_folder() else ()
    if quick:
        names = names[:2]
    settings = [(_PLANTED, "planted", 5)]
    for case, n_seeds in [(_REAL, 3), (_WITHOUT_ERRORS, 1), (_LEIDENALG, 1)]:
        settings += [(case, name, n_seeds) for name in names]
    settings.append((_SBM_GENERATED, "blocks", 5))
    if names:
        settings.append((_SBM_REAL, "drosophila_left", 10))
    cases = {
        f"{case} {name} {seed}": partial(_trial, case, name, seed)
        for case, name, n_seeds in settings
        for seed in range(1 if quick else n_seeds)
    }
    nodes = pd.concat(map(pd.DataFrame, trials.run("confidence", cases)), ignore_index=True)
    # A node without edges is usually alone in its community, and then right by definition.
    return nodes[nodes["degree"] > 0]


def _trial(case: str, name: str, seed: int) -> dict[str, object]:
    """Each node's confidence and degree after one loss of edges, and whether it is right."""
    error = None if case == _WITHOUT_ERRORS else "error"

    def find_labels(G: Any) -> np.ndarray:
        if case == _LEIDENALG:
            return peers.modularity(peers.as_igraph(networks.adjacency(G)), seed)
        options = {"error": None} if case == _WITHOUT_ERRORS else {}
        return networks.as_labels(fs.flow_stability_communities(G, seed=seed, n_jobs=1, **options))

    with warnings.catch_warnings(action="ignore"):
        if case == _PLANTED:
            complete = generators.planted_groups(600, 6000, 10, seed=seed)
            share_lost = 0.6
            truth = networks.blocks(complete)
        elif case == _SBM_GENERATED:
            complete = generators.block_model(seed=seed)
            share_lost = 0.5
            truth = networks.blocks(complete)
        else:
            complete = networks.real(name).A
            share_lost = 0.3
            truth = find_labels(complete)
        observed = generators.remove_edges(complete, share_lost, loss="uneven", seed=seed)
        found = find_labels(observed)
        partition = dict(enumerate(found.tolist()))
        confidence = fs.confidence(observed, partition, error=error, seed=seed)
    commonest = pd.Series(truth).groupby(found).transform(lambda labels: labels.mode()[0])
    return {
        "case": case,
        "trial": f"{name} {seed}",
        "confidence": list(confidence.values()),
        "degree": [degree for _, degree in observed.degree],
        "right": (commonest == truth).tolist(),
    }
