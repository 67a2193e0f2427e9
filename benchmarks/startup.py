"""What the plugin and the compiler cost before any work is done."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from . import report
from .timing import timed

_CALL = """
import networkx as nx
G = nx.planted_partition_graph(4, 50, 0.15, 0.02, seed=0, directed=True)
nx.set_node_attributes(G, 1.0, "error")
nx.community.{}(G, seed=0)
"""
# The plugin's work is done inside `import networkx`, so it is timed there.
_IMPORT = """
import importlib.metadata as m, time
load, spent = m.EntryPoint.load, [0.0]
def clocked(function, *args):
    start = time.perf_counter()
    value = function(*args)
    spent[0] += time.perf_counter() - start
    return value
def loaded(entry):
    if entry.name != "flowstability":
        return load(entry)
    info = clocked(load, entry)
    return lambda: clocked(info)
m.EntryPoint.load = loaded
import networkx
assert spent[0] > 0, "the plugin is not installed"
print(spent[0])
"""


def first_calls(quick: bool) -> str:
    """Whole processes, from the interpreter's start to its exit."""
    repeats = 1 if quick else 5
    imports = timed(partial(_python, "import networkx, numba, scipy.sparse"), repeats).seconds
    plugin = min(float(_python(_IMPORT).stdout) for _ in range(repeats))
    rows = [
        ["Importing networkx, numba and scipy.sparse", f"{imports:.2f} s", ""],
        ["The plugin's part of `import networkx`", f"{1000 * plugin:.1f} ms", ""],
    ]
    for function in ("flow_stability_communities", "delta_flow_stability"):
        with tempfile.TemporaryDirectory() as cache:
            call = partial(_python, _CALL.format(function), NUMBA_CACHE_DIR=cache)
            runs = {"first ever, compiling": timed(call), "later": timed(call, repeats)}
        rows += [
            [f"`{function}`, {when}", f"{run.seconds:.1f} s", f"{run.seconds / imports:.1f}×"]
            for when, run in runs.items()
        ]
    return report.table(["A whole process, on 200 nodes", "Time", "Over the imports"], rows)


def _python(code: str, **variables: str) -> subprocess.CompletedProcess[str]:
    command, env = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True)
