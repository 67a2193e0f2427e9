"""Planted graphs of growing size, each scan in a process of its own."""

import pickle
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.metrics import normalized_mutual_info_score as nmi

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import kept
from .dense import load_kernels
from .timing import Timed, apart, timed

Job = Callable[[Any, np.ndarray], Timed]
Size = tuple[int, int, int]  # nodes, links and groups


def against_peers(quick: bool) -> str:
    """The default call beside one run of leidenalg."""
    sizes = {"Telegram stand-in": (12_653, 6_900_000, 180), "sparse": _sparse(200_000)}
    rows = []
    for name, size in ({"sparse": _sparse(3500)} if quick else sizes).items():
        edges, peer, ours = _measured(size, _leidenalg, _scan)
        title = f"{name}: {size[0]:,} nodes, {edges:,} edges"
        rows.append([title, "leidenalg, one run", *_cells(peer), ""])
        rows.append(["", "**default scan**", *_cells(ours), f"{ours.seconds / peer.seconds:.1f}×"])
    return report.table(["Graph", "Method", "Time", "Memory", "NMI", "Over leidenalg's"], rows)


def _sparse(n: int) -> Size:
    """Ten links for each node, and a group for each seventy."""
    return n, 10 * n, n // 70


def _measured(size: Size, *jobs: Job) -> list[Any]:
    """A graph's edges, and each job's measure. Its making counts for neither time nor memory."""

    def measure() -> list[Any]:
        with tempfile.TemporaryDirectory() as folder:
            path, graph = Path(folder, "graph.pickle"), networks.large(*size)
            path.write_bytes(pickle.dumps(graph))
            return [graph[0].nnz, *(apart(_on_graph, path, job) for job in jobs)]

    edges, *runs = kept("large", f"{size[0]} nodes, {len(jobs)} jobs", measure)
    return [edges, *(Timed(*run) for run in runs)]


def _on_graph(path: Path, job: Job) -> Timed:
    """``job``'s measure, with its partitions replaced by their best NMI."""
    warnings.simplefilter("ignore")
    A, error, truth = pickle.loads(path.read_bytes())
    run = job(A, error)
    return run._replace(value=max(nmi(truth, labels) for labels in run.value))


def _scan(A: Any, error: np.ndarray) -> Timed:
    load_kernels()
    run = timed(partial(fs.delta_flow_stability, A, error=error, seed=0, n_jobs=2))
    return run._replace(value=run.value.to_frame().to_numpy().T)


def _leidenalg(A: Any, error: np.ndarray) -> Timed:
    run = timed(partial(peers.modularity, peers.as_igraph(A), 0))
    return run._replace(value=[run.value])


def _cells(run: Timed) -> list[str]:
    return [f"{run.seconds:.1f} s", f"{run.gigabytes:.2f} GB", f"{run.value:.3f}"]
