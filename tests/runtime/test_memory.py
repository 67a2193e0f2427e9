"""The available memory respects the limits of containers and of the process."""

import sys

import psutil
import pytest

from nx_flowstability._runtime import memory


@pytest.mark.parametrize(
    ("line", "folder", "limit", "used", "prefix"),
    [
        ("0::/box/job", "box", "memory.max", "memory.current", ""),
        (
            "4:memory:/box/job",
            "memory/box",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_",
        ),
    ],
)
def test_the_limit_of_a_container_counts_and_its_cached_files_are_free(
    tmp_path, line, folder, limit, used, prefix
):
    files = {
        "proc/self/cgroup": line,
        f"sys/fs/cgroup/{folder}/job/{limit}": "max",
        f"sys/fs/cgroup/{folder}/{limit}": "5000",
        f"sys/fs/cgroup/{folder}/{used}": "2000",
        f"sys/fs/cgroup/{folder}/memory.stat": "file 900\n"
        + "".join(f"{prefix}{kind}_file 250\n" for kind in ("active", "inactive")),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.available_bytes(tmp_path) == 3500


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these")
@pytest.mark.parametrize(("name", "used"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_the_limits_of_the_process_count(name, used):
    process = psutil.Process()
    kind = getattr(psutil, name)
    before = process.rlimit(kind)
    process.rlimit(kind, (getattr(process.memory_info(), used) + 2**28, before[1]))
    try:
        available = memory.available_bytes()
    finally:
        process.rlimit(kind, before)
    assert available == pytest.approx(2**28, rel=0.3)


def test_as_many_tasks_run_as_fit(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10e9)
    assert [memory.tasks_that_fit(4e9, task, 8) for task in (0, 1e8, 2e9, 9e9)] == [8, 8, 3, 1]
