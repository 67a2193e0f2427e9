"""Temporal scans beside the literal equations, the authors' code and the static scan."""

import logging
import runpy
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs

from . import events, report
from .case_cache import kept
from .events import Recorded
from .timing import Timed, apart, timed

_TIMES = 21  # of a default scan
_FEW = events.messages(20, 200, 2, 0.2, 0)  # to load the kernels, which is not timed here


def school(quick: bool) -> str:
    """The default scan of a school day, beside parts of the same work done in other ways."""
    day = events.school_day()
    day = day._replace(events=day.events[:2000]) if quick else day
    measure = partial(_kept, "temporal-school", quick)
    ours = measure("ours", _scan, day)
    runs = {
        f"**default scan**, whose best AMI with the classes is {ours.value[1]:.3f}": ours.seconds
    }
    literal = measure("literal", _literal, day).seconds
    runs[f"literal covariances alone: {_TIMES} × the two of t = 1"] = _TIMES * literal
    if find_spec("tempnet"):
        setting_up, one_time = measure("tempnet", _tempnet, day).value
        name = f"tempnet's $T_k$ alone: {setting_up:.0f} s, then {_TIMES} × that of t = 1"
        runs[name] = setting_up + _TIMES * one_time
    rows = [[name, f"{s:,.1f} s", f"{s / ours.seconds:,.0f}×"] for name, s in runs.items()]
    return report.table([f"{len(day.events):,} contacts", "Time", "Over the scan's"], rows)


def college(quick: bool) -> str:
    """The default scan of messages, beside the static scan of their sum."""
    sent = events.college_messages()
    sent = events.messages(100, 2000, 4, 0.2, 0) if quick else sent
    measure = partial(_kept, "temporal-college", quick)
    static, ours = measure("static", _static, sent), measure("ours", _scan, sent)
    rows = [
        [name, run.value[0], *_cost(run), f"{run.seconds / static.seconds:.1f}×"]
        for name, run in {"static scan of the sum": static, "**temporal scan**": ours}.items()
    ]
    title = f"{len(sent.events):,} messages, {sent.groups.size:,} nodes"
    return report.table([title, "Method", "Time", "Memory", "Over the static"], rows)


def growth(quick: bool) -> str:
    """Ten times the events on the same nodes, in the same span."""
    rows = []
    for n, count, times in (500, 20_000, None), (10_000, 100_000, [1, 8]):
        n, count = (n // 5, count // 20) if quick else (n, count)
        runs = []
        for total in count, 10 * count:
            sent = events.messages(n, total, n // 50, 0.2, 0, span=100 * count)
            run = _kept("temporal-growth", quick, f"{n} {total}", _scan, sent, times)
            runs.append(run)
            method, score = run.value
            scan = f"{n:,} nodes, " + ("default times" if times is None else "t = 1 and 8")
            ratio = f"{run.seconds / runs[0].seconds:.1f}×"
            rows.append([scan, f"{total:,}", method, *_cost(run), f"{score:.3f}", ratio])
    header = ["Scan", "Events", "Method", "Time", "Memory", "Best AMI", "Over the fewer events'"]
    return report.table(header, rows)


def _kept(table: str, quick: bool, case: str, job: Any, *arguments: Any) -> Timed:
    def measure() -> Timed:
        _compile()
        return apart(job, *arguments)

    return Timed(*kept(table, case + " quick" * quick, measure))


@cache
def _compile() -> None:
    """Fill the kernels' cache, for the processes that are timed."""
    few = events.messages(800, 3000, 16, 0.2, 0)
    fs.flow_stability(few.summed(), [1, 8], tries=2, dangling="stay", progress=False)
    for method in "exact", "sampled":
        fs.temporal_flow_stability(few.events, [1, 8], method=method, tries=2, progress=False)


def _cost(run: Timed) -> list[str]:
    return [f"{run.seconds:.1f} s", f"{run.gigabytes:.2f} GB"]


def _scan(recorded: Recorded, times: list[float] | None = None) -> Timed:
    fs.temporal_flow_stability(_FEW.events, 1, progress=False)
    scan = partial(fs.temporal_flow_stability, recorded.events, times, seed=0)
    run = timed(partial(scan, directed=recorded.directed, progress=False))
    best = max(ami(recorded.groups, recorded.labels(found)) for found in run.value.values())
    return run._replace(value=(run.value.method, best))


def _static(recorded: Recorded) -> Timed:
    fs.flow_stability(_FEW.summed(), 1, progress=False)
    run = timed(partial(fs.flow_stability, recorded.summed(), seed=0, progress=False))
    return run._replace(value=(run.value.method,))


def _literal(day: Recorded) -> Timed:
    covariance = runpy.run_path(str(report.DOCS.parent / "tests/literal_temporal.py"))["covariance"]
    rows = [(i, j, t, t + day.duration, 1.0) for i, j, t in day.events.to_numpy().tolist()]
    one = partial(covariance, rows, day.groups.size, 1.0, directed=False)
    return timed(lambda: [one(way) for way in ("forward", "backward")])._replace(value=None)


def _tempnet(day: Recorded) -> Timed:
    """What flowstab leaves to its authors' other package, before it sums any covariance."""
    from tempnet import ContTempNetwork

    logging.disable(logging.INFO)
    sources, targets, times = day.events.to_numpy().T
    pairs = np.unique(np.c_[np.r_[sources, targets], np.tile(times, 2)], axis=0)
    busy = day.duration * len(pairs) / day.groups.size

    def set_up() -> Any:
        network = ContTempNetwork(
            source_nodes=sources.tolist(),
            target_nodes=targets.tolist(),
            starting_times=times.tolist(),
            ending_times=(times + day.duration).tolist(),
        )
        network.compute_laplacian_matrices()
        return network

    first = timed(set_up)
    second = timed(partial(first.value.compute_inter_transition_matrices, lamda=1 / busy))
    return second._replace(value=(first.seconds, second.seconds))
