"""What the plugin and the compiler cost before any work is done."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from . import report
from .timing import timed

_SMALL = "nx.les_miserables_graph()"
_LARGER = "nx.planted_partition_graph(20, 100, 0.08, 0.002, seed=0, directed=True)"
_CALLS = {
    "Les Misérables, the one line": (_SMALL, "flow_stability_communities(G, seed=0)"),
    "Les Misérables, the scan": (_SMALL, "flow_stability(G, seed=0)"),
    "Les Misérables, `confidence`": (
        _SMALL,
        "confidence(G, nx.community.louvain_communities(G, seed=0), seed=0)",
    ),
    "Les Misérables, `missing_links`": (_SMALL, "missing_links(G, error=dict(G.degree), seed=0)"),
    "2,000 nodes, the one line": (_LARGER, "flow_stability_communities(G, seed=0)"),
    "2,000 nodes, the scan": (_LARGER, "flow_stability(G, seed=0)"),
}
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
    """Whole processes, with an empty cache of kernels and then with what they left in it.

    Modules load from bytecode, as after pip. Without it the imports would be far slower.
    """
    repeats, rows = 1 if quick else 3, []
    with tempfile.TemporaryDirectory() as bytecode:
        python = partial(_python, PYTHONPYCACHEPREFIX=bytecode, PYTHONDONTWRITEBYTECODE="")
        for title, (graph, call) in list(_CALLS.items())[: 1 if quick else None]:
            code = f"import networkx as nx, nx_flowstability as fs\nG = {graph}\nfs.{call}"
            firsts = []
            for _ in range(1 + repeats):  # the very first also writes the bytecode
                with tempfile.TemporaryDirectory() as cache:
                    run = partial(python, code, NUMBA_CACHE_DIR=cache)
                    firsts.append(timed(run).seconds)
                    later = timed(run).seconds
            rows.append((title, min(firsts), later))
        imports = timed(
            partial(python, "import networkx, numba, scipy.sparse"), 3 * repeats
        ).seconds
        plugin = min(float(python(_IMPORT).stdout) for _ in range(repeats))
    cells = [[title, *(f"{s:.1f} s, {s / imports:.1f}×" for s in times)] for title, *times in rows]
    return (
        report.table(["A whole process", "First ever", "Later"], cells)
        + f"\n\nRatios are over importing networkx, numba and scipy.sparse: {imports:.2f} s. "
        f"The plugin adds {1000 * plugin:.1f} ms to `import networkx`."
    )


def _python(code: str, **variables: str) -> subprocess.CompletedProcess[str]:
    command, env = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True)
