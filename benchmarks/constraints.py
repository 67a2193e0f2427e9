"""``known``, ``previous`` and ``max_size`` on the real networks, and the time of constraints."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from networkx.algorithms import node_classification

import nx_flowstability as fs

from . import networks, peers, report, trials
from .labelled import KINDS, ami, multilevel_labels
from .timing import measure

# networkx's methods of semi-supervised node classification.
_CLASSIFIERS = ("harmonic_function", "local_and_global_consistency")


def known_labels(quick: bool) -> str:
    """With a tenth of the labels given, the share of the other nodes that get their own label."""
    scores = _scores_by_network("known", _known_labels_trial, quick)
    classifier_columns = [f"`{name}`" for name in _CLASSIFIERS]
    scores["The better of these"] = scores[classifier_columns].max(axis=1)
    return report.score_table(scores.groupby("Networks", sort=False).mean())


def warm_start(quick: bool) -> str:
    """After 5% of the links are rewired, the share of nodes with a new community id, and AMI."""
    scores = _scores_by_network("previous", _warm_start_trial, quick)
    return report.score_table(scores.groupby("Networks", sort=False).mean())


def greatest_size(quick: bool) -> str:
    """The AMI with no community over half the size of the largest one found without a limit."""
    scores = _scores_by_network("max-size", _greatest_size_trial, quick)
    return report.score_table(scores.groupby("Networks", sort=False).mean())


def growth(quick: bool) -> str:
    """The time of the whole call on networks that make constraints hard, at two sizes."""
    sizes = (200, 2000) if quick else (10_000, 100_000)
    rows = []
    for title in _hard_cases(sizes[0]):
        seconds = []
        for n in sizes:
            G, options = _hard_cases(n)[title]
            A = nx.to_scipy_sparse_array(G)
            seconds.append(measure(partial(multilevel_labels, A, 0, **options), 2).seconds)
        rows.append([title, *(f"{s:.2f} s" for s in seconds), f"{seconds[1] / seconds[0]:.0f}×"])
    return report.table(["Case", *(f"{n:,} nodes" for n in sizes), "Ratio"], rows)


@cache
def _hard_cases(n: int) -> dict[str, tuple[nx.Graph, dict[str, Any]]]:
    """Networks of about n nodes, each with its constraints."""
    isolated = nx.disjoint_union(nx.ring_of_cliques(4, 6), nx.empty_graph(n))
    star = nx.star_graph(n)
    previous = {node: node // 6 for node in range(24)}
    known = {leaf: leaf for leaf in range(1, n, 20)}
    return {
        "Isolated nodes, `previous`, `n_communities`": (
            isolated,
            {"previous": previous, "n_communities": 4},
        ),
        "Isolated nodes, `n_communities`, both sizes": (
            isolated,
            {"n_communities": n // 10, "min_size": 5, "max_size": 11},
        ),
        "A star, `known`, `min_size`": (star, {"known": known, "min_size": 5}),
        "A star, both sizes": (star, {"min_size": 5, "max_size": 10}),
        "A path, both sizes 10": (nx.path_graph(n), {"min_size": 10, "max_size": 10}),
    }


def _greatest_size_trial(name: str, seed: int) -> dict[str, float]:
    """Our AMI and leidenalg's under the same limit."""
    _, A, labels = networks.real(name)
    max_size = int(np.bincount(multilevel_labels(A, seed)).max()) // 2
    theirs = peers.modularity_with_max_size(peers.as_igraph(A), seed, max_size)
    return {
        "`max_size`": ami(labels, multilevel_labels(A, seed, max_size=max_size)),
        "leidenalg's `max_comm_size`": ami(labels, theirs),
    }


def _scores_by_network(
    table: str, trial: Callable[[str, int], dict[str, float]], quick: bool
) -> pd.DataFrame:
    """The mean of ``trial(name, seed)`` over three seeds, indexed by kind of network and name."""
    settings = []
    for kind in ("labelled", "undirected"):
        names = networks.BY_KIND[kind][:1] if quick else networks.BY_KIND[kind]
        for name in names:
            settings += [(KINDS[kind], name, seed) for seed in range(1 if quick else 3)]
    cases = {f"{name} {seed}": partial(trial, name, seed) for _, name, seed in settings}
    index = pd.MultiIndex.from_tuples(settings, names=["Networks", "name", "seed"])
    scores = pd.DataFrame(trials.run(table, cases), index)
    return scores.groupby(["Networks", "name"], sort=False).mean()


def _known_labels_trial(name: str, seed: int) -> dict[str, float]:
    """Each method's accuracy on the labelled nodes whose labels it was not given."""
    _, A, labels = networks.real(name)
    nodes = np.random.default_rng(seed).permutation(np.flatnonzero(labels >= 0))
    given, held_out = np.split(nodes, [round(nodes.size / 10)])
    known = dict(zip(given.tolist(), labels[given].tolist(), strict=True))

    def accuracy(predicted: np.ndarray) -> float:
        return np.mean(predicted[held_out] == labels[held_out])

    def predict(**options: int) -> np.ndarray:
        communities = multilevel_labels(A, seed, known=known, **options)
        # A community without a given node gets the label -1, and so counts as wrong.
        label_of_community = np.full(labels.size, -1)
        label_of_community[communities[given]] = labels[given]
        return label_of_community[communities]

    scores = {
        "`known`": accuracy(predict()),
        "With `n_communities` too": accuracy(predict(n_communities=len(set(known.values())))),
    }

    # Each classifier gets the better of the weighted and the unweighted undirected graph.
    symmetric = A + A.T
    graphs = [nx.from_scipy_sparse_array(B) for B in (symmetric, symmetric.sign())]
    for G in graphs:
        nx.set_node_attributes(G, known, "label")
    for classifier in _CLASSIFIERS:
        classify = getattr(node_classification, classifier)
        scores[f"`{classifier}`"] = max(accuracy(np.array(classify(G))) for G in graphs)
    return scores


def _warm_start_trial(name: str, seed: int) -> dict[str, float]:
    """The scores on a rewired network, without and with the partition from before the change."""
    _, A, labels = networks.real(name)
    before = dict(enumerate(multilevel_labels(A, seed).tolist()))
    rewired = networks.rewire(A, 0.05, np.random.default_rng(seed))
    shares_with_new_id = {}
    amis = {}
    for title, previous in [("afresh", None), ("with `previous`", before)]:
        found = multilevel_labels(rewired, seed + 100, previous=previous)
        ids = fs.lasting_ids(before, dict(enumerate(found.tolist())))
        has_new_id = [ids[node] != before[node] for node in before]
        shares_with_new_id[f"New id, {title}"] = np.mean(has_new_id)
        amis[f"AMI, {title}"] = ami(labels, found)
    return shares_with_new_id | amis
