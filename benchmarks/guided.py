"""What known labels and an earlier partition are worth, on the real networks."""

from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
from networkx.algorithms import node_classification
from scipy import sparse

import nx_flowstability as fs

from . import networks, report, trials
from .labelled import KINDS, ami, multilevel_labels

_KINDS = "labelled", "undirected"


def a_tenth_known(quick: bool) -> str:
    """The share of the other labelled nodes that end with their own label."""
    scores = _scores("known", _known, quick)
    scores["The better of these"] = scores.iloc[:, -2:].max(axis=1)
    return report.frame(scores.groupby("Networks", sort=False).mean())


def after_a_change(quick: bool) -> str:
    """5% of the links are lost, and as many appear."""
    return report.frame(
        _scores("previous", _previous, quick).groupby("Networks", sort=False).mean()
    )


def changed(A: sparse.csr_array, share: float, rng: np.random.Generator) -> sparse.csr_array:
    """A share of the links gets the target of a random link."""
    is_undirected = (A != A.T).nnz == 0
    edges = sparse.triu(A, format="coo") if is_undirected else A.tocoo()
    targets = np.where(rng.random(edges.nnz) < share, rng.permutation(edges.col), edges.col)
    B = sparse.csr_array((edges.data, (edges.row, targets)), shape=A.shape)
    return B + B.T if is_undirected else B


def _scores(table: str, trial: Callable[[str, int], dict[str, float]], quick: bool) -> pd.DataFrame:
    """The mean of three seeds, for each network."""
    listed = [
        (KINDS[kind], name, seed)
        for kind in _KINDS
        for name in networks.FOLDERS[kind][: 1 if quick else None]
        for seed in range(1 if quick else 3)
    ]
    cases = {f"{name} {seed}": partial(trial, name, seed) for _, name, seed in listed}
    index = pd.MultiIndex.from_tuples(listed, names=["Networks", "name", "seed"])
    scores = pd.DataFrame(trials.run(table, cases), index)
    return scores.groupby(["Networks", "name"], sort=False).mean()


def _known(name: str, seed: int) -> dict[str, float]:
    _, A, labels = networks.real(name)
    nodes = np.random.default_rng(seed).permutation(np.flatnonzero(labels >= 0))
    told, others = np.split(nodes, [round(nodes.size / 10)])
    known = dict(zip(told.tolist(), labels[told].tolist(), strict=True))

    def guessed(**options: int) -> np.ndarray:
        found, label = multilevel_labels(A, seed, known=known, **options), np.full(labels.size, -1)
        label[found[told]] = labels[told]  # a further community counts as wrong
        return label[found]

    guesses = {"`known`": guessed(), "Told k too": guessed(n_communities=len(set(known.values())))}
    graphs = [nx.from_scipy_sparse_array(B) for B in (A + A.T, (A + A.T).sign())]
    for G in graphs:
        nx.set_node_attributes(G, known, "label")
    shares = {key: np.mean(own[others] == labels[others]) for key, own in guesses.items()}
    for method in "harmonic_function", "local_and_global_consistency":
        found = [np.array(getattr(node_classification, method)(G)) for G in graphs]
        shares[f"`{method}`"] = max(np.mean(own[others] == labels[others]) for own in found)
    return shares


def _previous(name: str, seed: int) -> dict[str, float]:
    _, A, labels = networks.real(name)
    before = dict(enumerate(multilevel_labels(A, seed).tolist()))
    B, scores = changed(A, 0.05, np.random.default_rng(seed)), {}
    for way, previous in {"afresh": None, "with `previous`": before}.items():
        found = multilevel_labels(B, seed + 100, previous=previous)
        ids = fs.lasting_ids(before, dict(enumerate(found.tolist())))
        scores[f"New id, {way}"] = np.mean([ids[node] != before[node] for node in before])
        scores[f"AMI, {way}"] = ami(labels, found)
    return dict(sorted(scores.items(), key=lambda item: item[0].startswith("AMI")))
