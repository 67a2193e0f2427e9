"""The sampled and the linear method on nested groups: their partitions and reported qualities."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi

import nx_flowstability as fs
from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import DIRECTIONS, build_walk

from . import report
from .case_cache import run_case
from .scan_speed import load_scan_kernels
from .timing import measure

_SMALL_GROUP_SIZE = 100
_N_LARGE_GROUPS = 6
_LINKS_PER_NODE = 12
# The shares of the links that are drawn within the small group, the large one, and all nodes.
_LINK_SHARES = (0.96, 0.03, 0.01)


def two_levels(quick: bool) -> str:
    """Small groups within a few large ones: the best NMI with each level, over the times."""
    n = 3600 if quick else 30_000
    load_scan_kernels()
    rows = []
    for method in ("auto", "linear"):
        run = run_case("levels", f"{n} {method}", partial(_trial, n, method))
        levels = [f"{score:.3f} at t = {t:.3g}" for score, t in run["levels"]]
        rows.append([run["method"], f"{run['seconds']:.1f} s", *levels, f"{run['error']:.2%}"])
    header = [
        "Method",
        "Time",
        f"{n // _SMALL_GROUP_SIZE} groups",
        f"{_N_LARGE_GROUPS} larger ones",
        "Reported quality off the true one, at most",
    ]
    return report.table(header, rows)


def _nested_groups(n: int, group_sizes: list[int]) -> tuple[sparse.csr_array, np.ndarray]:
    """A network whose groups are runs of consecutive nodes, and which is then shuffled.

    Returns its (n, n) matrix, and the (n,) row of that matrix for each node of the runs.
    """
    rng = np.random.default_rng(0)
    sources = np.repeat(np.arange(n), _LINKS_PER_NODE)
    # Each link draws its level, and then its target within the source's group on that level.
    sizes = rng.choice([*group_sizes, n], sources.size, p=_LINK_SHARES)
    group_starts = sources // sizes * sizes
    targets = group_starts + rng.integers(sizes)
    row = rng.permutation(n)
    A = sparse.csr_array((np.ones(sources.size), (row[sources], row[targets])), shape=(n, n))
    return A, row


def _trial(n: int, method: str) -> dict[str, Any]:
    """One scan: its time, each level's best NMI and Markov time, and its error in quality."""
    group_sizes = [_SMALL_GROUP_SIZE, n // _N_LARGE_GROUPS]
    A, row = _nested_groups(n, group_sizes)
    run = measure(partial(fs.flow_stability, A, method=method, seed=0, n_jobs=2, progress=False))
    result = run.value

    found = {t: np.array(list(partition.values()))[row] for t, partition in result.items()}
    levels = []
    for size in group_sizes:
        truth = np.arange(n) // size
        scores = {t: nmi(truth, labels) for t, labels in found.items()}
        best_time = max(scores, key=scores.__getitem__)
        levels.append((scores[best_time], best_time))

    reported = np.array(list(result.quality.values()))
    error = np.abs(reported / _true_qualities(A, result) - 1).max()
    return {"method": result.method, "seconds": run.seconds, "levels": levels, "error": error}


def _true_qualities(A: sparse.csr_array, result: Any) -> np.ndarray:
    """The exact quality of each time's forward and backward partition, with shape (times, 2)."""
    qualities = np.zeros((len(result), 2))
    for column, direction in enumerate(DIRECTIONS):
        walk = build_walk(to_network(A), direction, "prune", "uniform")
        uniformization = Uniformization.of(walk)
        for row, (t, partition) in enumerate(getattr(result, direction).items()):
            labels = np.array(list(partition.values()), dtype=np.int64)
            qualities[row, column] = QualityEvaluator(uniformization, t).quality(labels)
    return qualities
