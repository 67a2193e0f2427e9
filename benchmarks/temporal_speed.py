"""The time of temporal scans, beside the literal equations, tempnet and the static scan."""

import logging
import runpy
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_flowstability as fs

from . import events, report
from .case_cache import run_case
from .events import EventData
from .timing import Measurement, in_new_process, measure

_N_DEFAULT_TIMES = 21
# A first call on these events keeps one-off costs, such as imports, out of the timings.
_WARM_UP = events.planted_messages(n=20, count=200, groups=2, mixing=0.2, seed=0)


def school(quick: bool) -> str:
    """The default scan of a school day, beside parts of the same work done in other ways."""
    day = events.school_day()
    if quick:
        day = day._replace(events=day.events[:2000])
    run = partial(_run_in_new_process, "temporal-school", quick)

    ours = run("ours", _measure_temporal_scan, day)
    _, best_ami = ours.value
    title = f"**default scan**, whose best AMI with the classes is {best_ami:.3f}"
    seconds_by_row = {title: ours.seconds}

    # The others are timed at one Markov time, and that is scaled up to a whole scan.
    literal = run("literal", _measure_literal, day)
    title = f"literal covariances alone: {_N_DEFAULT_TIMES} × the two of t = 1"
    seconds_by_row[title] = _N_DEFAULT_TIMES * literal.seconds
    if find_spec("tempnet"):
        set_up, one_time = run("tempnet", _measure_tempnet, day).value
        title = f"tempnet's $T_k$ alone: {set_up:.0f} s, then {_N_DEFAULT_TIMES} × that of t = 1"
        seconds_by_row[title] = set_up + _N_DEFAULT_TIMES * one_time

    rows = [
        [title, f"{seconds:,.1f} s", f"{seconds / ours.seconds:,.0f}×"]
        for title, seconds in seconds_by_row.items()
    ]
    return report.table([f"{len(day.events):,} contacts", "Time", "Over the scan's"], rows)


def college(quick: bool) -> str:
    """The default scan of messages, beside the static scan of their sum."""
    if quick:
        messages = events.planted_messages(n=100, count=2000, groups=4, mixing=0.2, seed=0)
    else:
        messages = events.college_messages()
    run = partial(_run_in_new_process, "temporal-college", quick)
    static = run("static", _measure_static_scan, messages)
    temporal = run("ours", _measure_temporal_scan, messages)
    rows = []
    for title, scan in [("static scan of the sum", static), ("**temporal scan**", temporal)]:
        method = scan.value[0]
        rows.append([title, method, *_cost_cells(scan), f"{scan.seconds / static.seconds:.1f}×"])
    title = f"{len(messages.events):,} messages, {messages.groups.size:,} nodes"
    return report.table([title, "Method", "Time", "Memory", "Over the static"], rows)


def _run_in_new_process(
    table: str, quick: bool, case: str, job: Callable[..., Measurement], *args: Any
) -> Measurement:
    """``job(*args)`` in a process that finds its kernels on disk, saved as a case of ``table``."""

    def compute() -> Measurement:
        _compile_kernels()
        return in_new_process(job, *args)

    name = f"{case} quick" if quick else case
    return Measurement(*run_case(table, name, compute))


@cache
def _compile_kernels() -> None:
    """Fill the kernels' cache, for the processes that are timed."""
    messages = events.planted_messages(n=800, count=3000, groups=16, mixing=0.2, seed=0)
    fs.flow_stability(messages.aggregate(), [1, 8], tries=2, dangling="stay", progress=False)
    for method in ("exact", "sampled"):
        fs.temporal_flow_stability(messages.events, [1, 8], method=method, tries=2, progress=False)


def _cost_cells(run: Measurement) -> list[str]:
    """The time and the memory."""
    return [f"{run.seconds:.1f} s", f"{run.gigabytes:.2f} GB"]


def _measure_temporal_scan(data: EventData) -> Measurement:
    """The value is the scan's method, and its best AMI with the true groups."""
    fs.temporal_flow_stability(_WARM_UP.events, 1, progress=False)
    options = {"directed": data.directed, "seed": 0, "progress": False}
    run = measure(partial(fs.temporal_flow_stability, data.events, **options))
    best_ami = max(ami(data.groups, data.labels(partition)) for partition in run.value.values())
    return run._replace(value=(run.value.method, best_ami))


def _measure_static_scan(data: EventData) -> Measurement:
    """The scan of the aggregated network. The value holds just its method."""
    fs.flow_stability(_WARM_UP.aggregate(), 1, progress=False)
    run = measure(partial(fs.flow_stability, data.aggregate(), seed=0, progress=False))
    return run._replace(value=(run.value.method,))


def _measure_literal(data: EventData) -> Measurement:
    """The two covariances at Markov time 1, by the dense equations that the tests use."""
    literal = runpy.run_path(str(report.DOCS.parent / "tests/literal_temporal.py"))
    rows = [
        (source, target, time, time + data.duration, 1.0)
        for source, target, time in data.events.to_numpy().tolist()
    ]
    covariance = partial(literal["covariance"], rows, data.groups.size, 1.0, directed=False)
    run = measure(lambda: [covariance(direction) for direction in ("forward", "backward")])
    return run._replace(value=None)


def _measure_tempnet(data: EventData) -> Measurement:
    """The transition matrices that flowstab gets from tempnet, before it sums any covariance.

    The value is the seconds for setting up, and those for the matrices of one Markov time.
    """
    from tempnet import ContTempNetwork

    logging.disable(logging.INFO)
    sources, targets, times = data.events.to_numpy().T
    # At Markov time 1, a walker jumps once in the time that an average node spends in contact.
    node_time_pairs = np.unique(np.c_[np.r_[sources, targets], np.tile(times, 2)], axis=0)
    mean_contact_time = data.duration * len(node_time_pairs) / data.groups.size

    def build_network() -> Any:
        network = ContTempNetwork(
            source_nodes=sources.tolist(),
            target_nodes=targets.tolist(),
            starting_times=times.tolist(),
            ending_times=(times + data.duration).tolist(),
        )
        network.compute_laplacian_matrices()
        return network

    set_up = measure(build_network)
    compute_matrices = set_up.value.compute_inter_transition_matrices
    one_time = measure(partial(compute_matrices, lamda=1 / mean_contact_time))
    return one_time._replace(value=(set_up.seconds, one_time.seconds))
