"""Link prediction and the landings on three networks whose edges were really missed."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

import nx_flowstability as fs

from . import networks, report
from .case_cache import run_case
from .labelled import ami
from .link_scores import (
    MARKOV_TIMES,
    Scores,
    precision_at_k,
    resource_allocation,
    scaled_by_losses,
    scan_labels,
)

_WITH_COMPLETE_VERSION = ("worm_releases", "village_visits")
_ALL_NETWORKS = (*_WITH_COMPLETE_VERSION, "county_origins")
_MAX_NODES_TO_REPEAT = 1000  # a larger network gets one seed, since its scans take long


class KnownLoss(NamedTuple):
    """A network of n nodes as it was observed, with what is known of the rest."""

    observed: sparse.csr_array  # (n, n)
    complete: sparse.csr_array | None  # (n, n): with the lost links, if those are known
    error: np.ndarray  # (n,)
    labels: np.ndarray  # (n,): from 0, or −1 for none


def guesses(quick: bool) -> str:
    """Precision at k and AUC, of ``missing_links`` and of the resource allocation index."""
    return _table("real guesses", _guess_trial, _WITH_COMPLETE_VERSION, quick)


def probabilities(quick: bool) -> str:
    """The mean probability of the likeliest links, beside the share of them that were lost."""
    return _table("real probabilities", _probability_trial, _WITH_COMPLETE_VERSION, quick)


def landings(quick: bool) -> str:
    """Flow stability and both landings, against the complete network or else the labels."""
    return _table("real landings", _landing_trial, _ALL_NETWORKS, quick)


def _table(
    title: str, trial: Callable[[KnownLoss, int], Scores], names: tuple[str, ...], quick: bool
) -> str:
    """A row for each network, with the mean of ``trial(network, seed)`` over the seeds."""
    means = {}
    for name in names[:1] if quick else names:
        network = _read(name)
        is_large = network.error.size > _MAX_NODES_TO_REPEAT
        seeds = range(1 if quick or is_large else 5)
        with warnings.catch_warnings(action="ignore"):
            scores = [run_case(title, f"{name} {s}", partial(trial, network, s)) for s in seeds]
        means[name] = pd.DataFrame(scores).mean()
    return report.score_table(pd.DataFrame(means).T.rename_axis("Network"))


def _read(name: str) -> KnownLoss:
    """The network on the nodes that have an observed edge, without self-loops.

    Where there is a complete version, a node's error is its number of links that only that has.
    """
    folder = networks.data_path("known_loss") / name
    edges = networks.read_table(folder / "edges.tsv.gz")
    nodes = pd.Index(pd.unique(edges[["source", "target"]].to_numpy().ravel()))
    observed = _adjacency(edges, nodes)
    known = networks.read_table(folder / "labels.tsv.gz").query("label != ''").set_index("node")
    labels, _ = pd.factorize(known["label"].reindex(nodes))

    if name not in _WITH_COMPLETE_VERSION:
        errors = networks.read_table(folder / "errors.tsv.gz").set_index("node")["error"]
        return KnownLoss(
            observed, None, errors.astype(float).reindex(nodes).fillna(0).to_numpy(), labels
        )
    complete = _adjacency(networks.read_table(folder / "complete.tsv.gz"), nodes)
    return KnownLoss(observed, complete, (complete > observed).sum(axis=1), labels)


def _adjacency(edges: pd.DataFrame, nodes: pd.Index) -> sparse.csr_array:
    """The (n, n) weights of those ``edges`` that join two different ones of the n ``nodes``."""
    sources = nodes.get_indexer(edges["source"]).astype(np.int32)
    targets = nodes.get_indexer(edges["target"]).astype(np.int32)
    weights = edges["weight"].to_numpy(float) if "weight" in edges else np.ones(len(edges))
    is_kept = (sources >= 0) & (targets >= 0) & (sources != targets)
    ends = (sources[is_kept], targets[is_kept])
    return sparse.csr_array((weights[is_kept], ends), shape=(nodes.size, nodes.size))


def _unobserved_pairs(network: KnownLoss) -> tuple[np.ndarray, np.ndarray]:
    """All m ordered pairs without an observed link, as (m, 2), and whether each was lost."""
    is_unobserved = network.observed.toarray() == 0
    np.fill_diagonal(is_unobserved, False)
    return np.argwhere(is_unobserved), network.complete.toarray()[is_unobserved] > 0


def _our_probabilities(
    network: KnownLoss, error: np.ndarray | None, pairs: np.ndarray, seed: int
) -> np.ndarray:
    """What ``missing_links`` gives each of the (m, 2) ``pairs``."""
    links = fs.missing_links(network.observed, error=error, pairs=pairs, seed=seed)
    return links["probability"].to_numpy()


def _guess_trial(network: KnownLoss, seed: int) -> Scores:
    """Both measures over all unobserved pairs. The scaled index gets its better scaling in each."""
    pairs, is_lost = _unobserved_pairs(network)
    sources, targets = pairs.T
    index = resource_allocation(network.observed)
    variants_by_method = {
        "index": [index[sources, targets]],
        "ours, no errors": [_our_probabilities(network, None, pairs, seed)],
        "index × errors": [
            each[sources, targets] for each in scaled_by_losses(index, network.error)
        ],
        "ours": [_our_probabilities(network, network.error, pairs, seed)],
    }
    measures = {"Precision": partial(precision_at_k, seed=seed), "AUC": roc_auc_score}
    return {
        f"{title}: {method}": max(float(measure(is_lost, scores)) for scores in variants)
        for title, measure in measures.items()
        for method, variants in variants_by_method.items()
    }


def _probability_trial(network: KnownLoss, seed: int) -> Scores:
    """Predicted and true shares among the likeliest k pairs, and among the first tenth of those."""
    pairs, is_lost = _unobserved_pairs(network)
    predicted = _our_probabilities(network, network.error, pairs, seed)
    likeliest_first = np.argsort(-predicted, kind="stable")
    k = is_lost.sum()

    scores = {}
    for title, top in (("Top k", likeliest_first[:k]), ("Top k/10", likeliest_first[: k // 10])):
        scores[f"{title}: mean probability"] = float(predicted[top].mean())
        scores[f"{title}: right"] = float(is_lost[top].mean())
    return scores


def _landing_trial(network: KnownLoss, seed: int) -> Scores:
    """Each scan's mean AMI over the times, with the complete network's scan or the labels."""
    scans = {
        "FS": scan_labels(network.observed, seed, error=None),
        "Paper's": scan_labels(network.observed, seed, error=network.error),
        "Learned": scan_labels(network.observed, seed, error=network.error, landing="learned"),
    }
    if network.complete is None:
        reference, agreement = [network.labels] * len(MARKOV_TIMES), ami
    else:
        reference = scan_labels(network.complete, seed, error=None)
        agreement = adjusted_mutual_info_score
    return {
        method: float(np.mean(list(map(agreement, reference, partitions))))
        for method, partitions in scans.items()
    }
