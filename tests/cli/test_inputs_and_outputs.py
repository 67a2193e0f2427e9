"""The forms of file that the command reads, and the names in the CSV that it writes."""

import csv
import gzip
import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

from nx_flowstability import delta_flow_stability, load

# Without its weights, this ring has no reason to split into these pairs.
PAIRS = [("007", "NA"), ("null", "1e5"), ("Smith, J.", "Zoë")]
RING = [name for pair in PAIRS for name in pair]
EDGES = [(RING[i], RING[(i + 1) % 6], 0.25 if i % 2 else 7.5) for i in range(6)]
EDGES += [(v, u, w) for u, v, w in EDGES]
ERRORS = {"007": 0.5, "Zoë": 1.5}


def table(mark=",", head="Source,Target,Weight\n", row="{0},{1},{2}\n", edges=EDGES, decimal="."):
    def cell(name):
        return f'"{name}"' if mark in name else name

    row = row.replace(",", mark)
    rows = [row.format(cell(u), cell(v), str(w).replace(".", decimal)) for u, v, w in edges]
    return head.replace(",", mark) + "".join(rows)


TABLES = {
    "comma": table().encode(),
    "semicolon and decimal commas": table(";", decimal=",").encode(),
    "tab without header": table("\t", head="").encode(),
    "spaces": table(" ", head="").encode(),
    "comments": table(head="# crawled\n% in May\n").encode(),
    "gzip": gzip.compress(table().encode()),
    "other columns": table(head="COUNT,note,to,from\n", row="{2},x,{1},{0}\n").encode(),
    "byte-order mark": table().encode("utf-8-sig"),
    "code page": table().encode("cp1252"),
    "utf-16": table("\t").encode("utf-16"),
    "crlf and blank rows": table(row="{0},{1},{2}\r\n\r\n,,\r\n").encode(),
    "title": table(head="Links of May\n\nfrom,to,count\n").encode(),
    "spaces round cells": table(";", row=" {0} , {1} , {2} \n").encode(),
    "repeated rows": table(edges=[(u, v, w / 2) for u, v, w in EDGES] * 2).encode(),
}


def graph():
    G = nx.DiGraph()
    G.add_weighted_edges_from(EDGES)
    nx.set_node_attributes(G, ERRORS, "error")
    return G


def assert_the_usual_result(command, *arguments):
    Path("errors.csv").write_text("node,error\n007,0.5\nZoë,1.5\n", encoding="utf-8")
    done = command("run --times 2 --seed 0 -o r.json", *arguments)
    assert done.status == 0, done.err
    result = load("r.json")
    assert set(map(frozenset, result.communities())) == set(map(frozenset, PAIRS))
    assert result.quality[2] == pytest.approx(delta_flow_stability(graph(), 2).quality[2])


@pytest.mark.parametrize("form", TABLES)
def test_every_form_of_table_gives_the_same_communities(command, form):
    Path("network").write_bytes(TABLES[form])
    assert_the_usual_result(command, "network", "--errors", "errors.csv")


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_every_graph_format_gives_the_same_communities(command, write):
    G = graph()
    if write is nx.write_pajek:  # which writes attributes only if they are text
        nx.set_node_attributes(G, {node: str(e) for node, e in ERRORS.items()}, "error")
    write(G, "network")
    assert_the_usual_result(command, "network")


def test_flags_name_the_columns(command):
    Path("network").write_bytes(table(head="n,b,a\n", row="{2},{1},{0}\n").encode())
    flags = ["--source", "a", "--target", "b", "--weight", "1", "--errors", "errors.csv"]
    assert_the_usual_result(command, "network", *flags)


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("Zoë,Åsa\n".encode() + b"\xe9,b\n", "--encoding"),
        (b"0,2,1\n3,0,4\n5,0,0\n", "--format"),
        (b"a;b;1,234\nb;a;2\n", "--decimal"),
        (b"a,b;c\nb,a;c\n", "--delimiter"),
        (b"who,whom\n1,2\n2,1\n", "--no-header"),
        (b"source,target,likes\na,b,3\nb,a,4\n", "--no-weight"),
        (b"a,b\n#metoo,#news\nb,a\n", "--comments"),
    ],
)
def test_every_flag_that_a_message_offers_settles_the_doubt(command, content, flag):
    Path("network").write_bytes(content)
    refused = command("run network")
    assert refused.status == 2
    assert flag in refused.err
    for offer in re.findall(r"\((--.*?)\)", refused.err):
        assert command("run network --times 1", *shlex.split(offer)).status == 0


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("links.csv", "source,target\na,b\nc\n", "links.csv, line 3: "),
        ("links.csv", "from,to,count\na,b,1\nb,a,many\n", "links.csv, line 3: .*'many'"),
        ("errors.csv", "node,error\nA,1\n", "errors.csv: none of its names"),
    ],
)
def test_a_bad_file_is_named_with_the_line_and_the_cause(command, name, content, said):
    Path("errors.csv").write_text("node,error\na,1\n")
    Path(name).write_text(content)
    done = command("run links.csv --errors errors.csv")
    assert done.status == 2
    assert re.fullmatch(f"flowstability: error: {said}.*\n", done.err)


FORMULAS = ["=1+1", "+a", "-2+3", "@SUM(A1)", '=HYPERLINK("x","y")', "-inf"]
HARMLESS = ["-5", "+1.5e3", "007", "<script>", "$x$", "a;=1", "a\t=1", "Smith, J."]


@pytest.mark.parametrize(("flag", "prefix"), [("", "'"), ("--raw-names", "")])
def test_names_stay_text_in_a_spreadsheet(command, flag, prefix):
    with open("links.csv", "w", newline="") as file:
        rows = [("source", "target"), *((name, name) for name in FORMULAS + HARMLESS)]
        csv.writer(file).writerows(rows)
    command(f"run links.csv --times 1 --csv c.csv {flag}")
    with open("c.csv", newline="") as file:
        names = [row["node"] for row in csv.DictReader(file)]
    assert names == [prefix + name for name in FORMULAS] + HARMLESS
    assert '\n"a;=1",' in Path("c.csv").read_text()


@pytest.mark.parametrize(("name", "nodes"), [("email-Eu-core.txt", 1005), ("polblogs.gml", 1490)])
def test_the_real_networks_run_as_they_are(command, data_dir, name, nodes):
    done = command("run --times 2 --tries 1 --seed 0 --csv c.csv", data_dir / name)
    assert f"Flow Stability of {nodes:,} nodes" in done.out
    assert len(Path("c.csv").read_text(encoding="utf-8").splitlines()) == nodes + 1


def test_the_two_kinds_of_node_keep_their_names_in_the_csv_and_the_result(command):
    Path("ratings.csv").write_text("1,1\n1,2\n2,1\n")
    assert command("run ratings.csv --two-mode --times 1 --csv c.csv -o r.json").status == 0
    names = ["1 (source)", "2 (source)", "1 (target)", "2 (target)"]
    assert [line.split(",")[0] for line in Path("c.csv").read_text().splitlines()[1:]] == names
    assert list(load("r.json")[1]) == names
