"""What known errors buy on real networks: python -m benchmarks.link_prediction"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.edge_removal import EdgeRemoval
from nx_flowstability._network.network import Network

from . import networks, report, trials
from .case_cache import kept
from .timing import Timed, apart, timed

_TIMES = 0.5, 2, 6
_COUNTS = (
    "drosophila_left",
    "openflights",
    "us_airports",
    "us_politicians_retweet",
    "world_migration",
)
_Figures = dict[str, float]


def guesses(quick: bool) -> str:
    """The share of right guesses, among as many as links were lost."""
    return _table("guesses", _guesses, _names(quick), 1 if quick else 3)


def links_lost(quick: bool) -> str:
    """The scans with 40% of the links lost."""
    return _table("links lost", partial(_scans, "edge"), _names(quick), 1)


def messages_lost(quick: bool) -> str:
    """The scans with 40% of the messages lost, where the weights count those."""
    names = _COUNTS[:1] if quick else _COUNTS
    return _table("messages lost", partial(_scans, "weight"), names, 1 if quick else 3)


def speed(quick: bool) -> str:
    """The time of `missing_links`, beside that of the one line on the same damaged network."""
    return _speeds({name: (name, False) for name in networks.OVER_1000[: 1 if quick else None]})


def speed_at_size(quick: bool) -> str:
    """The same on planted groups."""
    n = 5000 if quick else 200_000
    return _speeds({f"{n:,} nodes": (n, False), "The same, all linked to one hub": (n, True)})


def _speeds(cases: Mapping[str, tuple[str | int, bool]]) -> str:
    rows = []
    for name, case in cases.items():
        links, line = (
            Timed(*kept("lost speed", f"{name} {job}", partial(apart, _timed, job, *case)))
            for job in ("missing_links", "flow_stability_communities")
        )
        times = f"{links.seconds:.2f} s", f"{links.seconds / line.seconds:.2f}×"
        rows.append([name, f"{links.value:,}", *times, f"{links.gigabytes:.2f} GB"])
    return report.table(["Network", "Candidates", "Time", "Over the one line", "Memory"], rows)


def _names(quick: bool) -> Iterable[str]:
    return ["lazega_advice"] if quick else networks.LABELLED


def _table(title: str, trial: Callable[..., _Figures], names: Iterable[str], seeds: int) -> str:
    cases = [(name, seed) for name in names for seed in range(seeds)]
    jobs = {f"{name} {seed}": partial(trial, name, seed) for name, seed in cases}
    figures = pd.DataFrame(trials.run(title, jobs), [name for name, _ in cases])
    means = figures.groupby(level=0, sort=False).mean()
    means.loc["**Mean**"] = means.mean()
    rows = ([name, *map(report.score, row)] for name, row in means.iterrows())
    return report.table(["Network", *means], rows)


def _damaged(A: sparse.csr_array, share: float, unit: str, seed: int) -> Network:
    return EdgeRemoval(share, "uneven", unit).applied_to(to_network(A), np.random.default_rng(seed))


def _guesses(name: str, seed: int) -> _Figures:
    whole = networks.real(name).A
    damaged = _damaged(whole, 0.3, "edge", seed)
    seen, error = damaged.adjacency, damaged.error
    is_lost = (whole - seen).toarray() > 0

    def ours(**told: object) -> tuple[float, float]:
        with warnings.catch_warnings(action="ignore"):
            best = fs.missing_links(seen, seed=seed, **told)[: is_lost.sum()]
        right = is_lost[best["source"], best["target"]].sum()
        return right / is_lost.sum(), best["probability"].sum() / is_lost.sum()

    def by(scores: np.ndarray) -> float:
        order = np.random.default_rng(seed).permutation(scores.size)  # ties fall at random
        best = np.argpartition(-scores.ravel()[order], is_lost.sum())[: is_lost.sum()]
        return float(is_lost.ravel()[order[best]].mean())

    index = _resource_allocation(seen)
    lost = is_lost.sum(axis=1, keepdims=True)  # its peer is told the number, and not the weight
    shares = index / np.maximum(index.sum(axis=1, keepdims=True), 1e-300)
    right, expected = ours(error=error)
    return {
        "Index": by(index),
        "Ours, no errors": ours(error=None)[0],
        "Index × errors": max(by(index * lost), by(shares * lost)),
        "Ours": right,
        "Its mean probability": expected,
        "With `in_error`": ours(error=error, in_error=damaged.in_error)[0],
    }


def _resource_allocation(seen: sparse.csr_array) -> np.ndarray:
    """The sum of 1/degree over common neighbours, in either direction, for each unseen link."""
    B = (seen + seen.T).sign()
    index = (B @ sparse.diags_array(1 / np.maximum(B.sum(axis=1), 1)) @ B).toarray()
    np.fill_diagonal(index, 0)
    return index * (seen.toarray() == 0)


def _scans(unit: str, name: str, seed: int) -> _Figures:
    _, whole, labels = networks.real(name)
    damaged = _damaged(whole, 0.4, unit, seed)

    def scan(A: sparse.csr_array, **told: object) -> np.ndarray:
        with warnings.catch_warnings(action="ignore"):
            result = fs.delta_flow_stability(A, _TIMES, seed=seed, n_jobs=1, progress=False, **told)
        return result.to_frame().to_numpy().T

    complete, known = scan(whole, error=None), labels >= 0
    found = {
        "FS": scan(damaged.adjacency, error=None),
        "paper's": scan(damaged.adjacency, error=damaged.error),
        "learned": scan(damaged.adjacency, error=damaged.error, landing="learned"),
    }
    return {
        f"Complete: {method}": float(np.mean(list(map(ami, complete, partitions))))
        for method, partitions in found.items()
    } | {
        f"Labels: {method}": max(ami(labels[known], each[known]) for each in partitions)
        for method, partitions in found.items()
    }


def _timed(function: str, network: str | int, hub: bool) -> Timed:
    """After a call on a part of the network, which loads the compiled code."""
    if isinstance(network, str):
        whole = networks.real(network).A
    else:
        whole = networks.large(network, 10 * network, network // 70, hub)[0]
    damaged = _damaged(whole, 0.3, "edge", 0)
    call, A, error = partial(getattr(fs, function), seed=0), damaged.adjacency, damaged.error
    with warnings.catch_warnings(action="ignore"):
        call(A[:5000, :5000], error=error[:5000])
        return timed(lambda: len(call(A, error=error)), 3 if A.shape[0] < 10_000 else 1)


TABLES: Mapping[str, Callable[[bool], str]] = {
    "guesses": guesses,
    "links-lost": links_lost,
    "messages-lost": messages_lost,
    "speed": speed,
    "speed-large": speed_at_size,
}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "lost-links.md", need_data=TABLES.keys() - {"speed-large"})
