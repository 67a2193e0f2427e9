"""What known errors are worth on real networks: python -m benchmarks.link_prediction"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

import nx_flowstability as fs
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.edge_removal import EdgeRemoval
from nx_flowstability._network.network import Network

from . import known_loss, networks, report, trials
from .case_cache import run_case
from .labelled import ami
from .link_scores import Scores, precision_at_k, resource_allocation, scaled_by_losses, scan_labels
from .timing import Measurement, in_new_process, measure

# The networks whose weights are counts, of which single units can be lost.
_COUNT_NETWORKS = (
    "drosophila_left",
    "openflights",
    "us_airports",
    "us_politicians_retweet",
    "world_migration",
)


def precision(quick: bool) -> str:
    """Precision at k with 30% of the links lost, where k is the number lost."""
    return _mean_table("guesses", _precision_trial, _names(quick), n_seeds=1 if quick else 3)


def links_lost(quick: bool) -> str:
    """The scans with 40% of the links lost."""
    return _mean_table("links lost", partial(_scan_trial, "edge"), _names(quick), n_seeds=1)


def messages_lost(quick: bool) -> str:
    """The scans with 40% of the messages lost, where the weights count those."""
    names = _COUNT_NETWORKS[:1] if quick else _COUNT_NETWORKS
    n_seeds = 1 if quick else 3
    return _mean_table("messages lost", partial(_scan_trial, "weight"), names, n_seeds)


def speed(quick: bool) -> str:
    """The time of ``missing_links``, beside that of ``flow_stability_communities``."""
    names = networks.OVER_1000[:1] if quick else networks.OVER_1000
    return _speed_table({name: partial(_real_matrix, name) for name in names})


def speed_at_size(quick: bool) -> str:
    """The same on a large graph with planted groups."""
    n = 5000 if quick else 200_000
    cases = {
        f"{n:,} nodes": partial(_planted_matrix, n, hub=False),
        "The same, all linked to one hub": partial(_planted_matrix, n, hub=True),
    }
    return _speed_table(cases)


def _names(quick: bool) -> Iterable[str]:
    """The real networks for the tables of accuracy."""
    return ["lazega_advice"] if quick else networks.LABELLED


def _mean_table(
    title: str, trial: Callable[[str, int], Scores], names: Iterable[str], n_seeds: int
) -> str:
    """A row for each network with the mean of ``trial(name, seed)``, and a row for all of them."""
    settings = [(name, seed) for name in names for seed in range(n_seeds)]
    cases = {f"{name} {seed}": partial(trial, name, seed) for name, seed in settings}
    scores = pd.DataFrame(trials.run(title, cases), [name for name, _ in settings])
    means = scores.groupby(level=0, sort=False).mean()
    means.loc["**Mean**"] = means.mean()
    return report.score_table(means.rename_axis("Network"))


def _observed_network(A: sparse.csr_array, share: float, unit: str, seed: int) -> Network:
    """The network and its errors after an uneven loss of a ``share`` of its edges or weight."""
    return EdgeRemoval(share, "uneven", unit).apply(to_network(A), np.random.default_rng(seed))


def _precision_trial(name: str, seed: int) -> Scores:
    """Precision at k of ``missing_links``, and of the resource allocation index as a baseline."""
    complete = networks.real(name).A
    observed = _observed_network(complete, 0.3, "edge", seed)
    is_lost = (complete - observed.adjacency).toarray() > 0
    k = is_lost.sum()

    def top_links(**errors: object) -> pd.DataFrame:
        with warnings.catch_warnings(action="ignore"):
            return fs.missing_links(observed.adjacency, seed=seed, **errors)[:k]

    def precision_of_links(links: pd.DataFrame) -> float:
        return is_lost[links["source"], links["target"]].sum() / k

    # The baseline with errors is given each node's number of lost links, and not their weight.
    # It gets the better of two ways to use them.
    index = resource_allocation(observed.adjacency)
    scaled_indices = scaled_by_losses(index, is_lost.sum(axis=1))
    index_with_errors = max(precision_at_k(is_lost, each, seed) for each in scaled_indices)

    with_errors = top_links(error=observed.error)
    with_both_errors = top_links(error=observed.error, in_error=observed.in_error)
    return {
        "Index": precision_at_k(is_lost, index, seed),
        "Ours, no errors": precision_of_links(top_links(error=None)),
        "Index × errors": index_with_errors,
        "Ours": precision_of_links(with_errors),
        "Its mean probability": with_errors["probability"].sum() / k,
        "With `in_error`": precision_of_links(with_both_errors),
    }


def _scan_trial(unit: str, name: str, seed: int) -> Scores:
    """Three scans after a loss: their mean AMI with the complete scan, and best with the labels."""
    _, complete, labels = networks.real(name)
    observed = _observed_network(complete, 0.4, unit, seed)

    scan = partial(scan_labels, seed=seed)
    reference = scan(complete, error=None)
    scans = {
        "FS": scan(observed.adjacency, error=None),
        "paper's": scan(observed.adjacency, error=observed.error),
        "learned": scan(observed.adjacency, error=observed.error, landing="learned"),
    }
    scores = {}
    for method, partitions in scans.items():
        ami_by_time = list(map(adjusted_mutual_info_score, reference, partitions))
        scores[f"Complete: {method}"] = float(np.mean(ami_by_time))
    for method, partitions in scans.items():
        scores[f"Labels: {method}"] = max(ami(labels, found) for found in partitions)
    return scores


def _speed_table(cases: Mapping[str, Callable[[], sparse.csr_array]]) -> str:
    """A row for each case, which is a title and a function that makes a network's matrix."""

    def measure_case(title: str, function: str) -> Measurement:
        job = partial(in_new_process, _measure_function, function, cases[title])
        return Measurement(*run_case("lost speed", f"{title} {function}", job))

    rows = []
    for title in cases:
        links = measure_case(title, "missing_links")
        communities = measure_case(title, "flow_stability_communities")
        times = [f"{links.seconds:.2f} s", f"{links.seconds / communities.seconds:.2f}×"]
        rows.append([title, f"{links.value:,}", *times, f"{links.gigabytes:.2f} GB"])
    header = ["Network", "Candidates", "Time", "Over `flow_stability_communities`", "Memory"]
    return report.table(header, rows)


def _real_matrix(name: str) -> sparse.csr_array:
    """The weights of a real network."""
    return networks.real(name).A


def _planted_matrix(n: int, hub: bool) -> sparse.csr_array:
    """Ten links for each node, and a group for each seventy nodes."""
    A, _, _ = networks.large(n, 10 * n, n // 70, hub)
    return A


def _measure_function(function: str, make_matrix: Callable[[], sparse.csr_array]) -> Measurement:
    """Time a public function after a loss of 30% of the edges. The value is its result's length."""
    complete = make_matrix()
    observed = _observed_network(complete, 0.3, "edge", seed=0)
    A = observed.adjacency
    call = partial(getattr(fs, function), seed=0)
    repeats = 3 if A.shape[0] < 10_000 else 1
    with warnings.catch_warnings(action="ignore"):
        # A call on a part of the network loads the compiled code.
        call(A[:5000, :5000], error=observed.error[:5000])
        return measure(lambda: len(call(A, error=observed.error)), repeats)


# The keys are the names of the tables' markers in the docs.
TABLES: Mapping[str, Callable[[bool], str]] = {
    "real-guesses": known_loss.guesses,
    "real-probabilities": known_loss.probabilities,
    "real-landings": known_loss.landings,
    "guesses": precision,
    "links-lost": links_lost,
    "messages-lost": messages_lost,
    "speed": speed,
    "speed-large": speed_at_size,
}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "lost-links.md", need_data=TABLES.keys() - {"speed-large"})
