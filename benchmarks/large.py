"""Planted graphs of growing size, each scan in a process of its own."""

import pickle
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.metrics import normalized_mutual_info_score as nmi
from tqdm import tqdm

import nx_flowstability as fs
from nx_flowstability._runtime.workers import Workers
from nx_flowstability._scan.finish import finish

from . import networks, peers, report
from .timing import Timed, apart, timed

Measure = Callable[..., Timed]


def against_peers(quick: bool) -> str:
    """The default call beside one run of each peer."""
    sizes = {"Telegram stand-in": (12_653, 6_900_000, 180), "sparse": (200_000, 2_000_000, 2845)}
    if quick:
        sizes = {"sparse": (4000, 40_000, 57)}
    rows = []
    for name, size in sizes.items():
        with _graph(*size) as (measure, edges), tempfile.TemporaryDirectory() as folder:
            kept = Path(folder, "scan.pickle")
            runs = {
                "leidenalg, one run": measure(_leidenalg),
                "Infomap, one run": measure(_infomap),
                "**default scan**": measure(_scan, keep=kept),
                '`refine="all"` and `select="mdl"` add': measure(_refinement, kept=kept),
                "`flow_stability_communities`": measure(_communities),
            }
        title, peer = f"{name}: {size[0]:,} nodes, {edges:,} edges", runs["leidenalg, one run"]
        for method, run in runs.items():
            rows.append([title, method, *_cells(run), f"{run.seconds / peer.seconds:.2f}×"])
            title = ""
    return report.table(["Graph", "Method", "Time", "Memory", "NMI", "Over leidenalg's"], rows)


def growth(quick: bool) -> str:
    """Ten links for each node, and a group for each seventy."""
    rows = []
    for n in (4000, 8000) if quick else (20_000, 100_000):
        with _graph(n, 10 * n, n // 70) as (measure, _):
            rows.append([f"{n:,} nodes", *_cells(measure(_scan))])
            if n in (4000, 20_000):
                rows.append([f"{n:,} nodes, one core", *_cells(measure(_scan, n_jobs=1))])
        if n in (4000, 100_000):
            with _graph(n, 10 * n, n // 70, hub=True) as (measure, _):
                rows.append([f"{n:,} nodes that all link to one hub", *_cells(measure(_scan))])
    return report.table(["Graph", "Time", "Memory", "NMI"], rows)


def million(quick: bool) -> str:
    """The largest graph of the same kind."""
    n = 10_000 if quick else 1_000_000
    with _graph(n, 10 * n, n // 70) as (measure, edges):
        row = [f"{n:,} nodes, {edges:,} edges", *_cells(measure(_scan, times=[0.25, 0.5, 1]))]
    return report.table(["Graph", "Time for t = 0.25, 0.5 and 1", "Memory", "NMI"], [row])


def exact_and_linear(quick: bool) -> str:
    """The same graphs by both methods, which is what the threshold of "auto" rests on."""
    rows = []
    for n in (500,) if quick else (1000, 3000):
        with _graph(n, 10 * n, n // 70) as (measure, _):
            cells = [_cells(measure(_scan, method=method)) for method in ("exact", "linear")]
        rows.append([f"{n:,}", *cells[0], *cells[1]])
    return report.table(["Nodes", "Exact", "Memory", "NMI", "Linear", "Memory", "NMI"], rows)


@contextmanager
def _graph(n: int, links: int, groups: int, hub: bool = False) -> Iterator[tuple[Measure, int]]:
    """A way to measure jobs on one graph, whose making counts for neither time nor memory."""
    with tempfile.TemporaryDirectory() as folder:
        path, graph = Path(folder, "graph.pickle"), networks.large(n, links, groups, hub)
        path.write_bytes(pickle.dumps(graph))
        yield partial(apart, _on_graph, path), graph[0].nnz


def _on_graph(path: Path, job: Callable[..., Timed], **options: Any) -> Timed:
    """``job``'s measure, with its partitions replaced by their best NMI."""
    warnings.simplefilter("ignore")
    A, error, truth = pickle.loads(path.read_bytes())
    run = job(A, error, **options)
    print(
        f"  {job.__name__[1:]} on {A.shape[0]:,} nodes: {run.seconds:.1f} s",
        file=sys.stderr,
    )
    return run._replace(value=max(nmi(truth, labels) for labels in run.value))


def _scan(
    A: Any, error: np.ndarray, n_jobs: int = 2, keep: Path | None = None, **options: Any
) -> Timed:
    _load_kernels()
    run = timed(partial(fs.delta_flow_stability, A, error=error, seed=0, n_jobs=n_jobs, **options))
    if keep is not None:
        keep.write_bytes(pickle.dumps(run.value._scan))
    return run._replace(value=run.value.to_frame().to_numpy().T)


def _refinement(A: Any, error: np.ndarray, kept: Path) -> Timed:
    """The last stage alone, on the walks of a ``kept`` scan."""
    _load_kernels()
    scan = pickle.loads(kept.read_bytes())
    options = replace(scan.options, refine="all", select="mdl")
    found = (scan.forward, scan.backward), scan.quality, scan.quality.T
    stage = partial(finish, scan.network, options, scan.seed, scan.times, *found)
    run = timed(partial(stage, Workers(2), tqdm(disable=True)))
    labels, best, _ = run.value
    return run._replace(value=[labels[best]])


def _communities(A: Any, error: np.ndarray) -> Timed:
    _load_kernels()
    run = timed(partial(fs.flow_stability_communities, A, error=error, seed=0, n_jobs=2))
    labels = np.zeros(A.shape[0], dtype=int)
    for number, community in enumerate(run.value):
        labels[list(community)] = number
    return run._replace(value=[labels])


def _leidenalg(A: Any, error: np.ndarray) -> Timed:
    run = timed(partial(peers.modularity, peers.as_igraph(A), 0))
    return run._replace(value=[run.value])


def _infomap(A: Any, error: np.ndarray) -> Timed:
    run = timed(partial(peers.map_equation, A, 0, 1))
    return run._replace(value=[run.value])


def _load_kernels() -> None:
    G = fs.generators.planted_groups(800, 4000, 10, seed=0)
    for method in ("exact", "linear"):
        fs.flow_stability(G, 2, method=method, refine="all", tries=1, seed=0, progress=False)


def _cells(run: Timed) -> list[str]:
    return [f"{run.seconds:.1f} s", f"{run.gigabytes:.2f} GB", f"{run.value:.3f}"]
