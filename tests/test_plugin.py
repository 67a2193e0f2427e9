"""Our functions appear on ``networkx.community``, at no cost to other users of networkx."""

import subprocess
import sys
import types

import pytest

from nx_flowstability import _plugin


def run_python(code):
    """What ``code`` prints in a new process, where warnings are errors."""
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("first", ["", "import nx_flowstability", "import igraph_adapter"])
def test_the_functions_are_on_networkx_in_any_import_order(first):
    code = f"""{first}
import networkx as nx, nx_flowstability
from networkx.algorithms.community import flow_stability
names = {_plugin._ADDED_NAMES}
print(all(getattr(nx.community, name) is getattr(nx_flowstability, name) for name in names),
      set(names) | {{"louvain_communities"}} <= set(dir(nx.community)))"""
    assert run_python(code) == "True True"


def test_importing_networkx_stays_light_and_leaves_no_hook():
    code = """import sys, networkx as nx
dir(nx.community)
print([name for name in ("numpy", "numba", "scipy", "pandas") if name in sys.modules],
      [x for x in [*sys.meta_path, nx.community.__loader__] if "flowstability" in repr(x)])"""
    assert run_python(code) == "[] []"


def test_the_functions_are_there_in_worker_processes():
    code = """import joblib
def name():
    import networkx as nx
    return nx.community.delta_flow_stability.__name__
print(joblib.Parallel(2, backend="loky")([joblib.delayed(name)()]))"""
    assert run_python(code) == "['delta_flow_stability']"


def test_names_of_networkx_are_never_shadowed():
    def own_getattr(name):
        if name == "flow_stability":
            return "theirs"
        raise AttributeError("their message")

    module = types.ModuleType("community")
    vars(module).update(__getattr__=own_getattr, __dir__=lambda: ["lazy"])
    _plugin._add_names(module)
    assert module.flow_stability == "theirs"
    assert module.delta_flow_stability.__name__ == "delta_flow_stability"
    assert {"lazy", "delta_flow_stability"} <= set(dir(module))
    with pytest.raises(AttributeError, match="their message"):
        module.other  # noqa: B018
