import warnings
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import nx_flowstability as fs
from nx_flowstability._cli.main import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edges = [*nx.ring_of_cliques(3, 5).to_directed().edges, ("x", "y")]
    Path("e.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in edges))
    events = "".join(f"{u},{v},{i % 3}\n" for i, (u, v) in enumerate(edges))
    Path("t.csv").write_text(f"source,target,time\n{events}")
    Path("n.csv").write_text("code,id,age,role\n007,0,31,boss\n12,1,,\n5,gone,2,\n")


@pytest.mark.filterwarnings("ignore:The nodes have attributes")
@pytest.mark.parametrize("command", ["communities e.csv", "run e.csv --times 1", "temporal t.csv"])
def test_export_nodes_and_methods(command, capsys):
    flags = "--seed 0 --nodes n.csv --export a.gexf --export b.csv --csv c.csv --methods"
    assert not main([*command.split(), *flags.split()])
    assert "\n\nWe found communities" in capsys.readouterr().out
    node = nx.read_gexf("a.gexf").nodes["0"]
    assert (node["code"], node["age"], node["role"]) == ("007", 31, "boss")
    exported, plain = (pd.read_csv(name, dtype=str) for name in ("b.csv", "c.csv"))
    assert list(plain) == ["node", "community", "role", "code", "age", "role_"]
    assert exported[["node", "community", "code"]].equals(plain[["node", "community", "code"]])


def test_python_and_the_command_say_the_same(capsys):
    main(["communities", "e.csv", "--seed", "0", "--methods"])
    out = capsys.readouterr().out
    result = fs.detect_communities(fs.read_graph("e.csv"), seed=0)
    assert out.endswith(f"{result.methods()}\n")
    for text in (out[: out.index("We found")], repr(result)):
        assert "3 communities among 15 nodes" in text
        assert "Not counted: 2 nodes in 1 tiny component." in text


def test_show_exports_and_describes_the_time_that_it_shows(capsys):
    fs.flow_stability(nx.ring_of_cliques(3, 5), [1, 2, 900], seed=0).save("r.json")
    flags = "show r.json --time 900 --methods --nodes n.csv --export a.graphml"
    assert not main(flags.split())
    assert "We report t = 900 instead" in capsys.readouterr().out
    assert nx.read_graphml("a.graphml").nodes["1"]["code"] == "12"


@pytest.mark.parametrize(
    ("flags", "nodes", "message"),
    [
        ("--export a.txt", "", "--export a.txt: the name must end"),
        ("--export no/a.gexf", "", "cannot be written"),
        ("--export a.csv --export a.csv", "", "would overwrite"),
        ("--nodes n.csv --export n.csv", "", "would overwrite the input"),
        ("--nodes n.csv", "", "name one"),
        ("--nodes n.csv --csv a.csv", "node,a\np,1\n", "none of its names"),
        ("--nodes n.csv --csv a.csv", "node,a\n0,1\n0,2\n", "two different rows"),
        ("--nodes n.csv --csv a.csv", "node,a,a\n0,1,2\n", "its own title"),
    ],
)
def test_bad_flags_are_refused_before_the_search(flags, nodes, message, capsys, monkeypatch):
    monkeypatch.setattr("nx_flowstability._cli.communities_command.find_communities", None)
    Path("n.csv").write_text(nodes)
    assert main(["communities", "e.csv", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "content",
    [
        "Staff list\n\nnode,age\n#a,31\nb,\n",
        "Source:,HR\nwho,age\n# to check, later\n#a,31\n#gone,5\n",
        '"","id","age"\n"1","#a",31\n"2","b",NA\n',
    ],
)
def test_a_node_file_may_have_a_caption_row_numbers_and_tags(content):
    Path("e.csv").write_text("source,target\nb,#a\n")
    Path("n.csv").write_text(content)
    assert not main(["communities", "e.csv", "--nodes", "n.csv", "--csv", "c.csv"])
    table = pd.read_csv("c.csv", dtype=str, keep_default_na=False).set_index("node")
    assert table.iloc[:, 2:].to_dict() == {"age": {"#a": "31", "b": ""}}


def test_a_node_file_is_matched_to_events_before_the_scan(capsys, monkeypatch):
    Path("t.csv").write_text("source,target,time\nz,y,0\nc,b,5\nb,a,6\n")
    Path("n.csv").write_text("node,age\na,1\nb,2\nc,3\nz,4\n")
    flags = ["temporal", "t.csv", "--nodes", "n.csv", "--csv", "c.csv", "--start", "4"]
    assert not main([*flags, "--times", "1"])
    assert pd.read_csv("c.csv", index_col="node")["age"].to_dict() == {"a": 1, "b": 2, "c": 3}

    monkeypatch.setattr("nx_flowstability._cli.temporal_command.temporal_flow_stability", None)
    Path("n.csv").write_text("node,age\nq,1\n")
    assert main(flags) == 2
    assert "none of its names" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("communities e.csv --csv a.GEXF.gz", "writes CSV, not .gexf: end the name in .csv, or"),
        ("communities e.csv --csv a.xlsx", "writes CSV, not .xlsx: end the name in .csv\n"),
        ("links e.csv --csv a.graphml", "end the name in .csv\n"),
        ("run e.csv -o a.csv", "writes JSON, not .csv: end the name in .json, or give it to --csv"),
        ("temporal t.csv -o a.png", "or give it to --plot"),
    ],
)
def test_a_suffix_of_another_format_is_refused(line, message, capsys):
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(Path().glob("a.*"))


@pytest.mark.parametrize("name", ["a", "a.txt", "a.2024", "a.json.csv", "a.tsv"])
def test_other_names_get_their_csv(name, capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert not main(["communities", "e.csv", "--csv", name])
    assert Path(name).read_text().startswith("node,community,role\n")
    assert ("writes CSV" in capsys.readouterr().err) == (name == "a.tsv")
