import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import cases
import joblib
import pytest
import threadpoolctl

from nx_flowstability import delta_flow_stability, generators
from nx_flowstability._runtime.threads import one_blas_thread, start_thread
from nx_flowstability._runtime.workers import WorkerPool
from nx_flowstability._scan import tasks


def outcome(G, **options):
    result = delta_flow_stability(G, [0.25, 1, 1.5, 2, 4, 8], seed=3, **options)
    return dict(result), dict(result.quality), result.best_time


@pytest.mark.parametrize("backend", ["threading", "loky"])
@pytest.mark.parametrize("method", ["exact", "linear"])
def test_the_result_is_the_same_on_any_backend(backend, method):
    G = cases.incomplete_block_model()
    expected = outcome(G, method=method, n_jobs=1)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert outcome(G, method=method) == expected


def test_the_result_does_not_depend_on_string_hashes():
    code = """import networkx as nx
G = nx.relabel_nodes(nx.cycle_graph(100), str)
print(nx.community.flow_stability(G.subgraph(map(str, range(30))), 2, seed=0).best)"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": h}
        )
        for h in "12"
    }
    assert len(outputs) == 1


def blas_threads():
    return {
        pool["num_threads"]
        for pool in threadpoolctl.threadpool_info()
        if pool["user_api"] == "blas"
    }


def test_tasks_follow_joblibs_configuration_with_one_blas_thread_each(monkeypatch):
    seen = set()
    real = tasks.search_partition
    before = blas_threads()

    def spy(*args):
        seen.add((threading.get_ident(), *blas_threads()))
        return real(*args)

    monkeypatch.setattr(tasks, "search_partition", spy)
    with joblib.parallel_config(n_jobs=1):
        outcome(cases.incomplete_block_model())
    assert seen == {(threading.get_ident(), 1)}
    assert blas_threads() == before


@pytest.fixture
def two_blas_threads():
    """Whatever the environment says, and with no living thread in charge of the limit."""
    limits = start_thread(lambda: threadpoolctl.threadpool_limits(2, user_api="blas"))()
    yield
    start_thread(limits.restore_original_limits)()


@pytest.mark.usefixtures("two_blas_threads")
@pytest.mark.parametrize("last", [0, 1])
def test_blas_has_its_threads_back_when_the_last_of_overlapping_calls_ends(last):
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        calls = [(first, ExitStack()), (second, ExitStack())]
        for thread, stack in calls:
            thread.submit(stack.enter_context, one_blas_thread()).result()
        seen = []
        for thread, stack in calls[1 - last], calls[last]:
            seen.append(thread.submit(blas_threads).result())
            thread.submit(stack.close).result()
        assert seen == [{1}, {1}]
        assert [thread.submit(blas_threads).result() for thread, _ in calls] == [{2}, {2}]


def test_blas_is_limited_and_restored_within_a_limit_of_the_users_own():
    with threadpoolctl.threadpool_limits(2, user_api="blas"):
        with one_blas_thread():
            assert blas_threads() == {1}
        assert blas_threads() == {2}


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("method", ["exact", "linear"])
def test_ctrl_c_stops_endless_work_and_leaves_no_thread(method):
    code = f"""import signal, threading, time, nx_flowstability as fs
from nx_flowstability._scan import tasks
signal.signal(signal.SIGINT, signal.default_int_handler)
real = tasks.search_partition
tasks.search_partition = lambda *args: print("started", flush=True) or real(*args)
G = fs.generators.planted_groups(1000, 9000, 9, seed=0)
try:
    fs.flow_stability(G, method="{method}", tries=10**9, n_jobs=2)
except KeyboardInterrupt:
    for thread in threading.enumerate()[1:]:
        if "tqdm" not in type(thread).__module__:
            thread.join()
    print("stopped")"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0].endswith("stopped\n")
        finally:
            child.kill()


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "processes": True, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**settings, dashboard_address=None) as local,
        distributed.Client(local) as client,
    ):
        yield client


@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_a_dask_cluster_that_loses_a_worker_gives_the_one_core_result(cluster, method, monkeypatch):
    G = generators.remove_edges(generators.planted_groups(800, 8000, 8, seed=0), 0.2, seed=0)
    options = {"method": method, "tries": 2}
    expected = outcome(G, n_jobs=1, **options)
    pids = cluster.run(os.getpid)
    real_run = WorkerPool.run
    killed = []

    def run_and_kill(self, tasks, shared, done):
        def done_and_kill(number, result):
            if self.are_remote and not killed:
                # The worker that holds the graph, whose loss scattered data would not survive.
                (holder, *_), *_ = cluster.who_has(shared[:1]).values()
                killed.append(pids[holder])
                os.kill(pids[holder], signal.SIGKILL)
                time.sleep(0.1)
            done(number, result)

        real_run(self, tasks, shared, done_and_kill)

    monkeypatch.setattr(WorkerPool, "run", run_and_kill)
    monkeypatch.setattr(tasks, "search_partition", None)  # no search may run in this process
    with joblib.parallel_config(backend="dask"):
        assert outcome(G, **options) == expected
    assert len(killed) == 1
