"""What each step of the one line is worth: its scores with that step taken out."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd

from nx_flowstability import generators
from nx_flowstability._communities import detection, level, selection, time_sweep
from nx_flowstability._partitions.labels import common_refinement
from nx_flowstability._sbm.count_graph import CountGraph

from . import networks, peers, report, trials
from .labelled import KINDS, ami, multilevel_labels


def _by_modularity(counts: CountGraph, seed: int, *_: Any) -> Iterator[time_sweep.Flow]:
    graph = peers.as_igraph(counts.edges / counts.total)  # or leidenalg can loop on rounding
    for resolution in 2.0 ** np.arange(5, -5, -1):
        yield time_sweep.Flow(
            common_refinement(peers.modularity(graph, seed, resolution), counts.component), 1.0
        )


def _single_nodes(counts: CountGraph, *_: Any) -> Iterator[time_sweep.Flow]:
    yield time_sweep.Flow(np.arange(counts.linked.size), 1.0)


def _savings(levels: Any, charged: float) -> np.ndarray:
    return np.maximum([level.gains - charged * level.costs for level in levels], 0)


_WITHOUT: dict[str, tuple[Any, str, Any]] = {
    "Nothing": (detection, "flows", time_sweep.flows),
    "The flows: single nodes settle": (detection, "flows", _single_nodes),
    "The flows: leidenalg at ten resolutions": (detection, "flows", _by_modularity),
    "The backward walk": (time_sweep, "DIRECTIONS", ("forward",)),
    "The exact covariance": (time_sweep, "Exact", time_sweep.FirstOrder),
    "Settling": (detection, "settle", lambda table, rng: table),
    "The entropy in a level's merit": (selection, "_merits", _savings),
    "How long a level lasts": (selection, "_support", lambda *_: 1),
    "The best guess": (selection, "_LENIENT", 1),
    "That no pair is linked twice": (level, "_fullness", lambda edges, pairs: 0 * pairs),
    "Roles": (detection, "roles", lambda *_: []),
    "Cliques apart": (detection, "with_cliques_apart", lambda counts, labels, time_sweep: labels),
    "Two modes as undirected": (CountGraph, "for_communities", CountGraph._sharpened),
    "Sharper weights": (CountGraph, "_sharpened", lambda counts: counts),
}


def taken_out(quick: bool) -> str:
    """The mean AMI of the whole, and then the change."""
    names = list(_WITHOUT)[: 2 if quick else None]
    cases = {name: partial(_trial, name, quick) for name in names}
    scores = pd.DataFrame(trials.run("steps", cases), names)
    rows = [["Nothing", *map(report.score, scores.iloc[0])]]
    for name, changes in (scores - scores.iloc[0]).iloc[1:].iterrows():
        rows.append([name, *(f"{x:+.3f}" if abs(x) >= 0.0005 else "" for x in changes)])
    return report.table(["Taken out", *scores.columns], rows)


def _trial(step: str, quick: bool) -> dict[str, float]:
    makers: dict[str, list[Callable[[int], Any]]] = {
        KINDS[kind]: [partial(_real, name) for name in names[: 1 if quick else None]]
        for kind, names in networks.FOLDERS.items()
    }
    makers |= {"Block model": [_blocks], "Plain": [_cliques, _ring, _correlations]}
    makers["Faint"] = [_faint]

    def score(make: Callable[[int], Any], seed: int) -> float:
        G, labels = make(seed)
        return ami(labels, multilevel_labels(G, seed))

    with patch.object(*_WITHOUT[step]):
        return {
            kind: float(np.mean([score(make, seed) for make in own for seed in range(3)]))
            for kind, own in makers.items()
        }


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
