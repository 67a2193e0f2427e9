"""Whether knowing of lost events helps a temporal scan, beside leidenalg on the summed network."""

from collections.abc import Callable
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs

from . import events, networks, peers, report, trials
from .events import EventData

# For each network, the function that makes it from a seed, and the number of seeds.
_NETWORKS: dict[str, tuple[Callable[[int], EventData], int]] = {
    "steady": (partial(events.planted_messages, 144, 5000, 6, 0.3), 8),
    "regrouping": (partial(events.planted_messages, 144, 10_000, 3, 0.15, regroup=True), 8),
    "school": (lambda seed: events.school_day(), 3),
}
# Events are lost independently, in these shares, or while a node's recorder is off.
_UNIFORM_LOSSES = {"complete": 0.0, "a little lost evenly": 0.3, "most lost evenly": 0.7}
_LOSSES = (*_UNIFORM_LOSSES, "recorders off")
_SHARE_OF_RECORDERS_OFF = 0.5
_SHARE_OF_SPAN_OFF = 0.8


def under_event_loss(quick: bool) -> str:
    """AMI at the time that the scan selects, and of leidenalg's modularity.

    The scan is given no errors, each node's total of lost events, or a table with their times.
    """
    methods = ["no errors", "totals", "table", "leidenalg"]
    rows = []
    for (network, loss), scores in _scores(quick).groupby(["network", "loss"], sort=False):
        amis = scores.pivot(index="seed", columns="method", values="ami")
        row = [f"{network}, {loss}", f"{scores['lost'].mean():.0%}"]
        for method in methods:
            row.append(_mean_and_deviation(amis[method]) if method in amis else "")
        for method in ("totals", "table"):
            if method in amis:
                row.append(_mean_and_deviation(amis[method] - amis["no errors"], sign="+"))
            else:
                row.append("")
        rows.append(row)
    return report.table(["Case", "Lost", *methods, "Gain of totals", "Gain of table"], rows)


def _mean_and_deviation(values: pd.Series, sign: str = "") -> str:
    """The mean, and the standard deviation of several values. ``sign`` is a format's sign flag."""
    text = f"{values.mean():{sign}.3f}"
    if len(values) > 1:
        text += f" ±{values.std():.2f}"
    return text


@cache
def _scores(quick: bool) -> pd.DataFrame:
    """The rows of all trials."""
    names = [name for name in _NETWORKS if name != "school" or networks.data_folder()]
    if quick:
        names = names[:1]
    cases = {}
    for name, loss in product(names, _LOSSES):
        _, n_seeds = _NETWORKS[name]
        # The complete school day is the same network for every seed.
        if quick or (name == "school" and loss == "complete"):
            n_seeds = 1
        for seed in range(n_seeds):
            cases[f"{name} {loss} {seed}"] = partial(_trial, name, loss, seed)
    return pd.DataFrame([row for rows in trials.run("temporal-accuracy", cases) for row in rows])


def _trial(network: str, loss: str, seed: int) -> list[dict[str, object]]:
    """A row for each method, with its AMI after one loss of events."""
    make, _ = _NETWORKS[network]
    complete = make(seed)
    is_lost = _draw_lost_events(complete, loss, np.random.default_rng([seed, 1]))
    observed = complete._replace(events=complete.events[~is_lost])

    errors = {"no errors": None}
    if is_lost.any():
        table = _error_table(complete.events[is_lost], observed)
        errors["totals"] = table.groupby("node")["error"].sum()
        errors["table"] = table

    partitions = {}
    for method, error in errors.items():
        scan = fs.temporal_flow_stability(
            observed.events, error=error, seed=seed, n_jobs=1, **observed.scan_options
        )
        partitions[method] = observed.labels(scan.best)
    partitions["leidenalg"] = peers.modularity(peers.as_igraph(observed.aggregate()), seed)

    case = {"network": network, "loss": loss, "seed": seed, "lost": is_lost.mean()}
    return [
        {**case, "method": method, "ami": ami(complete.groups, labels)}
        for method, labels in partitions.items()
    ]


def _draw_lost_events(data: EventData, loss: str, rng: np.random.Generator) -> np.ndarray:
    """For each event, whether it is lost."""
    sources, targets, times = data.events.to_numpy().T
    if loss in _UNIFORM_LOSSES:
        return rng.random(times.size) < _UNIFORM_LOSSES[loss]

    # Some nodes' recorders are off for one stretch each. Times are here shares of the span.
    n = data.groups.size
    fails = rng.permutation(n) < _SHARE_OF_RECORDERS_OFF * n
    off_from = np.where(fails, rng.uniform(0, 1 - _SHARE_OF_SPAN_OFF, n), np.inf)
    moments = (times - times.min()) / np.ptp(times)

    def is_off(nodes: np.ndarray) -> np.ndarray:
        return (off_from[nodes] <= moments) & (moments < off_from[nodes] + _SHARE_OF_SPAN_OFF)

    # A message is lost if its sender's recorder is off, and a contact if either recorder is.
    if data.directed:
        return is_off(sources)
    return is_off(sources) | is_off(targets)


def _error_table(lost_events: pd.DataFrame, observed: EventData) -> pd.DataFrame:
    """Which of the observed nodes lost an event and when, but not with whom."""
    sides = ["source"] if observed.directed else ["source", "target"]
    table = lost_events.melt("time", sides, value_name="node").assign(error=1.0)
    observed_nodes = observed.events[["source", "target"]].to_numpy().ravel()
    return table[table["node"].isin(observed_nodes)]
