"""The default scan of real networks, beside leidenalg and the exact method."""

import statistics
from functools import partial
from typing import Any

import numpy as np

import nx_flowstability as fs

from . import networks, peers, report
from .case_cache import kept
from .timing import Timed, timed

_HEADER = ["Network", "Nodes", "Edges", "Method", "Scan", "leidenalg, one run", "Ratio"]
_SIZES = {
    "1,000 to 3,000 nodes": range(1000, 3001),
    "3,000 to 10,000 nodes": range(3001, 10_001),
}
_FADED = 1e-6  # an exact quality under which a ratio tells nothing


def against_peers(quick: bool) -> str:
    """21 times and two walks on two cores, beside one run of leidenalg's modularity on one."""
    load_kernels()
    names = ("polblogs",) if quick else networks.OVER_1000
    runs = {name: kept("dense", name, partial(_measure, name)) for name in names}
    rows = []
    for name, run in sorted(runs.items(), key=lambda item: item[1]["nodes"]):
        sizes = f"{run['nodes']:,}", f"{run['edges']:,}"
        seconds = f"{run['ours']:.1f} s", f"{run['peer']:.2f} s"
        rows.append([name, *sizes, run["method"], *seconds, f"{run['ours'] / run['peer']:.0f}×"])
    for title, sizes in _SIZES.items():
        if ratios := [run["ours"] / run["peer"] for run in runs.values() if run["nodes"] in sizes]:
            mean = f"**{statistics.geometric_mean(ratios):.0f}×**"
            rows.append([f"**{title}**, geometric mean", *[""] * 5, mean])
    return report.table(_HEADER, rows)


def against_exact(quick: bool) -> str:
    """The default scan's quality over the exact method's, for both walks at all 21 times."""
    load_kernels()
    sizes, rows = _SIZES["1,000 to 3,000 nodes"], []
    for name in ("polblogs",) if quick else networks.OVER_1000:
        if (A := networks.real(name).A).shape[0] in sizes:
            ours, exact, *shares = kept("dense-exact", name, partial(_beside_exact, A))
            seconds = f"{ours:.1f} s", f"{exact:.1f} s"
            rows.append([name, f"{A.shape[0]:,}", *seconds, *map("{:.4f}".format, shares)])
    header = ["Network", "Nodes", "Default", "Exact", "Quality over the exact one, mean", "Worst"]
    return report.table(header, rows)


def load_kernels() -> None:
    """Have every kernel of a scan compiled and loaded, so that no timing includes that."""
    G = fs.generators.planted_groups(800, 3000, 10, seed=0)
    for method in ("exact", "sampled", "linear"):
        fs.flow_stability(G, [1, 4], method=method, dangling="stay", seed=0, progress=False)


def _scan(A: Any, method: str = "auto") -> Timed:
    options = {"method": method, "dangling": "stay", "seed": 0, "n_jobs": 2, "progress": False}
    return timed(partial(fs.flow_stability, A, **options))


def _measure(name: str) -> dict[str, Any]:
    A = networks.real(name).A
    ours, graph = _scan(A), peers.as_igraph(A)
    peer = statistics.median(timed(partial(peers.modularity, graph, k)).seconds for k in range(3))
    sizes = {"nodes": A.shape[0], "edges": A.nnz}
    return {**sizes, "method": ours.value.method, "ours": ours.seconds, "peer": peer}


def _beside_exact(A: Any) -> list[float]:
    runs = _scan(A), _scan(A, "exact")
    ours, exact = (np.array(list(run.value.quality.values())) for run in runs)
    shares = ours[exact > _FADED] / exact[exact > _FADED]
    return [*(run.seconds for run in runs), shares.mean(), shares.min()]
