"""Kernels come from the cache just when that is right, and work without it."""

import importlib
import os
import subprocess
import sys

import pytest
from numba.core import caching, config

from nx_flowstability._runtime.compiled import Kernel

KERNEL = """
import parts
from parts import scaled
from nx_flowstability._runtime.compiled import kernel

@kernel
def total(pair):
    return scaled(pair.first) + parts.OFFSET
"""
PARTS = """
from collections import namedtuple
from nx_flowstability._runtime.compiled import subroutine

Pair = namedtuple("Pair", "first second")
FACTOR = 2
OFFSET = 0

@subroutine
def scaled(x):
    return _inner(x) * FACTOR

@subroutine
def _inner(x):
    return x + 1
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import the kernel afresh, and give its value and whether it came from the cache."""
    if config.DISABLE_JIT:
        pytest.skip("nothing is compiled")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(Kernel, "always_compile", True)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "whole.py").write_text(KERNEL)

    def run(parts=PARTS):
        (tmp_path / "parts.py").write_text(parts)
        importlib.invalidate_caches()
        try:
            whole = importlib.import_module("whole")
            value = whole.total(whole.parts.Pair(first=10, second=20))
            return value, bool(whole.total.dispatcher.stats.cache_hits)
        finally:
            del sys.modules["whole"], sys.modules["parts"]

    return run


@pytest.mark.parametrize(
    ("old", "new", "value"),
    [
        ("x + 1", "x + 2", 24),
        ("FACTOR = 2", "FACTOR = 3", 33),
        ("OFFSET = 0", "OFFSET = 1", 23),
        ("first second", "second first", 22),
    ],
)
def test_a_change_in_another_file_is_compiled(run, old, new, value):
    assert run() == (22, False)
    assert run(PARTS.replace(old, new)) == (value, False)


def test_a_change_that_the_kernel_does_not_see_is_not_compiled(run):
    run()
    assert run(f"# A comment\nUNUSED = 1\n{PARTS}") == (22, True)


def test_the_files_of_older_code_are_removed(run, tmp_path):
    run()
    run(PARTS.replace("x + 1", "x + 2"))
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(run, tmp_path, suffix):
    run()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert [run(), run()] == [(22, False), (22, True)]


def test_a_full_disk_only_costs_a_compilation(run, monkeypatch):
    def full(*args):
        raise OSError(28, "No space left on device")

    run()
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", full)
    assert [run(PARTS.replace("x + 1", "x + 2")) for _ in range(2)] == [(24, False)] * 2


def test_no_folder_to_write_in_only_costs_a_compilation(run, monkeypatch):
    def refuse(*args):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert [run(), run()] == [(22, False)] * 2


def test_bounds_checking_has_its_own_files(run, monkeypatch):
    run()
    monkeypatch.setattr(config, "BOUNDSCHECK", not config.BOUNDSCHECK)
    assert run() == (22, False)


@pytest.mark.parametrize("name", ["FunctionCache", "IndexDataCacheFile"])
def test_a_numba_without_the_classes_of_its_cache_only_costs_a_compilation(run, monkeypatch, name):
    monkeypatch.delattr(caching, name)
    assert [run(), run()] == [(22, False)] * 2


def test_a_numba_whose_cache_has_other_fields_only_costs_a_compilation(run, monkeypatch):
    class Renamed(caching.FunctionCache):
        def __init__(self, function):
            super().__init__(function)
            self._index = vars(self).pop("_cache_file")

    monkeypatch.setattr(caching, "FunctionCache", Renamed)
    assert [run(), run()] == [(22, False)] * 2


def test_a_numba_without_its_undocumented_options_still_compiles(run, monkeypatch):
    from numba.core import cpu

    monkeypatch.setattr(cpu, "CPUTargetOptions", object)
    assert run() == (22, False)


def test_a_kernel_on_disk_is_loaded_once_the_shared_budget_is_spent(run, monkeypatch):
    run()
    monkeypatch.setattr(Kernel, "always_compile", False)
    monkeypatch.setattr(Kernel, "_load_budget_left", 1000)
    assert run() == (22, False)
    monkeypatch.setattr(Kernel, "_load_budget_left", 0)
    assert run() == (22, True)


def run_python(code, **environment):
    """The lines that ``code`` prints in a new process."""
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\n")[:-1]


def test_every_kernel_has_the_same_name_in_every_process():
    code = """
import gc, importlib, pkgutil, nx_flowstability as fs
from nx_flowstability._runtime import compiled, kernel_cache
for module in pkgutil.walk_packages(fs.__path__, "nx_flowstability."):
    if module.name.count(".") > 1 and "@kernel" in module.module_finder.find_spec(
        module.name
    ).loader.get_source(module.name):
        importlib.import_module(module.name)
for each in gc.get_objects():
    if type(each) is compiled.Kernel:
        print(each.__name__, kernel_cache._digest(*kernel_cache.compilation_inputs(each)))
"""
    one, other = (sorted(run_python(code, PYTHONHASHSEED=s, NUMBA_DISABLE_JIT="0")) for s in "12")
    assert one == other != []


def test_every_method_works_with_compilation_turned_off(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n" + "a,b\nb,c\n" * 20_000)
    code = f"""
import networkx as nx, nx_flowstability as fs
from nx_flowstability._scan.options import CHOICES
G = nx.barbell_graph(34, 0)  # columns long enough to be hashed
for method in CHOICES["method"]:
    result = fs.flow_stability(G, 2 if method != "first_order" else 1, method=method,
                               refine="all", tries=1, seed=0)
    print(sorted(map(len, result.communities())))
print(sorted(map(len, fs.flow_stability_communities(nx.barbell_graph(6, 0), seed=0))))
print(fs.read_graph({str(tmp_path / "edges.csv")!r}).size("weight"))
"""
    *scans, multilevel, size = run_python(code, NUMBA_DISABLE_JIT="1")
    assert (set(scans), multilevel, float(size)) == ({"[34, 34]"}, "[6, 6]", 40_000)
