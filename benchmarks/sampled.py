"""How true the sampled method's partitions and qualities are, beside the linear method's."""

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
from .case_cache import kept
from .dense import load_kernels
from .timing import timed

_LINKS, _SHARES = 12, (0.96, 0.03, 0.01)  # within the group, within the larger one, and anywhere


def two_levels(quick: bool) -> str:
    """Groups of 100 nodes within 6 larger ones: the best NMI with each level, over the times."""
    n, rows = 3600 if quick else 30_000, []
    load_kernels()
    for method in ("auto", "linear"):
        run = kept("levels", f"{n} {method}", partial(_two_levels, n, method))
        levels = [f"{score:.3f} at t = {t:.3g}" for score, t in run["levels"]]
        rows.append([run["method"], f"{run['seconds']:.1f} s", *levels, f"{run['error']:.2%}"])
    header = f"{n // 100} groups", "6 larger ones", "Reported quality off the true one, at most"
    return report.table(["Method", "Time", *header], rows)


def _two_levels(n: int, method: str) -> dict[str, Any]:
    sizes, rng = (100, n // 6), np.random.default_rng(0)
    sources = np.repeat(np.arange(n), _LINKS)
    spans = rng.choice([*sizes, n], sources.size, p=_SHARES)
    targets, place = sources // spans * spans + rng.integers(spans), rng.permutation(n)
    A = sparse.csr_array((np.ones(sources.size), (place[sources], place[targets])), shape=(n, n))
    run = timed(partial(fs.flow_stability, A, method=method, seed=0, n_jobs=2, progress=False))
    found = {t: np.array(list(partition.values()))[place] for t, partition in run.value.items()}
    levels = [
        max(((nmi(np.arange(n) // size, found[t]), t) for t in found), key=lambda pair: pair[0])
        for size in sizes
    ]
    reported = np.array(list(run.value.quality.values()))
    error = np.abs(reported / _true_qualities(A, run.value) - 1).max()
    return {"method": run.value.method, "seconds": run.seconds, "levels": levels, "error": error}


def _true_qualities(A: sparse.csr_array, result: Any) -> np.ndarray:
    """The quality of each time's two partitions under the exact covariance."""
    qualities = np.zeros((len(result), 2))
    for number, direction in enumerate(DIRECTIONS):
        series = Uniformization.of(build_walk(to_network(A), direction, "prune", "uniform"))
        for row, (t, partition) in enumerate(getattr(result, direction).items()):
            labels = np.array(list(partition.values()), dtype=np.int64)
            qualities[row, number] = QualityEvaluator(series, t).quality(labels)
    return qualities
