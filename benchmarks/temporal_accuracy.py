"""Whether knowing of lost events helps, beside leidenalg on the summed network."""

from collections.abc import Callable
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs

from . import events, networks, peers, report, trials
from .events import Recorded

NETWORKS: dict[str, tuple[Callable[[int], Recorded], int]] = {  # and the number of seeds
    "steady": (partial(events.messages, 144, 5000, 6, 0.3), 8),
    "regrouping": (partial(events.messages, 144, 10_000, 3, 0.15, regroup=True), 8),
    "school": (lambda _: events.school_day(), 3),
}
EVEN = {"complete": 0.0, "a little lost evenly": 0.3, "most lost evenly": 0.7}  # shares of events
LOSSES = *EVEN, "recorders off"
ERRORS = "no errors", "totals", "table"
_OFF = 0.5, 0.8  # the share of the recorders that fail, and of the span for which each does


def automatic(quick: bool) -> str:
    """AMI at the time that the scan chooses, and of leidenalg's modularity."""
    rows = []
    for (network, loss), own in _scores(quick).groupby(["network", "loss"], sort=False):
        found = own.pivot(index="seed", columns="method", values="ami")
        cells = [_mean(found[name]) if name in found else "" for name in (*ERRORS, "leidenalg")]
        gains = [_mean(found[e] - found[ERRORS[0]], "+") if e in found else "" for e in ERRORS[1:]]
        rows.append([f"{network}, {loss}", f"{own['lost'].mean():.0%}", *cells, *gains])
    header = ["Case", "Lost", *ERRORS, "leidenalg", "Gain of totals", "Gain of table"]
    return report.table(header, rows)


def _mean(values: pd.Series, sign: str = "") -> str:
    return f"{values.mean():{sign}.3f}" + (f" ±{values.std():.2f}" if len(values) > 1 else "")


@cache
def _scores(quick: bool) -> pd.DataFrame:
    names = [name for name in NETWORKS if name != "school" or networks.data_folder()]
    cases = [
        (name, loss, seed)
        for name, loss in product(names[:1] if quick else names, LOSSES)
        for seed in range(
            1 if quick or (name, loss) == ("school", "complete") else NETWORKS[name][1]
        )
    ]
    named = {" ".join(map(str, case)): partial(_trial, *case) for case in cases}
    return pd.DataFrame([row for rows in trials.run("temporal-accuracy", named) for row in rows])


def _trial(network: str, loss: str, seed: int) -> list[dict[str, object]]:
    whole = NETWORKS[network][0](seed)
    is_lost = _lost(whole, loss, np.random.default_rng([seed, 1]))
    seen = whole._replace(events=whole.events[~is_lost])
    table = _errors(whole.events[is_lost], seen)
    known = [None, table.groupby("node")["error"].sum(), table] if is_lost.any() else [None]
    found = {}
    for name, error in zip(ERRORS, known, strict=False):
        scan = fs.temporal_flow_stability(
            seen.events, error=error, seed=seed, n_jobs=1, **seen.arguments
        )
        found[name] = seen.labels(scan.best)
    found["leidenalg"] = peers.modularity(peers.as_igraph(seen.summed()), seed)
    case = {"network": network, "loss": loss, "seed": seed, "lost": is_lost.mean()}
    return [case | {"method": name, "ami": ami(whole.groups, own)} for name, own in found.items()]


def _lost(whole: Recorded, loss: str, rng: np.random.Generator) -> np.ndarray:
    """A message is lost if its sender's recorder is off, and a contact if either one is."""
    sources, targets, times = whole.events.to_numpy().T
    if loss in EVEN:
        return rng.random(times.size) < EVEN[loss]
    n, (failing, length) = whole.groups.size, _OFF
    off = np.where(rng.permutation(n) < failing * n, rng.uniform(0, 1 - length, n), np.inf)
    moments = (times - times.min()) / np.ptp(times)
    ends = [sources] if whole.directed else [sources, targets]
    return np.any([(off[e] <= moments) & (moments < off[e] + length) for e in ends], axis=0)


def _errors(lost: pd.DataFrame, seen: Recorded) -> pd.DataFrame:
    """Who lost an event and when, but not with whom."""
    sides = ["source"] if seen.directed else ["source", "target"]
    table = lost.melt("time", sides, value_name="node").assign(error=1.0)
    return table[table["node"].isin(seen.events[["source", "target"]].to_numpy().ravel())]
