"""The Markov time that a scan selects, beside the time that agrees best with the true labels."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import nx_flowstability as fs

from . import networks, report, trials
from .labelled import ami

_SHARE_LOST = 0.35  # as in the paper's experiment on its block model
_N_SEEDS = 10


def against_best_time(quick: bool) -> str:
    """Means over the cases of each row. The block model is scored by NMI, the others by AMI."""
    seeds = range(1 if quick else _N_SEEDS)
    title = f"The block model at {_SHARE_LOST:.0%} loss"
    cases_by_row = {title: {str(seed): partial(_block_model_trial, seed) for seed in seeds}}
    if networks.data_folder():
        names = networks.LABELLED[:1] if quick else networks.LABELLED
        for dangling in ("prune", "stay"):
            title = f'{len(names)} real networks, `dangling="{dangling}"`'
            cases_by_row[title] = {
                f"{name} {dangling}": partial(_real_trial, name, dangling) for name in names
            }

    rows = []
    for title, cases in cases_by_row.items():
        selected, best_scale, best_time = np.mean(trials.run("choice", cases), axis=0)
        scores = [selected, best_scale, best_time, best_time - selected]
        rows.append([title, *map(report.score, scores)])
    header = ["", "`best`", "The best of `scales`", "The best time", "`best` below that"]
    return report.table(header, rows)


def _block_model_trial(seed: int) -> list[float]:
    """The three NMIs of :func:`_scores`, on the paper's block model after a loss of edges."""
    G = fs.generators.remove_edges(fs.generators.block_model(seed=seed), _SHARE_LOST, seed=seed)
    result = fs.delta_flow_stability(G, seed=seed, n_jobs=1, progress=False)
    return _scores(result, partial(fs.metrics.nmi, networks.blocks(G)))


def _real_trial(name: str, dangling: str) -> list[float]:
    """The three AMIs of :func:`_scores`, on a real network."""
    _, A, truth = networks.real(name)
    with warnings.catch_warnings(action="ignore"):
        result = fs.flow_stability(A, dangling=dangling, seed=0, n_jobs=1, progress=False)
    return _scores(result, partial(ami, truth))


def _scores(result: Any, score: Callable[[np.ndarray], float]) -> list[float]:
    """The score at the selected time, the best among ``result.scales``, and the best of all."""
    scores = {t: score(np.array(list(partition.values()))) for t, partition in result.items()}
    return [scores[result.best_time], max(scores[t] for t in result.scales), max(scores.values())]
