"""The time of the one line and of confidence, beside one run of leidenalg and of Infomap."""

import warnings
from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx
import numpy as np
from sklearn.metrics import normalized_mutual_info_score

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import kept
from .guided import changed
from .timing import Timed, apart, timed


def on_real_networks(quick: bool) -> str:
    """Ours start from a networkx graph, and the peers from their own kinds of graph."""
    names = networks.OVER_1000[:2] if quick else networks.OVER_1000
    figures = {name: kept("one line", name, partial(_real, name)) for name in names}
    ratios = {
        name: [own["ours"] / own[peer] for peer in ("leidenalg", "infomap")]
        + [own["previous"] / own["later"], own["confidence"] / own["damaged"]]
        for name, own in figures.items()
    }
    rows = [
        [name, f"{own['nodes']:,}", f"{own['ours']:.2f} s", *(f"{x:.2f}×" for x in ratios[name])]
        for name, own in figures.items()
    ]
    means = (geometric_mean(column) for column in zip(*ratios.values(), strict=True))
    rows.append(["Geometric mean", "", "", *(f"{mean:.2f}×" for mean in means)])
    header = ["Network", "Nodes", "One line", "Over leidenalg", "Over Infomap"]
    return report.table([*header, "With `previous`", "`confidence`"], rows)


def on_a_large_graph(quick: bool) -> str:
    """Each in a process of its own."""
    n = 5000 if quick else 200_000
    jobs = {"`flow_stability_communities`": _ours, "Infomap": _infomap, "`confidence`": _confidence}
    runs = {
        name: Timed(*kept("one line", f"{n} {name}", partial(apart, job, n)))
        for name, job in jobs.items()
    }
    rows = [
        [
            name,
            f"{run.seconds:.1f} s",
            f"{run.seconds / runs['Infomap'].seconds:.2f}×",
            f"{run.gigabytes:.2f} GB",
            "" if run.value is None else f"{run.value:.4f}",
        ]
        for name, run in runs.items()
    ]
    return report.table([f"{n:,} nodes", "Time", "Over Infomap", "Memory", "NMI"], rows)


def _real(name: str) -> dict[str, float]:
    A = networks.real(name).A
    G, graph = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph), peers.as_igraph(A)
    if name in networks.UNDIRECTED:
        G, graph = G.to_undirected(), graph.as_undirected(combine_edges="first")
    repeats = 3 if len(G) < 10_000 else 1
    _load_kernels()
    find, damaged = partial(fs.flow_stability_communities, seed=0), networks.damaged(A, 0.3, 0)
    later = nx.from_scipy_sparse_array(
        changed(A, 0.05, np.random.default_rng(0)), create_using=nx.DiGraph
    )
    with warnings.catch_warnings(action="ignore"):
        ours, on_damaged = (timed(partial(find, network), repeats) for network in (G, damaged))
        jobs = {
            "later": partial(find, later),
            "previous": partial(find, later, previous=ours.value),
            "confidence": partial(fs.confidence, damaged, on_damaged.value, seed=0),
        }
        seconds = {key: timed(job, repeats).seconds for key, job in jobs.items()}
    return seconds | {
        "nodes": len(G),
        "ours": ours.seconds,
        "damaged": on_damaged.seconds,
        "leidenalg": timed(partial(peers.modularity, graph, 0), repeats).seconds,
        "infomap": timed(partial(peers.map_equation, A, 0, 1), repeats).seconds,
    }


def _load_kernels() -> None:
    G = fs.generators.remove_edges(fs.generators.planted_groups(4000, 60_000, 60, seed=0), 0.2)
    fs.confidence(G, fs.flow_stability_communities(G, seed=0))
    fs.flow_stability_communities(fs.generators.block_model(n=1200, seed=0))


def _planted(n: int) -> Any:
    """With errors on four nodes in five."""
    (A, groups), rng = networks.heavy_tailed(n, round(n * 0.014)), np.random.default_rng(0)
    return A, 0.1 * A.sum(axis=1) * rng.lognormal(size=n) * (rng.random(n) < 0.8), groups


def _ours(n: int) -> Timed:
    A, error, groups = _planted(n)
    _load_kernels()
    run = timed(partial(fs.flow_stability_communities, A, error=error, seed=0))
    return run._replace(value=normalized_mutual_info_score(groups, networks.as_labels(run.value)))


def _infomap(n: int) -> Timed:
    A, _, groups = _planted(n)
    run = timed(partial(peers.map_equation, A, 0, 1))
    return run._replace(value=normalized_mutual_info_score(groups, run.value))


def _confidence(n: int) -> Timed:
    A, error, groups = _planted(n)
    _load_kernels()
    return timed(partial(fs.confidence, A, groups, error=error, seed=0))._replace(value=None)
