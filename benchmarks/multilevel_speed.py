"""The time of ``flow_stability_communities`` and ``confidence``, beside the peers."""

import warnings
from functools import partial
from statistics import geometric_mean

import networkx as nx
import numpy as np
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import run_case
from .timing import Measurement, in_new_process, measure

_GENERATED = "generated"
_TURNS = 4

# Each column of ratios, with the two timings of `_time_real_network` that it divides.
_RATIOS = {
    "Over igraph": ("ours", "igraph"),
    "Over leidenalg": ("ours", "leidenalg"),
    "Over Infomap": ("ours", "infomap"),
    "With `previous`": ("rewired, warm start", "rewired"),
    "`confidence`": ("confidence", "after loss"),
}


def on_real_networks(quick: bool) -> str:
    """Under 10,000 nodes. Ours starts from a networkx graph, and the peers from their own."""
    names = networks.OVER_1000[:2] if quick else networks.OVER_1000
    rows = []
    all_ratios = []
    for name in names:
        run = run_case("multilevel", name, partial(_time_real_network, name))
        ratios = [run[numerator] / run[denominator] for numerator, denominator in _RATIOS.values()]
        all_ratios.append(ratios)
        cells = [f"{ratio:.2f}×" for ratio in ratios]
        rows.append([name, f"{run['nodes']:,}", f"{run['ours']:.2f} s", *cells])
    means = [geometric_mean(column) for column in zip(*all_ratios, strict=True)]
    rows.append(["Geometric mean", "", "", *(f"{mean:.2f}×" for mean in means)])
    return report.table(["Network", "Nodes", "Ours", *_RATIOS], rows)


def on_large_networks(quick: bool) -> str:
    """Ours starts from a sparse matrix, and the peers from their own kinds of graph."""
    names = [*networks.BY_KIND["large"], "p2p-Gnutella31", _GENERATED]
    peer_names = ["igraph", "PLM", "leidenalg"]
    rows = []
    all_ratios = []
    for name in names[:1] if quick else names:
        run = run_case("multilevel large", name, partial(_time_large_network, name))
        ratios = [run["ours"] / run[peer] for peer in peer_names]
        ratios.append(run["one core"] / run["igraph"])
        all_ratios.append(ratios)
        cells = [f"{ratio:.2f}×" for ratio in ratios]
        rows.append([name, f"{run['nodes']:,}", f"{run['ours']:.2f} s", *cells])
    means = [geometric_mean(column) for column in zip(*all_ratios, strict=True)]
    rows.append(["Geometric mean", "", "", *(f"{mean:.2f}×" for mean in means)])
    header = ["Network", "Nodes", "Ours", *(f"Over {peer}" for peer in peer_names)]
    return report.table([*header, "On one core, over igraph"], rows)


def growth(quick: bool) -> str:
    """Ours and igraph's Leiden on generated graphs of two sizes, each in a process of its own."""
    sizes = (1000, 10_000) if quick else (100_000, 1_000_000)
    rows = []
    for title, job in [("Ours", _measure_without_errors), ("igraph", _measure_igraph)]:
        small, large = (
            Measurement(*run_case("growth", f"{title} {n}", partial(in_new_process, job, n)))
            for n in sizes
        )
        times = [f"{run.seconds:.1f} s" for run in (small, large)]
        ratio = f"{large.seconds / small.seconds:.1f}×"
        rows.append([title, *times, ratio, f"{large.gigabytes:.2f} GB", f"{large.value:.3f}"])
    header = ["", *(f"{n:,} nodes" for n in sizes), "Ratio", "Memory", "NMI"]
    return report.table(header, rows)


def on_a_large_graph(quick: bool) -> str:
    """Time, memory and NMI with the planted groups, each method in a process of its own."""
    n = 5000 if quick else 200_000
    jobs = {
        "`flow_stability_communities`": _measure_communities,
        "Infomap": _measure_infomap,
        "`confidence`": _measure_confidence,
    }
    runs = {
        name: Measurement(*run_case("multilevel", f"{n} {name}", partial(in_new_process, job, n)))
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


def _time_real_network(name: str) -> dict[str, float]:
    """A network's number of nodes, and the seconds of each job on it."""
    A = networks.real(name).A
    G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)
    peer_graph = peers.as_igraph(A)
    if name in networks.UNDIRECTED:
        G = G.to_undirected()
        peer_graph = peer_graph.as_undirected(combine_edges="first")
    observed = networks.lose_edges(A, 0.3, seed=0)
    rewired_matrix = networks.rewire(A, 0.05, np.random.default_rng(0))
    rewired = nx.from_scipy_sparse_array(rewired_matrix, create_using=nx.DiGraph)

    _load_kernels()
    repeats = 3
    find = partial(fs.flow_stability_communities, seed=0)
    with warnings.catch_warnings(action="ignore"):
        ours = measure(partial(find, G), repeats)
        after_loss = measure(partial(find, observed), repeats)
        jobs = {
            "rewired": partial(find, rewired),
            "rewired, warm start": partial(find, rewired, previous=ours.value),
            "confidence": partial(fs.confidence, observed, after_loss.value, seed=0),
            "igraph": partial(peers.igraph_leiden, peers.as_undirected_igraph(A), seed=0),
            "leidenalg": partial(peers.modularity, peer_graph, seed=0),
            "infomap": partial(peers.map_equation, A, seed=0, trials=1),
        }
        seconds = {key: measure(job, repeats).seconds for key, job in jobs.items()}
    return {"nodes": len(G), "ours": ours.seconds, "after loss": after_loss.seconds, **seconds}


def _time_large_network(name: str) -> dict[str, float]:
    """The number of nodes, and each job's least seconds. The jobs take turns, to share the load."""
    A = _large_graph(200_000)[0] if name == _GENERATED else networks.real(name).A
    _load_kernels()
    find = partial(fs.flow_stability_communities, A, seed=0)
    jobs = {
        "ours": find,
        "one core": partial(find, n_jobs=1),
        "igraph": partial(peers.igraph_leiden, peers.as_undirected_igraph(A), seed=0),
        "PLM": partial(peers.parallel_louvain, peers.as_networkit(A), seed=0),
    }
    with warnings.catch_warnings(action="ignore"):
        turns = [[measure(job).seconds for job in jobs.values()] for _ in range(_TURNS)]
    seconds = dict(zip(jobs, np.min(turns, axis=0).tolist(), strict=True))

    is_undirected = name in networks.LARGE_UNDIRECTED
    graph = peers.as_undirected_igraph(A) if is_undirected else peers.as_igraph(A)
    seconds["leidenalg"] = measure(partial(peers.modularity, graph, seed=0)).seconds
    return {"nodes": A.shape[0], **seconds}


def _load_kernels() -> None:
    """Have the kernels compiled and loaded, so that no timing includes that."""
    G = fs.generators.remove_edges(fs.generators.planted_groups(6000, 60_000, 60, seed=0), 0.2)
    fs.confidence(G, fs.flow_stability_communities(G, seed=0))
    fs.flow_stability_communities(fs.generators.block_model(n=1200, seed=0))


def _large_graph(n: int) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """An (n, n) matrix with groups of about seventy nodes, and each node's error and group."""
    A, groups = networks.heavy_tailed(n, round(n * 0.014))
    return A, networks.random_errors(A), groups


def _measure_communities(n: int) -> Measurement:
    """``flow_stability_communities`` on the large graph, with its NMI as the value."""
    A, error, groups = _large_graph(n)
    _load_kernels()
    run = measure(partial(fs.flow_stability_communities, A, error=error, seed=0))
    return run._replace(value=nmi(groups, networks.as_labels(run.value)))


def _measure_without_errors(n: int) -> Measurement:
    """The same without the errors, which igraph cannot use."""
    A, _, groups = _large_graph(n)
    _load_kernels()
    run = measure(partial(fs.flow_stability_communities, A, seed=0), repeats=2)
    return run._replace(value=nmi(groups, networks.as_labels(run.value)))


def _measure_igraph(n: int) -> Measurement:
    """igraph's Leiden on the large graph, with its NMI as the value."""
    A, _, groups = _large_graph(n)
    run = measure(partial(peers.igraph_leiden, peers.as_undirected_igraph(A), seed=0))
    return run._replace(value=nmi(groups, run.value))


def _measure_infomap(n: int) -> Measurement:
    """Infomap on the large graph, with its NMI as the value."""
    A, _, groups = _large_graph(n)
    run = measure(partial(peers.map_equation, A, seed=0, trials=1))
    return run._replace(value=nmi(groups, run.value))


def _measure_confidence(n: int) -> Measurement:
    """``confidence`` in the large graph's planted groups, without a value."""
    A, error, groups = _large_graph(n)
    _load_kernels()
    run = measure(partial(fs.confidence, A, groups, error=error, seed=0))
    return run._replace(value=None)
