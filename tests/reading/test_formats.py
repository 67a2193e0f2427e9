"""The graph formats, the matrix formats, JSON and Parquet."""

import io
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from edge_weights import both_ways, weights
from scipy import sparse
from scipy.io import mmwrite

from nx_flowstability._reading.read import read_graph

EDGES = {("a", "b"): 2, ("b", "c"): 1, ("c", "a"): 4}
MATRIX = np.array([[0, 2, 0], [0, 0, 1], [4, 0, 0]])
FRAME = pd.DataFrame([(*edge, w) for edge, w in EDGES.items()], columns=["from", "to", "weight"])


def graph(kind=nx.DiGraph):
    return kind([(*edge, {"weight": weight}) for edge, weight in EDGES.items()])


def edges_renamed(names):
    name = dict(zip("abc", names, strict=True))
    return {(name[u], name[v]): weight for (u, v), weight in EDGES.items()}


def bytes_written_by(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize(
    ("kind", "reverse_edges"), [(nx.MultiDiGraph, []), (nx.MultiGraph, [("é b", "007", 3)])]
)
def test_each_format_gives_weights_and_errors(tmp_path, write, kind, reverse_edges):
    G = kind()
    G.add_nodes_from([("007", {"error": "2.5"}), "é b", "alone"])
    G.add_weighted_edges_from([("007", "é b", 1.0), ("007", "é b", 2.0), ("é b", "é b", 4.0)])
    write(G, tmp_path / "graph.gz")
    H = read_graph(tmp_path / "graph.gz")
    assert list(H.nodes(data="error")) == [("007", 2.5), ("é b", None), ("alone", None)]
    assert list(H.edges(data="weight")) == [("007", "é b", 3), *reverse_edges, ("é b", "é b", 4)]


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
        ("*Vertices 2\n*Arcs\n1 2\n*Network b\n*Vertices 2\n", "line 5: a second network"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1\n", r"edge \('1', '2'\)"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1,5\n", "line 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "not valid mtx"),
        ("%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n", "complex"),
        ("dl n=2\ndata:\n0 1\n1\n", "too few"),
        ("dl n=2 format=el1\ndata:\n1 2\n1 3\n", "line 4: there is no node '3'"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1}]}', "lacks its source or its target"),
        ('{"title": "x", "year": 3}', "holds no edges"),
        ('{"source": 1, "target": 2}\n{"source": 1,\n', "line 2: this is not valid JSON"),
        ('{"from":1,"to":2,"weight":1}\n{"from":1,"to":2,"weight":"x"}', "line 2: the weight 'x'"),
        ("New York Rome {}\n", "line 1: .* another delimiter"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_graph_file_is_named_with_the_cause(read, text, cause):
    with pytest.raises(ValueError, match=f"edges.*{cause}"):
        read(text)


def test_polblogs_reads_as_it_is(data_dir):
    G = read_graph(data_dir / "polblogs.gml")
    assert (len(G), G.size("weight")) == (1490, 19089)
    assert G.nodes["100monkeystyping.com"]["value"] == 0


def graphml(body, keys=""):
    return f'<graphml>{keys}<graph edgedefault="directed">{body}</graph></graphml>'


def test_graphml_keeps_the_edges_and_errors_of_nested_graphs(read):
    inner = '<node id="c"><data key="e">2</data></node><edge source="c" target="d"/>'
    body = f'<node id="g"><graph edgedefault="undirected">{inner}</graph></node>'
    key = '<key id="e" for="node" attr.name="error" attr.type="double"/>'
    G = read(graphml(body + '<edge source="a" target="c"/>', key))
    assert weights(G) == {("a", "c"): 1, ("c", "d"): 1, ("d", "c"): 1}
    assert G.nodes["c"] == {"error": 2}


def test_graphml_edges_add_up_whatever_their_key_and_may_differ_in_direction(read):
    keys = '<key id="k" for="edge" attr.name="key"/>'
    keys += '<key id="w" for="all" attr.name="weight" attr.type="int"><default>3</default></key>'
    body = '<edge source="a" target="b"><data key="k">x</data></edge>' * 2
    body += '<edge source="b" target="a" directed="false"><data key="w">0.5</data></edge>'
    assert weights(read(graphml(body, keys))) == {("a", "b"): 6.5, ("b", "a"): 0.5}


def test_gexf_adds_up_mutual_edges_and_the_weights_of_all_periods(read):
    periods = '<attvalue for="weight" value="2" start="1"/><attvalue for="weight" value="3"/>'
    with pytest.warns(UserWarning, match="dynamic"):
        G = read(
            '<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed" mode="dynamic">'
            f'<edges><edge source="b" target="a"><attvalues>{periods}</attvalues></edge>'
            '<edge source="a" target="b" weight="2" type="mutual"/></edges></graph></gexf>'
        )
    assert weights(G) == {("a", "b"): 2, ("b", "a"): 7}


def test_directed_overrules_a_gml_file_that_forgot_to_say_so(read):
    text = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]"
    assert weights(read(text)) == both_ways({("2", "1"): 1})
    assert weights(read(text, undirected=False)) == {("2", "1"): 1}


D3 = {
    "nodes": [{"name": name} for name in "abc"],
    "links": [
        {"source": u, "target": v, "value": w} for (u, v), w in edges_renamed(range(3)).items()
    ],
}
LINKS = [{"source": u, "target": v, "weight": w} for (u, v), w in EDGES.items()]
DOCUMENTS = {
    "node-link": nx.node_link_data(graph(), edges="edges"),
    "older node-link": nx.node_link_data(graph(nx.MultiDiGraph), edges="links"),
    "repeated links": {
        "multigraph": False,
        "links": [x | {"weight": x["weight"] / 2} for x in LINKS] * 2,
    },
    "adjacency": nx.adjacency_data(graph()),
    "dict of dicts": nx.to_dict_of_dicts(graph()),
    "Cytoscape from networkx": nx.cytoscape_data(graph()),
    "Cytoscape.js": [{"data": {"id": "a"}}, *({"group": "edges", "data": x} for x in LINKS)],
    "Cytoscape": {
        "elements": {
            "nodes": [{"data": {"id": str(i), "SUID": i, "name": n}} for i, n in enumerate("abc")],
            "edges": [{"data": link} for link in D3["links"]],
        }
    },
    "D3 by position": D3,
    "JSON Graph Format": {"graph": {"nodes": {"a": {}, "b": {}}, "edges": LINKS}},
    "graphology": {"nodes": [{"key": "a"}], "edges": [x | {"attributes": x} for x in LINKS]},
    "triples": FRAME.to_numpy().tolist(),
}
PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
TEXTS = {
    **{name: json.dumps(document, indent=1) for name, document in DOCUMENTS.items()},
    **{
        f"pandas {o}": FRAME.to_json(orient=o)
        for o in ("records", "columns", "split", "table", "index")
    },
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "a JSON line without a weight": "\n".join(map(json.dumps, LINKS)).replace(', "weight": 1', ""),
    "Pajek project": f"*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n{PAJEK}*Arcs\n1 2 2\n"
    "2 3 c Blue\n3 1 4\n*Edges\n*Vector v\n*Vertices 3\n1\n2\n3\n",
    "Pajek with one relation": f'{PAJEK}*Matrix :1 "likes"\n0 2 0\n0 0 1\n4 0 0\n',
    "DL matrix": 'DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"a"\n"b"\n"c"\n'
    'COLUMN LABELS:\n"a"\n"b"\n"c"\nLEVEL LABELS:\n"Page 1"\nDATA:\n0 2 0\n0 0 1\n4 0 0\n',
    "DL without a diagonal": "dl n = 3, diagonal absent\nlabels:\na,b,c\ndata:\n2 0 0\n1 4 0",
    "DL with embedded labels": "dl n=3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 0 0 1\nc 4 0 0",
    "DL edges": "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nB c\nc a 4\n",
    "DL numbered edges": "dl n=3 format=el1\nlabels:\na b c\ndata:\n1 2 2\n2 3\n3 1 4\n",
    "DL keyword": 'dl n=3 format=el1\nlabels:\na b c\nmatrix labels: "Embedded data:"\ndata:\n'
    "1 2 2\n2 3\n3 1 4\n",
    "DL nodes": "dl n=3 format=nodelist1 labels embedded data:\na b b\nb c\nc a a a a\n",
    "GDF": "nodedef> name VARCHAR,label VARCHAR\na,'x, y'\nedgedef> node1,node2,"
    "weight DOUBLE default 4,directed BOOLEAN\na,b,2,true\n'b','c',1,true\nc,a,,true\n",
    "GDF types": "edgedef>node1 CHAR(9),node2 TEXT,x DECIMAL(4, 2),weight REAL,directed BIT\n"
    "a,b,0,2,1\nb,c,0,1,1\nc,a,0,4,1\n",
    "pandas with other titles": FRAME.set_axis(["ego", "alter", "n"], axis=1).to_json(),
    "SIF": "a pp b b\nb pp c\nc pp a a a a\n",
    "networkx": "\n".join(nx.generate_edgelist(graph())),
    "networkx with commas": "a,b,{'weight': np.float64(2.0), 'on': datetime.date(2020, 1, 2)}\n"
    "b,c,{}\nc,a,{'via': 'x, y', 'weight': 4}\n",
}


@pytest.mark.filterwarnings("ignore:.*weights are missing")
@pytest.mark.parametrize("dialect", TEXTS)
def test_every_dialect_gives_the_same_graph(read, dialect):
    assert weights(read(TEXTS[dialect])) == EDGES


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(nx.node_link_data(graph(nx.Graph), edges="edges")),
        json.dumps(nx.adjacency_data(graph(nx.Graph))),
        json.dumps({"directed": "False", "links": LINKS}),
        json.dumps({"links": [link | {"directed": "false"} for link in LINKS]}),
        "dl n=3 format=lowerhalf\nlabels: a b c\ndata:\n0\n2 0\n4 1 0\n",
        "dl n=3 format=upperhalf diagonal=absent\nlabels: a b c\ndata:\n2 4\n1\n",
        "edgedef>node1,node2,weight\na,b,2\nb,c,1\nc,a,4\n",
        "edgedef>node1,node2,weight\na,b,2\nb,c,1\nc,a,4\nb,a,2\nc,b,1\na,c,4\n",
        "edgedef>node1,node2,weight,directed\na,b,2,false\nb,c,1,false\nc,a,4,false\n",
    ],
)
def test_an_undirected_file_gives_each_edge_both_ways(read, text):
    assert weights(read(text)) == both_ways(EDGES)


def test_sif_has_lone_nodes_and_names_with_spaces(read):
    G = read("a a\tbinds\t7\t8\nalone\n", name="edges.sif")
    assert (list(G), weights(G)) == (["a a", "7", "8", "alone"], {("a a", "7"): 1, ("a a", "8"): 1})


def test_json_nodes_keep_their_errors(read):
    G = read('{"nodes": [{"id": 7, "error": 2}, {"id": [0, 1]}], "links": [[7, [0, 1]]]}')
    assert dict(G.nodes(data="error")) == {"7": 2, "(0, 1)": None}
    assert weights(G) == {("7", "(0, 1)"): 1}


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n*Arcs :1 "likes"\n1 2 3\n*Arcs :2 "avoids"\n2 1 5\n',
        '*Vertices 2\n*Arcs :1 "likes"\n*Arcs :2 "avoids"\n*Arcs\n1: 1 2 3\n2: 2 1 5\n',
        "dl n=2 nm=2\nmatrix labels:\nlikes,avoids\ndata:\n0 3\n0 0\n0 0\n5 0\n",
        "dl n=2 nm=2 format=el1\nmatrix labels:\nlikes,avoids\ndata:\n1 2 3\n!\n2 1 5\n",
    ],
)
def test_relations_are_added_up_only_when_asked(read, text):
    with pytest.raises(
        ValueError, match=r"several relations \('likes', 'avoids'\).*--weight likes"
    ):
        read(text)
    assert weights(read(text, weight="avoids")) == {("2", "1"): 5}
    assert weights(read(text, weight=False)) == {("1", "2"): 1, ("2", "1"): 1}


@pytest.mark.parametrize("matrix", [MATRIX, sparse.coo_array(MATRIX), sparse.coo_array(MATRIX / 1)])
def test_matrix_market_numbers_the_nodes_from_one(read, matrix):
    assert weights(read(bytes_written_by(lambda file: mmwrite(file, matrix)))) == edges_renamed(
        "123"
    )
    symmetric = bytes_written_by(lambda file: mmwrite(file, matrix + matrix.T))
    assert weights(read(symmetric)) == both_ways(edges_renamed("123"))
    assert weights(read(symmetric, undirected=True)) == both_ways(edges_renamed("123"))


@pytest.mark.parametrize(("entry", "weight"), [("2 1", 1), ("\n2 1", 1), ("2 1 0.5", 0.5)])
@pytest.mark.parametrize("field", ["pattern", "integer"])
def test_a_wrong_matrix_market_banner_loses_no_weight(read, field, entry, weight):
    G = read(f"%MatrixMarket matrix coordinate {field} general \n% note\n3 3 1\n{entry}")
    assert (len(G), weights(G)) == (3, {("2", "1"): weight})


CSR = sparse.csr_array(MATRIX)
PARTS = {f"adj_{part}": getattr(CSR, part) for part in ("data", "indices", "indptr", "shape")}


@pytest.mark.parametrize(
    "write",
    [
        *(lambda f, kind=kind: sparse.save_npz(f, CSR.asformat(kind)) for kind in ("csc", "coo")),
        lambda file: np.save(file, MATRIX),
        lambda file: np.savez(file, A=MATRIX),
        lambda file: np.savez(file, labels=np.array([None]), **PARTS),
    ],
)
def test_numpy_and_scipy_files_number_the_nodes_from_zero(read, write):
    assert weights(read(bytes_written_by(write))) == edges_renamed("012")


def test_a_matrix_with_indices_out_of_range_is_refused(read):
    with pytest.raises(ValueError, match="not valid npz"):
        read(
            bytes_written_by(lambda file: np.savez(file, **PARTS | {"adj_indices": [1, 2, 10**6]}))
        )


def test_parquet_keeps_whole_ids_and_leaves_out_nulls(read):
    frame = pd.DataFrame({"src": [1, 2, 3], "dst": [2, None, 1], "tags": [[1], [], []]}, [5, 1, 9])
    with pytest.warns(UserWarning, match="1 row with a missing node"):
        assert weights(read(frame.to_parquet())) == {("1", "2"): 1, ("3", "1"): 1}
    assert weights(read(FRAME.astype({"to": "category"}).to_parquet())) == EDGES


def test_columns_of_any_type_in_parquet_do_no_harm(read):
    others = {"uid": [b"\x80\0", b"\xff", None], "wait": pd.to_timedelta([1, 2, 3], "s")}
    assert weights(read(FRAME.assign(**others).to_parquet())) == EDGES


@pytest.mark.parametrize("write", ["to_parquet", "to_json"])
def test_stored_floats_are_exact_whatever_the_decimal_mark(read, write):
    frame = FRAME.assign(weight=[1.125, 0.5, 4])
    assert list(weights(read(getattr(frame, write)(), decimal=",")).values()) == [1.125, 0.5, 4]
    frame = FRAME.assign(weight=["1.125", "0,5", "4"])
    assert list(weights(read(getattr(frame, write)(), decimal=",")).values()) == [1125, 0.5, 4]


def test_json_tells_a_number_from_its_text_only_where_both_are_nodes(read):
    with pytest.warns(UserWarning, match="keeps its quotation marks"):
        G = read('{"nodes": [1, "1", 2], "links": [[1, "1"], ["2", 1]]}')
    assert weights(G) == {("1", '"1"'): 1, ("2", "1"): 1}


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("// made by hand\ndigraph G {\n a -> b;\n}\n", "Graphviz DOT"),
        ("c a comment\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("LEDA.GRAPH\nstring\n", "LEDA"),
        ("*Node data\nID\na\n", "VNA"),
        ('<?xml version="1.0"?>\n<graph xmlns="http://www.cs.rpi.edu/XGMML">', "XGMML"),
        ("<!DOCTYPE html><p>Not found", "HTML"),
        (bytes_written_by(lambda file: nx.write_adjlist(graph(), file)), "adjacency list"),
        (pickle.dumps(graph()), "pickle"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_unsupported_format_is_named_in_the_error(read, content, kind):
    with pytest.raises(ValueError, match=f"edges.csv: this is .*{kind}"):
        read(content)


@pytest.mark.parametrize("entries", ["1 2\n2 3 4.5\n", "2 3 4.5\n1 2 \n"])
def test_a_matrix_market_entry_without_a_value_weighs_one(read, entries):
    with pytest.warns(UserWarning, match="missing in 1 row"):
        G = read(f"%%MatrixMarket matrix coordinate real general\n3 3 2\n{entries}")
    assert weights(G) == {("1", "2"): 1, ("2", "3"): 4.5}


@pytest.mark.parametrize(
    ("sections", "traits"),
    [
        ("*Arcs\n1 2\n*Edges\n2 3\n", "utf-8, mixed directions)"),
        ("*Arcs\n*Edges\n2 3\n", "utf-8, undirected)"),
        ("*Arcs\n1 2\n*Edges\n", "utf-8)"),
    ],
)
def test_the_summary_calls_a_file_undirected_only_if_all_of_it_is(
    read_with_summary, sections, traits
):
    _, summary = read_with_summary(f"*Vertices 3\n{sections}")
    assert traits in summary
