import json
import os
import signal
import subprocess
import sys
import zlib
from pathlib import Path

import igraph as ig
import networkx as nx
import pytest
from cases import incomplete_block_model, two_triangles

import igraph_adapter
from nx_flowstability import (
    delta_flow_stability,
    detect_communities,
    flow_stability,
    flow_stability_communities,
    generators,
)
from nx_flowstability._scan import plan, tasks

TIMES = [0.25, 0.35, 0.5, 0.7, 1, 2]
OPTIONS = {"times": TIMES, "tries": 1, "seed": 5}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scan.checkpoint"


@pytest.fixture
def tasks_run(monkeypatch):
    calls = []

    def counted(task):
        def run(problem, *rest):
            calls.append(problem)
            return task(problem, *rest)

        return run

    for name in ("search_task", "warm_start_task"):
        monkeypatch.setattr(tasks, name, counted(getattr(tasks, name)))
    return calls


def snapshot(result):
    return repr(result), dict(result), *map(dict, (result.forward, result.backward, result.quality))


@pytest.mark.parametrize("method", ["exact", "sampled", "linear", "first_order"])
def test_a_scan_resumes_from_any_point_and_does_only_what_is_left(method, path, tasks_run):
    G = incomplete_block_model()
    options = {**OPTIONS, "method": method}
    expected = snapshot(delta_flow_stability(G, **options))
    total = len(tasks_run)
    assert snapshot(delta_flow_stability(G, checkpoint=path, **options)) == expected
    header, *lines = path.read_bytes().splitlines(keepends=True)
    assert len(lines) == total > 2 * len(TIMES)
    for kept in [*range(0, total, 5), total]:
        path.write_bytes(b"".join([header, *lines[:kept]]))
        tasks_run.clear()
        assert snapshot(delta_flow_stability(G, checkpoint=path, **options)) == expected
        assert len(tasks_run) == total - kept


def with_labels(line, labels):
    task = json.loads(line) | {"labels": labels}
    del task["crc"]
    crc = zlib.crc32(json.dumps(task, separators=(",", ":")).encode())
    return json.dumps({"crc": crc, **task}).encode() + b"\n"


@pytest.mark.parametrize(
    "damage",
    [
        lambda line: line[:70],
        lambda line: b"\0" * 50 + b"\n",
        lambda line: b"[" * 10**5 + b"\n",
        lambda line: line.replace(b'"quality":0', b'"quality":1'),
        lambda line: with_labels(line, [0]),
        lambda line: with_labels(line, [10**6] * len(json.loads(line)["labels"])),
        lambda line: with_labels(line, [-1] * len(json.loads(line)["labels"])),
    ],
)
def test_a_torn_or_damaged_line_is_done_again_once(damage, path, tasks_run):
    G = incomplete_block_model()
    expected = snapshot(delta_flow_stability(G, checkpoint=path, **OPTIONS))
    *lines, last = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([*lines, damage(last)]))
    tasks_run.clear()
    for _ in range(2):
        assert snapshot(delta_flow_stability(G, checkpoint=path, **OPTIONS)) == expected
        assert len(tasks_run) == 1


SCAN_THAT_HANGS = """
import sys, threading
from nx_flowstability import delta_flow_stability, generators
from nx_flowstability._scan import tasks

def search_task(problem, *rest, search=tasks.search_task):
    if problem.time > 0.5:
        print("half way", flush=True)
        threading.Event().wait()
    return search(problem, *rest)

tasks.search_task = search_task
G = generators.remove_edges(generators.block_model(n=60, seed=0), 0.2, seed=0)
delta_flow_stability(G, {times}, tries=1, n_jobs=1, checkpoint=sys.argv[1])
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_scan_killed_half_way_resumes_with_the_seed_it_drew(path, tasks_run):
    command = [sys.executable, "-c", SCAN_THAT_HANGS.format(times=TIMES), path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "half way\n"
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL

    G = generators.remove_edges(generators.block_model(n=60, seed=0), 0.2, seed=0)
    resumed = delta_flow_stability(G, TIMES, tries=1, checkpoint=path)
    after_the_kill = len(tasks_run)
    tasks_run.clear()
    whole = delta_flow_stability(G, TIMES, tries=1, seed=resumed.seed)
    assert snapshot(resumed) == snapshot(whole)
    assert after_the_kill == len(tasks_run) - 6


def reweighted(**weights):
    G = two_triangles()
    nx.set_edge_attributes(G, {tuple(edge): w for edge, w in weights.items()}, "weight")
    return G


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"G": reweighted(ab=2)}, "another graph"),
        ({"G": two_triangles().reverse()}, "another graph"),
        ({"G": nx.relabel_nodes(two_triangles(), {"z": "w"})}, "another graph"),
        ({"error": {"a": 2}}, "other errors"),
        ({"in_error": {"a": 1}}, "other errors"),
        ({"times": [1, 3]}, r"times=\[1.0, 2.0\], not \[1.0, 3.0\]"),
        ({"dangling": "stay"}, "dangling='prune', not 'stay'"),
        ({"tries": 3}, "tries=None, not 3"),
        ({"seed": 1}, "seed=0, not 1"),
    ],
)
def test_a_checkpoint_of_another_scan_is_refused_and_kept(change, cause, path):
    call = {"G": two_triangles(), "times": [1, 2], "error": {"a": 1}, "seed": 0}
    delta_flow_stability(**call, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=rf"scan\.checkpoint: .*{cause}"):
        delta_flow_stability(**call | change, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [b"a,b\n", b"\n", b"\xff\0", b'{"seed":1}\n', b"[" * 10**5])
def test_a_foreign_file_is_refused_and_kept(content, path):
    path.write_bytes(content)
    with pytest.raises(ValueError, match="not a checkpoint"):
        flow_stability(two_triangles(), checkpoint=path)
    assert path.read_bytes() == content


def test_a_path_that_cannot_be_written_is_reported_before_any_work(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "build_walk", None)
    with pytest.raises(FileNotFoundError, match="nowhere"):
        flow_stability(two_triangles(), checkpoint=tmp_path / "nowhere" / "work")
    with pytest.raises(TypeError, match="checkpoint must be a path"):
        flow_stability(two_triangles(), checkpoint=True)


def test_a_scan_that_never_started_has_no_claim_on_the_file(path):
    with pytest.raises(ValueError, match="progress"):
        flow_stability(two_triangles(), method="exact", progress="yes", checkpoint=path)
    assert flow_stability(two_triangles(), method="linear", checkpoint=path).method == "linear"


def test_nodes_that_cannot_be_saved_can_be_checkpointed(path, tasks_run):
    for _ in range(2):
        G = nx.cycle_graph([object(), frozenset("ab"), float("nan"), (1, None)], nx.DiGraph)
        flow_stability(G, 1, checkpoint=path)
        assert len(tasks_run) == 2


@pytest.mark.parametrize(
    "find",
    [
        lambda **o: flow_stability_communities(nx.ring_of_cliques(3, 8), **o),
        lambda **o: dict(igraph_adapter.flow_stability(ig.Graph.Famous("Zachary"), **o)),
    ],
)
def test_the_other_entry_points_take_a_checkpoint(find, path, tasks_run):
    first = find(times=[1, 2], checkpoint=path)
    tasks_run.clear()
    assert find(times=[1, 2], checkpoint=path) == first
    assert tasks_run == []


def ring_of_names():
    return nx.relabel_nodes(nx.ring_of_cliques(3, 4).to_directed(), "n{}".format)


def ring_with_small_components():
    G = nx.DiGraph()
    G.add_node("lone")
    G.update(ring_of_names())
    G.add_edges_from([("p", "q"), ("r", "s")])
    return G


# Each file is what that release wrote for the call, with seed 1. The first was cut short.
EARLIER_CALLS = [
    ("default-scan-0.1.0.checkpoint", ring_of_names, {}),
    ("largest-component-0.2.0.checkpoint", ring_with_small_components, {"n_communities": 2}),
]


@pytest.mark.parametrize("n_lines", [1, None])
@pytest.mark.parametrize(("name", "graph", "options"), EARLIER_CALLS)
def test_the_same_call_takes_over_an_earlier_releases_file(name, graph, options, n_lines, path):
    lines = Path(__file__).with_name(name).read_bytes().splitlines(keepends=True)
    earlier = b"".join(lines[:n_lines])
    path.write_bytes(earlier)
    result = detect_communities(graph(), checkpoint=path, **options)
    assert result.seed == 1
    assert result.communities == flow_stability_communities(graph(), seed=1, **options)

    resumed = path.read_bytes()
    assert resumed.startswith(earlier) and len(resumed) > len(earlier)
    assert flow_stability_communities(graph(), checkpoint=path, **options) == result.communities
    assert path.read_bytes() == resumed  # no task was done again

    # The new tasks are of the whole graph, so a change in a small component now matters.
    G = graph()
    G.add_edge("q", "p")
    with pytest.raises(ValueError, match="another graph"):
        flow_stability_communities(G, checkpoint=path, **options)


@pytest.mark.parametrize(("name", "graph", "options"), EARLIER_CALLS)
def test_an_earlier_releases_file_is_refused_to_another_call(name, graph, options, path):
    earlier = Path(__file__).with_name(name).read_bytes()
    path.write_bytes(earlier)
    G = graph()
    with pytest.raises(ValueError, match="seed=1, not 2"):
        flow_stability_communities(G, seed=2, checkpoint=path, **options)
    G.remove_edge("n0", "n1")
    with pytest.raises(ValueError, match="another graph"):
        flow_stability_communities(G, checkpoint=path, **options)
    assert path.read_bytes() == earlier
