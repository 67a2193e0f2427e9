"""The default scan of large planted graphs beside leidenalg, each in a process of its own."""

import pickle
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sklearn.metrics import normalized_mutual_info_score as nmi

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import run_case
from .scan_speed import load_scan_kernels
from .timing import Measurement, in_new_process, measure

# It takes a matrix and the nodes' errors. Its measurement's value is a sequence of partitions.
_Job = Callable[[Any, np.ndarray], Measurement]


class _GraphSize(NamedTuple):
    """The arguments of ``networks.large``."""

    nodes: int
    links: int
    groups: int


def against_leidenalg(quick: bool) -> str:
    """The default call beside one run of leidenalg."""
    if quick:
        sizes = {"sparse": _sparse_size(3500)}
    else:
        telegram = _GraphSize(nodes=12_653, links=6_900_000, groups=180)
        sizes = {"Telegram stand-in": telegram, "sparse": _sparse_size(200_000)}
    rows = []
    for name, size in sizes.items():
        n_edges, *runs = run_case("large", f"{size.nodes} nodes", partial(_measure_both, size))
        peer, ours = (Measurement(*run) for run in runs)
        title = f"{name}: {size.nodes:,} nodes, {n_edges:,} edges"
        rows.append([title, "leidenalg, one run", *_cells(peer), ""])
        rows.append(["", "**default scan**", *_cells(ours), f"{ours.seconds / peer.seconds:.1f}×"])
    return report.table(["Graph", "Method", "Time", "Memory", "NMI", "Over leidenalg's"], rows)


def _sparse_size(n: int) -> _GraphSize:
    """Ten links for each node, and a group for each seventy nodes."""
    return _GraphSize(nodes=n, links=10 * n, groups=n // 70)


def _measure_both(size: _GraphSize) -> tuple[int, Measurement, Measurement]:
    """A graph's number of edges, and the measurements of leidenalg and of the scan on it.

    The graph is passed through a file, so that making it counts for neither time nor memory.
    """
    A, error, truth = networks.large(*size)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.pickle")
        path.write_bytes(pickle.dumps((A, error, truth)))
        peer = in_new_process(_run_on_saved_graph, path, _measure_leidenalg)
        ours = in_new_process(_run_on_saved_graph, path, _measure_scan)
    return A.nnz, peer, ours


def _run_on_saved_graph(path: Path, job: _Job) -> Measurement:
    """The ``job``'s measurement, with its partitions replaced by their best NMI."""
    warnings.simplefilter("ignore")
    A, error, truth = pickle.loads(path.read_bytes())
    run = job(A, error)
    return run._replace(value=max(nmi(truth, labels) for labels in run.value))


def _measure_scan(A: Any, error: np.ndarray) -> Measurement:
    """The default scan on two cores, with its partitions at all times."""
    load_scan_kernels()
    run = measure(partial(fs.delta_flow_stability, A, error=error, seed=0, n_jobs=2))
    return run._replace(value=networks.labels_by_time(run.value))


def _measure_leidenalg(A: Any, error: np.ndarray) -> Measurement:
    """One run of leidenalg, which has no use for the errors, with its one partition."""
    run = measure(partial(peers.modularity, peers.as_igraph(A), seed=0))
    return run._replace(value=[run.value])


def _cells(run: Measurement) -> list[str]:
    """The time, the memory and the NMI."""
    return [f"{run.seconds:.1f} s", f"{run.gigabytes:.2f} GB", f"{run.value:.3f}"]
