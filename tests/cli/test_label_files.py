"""--known, --previous and --levels, and what the table calls a community."""

from argparse import Namespace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from nx_flowstability import flow_stability_communities, flow_stability_partitions, read_graph
from nx_flowstability._api.prior_labels import known_labels
from nx_flowstability._cli.label_files import read_labels

RING = nx.ring_of_cliques(4, 6).to_directed()


@pytest.fixture(autouse=True)
def ring(command):
    nx.write_edgelist(RING, "ring.txt", data=False)


def written(path="c.csv"):
    return pd.read_csv(path, dtype=str, keep_default_na=False).set_index("node")


def sets(column):
    return {frozenset(rows.index) for _, rows in column.groupby(column)}


def test_the_table_names_members_and_sums_up_the_tiny_components(command):
    Path("ring.txt").write_text(Path("ring.txt").read_text() + "p q\nr r\n3 4\n3 4\n")
    lines = command("communities ring.txt --seed 1 --csv c.csv").out.splitlines()
    assert lines[0] == "4 communities among 24 nodes (seed 1)"
    assert lines[2].endswith("best connected") and any(x.endswith("  0, 1, 3") for x in lines)
    assert lines[7:] == ["Not counted: 1 isolated node, and 2 nodes in 1 tiny component."]
    assert written()["community"].nunique() == 6


@pytest.mark.parametrize(
    "content",
    [
        b"node,label\n0,left\n6,left\n12,=right\n18,\n",
        b"0 left\n6 left\n12 =right\n",
        b"# who we know\nuser;party\n0;left\n0;left\n6;left\n12;=right\n",
        "Note\tLabel\tId\r\nx\tleft\t0\r\n\tleft\t6\r\n\t=right\t12\r\n".encode("utf-16"),
    ],
)
def test_known_labels_constrain_and_name_the_communities(command, content):
    Path("k.csv").write_bytes(content)
    done = command("communities ring.txt --known k.csv --seed 1 --csv c.csv")
    known = {"0": "left", "6": "left", "12": "right"}
    expected = flow_stability_communities(read_graph("ring.txt"), known=known, seed=1)
    assert sets(written()["community"]) == set(map(frozenset, expected))
    assert written()["label"][["0", "6", "13"]].tolist() == ["left", "left", "'=right"]
    assert " left " in done.out and " =right " in done.out


def test_ids_persist_while_nodes_and_communities_come_and_go(command):
    odd = {0: "=sum", 1: "#tag", 2: "Smith, J.", 3: "007"}
    G = nx.relabel_nodes(RING, odd)
    nx.to_pandas_edgelist(G).to_csv("april.csv", index=False, quoting=1)
    G.remove_nodes_from([4, 5, *range(18, 24)])
    G.add_edges_from([*nx.complete_graph(range(30, 39), nx.DiGraph).edges, (30, 6)])
    nx.to_pandas_edgelist(G).to_csv("may.csv", index=False, quoting=1)
    command("communities april.csv --seed 1 --csv a.csv.gz")
    done = command("communities may.csv --previous a.csv.gz --seed 2 --csv c.csv")
    before = written("a.csv.gz")["community"]
    after = written()["community"]
    stayed = after.index.intersection(before.index)
    assert len(stayed) == 16 and after[stayed].tolist() == before[stayed].tolist()
    assert set(after.drop(stayed)) == {"4"}
    assert done.out.splitlines()[3].split()[:2] == ["4", "9"]


def test_levels_are_the_librarys_nested_ones(command):
    nx.write_edgelist(nx.karate_club_graph().to_directed(), "club.txt", data=["weight"])
    out = command("communities club.txt --levels --seed 0 --csv c.csv").out
    expected = list(flow_stability_partitions(read_graph("club.txt"), nested=True, seed=0))
    levels = written().filter(like="level_")
    assert [sets(levels[x]) for x in levels] == [set(map(frozenset, x)) for x in expected]
    assert len(expected) > 1 and f"level_1: {len(expected[0])} communities" in out
    for fine, coarse in pairwise(levels):
        assert levels.groupby(fine)[coarse].nunique().max() == 1


def test_all_flags_work_together_on_two_modes(command):
    pytest.importorskip("matplotlib")
    rows = "".join(f"{u},{f}\n" for u in range(12) for f in range(12) if u // 6 == f // 6)
    Path("seen.csv").write_text(f"source,target\n{rows}0,11\n")
    Path("e.csv").write_text("node,error\n3,2\n")
    Path("k.csv").write_text("node,label\n1,$noir\n7 (target),western\n")
    Path("p.csv").write_text("node,community,role\n2,8,core\n9 (source),5,core\ngone,11,core\n")
    flags = "--two-mode --errors e.csv --known k.csv --previous p.csv --levels --confidence"
    done = command(f"communities seen.csv {flags} --seed 1 --csv c.csv --plot n.svg")
    assert done.status == 0
    table = written()
    assert list(table)[:5] == ["community", "role", "confidence", "label", "level_1"]
    assert table.groupby(["community", "label"]).size().to_dict() == {
        ("8", "$noir"): 12,
        ("5", "western"): 12,
    }
    assert any(table[x].equals(table["community"]) for x in table.filter(like="level_"))
    assert "$noir: 0 (source)" in Path("n.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flag", "content", "cause"),
    [
        ("--known", "", "f.csv: there are no rows"),
        ("--known", "node,label\n", "f.csv: no node has a label"),
        ("--known", "node,label\n0,a\n99,b\n", "f.csv, line 3: '99' is not a node"),
        ("--known", "who,side\n0,a\n", "Title the columns node,label"),
        ("--known", "0,a\n1,b\n0,b\n", "line 3: '0' has two labels: 'a', 'b'"),
        ("--known", "0,a\n1\n2,b\n", "line 2: '1' is not a row of 2 cells"),
        ("--known", "0,a\n1,b,c\n2,b\n", "line 2: '1', 'b', 'c' is not a row of 2 cells"),
        ("--known", "0,a,b\n", "which are the node and its label?"),
        ("--known", "graph [ node [ id 0 ] ]", "where a table is needed"),
        ("-k 2 --known", "0,a\n6,b\n12,c\n", "3 different labels"),
        ("--previous", "source,target\n0,1\n", "no column is called community"),
        ("--previous", "node,community\nx,0\n", "none of its names ('x') match"),
        ("--csv f.csv --previous", "node,community\n0,0\n", "would overwrite the input f.csv"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(command, flag, content, cause):
    Path("f.csv").write_text(content)
    done = command(f"communities ring.txt {flag} f.csv")
    assert (done.status, done.out, Path("f.csv").read_text()) == (2, "", content)
    assert cause in done.err


def read_known(content, nodes=tuple("012345")):
    """Each node's label, as --known reads it from a file."""
    Path("k.csv").write_text(content, encoding="utf-8")
    texts = read_labels("k.csv", nodes, Namespace(), is_previous=False)
    labels = known_labels(texts, nodes)
    return {node: texts[node] for node, label in zip(nodes, labels, strict=True) if label >= 0}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    "content",
    [
        "Our survey\nnode,label\n1,7\n4,8\n",
        "Our survey\n1,7\n4,8\n2,\n",
        "Name:,survey\nWave,2\n\nperson,side\n1,7\n4,8\n",
        "Sides in May\nnode label\n1 7\n4 8\n",
        "Survey;;\n;;\nage;Group;ID\n2;7;1\n3;8;4\n",
        '"","who","side"\n"1",1,7\n"2",2,NA\n"3",4,8\n"4",5,NA',
        '"node" "side"\n"1" 1 7\n"2" 2 NA\n"3" 4 8\n',
        ",side\n1,7\n4,8\n",
        "node,label\n1.0,7\n4.0,8\n",
        "node,label\n0,-1\n1,7\n2,-1\n3,-1\n4,8\n5,-1\n",
        "Id,Label,class\n0,Ann,\n1,Bo,7\n2,Cy,\n3,Bo,\n4,Di,8\n5,Ed,\n",
        "id,name,group\nx,1,7\ny,4,8\n",
    ],
)
def test_known_files_as_people_and_programs_write_them(content):
    assert read_known(content) == {"1": "7", "4": "8"}


def test_what_only_looks_like_a_title_or_a_missing_value_is_kept():
    assert read_known('"node","label"\n1,"NA"\n2,NA\n') == {"1": "NA"}
    assert read_known("1,-1\n2,0\n") == {"1": "-1", "2": "0"}
    assert read_known("label,side\n3,0\n4,1\n") == {"3": "0", "4": "1"}
    words = ("group", "name", "node")
    assert read_known("group,node\nx,name\n", words) == {"name": "x"}
    assert read_known("name,group\nnode,class\n", words) == {"name": "group", "node": "class"}
    with pytest.warns(UserWarning, match="'NA' is taken to mean no label"):
        assert read_known("node,label\n1,left\n2,NA\n") == {"1": "left"}


def test_the_way_out_of_an_unclear_table_works(command):
    rows = "".join(f"{v},Town {v},{'ab'[v // 12] if v % 6 == 2 else ''}\n" for v in RING)
    Path("k.csv").write_text(f"Id,Label,team\n{rows}")
    done = command("communities ring.txt --known k.csv")
    assert done.status == 2 and "Title those two columns node and community" in done.err
    Path("k.csv").write_text(f"node,Label,community\n{rows}")
    command("communities ring.txt --known k.csv --confidence --seed 1 --csv c.csv")
    assert written()["label"].tolist().count("a") == 12
    assert set(written()["confidence"][["2", "8", "14", "20"]]) == {"1.000"}


@pytest.mark.parametrize("gone", ["#old,9.0", "old,9", "#old,9\n# by hand, 77"])
def test_a_new_id_is_above_those_of_nodes_that_have_gone(command, gone):
    rows = "".join(f"{v},{v // 6}.0\n" if v < 18 else f"{v},\n" for v in RING)
    Path("p.csv").write_text(f"April\nnode,community\n{gone}\n{rows}")
    command("communities ring.txt --previous p.csv --seed 1 --csv c.csv")
    assert written()["community"][["0", "6", "12", "18"]].tolist() == ["0", "1", "2", "10"]
