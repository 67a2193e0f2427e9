"""The worker pool on each kind of joblib backend."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
import warnings
from functools import partial

import joblib
import pytest

from nx_flowstability._runtime import cancellation
from nx_flowstability._runtime.threads import on_threads
from nx_flowstability._runtime.workers import WorkerPool


@pytest.mark.parametrize(("backend", "first_batch"), [("sequential", 1), ("multiprocessing", 4)])
def test_a_backend_that_only_gives_lists_still_reports_as_it_goes(tmp_path, backend, first_batch):
    n_started = []
    tasks = [partial(os.mkdir, tmp_path / str(i)) for i in range(9)]
    with joblib.parallel_config(backend=backend, n_jobs=2), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of forking beside threads
        WorkerPool(None).run(tasks, (), lambda *_: n_started.append(len(os.listdir(tmp_path))))
    assert (len(n_started), n_started[0]) == (9, first_batch)


def test_far_more_threads_than_tasks_may_be_asked_for():
    results = {}
    WorkerPool(10**6).run([int, float], (), results.__setitem__)
    assert results == {0: 0, 1: 0.0}


@pytest.mark.filterwarnings("error")
def test_a_worker_of_a_pool_takes_one_core_unless_told_and_hears_no_warning(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    assert WorkerPool(None).count == WorkerPool(None, prefer="processes").count == 1
    assert WorkerPool(2).run_on_threads([int, float]) == [0, 0.0]


def test_a_task_that_dask_gives_up_raises():
    distributed = pytest.importorskip("distributed")
    import dask

    class Fatal:
        def __call__(self):
            os._exit(1)  # as when a worker runs out of memory

    settings = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(**settings, dashboard_address=None) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        workers = WorkerPool(None)
        with pytest.raises(ZeroDivisionError):
            workers.run([partial(divmod, 1)], [workers.share(0)], print)
        with pytest.raises(distributed.KilledWorker):
            workers.run([Fatal()], (), print)


def test_one_worker_and_a_small_job_import_neither_joblib_nor_psutil():
    code = """import sys, networkx as nx
nx.community.flow_stability(nx.path_graph(4), 1, n_jobs=1)
assert not {"joblib", "psutil"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_threads_start_on_a_generators_tasks_before_it_ends():
    has_started = threading.Event()

    def tasks():
        yield has_started.set
        yield partial(bool, has_started.wait(30))

    assert list(on_threads(tasks(), 2)) == [None, True]


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_while_tasks_are_made_leaves_no_thread(n_jobs):
    def endless():  # on a machine with one core, this runs on the calling thread
        while threading.current_thread() is not threading.main_thread():
            cancellation.check()

    def tasks():
        yield endless
        raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        WorkerPool(n_jobs).run_on_threads(tasks())
    # Not join: a worker starts a short thread of its own, which may be listed before it runs.
    deadline = time.monotonic() + 30
    while set(threading.enumerate()) - before:
        assert time.monotonic() < deadline
        time.sleep(0.01)
