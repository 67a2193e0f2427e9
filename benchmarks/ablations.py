"""What each step of multilevel flow stability is worth: its scores with that step taken out."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd

from nx_flowstability import generators
from nx_flowstability._communities import detection, levels, selection, time_sweep
from nx_flowstability._communities.time_sweep import LumpedWalks, TimedPartition
from nx_flowstability._partitions.information import entropy, variation_matrix
from nx_flowstability._partitions.labels import common_refinement
from nx_flowstability._sbm import count_graph, planted_partition
from nx_flowstability._sbm.count_graph import CountGraph

from . import networks, peers, report, trials
from .labelled import KINDS, ami, multilevel_labels


def _by_modularity(graph: CountGraph, seed: int, *_: Any) -> Iterator[TimedPartition]:
    # Scaled, or leidenalg can loop on rounding.
    as_igraph = peers.as_igraph(graph.adjacency / graph.total_weight)
    for resolution in 2.0 ** np.arange(5, -5, -1):
        labels = peers.modularity(as_igraph, seed, resolution)
        yield TimedPartition(common_refinement(labels, graph.component), math.nan, 1.0)


def _single_nodes(graph: CountGraph, *_: Any) -> Iterator[TimedPartition]:
    yield TimedPartition(np.arange(graph.n_nodes), math.nan, 1.0)


def _gains_alone(levels: Any, cost_share: float = 1.0) -> np.ndarray:
    return np.maximum([x.likelihood_gain - cost_share * x.partition_cost for x in levels], 0)


def _as_if_nmi_squared(partitions: list[np.ndarray]) -> np.ndarray:
    """The distances d for which ``exp(−d / 2)`` is the squared NMI."""
    entropies = np.array([entropy(labels) for labels in partitions])
    nmi = 1 - variation_matrix(partitions) / (entropies[:, None] + entropies + 1e-9)
    return -4 * np.log(np.maximum(nmi, 1e-9))


def _unchanged(value: Any, *_: Any) -> Any:
    return value


# For each step: a module, a name in it, and what takes its place.
_REPLACEMENTS: dict[str, tuple[Any, str, Any]] = {
    "Nothing": (detection, "sweep_markov_times", time_sweep.sweep_markov_times),
    "The random walks: refine single nodes": (detection, "sweep_markov_times", _single_nodes),
    "The random walks: leidenalg at ten resolutions": (
        detection,
        "sweep_markov_times",
        _by_modularity,
    ),
    "The backward walk": (time_sweep, "DIRECTIONS", ("forward",)),
    "The exact covariance": (LumpedWalks, "exact_covariance", LumpedWalks.first_order_covariance),
    "Refinement": (planted_partition, "_move_nodes", lambda *_: None),
    "The one pass on large networks": (
        levels,
        "move_nodes_planted",
        lambda state, *_, **__: state.labels,
    ),
    "Absorbing tiny communities": (
        levels,
        "absorb_tiny_communities",
        lambda graph, labels, _: labels,
    ),
    "The entropy in the selection score": (selection, "_gain_over_root_entropy", _gains_alone),
    "Persistence": (detection, "level_persistence", lambda graph, levels: np.ones(len(levels))),
    "The overlap: NMI² in its place": (selection, "variation_matrix", _as_if_nmi_squared),
    "The best guess": (selection, "_GUESS_COST_SHARE", 1),
    "That no pair is linked twice": (levels, "_simple_graph_gain", lambda _, pairs: 0 * pairs),
    "The SBM search": (detection, "search_sbm_partitions", lambda *_: []),
    "Splitting cliques": (detection, "split_cliques", lambda graph, labels, _: labels),
    "Two modes as undirected": (count_graph, "_symmetrise_if_two_mode", _unchanged),
    "The correction for underdispersion": (count_graph, "_correct_underdispersion", _unchanged),
}


def taken_out(quick: bool) -> str:
    """The mean AMI of the whole, and then the change."""
    names = list(_REPLACEMENTS)[: 2 if quick else None]
    cases = {name: partial(_trial, name, quick) for name in names}
    scores = pd.DataFrame(trials.run("steps", cases), names)
    rows = [["Nothing", *map(report.score, scores.iloc[0])]]
    for name, changes in (scores - scores.iloc[0]).iloc[1:].iterrows():
        rows.append([name, *(f"{x:+.3f}" if abs(x) >= 0.0005 else "" for x in changes)])
    return report.table(["Taken out", *scores.columns], rows)


def _trial(step: str, quick: bool) -> dict[str, float]:
    makers: dict[str, list[Callable[[int], Any]]] = {
        KINDS[kind]: [partial(_real, name) for name in names[: 1 if quick else None]]
        for kind, names in networks.BY_KIND.items()
    }
    makers |= {"Block model": [_blocks], "Plain": [_cliques, _ring, _correlations]}
    makers["Faint"] = [_faint]

    def score(make: Callable[[int], Any], seed: int) -> float:
        G, labels = make(seed)
        return ami(labels, multilevel_labels(G, seed))

    with patch.object(*_REPLACEMENTS[step]):
        means = {}
        for kind, own in makers.items():
            seeds = range(1 if kind == KINDS["large"] else 3)
            means[kind] = float(np.mean([score(make, seed) for make in own for seed in seeds]))
        return means


def _real(name: str, seed: int) -> tuple[Any, np.ndarray]:
    return networks.real(name)[1:]


def _blocks(seed: int) -> tuple[Any, np.ndarray]:
    G = generators.remove_edges(generators.block_model(seed=seed), 0.5, seed=seed)
    return G, networks.blocks(G)


def _faint(seed: int) -> tuple[Any, np.ndarray]:
    G = generators.planted_groups(200, 450, 4, mixing=0.35, seed=seed)
    return G, networks.blocks(G)


def _cliques(seed: int) -> tuple[Any, np.ndarray]:
    sizes = [50, *np.random.default_rng(seed).integers(4, 9, size=4).tolist()]
    G, firsts = nx.disjoint_union_all(map(nx.complete_graph, sizes)), np.cumsum([0, *sizes[:-1]])
    G.add_edges_from(zip((firsts + 1).tolist(), np.roll(firsts, -1).tolist(), strict=True))
    return G, np.repeat(np.arange(5), sizes)


def _ring(seed: int) -> tuple[Any, np.ndarray]:
    return nx.ring_of_cliques(30, 3), np.arange(90) // 3


def _correlations(seed: int) -> tuple[Any, np.ndarray]:
    groups, noise = np.arange(90) // 15, np.random.default_rng(seed).uniform(-0.05, 0.05, (90, 90))
    return np.where(groups[:, None] == groups, 0.7, 0.4) + noise + noise.T, groups
