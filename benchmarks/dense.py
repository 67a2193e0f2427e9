"""The default scan of real networks, most of them by the exact method."""

import statistics
from functools import partial
from typing import Any

import nx_flowstability as fs

from . import networks, peers, report
from .kept import kept
from .timing import timed

_HEADER = ["Network", "Nodes", "Edges", "Method", "Scan", "leidenalg, one run", "Ratio"]


def against_peers(quick: bool) -> str:
    """21 times and two walks on two cores, beside one run of leidenalg's modularity on one."""
    if not networks.data_folder():
        return "Set FLOWSTABILITY_DATA to measure the real networks."
    load_kernels()
    rows, ratios = [], []
    for name in ("celegans",) if quick else networks.OVER_1000:
        run = kept("dense", name, partial(_measure, name))
        ratios.append(run["ours"] / run["peer"])
        sizes = f"{run['nodes']:,}", f"{run['edges']:,}"
        seconds = f"{run['ours']:.1f} s", f"{run['peer']:.2f} s"
        rows.append([name, *sizes, run["method"], *seconds, f"{ratios[-1]:.0f}×"])
    rows.append(["**geometric mean**", *[""] * 5, f"**{statistics.geometric_mean(ratios):.0f}×**"])
    return report.table(_HEADER, rows)


def load_kernels() -> None:
    """Have every kernel of a scan compiled and loaded, so that no timing includes that."""
    G = fs.generators.planted_groups(800, 3000, 10, seed=0)
    for method in ("exact", "sampled", "linear"):
        fs.flow_stability(G, [1, 2], method=method, dangling="stay", seed=0, progress=False)


def _measure(name: str) -> dict[str, Any]:
    A = networks.real(name).A
    ours = timed(partial(fs.flow_stability, A, dangling="stay", seed=0, n_jobs=2, progress=False))
    graph = peers.as_igraph(A)
    peer = statistics.median(timed(partial(peers.modularity, graph, k)).seconds for k in range(3))
    sizes = {"nodes": A.shape[0], "edges": A.nnz}
    return {**sizes, "method": ours.value.method, "ours": ours.seconds, "peer": peer}
