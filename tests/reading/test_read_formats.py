import networkx as nx
import pytest

from nx_flowstability._reading.read import read_graph


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "graph").write_text(text)
        return read_graph(tmp_path / "graph")

    return read


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize(
    ("kind", "back"), [(nx.MultiDiGraph, []), (nx.MultiGraph, [("é b", "007", 3)])]
)
def test_each_format_gives_weights_and_errors(tmp_path, write, kind, back):
    G = kind()
    G.add_nodes_from([("007", {"error": "2.5"}), "é b", "alone"])
    G.add_weighted_edges_from([("007", "é b", 1.0), ("007", "é b", 2.0), ("é b", "é b", 4.0)])
    write(G, tmp_path / "graph.gz")
    H = read_graph(tmp_path / "graph.gz")
    assert list(H.nodes(data="error")) == [("007", 2.5), ("é b", None), ("alone", None)]
    assert list(H.edges(data="weight")) == [("007", "é b", 3), *back, ("é b", "é b", 4)]


def test_gml_keeps_repeated_labels_apart_and_reads_exponents(read):
    G = read(
        'graph [ directed 1 node [ id 1 label "a" ] node [ id 2 label "a" ] '
        "node [ id 3 label 007 ] edge [ source 1 target 3 value 1e-05 ] ]"
    )
    assert list(G) == ["a (1)", "a (2)", "007"]
    assert list(G.edges(data="weight")) == [("a (1)", "007", 1e-5)]


def test_pajek_mixes_arcs_and_edges(read):
    G = read('*Vertices 3\n1 "a"\n*Arcs\n1 2 5\n*Edges\n2 3\n')
    assert list(G.edges(data="weight")) == [("a", "2", 5), ("2", "3", 1), ("3", "2", 1)]


def test_graphml_defaults_apply_and_edges_that_share_an_id_add_up(read):
    edge = '<edge id="e" source="a" target="b"/>'
    G = read(
        '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double">'
        f'<default>2</default></key><graph edgedefault="directed">{edge * 2}</graph></graphml>'
    )
    assert list(G.edges(data="weight")) == [("a", "b", 4)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("graph [ " + "a [ " * 5000, "nested too deeply"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entity"),
        ("<gexf><graph>", "not valid gexf"),
        ("graph [ node [ id 1 error -1 ] ]", "node '1': the error '-1'"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 weight NAN ] ]", "edge '1' to '1'"),
        ("*Vertices 2\n*Arcs\n1 2 x\n", "line 3: the weight 'x'"),
        ("*Vertices 99999999999\n", "too many"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_graph_file_is_named_with_the_cause(read, text, cause):
    with pytest.raises(ValueError, match=f"graph.*{cause}"):
        read(text)


def test_polblogs_reads_as_it_is(data_dir):
    G = read_graph(data_dir / "polblogs.gml")
    assert (len(G), G.size("weight")) == (1490, 19089)
    assert G.nodes["100monkeystyping.com"]["value"] == 0
