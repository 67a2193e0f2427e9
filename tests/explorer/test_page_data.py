"""What the explorer's file holds, read without a browser."""

import base64
import gzip
import json
import re
import subprocess
import sys
from itertools import pairwise

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import igraph_adapter
import nx_flowstability as fs
from nx_flowstability._cli.main import main
from nx_flowstability._explorer import drawn_part


def unpack(text):
    return json.loads(gzip.decompress(base64.b64decode(text)))


def read_page(path):
    text = path.read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="data">(.*?)</script>', text)[1])
    data["network"] = unpack(data["network"])
    data["stops"] = [stop | unpack(stop["packed"]) for stop in data["stops"]]
    return data | {"text": text}


@pytest.fixture
def exported(tmp_path):
    def exported(G, communities, **keywords):
        fs.export(G, communities, tmp_path / "study.html", **keywords)
        return read_page(tmp_path / "study.html")

    return exported


def test_positions_and_colours_are_those_of_the_network_figure(exported):
    G = fs.generators.block_model(seed=0)
    result = fs.detect_communities(G, seed=0)
    page = exported(G, result)
    collections = fs.plotting.network(G, result).collections
    dots = next(marks for marks in collections if len(marks.get_offsets()) == len(G))

    positions = np.column_stack([page["network"]["x"], page["network"]["y"]])
    stop = page["stops"][page["selected"]]
    colours = [page["palette"][stop["paletteRow"][label]] for label in stop["community"]]
    distances = np.linalg.norm(positions[:, None] - np.asarray(dots.get_offsets()), axis=2)
    assert distances.min(axis=1).max() < 0.01
    assert colours == [to_hex(face) for face in dots.get_facecolors()[distances.argmin(axis=1)]]


def test_every_stop_agrees_with_the_node_table_and_the_graph(exported):
    G = nx.gnp_random_graph(40, 0.12, seed=1, directed=True)
    nx.set_edge_attributes(G, {edge: 1 + i % 7 for i, edge in enumerate(G.edges)}, "weight")
    result = fs.flow_stability(G, [0.5, 2, 8], seed=0, dangling="stay")
    page = exported(G, result)
    assert result.times[page["selected"]] == result.best_time
    for t, stop in zip(result.times, page["stops"], strict=True):
        table = fs.node_table(G, result[t])
        assert stop["community"] == table["community"].tolist()
        assert stop["runnerUp"] == table["runner_up"].astype("Int64").fillna(-1).tolist()
        assert stop["share"] == pytest.approx(table["share"].tolist(), abs=0.0051)
        leaving = [nx.edge_boundary(G, part, data="weight") for part in result.communities(t)]
        assert stop["out"]["total"] == [sum(w for *_, w in edges) for edges in leaving]

    incoming = page["network"]["in"]
    for node in G:
        weights = sorted((w for *_, w in G.in_edges(node, "weight")), reverse=True)
        start, end = incoming["indptr"][node : node + 2]
        assert incoming["weights"][start:end] == weights[:6]
        assert [G[u][node]["weight"] for u in incoming["indices"][start:end]] == weights[:6]


def test_the_largest_part_of_a_split_keeps_the_colour_and_the_others_differ(exported):
    G = nx.karate_club_graph()
    stops = exported(G, fs.detect_communities(G, seed=0))["stops"]
    assert len(stops) > 2
    for fine, coarse in pairwise(stops):
        overlaps = pd.crosstab(np.array(fine["community"]), np.array(coarse["community"]))
        for label, largest_part in overlaps.idxmax().items():
            assert fine["paletteRow"][largest_part] == coarse["paletteRow"][label]
        assert len(set(fine["paletteRow"])) == len(fine["size"])


def test_a_large_network_keeps_the_strongest_of_every_community(exported, monkeypatch):
    monkeypatch.setattr(drawn_part, "MAX_DRAWN_NODES", 12)
    monkeypatch.setattr(drawn_part, "MAX_LISTED_NODES", 50)
    monkeypatch.setattr(drawn_part, "MAX_DRAWN_LINES", 2)
    G = nx.disjoint_union(nx.star_graph(99), nx.star_graph(4))
    G.add_weighted_edges_from((0, leaf, leaf) for leaf in range(1, 100))
    page = exported(G, list(nx.connected_components(G)))

    drawn = page["names"][: len(page["network"]["x"])]
    assert drawn == [str(node) for node in [0, *range(90, 101)]]
    assert {drawn[end] for end in page["network"]["lines"][1]} == {"98", "99"}
    assert len(page["names"]) == 50
    assert page["stops"][0]["size"] == [100, 5]
    for phrase in ("12 of 105 nodes", "have 50 nodes", "2 of 103 linked pairs"):
        assert phrase in page["text"]


@pytest.mark.parametrize("weight", [1e-300, 1e300])
def test_weights_keep_their_unit(exported, weight):
    G = nx.complete_graph(4, nx.DiGraph)
    nx.set_edge_attributes(G, weight, "weight")
    totals = exported(G, [{0, 1}, {2, 3}])["stops"][0]["out"]["total"]
    assert totals == pytest.approx([4 * weight] * 2, abs=0)


def test_a_result_can_be_exported_without_its_graph(exported):
    G = nx.karate_club_graph()
    for result in (fs.detect_communities(G, seed=0), fs.flow_stability(G, [1, 2], seed=0)):
        assert exported(None, result)["stops"] == exported(G, result)["stops"]


def test_nodes_that_share_a_label_are_told_apart(exported):
    G = nx.path_graph(4)
    nx.set_node_attributes(G, {0: "Paris", 1: "Paris", 2: "Rome"}, "label")
    assert exported(G, [set(G)])["names"] == ["Paris [0]", "Paris [1]", "Rome", "3"]


def test_igraph_vertices_go_by_their_names(tmp_path):
    graph = ig.Graph.Formula("a-b-c-a, x-y-z-x, c-x")
    igraph_adapter.export(graph, graph.community_multilevel(), tmp_path / "study.html")
    assert read_page(tmp_path / "study.html")["names"] == graph.vs["name"]


def test_the_command_starts_at_the_time_that_it_shows(tmp_path):
    G = nx.karate_club_graph()
    result = fs.flow_stability(G, [0.25, 1, 4], seed=0)
    result.save(tmp_path / "scan.json")
    other = next(i for i, t in enumerate(result.times) if t != result.best_time)
    path = tmp_path / "study.html"
    time = str(result.times[other])
    assert not main(["show", str(tmp_path / "scan.json"), "--time", time, "--export", str(path)])
    assert read_page(path)["selected"] == other


def test_a_network_without_nodes_is_refused_and_the_file_is_kept(tmp_path):
    path = tmp_path / "study.html"
    path.write_text("earlier")
    with pytest.raises(ValueError, match="no nodes"):
        fs.export(nx.Graph(), [], path)
    assert path.read_text() == "earlier"


def test_without_bokeh_the_command_says_what_to_install_before_it_reads(tmp_path):
    program = (
        "import sys; sys.modules['bokeh'] = None\n"
        "from nx_flowstability._cli.main import main\n"
        "sys.exit(main(['communities', 'absent.csv', '--export', 'study.html']))"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.returncode == 2
    assert b'pip install ".[explorer]"' in done.stderr
    assert b"Traceback" not in done.stderr
