"""What the plugin and the compiler cost before any work is done."""

import os
import subprocess
import sys
import tempfile

from . import report
from .timing import timed

_CALL = """
import networkx as nx
G = nx.gnp_random_graph(200, 0.05, seed=0, directed=True)
nx.set_node_attributes(G, 1.0, "error")
nx.community.delta_flow_stability(G, seed=0)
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
    with tempfile.TemporaryDirectory() as cache:
        first = timed(lambda: _python(_CALL, NUMBA_CACHE_DIR=cache))
        later = timed(lambda: _python(_CALL, NUMBA_CACHE_DIR=cache), 1 if quick else 3)
    plugin = min(float(_python(_IMPORT).stdout) for _ in range(5))
    said = "says so" if "compiling" in first.value.stderr else "DOES NOT SAY SO"
    rows = [
        ["The plugin's part of `import networkx`", f"{1000 * plugin:.1f} ms", "5 ms"],
        [f"First call ever, 200 nodes: compiles, and {said}", f"{first.seconds:.1f} s", "20 s"],
        ["The same in a later process", f"{later.seconds:.1f} s", "3 s"],
    ]
    return report.table(["Case", "Time", "Target"], rows)


def _python(code: str, **variables: str) -> subprocess.CompletedProcess[str]:
    command, env = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True)
