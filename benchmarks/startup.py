"""What the plugin and the compiler cost before any work is done."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial

from . import report
from .timing import measure

_SMALL_GRAPH = "nx.les_miserables_graph()"
_LARGER_GRAPH = "nx.planted_partition_graph(20, 100, 0.08, 0.002, seed=0, directed=True)"
_COMMUNITIES = "flow_stability_communities(G, seed=0)"
_SCAN = "flow_stability(G, seed=0)"
_CONFIDENCE = "confidence(G, nx.community.louvain_communities(G, seed=0), seed=0)"
_MISSING_LINKS = "missing_links(G, error=dict(G.degree), seed=0)"
# Each row's title, and the code of its graph and of its call.
_CASES = [
    ("Les Misérables, `flow_stability_communities`", _SMALL_GRAPH, _COMMUNITIES),
    ("Les Misérables, the scan", _SMALL_GRAPH, _SCAN),
    ("Les Misérables, `confidence`", _SMALL_GRAPH, _CONFIDENCE),
    ("Les Misérables, `missing_links`", _SMALL_GRAPH, _MISSING_LINKS),
    ("2,000 nodes, `flow_stability_communities`", _LARGER_GRAPH, _COMMUNITIES),
    ("2,000 nodes, the scan", _LARGER_GRAPH, _SCAN),
]
# The plugin works inside `import networkx`. This program prints the seconds spent there in
# loading its entry point and in calling it.
_PLUGIN_TIMER = """
import time
from importlib.metadata import EntryPoint

original_load = EntryPoint.load
durations = []

def call_and_time(function, *args):
    start = time.perf_counter()
    value = function(*args)
    durations.append(time.perf_counter() - start)
    return value

def load_and_time(entry):
    if entry.name != "flowstability":
        return original_load(entry)
    backend_info = call_and_time(original_load, entry)
    return lambda: call_and_time(backend_info)

EntryPoint.load = load_and_time
import networkx
assert durations, "the plugin is not installed"
print(sum(durations))
"""


def first_calls(quick: bool) -> str:
    """Whole processes, with an empty cache of kernels and then with what they left in it.

    Modules load from bytecode, as after pip. Without it the imports would be far slower.
    """
    repeats = 1 if quick else 3
    cases = _CASES[:1] if quick else _CASES
    seconds_by_case = {}
    with tempfile.TemporaryDirectory() as bytecode:
        run_python = partial(_run_python, PYTHONPYCACHEPREFIX=bytecode, PYTHONDONTWRITEBYTECODE="")
        for title, graph, call in cases:
            code = f"import networkx as nx, nx_flowstability as fs\nG = {graph}\nfs.{call}"
            seconds_by_case[title] = _cold_and_warm_seconds(partial(run_python, code), repeats)
        import_only = partial(run_python, "import networkx, numba, scipy.sparse")
        import_seconds = measure(import_only, 3 * repeats).seconds
        plugin_seconds = min(float(run_python(_PLUGIN_TIMER)) for _ in range(repeats))

    rows = []
    for title, cold_and_warm in seconds_by_case.items():
        cells = [f"{seconds:.1f} s, {seconds / import_seconds:.1f}×" for seconds in cold_and_warm]
        rows.append([title, *cells])
    return (
        report.table(["A whole process", "First ever", "Later"], rows)
        + f"\n\nRatios are over importing networkx, numba and scipy.sparse: {import_seconds:.2f} s."
        f" The plugin adds {1000 * plugin_seconds:.1f} ms to `import networkx`."
    )


def _cold_and_warm_seconds(run_process: Callable[..., str], repeats: int) -> tuple[float, float]:
    """The least time of a process with an empty cache of kernels, and the last time of the next."""
    cold_seconds = []
    # There is one more round than asked for, since the very first also writes the bytecode.
    for _ in range(1 + repeats):
        with tempfile.TemporaryDirectory() as cache:
            run = partial(run_process, NUMBA_CACHE_DIR=cache)
            cold_seconds.append(measure(run).seconds)
            warm_seconds = measure(run).seconds
    return min(cold_seconds), warm_seconds


def _run_python(code: str, **variables: str) -> str:
    """What ``code`` prints in a new process, with these further environment variables."""
    command = [sys.executable, "-c", code]
    environment = os.environ | variables
    process = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return process.stdout
