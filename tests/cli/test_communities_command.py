from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from nx_flowstability import confidence, flow_stability_communities, load, read_graph


@pytest.fixture(autouse=True)
def ring(command):
    nx.write_edgelist(nx.ring_of_cliques(4, 6).to_directed(), "ring.txt", data=False)
    Path("errors.csv").write_text("node,error\n3,40\n")


def written(path="c.csv"):
    return pd.read_csv(path, dtype={"node": str}).set_index("node")


@pytest.mark.parametrize(
    ("flags", "options", "count"),
    [
        ("", {}, 4),
        ("-k 3", {"n_communities": 3}, 3),
        ("--min-size 7", {"min_size": 7}, 2),
        ("--max-size 4", {"max_size": 4}, 8),
    ],
)
def test_it_gives_what_flow_stability_communities_gives(command, flags, options, count):
    done = command(f"communities ring.txt --errors errors.csv --seed 1 --csv c.csv {flags}")
    G = read_graph("ring.txt", errors="errors.csv")
    expected = flow_stability_communities(G, seed=1, **options)
    assert done.out.startswith(f"{len(expected)} communit")
    assert len(expected) <= count
    assert list(written().columns) == ["community", "role"]
    assert [set(rows.index) for _, rows in written().groupby("community")] == expected


def test_confidence_is_one_more_column(command):
    command("communities ring.txt --errors errors.csv --seed 1 --csv c.csv --confidence")
    G = read_graph("ring.txt", errors="errors.csv")
    expected = confidence(G, written()["community"], seed=1)
    assert written()["confidence"].to_dict() == pytest.approx(expected, abs=5e-4)
    command("run ring.txt --times 1 2 -o r.json")
    assert "confidence" in command("show r.json --time 1 --csv c.csv --confidence").out
    assert written()["confidence"].to_dict() == pytest.approx(
        load("r.json").confidence(1), abs=5e-4
    )


def test_it_draws_the_network(command):
    pytest.importorskip("matplotlib")
    assert command("communities ring.txt --confidence --plot n.png").status == 0
    assert Path("n.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("flags", ["-k 0", "-k 25", "--min-size 25", "-k 5 --min-size 5"])
def test_a_request_that_cannot_be_met_is_bad_input(command, flags):
    done = command(f"communities ring.txt --csv c.csv {flags}")
    assert done.status == 2
    assert "n_communities" in done.err or "min_size" in done.err
    assert not Path("c.csv").exists()
