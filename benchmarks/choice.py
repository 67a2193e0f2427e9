"""The time that a scan chooses, beside the best of its times."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs

from . import networks, report, trials

_LOST, _SEEDS = 0.35, 10


def against_hindsight(quick: bool) -> str:
    """Means over the cases of each row. The block model is scored by NMI, the others by AMI."""
    seeds = range(1 if quick else _SEEDS)
    names = networks.LABELLED[: 1 if quick else None] if networks.data_folder() else ()
    groups = {f"The block model at {_LOST:.0%} loss": [partial(_block_model, k) for k in seeds]}
    for rule in ("prune", "stay") if names else ():
        title = f'{len(names)} real networks, `dangling="{rule}"`'
        groups[title] = [partial(_real, name, rule) for name in names]
    rows = []
    for title, cases in groups.items():
        figures = trials.run("choice", {" ".join(map(str, case.args)): case for case in cases})
        own, scale, best = np.mean(figures, axis=0)
        rows.append([title, *map(report.score, (own, scale, best, best - own))])
    header = "`best`", "The best of `scales`", "The best time", "`best` below that"
    return report.table(["", *header], rows)


def _block_model(seed: int) -> list[float]:
    G = fs.generators.remove_edges(fs.generators.block_model(seed=seed), _LOST, seed=seed)
    result = fs.delta_flow_stability(G, seed=seed, n_jobs=1, progress=False)
    return _scores(result, partial(fs.metrics.nmi, networks.blocks(G)))


def _real(name: str, dangling: str) -> list[float]:
    _, A, truth = networks.real(name)
    with warnings.catch_warnings(action="ignore"):
        result = fs.flow_stability(A, dangling=dangling, seed=0, n_jobs=1, progress=False)
    return _scores(result, lambda labels: ami(truth[truth >= 0], labels[truth >= 0]))


def _scores(result: Any, score: Callable[[np.ndarray], float]) -> list[float]:
    scores = {t: score(np.array(list(partition.values()))) for t, partition in result.items()}
    return [scores[result.best_time], max(scores[t] for t in result.scales), max(scores.values())]
