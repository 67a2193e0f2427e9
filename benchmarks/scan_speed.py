"""The default scan of real networks, beside leidenalg and the exact method."""

import statistics
from functools import partial
from typing import Any

import numpy as np

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import run_case
from .timing import Measurement, measure

_SIZE_CLASSES = {
    "1,000 to 3,000 nodes": range(1000, 3001),
    "3,000 to 10,000 nodes": range(3001, 10_001),
}
_MIN_QUALITY = 1e-6  # An exact quality below this is too near 0 for a ratio to mean anything.


def against_leidenalg(quick: bool) -> str:
    """21 times and two walks on two cores, beside one run of leidenalg's modularity on one."""
    load_scan_kernels()
    names = ("polblogs",) if quick else networks.OVER_1000
    runs = {name: run_case("dense", name, partial(_time_with_leidenalg, name)) for name in names}
    header = ["Network", "Nodes", "Edges", "Method", "Scan", "leidenalg, one run", "Ratio"]
    rows = []
    for name, run in sorted(runs.items(), key=lambda item: item[1]["nodes"]):
        sizes = [f"{run['nodes']:,}", f"{run['edges']:,}"]
        seconds = [f"{run['ours']:.1f} s", f"{run['peer']:.2f} s"]
        rows.append([name, *sizes, run["method"], *seconds, f"{run['ours'] / run['peer']:.0f}×"])
    for title, node_counts in _SIZE_CLASSES.items():
        ratios = [run["ours"] / run["peer"] for run in runs.values() if run["nodes"] in node_counts]
        if ratios:
            blanks = [""] * (len(header) - 2)
            mean = statistics.geometric_mean(ratios)
            rows.append([f"**{title}**, geometric mean", *blanks, f"**{mean:.0f}×**"])
    return report.table(header, rows)


def against_exact(quick: bool) -> str:
    """The default scan's quality over the exact method's, for both walks at all 21 times."""
    load_scan_kernels()
    names = ("polblogs",) if quick else networks.OVER_1000
    rows = []
    for name in names:
        A = networks.real(name).A
        n = A.shape[0]
        if n not in _SIZE_CLASSES["1,000 to 3,000 nodes"]:
            continue
        default, exact, mean, worst = run_case("dense-exact", name, partial(_compare_with_exact, A))
        seconds = [f"{default:.1f} s", f"{exact:.1f} s"]
        rows.append([name, f"{n:,}", *seconds, f"{mean:.4f}", f"{worst:.4f}"])
    header = ["Network", "Nodes", "Default", "Exact", "Quality over the exact one, mean", "Worst"]
    return report.table(header, rows)


def load_scan_kernels() -> None:
    """Have every kernel of a scan compiled and loaded, so that no timing includes that."""
    G = fs.generators.planted_groups(800, 3000, 10, seed=0)
    for method in ("exact", "sampled", "linear"):
        fs.flow_stability(G, [1, 4], method=method, dangling="stay", seed=0, progress=False)


def _measure_scan(A: Any, method: str = "auto") -> Measurement:
    """One scan of the default times, on two cores."""
    options = {"method": method, "dangling": "stay", "seed": 0, "n_jobs": 2, "progress": False}
    return measure(partial(fs.flow_stability, A, **options))


def _time_with_leidenalg(name: str) -> dict[str, Any]:
    """A network's size, and the seconds of its scan and of leidenalg (the median of three runs)."""
    A = networks.real(name).A
    scan = _measure_scan(A)
    graph = peers.as_igraph(A)
    peer_seconds = [measure(partial(peers.modularity, graph, seed)).seconds for seed in range(3)]
    return {
        "nodes": A.shape[0],
        "edges": A.nnz,
        "method": scan.value.method,
        "ours": scan.seconds,
        "peer": statistics.median(peer_seconds),
    }


def _compare_with_exact(A: Any) -> list[float]:
    """The seconds of the default and the exact scan, and the mean and least ratio of qualities."""
    default = _measure_scan(A)
    exact = _measure_scan(A, "exact")
    default_quality = np.array(list(default.value.quality.values()))
    exact_quality = np.array(list(exact.value.quality.values()))
    is_comparable = exact_quality > _MIN_QUALITY
    ratios = default_quality[is_comparable] / exact_quality[is_comparable]
    return [default.seconds, exact.seconds, ratios.mean(), ratios.min()]
