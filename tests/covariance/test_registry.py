"""A new method is one module and one entry in the registry."""

import json
import subprocess
import sys

import pytest

from nx_flowstability import load
from nx_flowstability._covariance.registry import METHODS
from nx_flowstability._saving.format_versions import LATEST_FORMAT_VERSION

NEXT_VERSION = LATEST_FORMAT_VERSION + 1

# One lazy step, whatever the time: T = (I + M)/2.
TOY_MODULE = """
from scipy import sparse

from nx_flowstability._covariance.base import CovarianceMethod
from nx_flowstability._covariance.factored import estimate_factored_memory
from nx_flowstability._covariance.sparse_transition import covariance_of_sparse_transition


class ToyMethod(CovarianceMethod):
    def __init__(self, walk):
        self.walk = walk

    def at(self, t):
        walk = self.walk
        return covariance_of_sparse_transition((sparse.eye_array(walk.n) + walk.links) / 2, walk.p0)


def prepare(walk, settings):
    return ToyMethod(walk)


def estimate_memory(walks, n_times):
    return estimate_factored_memory(walks, entries_per_node=1)
"""

# The options are built when they are imported, so the entry is added first, in a new process.
USE_THE_TOY = f"""
import sys
from nx_flowstability._covariance.registry import METHODS, MethodEntry

METHODS["toy"] = MethodEntry("toy_method", "takes one lazy step.", format_version={NEXT_VERSION})

from nx_flowstability._cli.parser import build_parser

assert build_parser().parse_args(["run", "edges.csv", "--method", "toy"]).method == "toy"
assert "toy_method" not in sys.modules

import networkx as nx
import nx_flowstability as fs

assert '``"toy"`` takes one lazy step.' in " ".join(fs.delta_flow_stability.__doc__.split())
G = nx.barbell_graph(5, 0)
result = fs.flow_stability(G, [1, 2], method="toy", seed=0)
assert result.communities() == [set(range(5)), set(range(5, 10))]
assert fs.covariance(G, 1, method="toy")[1].shape == (10, 10)

result.save("toy.json")
loaded = fs.load("toy.json")
assert (loaded, loaded.method, loaded.quality) == (result, "toy", result.quality)
fs.flow_stability(G, 1, method="exact").save("exact.json")
"""


def test_a_registered_method_is_offered_run_saved_and_loaded(tmp_path):
    (tmp_path / "toy_method.py").write_text(TOY_MODULE)
    (tmp_path / "use_the_toy.py").write_text(USE_THE_TOY)
    subprocess.run([sys.executable, "use_the_toy.py"], cwd=tmp_path, check=True)

    # This process lacks the method, and so stands for an earlier release.
    assert json.loads((tmp_path / "toy.json").read_text())["format_version"] == NEXT_VERSION
    with pytest.raises(ValueError, match="upgrade to open it"):
        load(tmp_path / "toy.json")
    assert load(tmp_path / "exact.json").method == "exact"


@pytest.mark.parametrize("name", METHODS)
def test_every_entry_names_a_module_with_the_two_functions(name):
    module = METHODS[name].load()
    assert callable(module.prepare)
    assert callable(module.estimate_memory)
