"""``flowstability links``: the file of ``--pairs``, and files that declare their direction."""

import json

import networkx as nx
import pandas as pd
import pytest

from nx_flowstability import missing_links, read_graph
from nx_flowstability._cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(mutual_graph()).to_csv("edges.csv", index=False)
    (tmp_path / "errors.csv").write_text("node,error\n2,1\n9,1\n")
    return tmp_path


def mutual_graph():
    G = nx.ring_of_cliques(3, 5)
    G.remove_edge(2, 4)
    return nx.relabel_nodes(G, str).to_directed()


def run(edges, *flags):
    command = ["links", edges, "--errors", "errors.csv", "--seed", "0", "--csv", "out.csv"]
    assert main([*command, *flags]) == 0
    return pd.read_csv("out.csv", dtype={"source": str, "target": str})


def assert_same_links(written, expected):
    assert written[["source", "target"]].values.tolist() == expected.iloc[:, :2].values.tolist()
    assert list(written["probability"]) == pytest.approx(list(expected["probability"]), rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "9 2\n2 4\n0 1\n9 2\n",
        "To;Note;From\n2;x;9\n4;y;2\n1;;0\n2;z;9\n",
        "# to check\nsource,target,weight\n9,2,0\n2,4,-1\n0,1,none\n9,2,\n",
    ],
)
def test_each_row_of_the_pairs_is_scored_as_by_the_library(folder, text):
    (folder / "pairs.txt").write_text(text)
    G = read_graph("edges.csv", errors="errors.csv")
    expected = missing_links(G, pairs=[("9", "2"), ("2", "4"), ("0", "1"), ("9", "2")], seed=0)
    assert_same_links(run("edges.csv", "--directed", "--pairs", "pairs.txt"), expected)


@pytest.mark.parametrize("text", ["whom,who\n4,2\n", "source,target\n2,4\n", "2,4\n"])
def test_chosen_titles_apply_to_the_pairs_if_they_have_them(folder, text):
    nx.to_pandas_edgelist(mutual_graph(), "who", "whom").to_csv("edges.csv", index=False)
    (folder / "pairs.csv").write_text(text)
    links = run("edges.csv", "--source", "who", "--target", "whom", "--pairs", "pairs.csv")
    assert links[["source", "target"]].values.tolist() == [["2", "4"]]


def test_a_name_on_both_sides_means_the_node_of_its_column(folder):
    (folder / "edges.csv").write_text("source,target\n2,2\n9,2\n9,9\n")
    (folder / "pairs.csv").write_text("source,target\n2,2\n")
    links = run("edges.csv", "--two-mode", "--pairs", "pairs.csv")
    assert links.values.tolist() == [["2 (source)", "2 (target)", 1.0]]


@pytest.mark.parametrize(
    ("row", "message"), [("2,77", "'77' is not a node"), (",3", "the source is missing")]
)
def test_a_bad_pair_is_refused_with_its_line(folder, capsys, row, message):
    (folder / "pairs.csv").write_text(f"source,target\n2,4\n{row}\n")
    assert main(["links", "edges.csv", "--pairs", "pairs.csv"]) == 2
    assert f"pairs.csv, line 3: {message}" in capsys.readouterr().err


def test_the_pairs_are_not_overwritten(folder):
    (folder / "pairs.csv").write_text("2,4\n")
    assert main(["links", "edges.csv", "--pairs", "pairs.csv", "--csv", "pairs.csv"]) == 2
    assert (folder / "pairs.csv").read_text() == "2,4\n"


def edge_rows(G, template):
    return "".join(template.format(*edge) + "\n" for edge in G.edges)


def kind(G):
    return "Directed" if G.is_directed() else "Undirected"


TEXTS = {
    "g.gexf": lambda G: "\n".join(nx.generate_gexf(G)),
    "g.gml": lambda G: "\n".join(nx.generate_gml(G)),
    "g.net": lambda G: "\n".join(nx.generate_pajek(G)),
    "g.json": lambda G: json.dumps(nx.adjacency_data(G)),
    "gephi.csv": lambda G: "Source,Target,Type\n" + edge_rows(G, "{},{}," + kind(G)),
    "snap.txt": lambda G: f"# {kind(G)} graph\n" + edge_rows(G, "{} {}"),
    "konect.txt": lambda G: f"% {'a' * G.is_directed()}sym unweighted\n" + edge_rows(G, "{} {}"),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("graph_class", [nx.DiGraph, nx.Graph])
def test_a_file_of_mutual_links_is_as_directed_as_it_says(folder, name, graph_class):
    (folder / name).write_text(TEXTS[name](graph_class(mutual_graph())))
    G = graph_class(read_graph(name, errors="errors.csv"))
    assert_same_links(run(name), missing_links(G, seed=0))


def test_mutual_links_are_undirected_if_the_file_does_not_say():
    G = nx.Graph(read_graph("edges.csv", errors="errors.csv"))
    expected = missing_links(G, seed=0)
    assert_same_links(run("edges.csv"), expected)
    nx.to_pandas_adjacency(G).to_csv("matrix.csv")
    assert_same_links(run("matrix.csv"), expected)
