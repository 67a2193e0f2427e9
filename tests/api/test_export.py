import os
import sys

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_flowstability as fs
from nx_flowstability._api import exporting

MARKUP = '<a b="c">&amp;\r\n\'</a>'
IDS = ["007", (1, "b"), MARKUP, 7, "7", "é\x01", "=1+1"]
TEXTS = ["007", "(1, 'b')", MARKUP, "7", "'7'", "é\\x01", "=1+1"]
READERS = {".graphml": nx.read_graphml, ".gexf": nx.read_gexf}


def odd_graph():
    G = nx.cycle_graph(IDS, nx.MultiDiGraph)
    G.add_edge("007", (1, "b"), weight=0.1, kind=MARKUP)
    G.add_edge(7, 7)
    G.nodes["007"].update(mixed=1, number=1, whole=2**60 + 1, flag=True, note=MARKUP, viz="x")
    G.nodes[7].update(mixed="one", number=np.inf, whole=None, flag=np.False_, note=np.nan)
    return G, [set(IDS[:3]), set(IDS[3:])]


@pytest.mark.parametrize("suffix", READERS)
def test_odd_ids_and_attributes_read_back(suffix, tmp_path):
    G, communities = odd_graph()
    path = tmp_path / f"out{suffix}"
    fs.export(G, communities, path)
    read = READERS[suffix](path)
    assert list(read) == TEXTS
    assert read.is_directed()
    assert (read.number_of_edges(), read.size("weight")) == (9, pytest.approx(8.1))
    assert MARKUP in [kind for *_, kind in read.edges(data="kind")]
    assert [value for _, value in read.nodes(data="community")] == [0, 0, 0, 1, 1, 1, 1]
    names = "mixed", "number", "whole", "flag", "note"
    assert [read.nodes["007"][name] for name in names] == ["1", 1.0, 2**60 + 1, True, MARKUP]
    assert [read.nodes["7"].get(name) for name in names] == ["one", np.inf, None, False, None]

    ours = fs.read_graph(path)
    assert list(ours) == TEXTS
    assert ours["007"]["(1, 'b')"]["weight"] == 1.1


def test_igraph_reads_the_graphml(tmp_path):
    fs.export(*odd_graph(), tmp_path / "out.graphml")
    read = ig.Graph.Read_GraphML(str(tmp_path / "out.graphml"))
    assert (read.vcount(), read.ecount(), read.is_directed()) == (7, 9, True)
    assert read.vs["label"][:3] == TEXTS[:3]
    assert read.vs["community"] == [0, 0, 0, 1, 1, 1, 1]


def test_the_csv_is_the_node_table_with_formulas_guarded(tmp_path):
    G, communities = odd_graph()
    fs.export(G, communities, tmp_path / "out.csv.gz")
    read = pd.read_csv(tmp_path / "out.csv.gz", dtype={"node": str}, index_col="node")
    table = fs.node_table(G, communities)
    assert list(read.index) == [*TEXTS[:-1], "'=1+1"]
    assert list(read) == list(table)
    np.testing.assert_allclose(read["share"], table["share"])
    assert read["runner_up"].isna().tolist() == table["runner_up"].isna().tolist()


@pytest.mark.parametrize("suffix", READERS)
def test_a_result_brings_its_levels_and_a_label_names_the_nodes(suffix, tmp_path):
    G, path = nx.karate_club_graph(), tmp_path / f"out{suffix}"
    result = fs.detect_communities(G, seed=0)
    fs.export(G, result, path, label="club", weight=None)
    read = READERS[suffix](path)
    assert not read.is_directed()
    assert read.nodes["33"]["label"] == "Officer"
    assert (read["0"]["1"]["weight"], read["0"]["1"]["original_weight"]) == (1, 4)
    assert {int(v) for v, k in read.nodes(data="level_0") if k == 1} == result.partition(0)[1]

    A = nx.to_numpy_array(G)
    scan = fs.flow_stability(A, [0.5, 2], seed=0)
    fs.export(A, scan, path)
    read = READERS[suffix](path)
    assert [k for _, k in read.nodes(data="time_0.5")] == list(scan[0.5].values())
    assert np.array_equal(nx.to_numpy_array(read), A)


def test_gexf_has_a_place_for_each_node_and_a_colour_for_each_community(tmp_path):
    G = nx.ring_of_cliques(4, 6)
    fs.export(G, {node: node // 6 for node in G}, tmp_path / "out.gexf")
    styles = [viz for _, viz in nx.read_gexf(tmp_path / "out.gexf").nodes(data="viz")]
    assert len({(viz["position"]["x"], viz["position"]["y"]) for viz in styles}) == 24
    assert len({(i // 6, *viz["color"].values()) for i, viz in enumerate(styles)}) == 4
    assert len({tuple(viz["color"].values()) for viz in styles}) == 4
    assert min(viz["size"] for viz in styles) > 0


def test_without_matplotlib_gexf_lacks_only_the_styles(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "nx_flowstability._plots.network_plot", None)
    with pytest.warns(UserWarning, match="no positions"):
        fs.export(nx.path_graph(2), [{0, 1}], tmp_path / "out.gexf")
    assert nx.read_gexf(tmp_path / "out.gexf").nodes["1"]["community"] == 0


@pytest.mark.parametrize("suffix", READERS)
def test_an_empty_graph_can_be_written(suffix, tmp_path):
    fs.export(nx.DiGraph(), [], tmp_path / f"out{suffix}")
    assert len(READERS[suffix](tmp_path / f"out{suffix}")) == 0


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("out.xlsx", {}, ValueError, r"\.csv, \.gexf, \.graphml"),
        ("nowhere/out.csv", {}, OSError, "nowhere"),
        ("out.gexf", {"label": "name"}, ValueError, "label='name'"),
        ("out.gexf", {"communities": [{0}]}, ValueError, "Node 1 "),
    ],
)
def test_bad_input_is_refused_before_any_work(name, options, error, message, tmp_path, monkeypatch):
    monkeypatch.setattr(exporting.tables, "node_columns", None)
    with pytest.raises(error, match=message):
        fs.export(nx.path_graph(2), path=tmp_path / name, **{"communities": [{0, 1}], **options})
    assert list(tmp_path.iterdir()) == []


def test_a_write_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.graphml"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        fs.export(nx.path_graph(2), [{0, 1}], path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("graph_type", "expected"),
    [
        (nx.DiGraph, {("0", "1"): {"weight": 6, "n": 3}}),
        (nx.Graph, {("0", "1"): {"weight": 6, "n": 3}}),
        (nx.MultiDiGraph, {("0", "1"): {"weight": 10}}),
    ],
)
def test_a_weight_function_gives_the_files_weights(tmp_path, graph_type, expected):
    G = graph_type([(0, 1, {"n": 2}), (0, 1, {"n": 3}), (1, 2, {"n": -1})])
    path = tmp_path / "graph.graphml"
    fs.export(G, [{0, 1}, {2}], path, weight=lambda u, v, d: 2 * d["n"] if d["n"] > 0 else None)
    H = nx.read_graphml(path)
    assert (len(H), H.is_directed()) == (3, G.is_directed())
    edges = {(u, v): data for u, v, data in H.edges(data=True)}
    assert edges == expected


def test_an_attribute_label_that_holds_categories_does_not_name_the_nodes(tmp_path):
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, dict(G.nodes(data="club")), "label")
    fs.export(G, [set(G)], tmp_path / "out.gexf")
    text = (tmp_path / "out.gexf").read_text()
    assert 'id="33" label="33"' in text
    assert 'value="Officer"' in text
