"""Tables of edges in place of a graph."""

import networkx as nx
import pandas as pd
import polars as pl
import pytest

from nx_flowstability import delta_flow_stability
from nx_flowstability._network.convert import to_network

ROWS = {"target": list("abca"), "source": list("cabc"), "weight": [1, 2, 3, 4], "n": [5, 6, 7, 8]}
TABLES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, lambda x: pd.DataFrame(x).convert_dtypes()]


def edges(network):
    """Map each (source, target) to its weight."""
    entries = network.adjacency.todok().items()
    return {(network.nodes[u], network.nodes[v]): weight for (u, v), weight in entries}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("weight", "expected"), [("weight", [5, 2, 3]), ("n", [13, 6, 7]), (None, [2, 1, 1])]
)
def test_the_rows_of_a_table_add_up(table, weight, expected):
    network = to_network(table(ROWS), weight, error={"b": 2})
    assert (network.nodes, network.error.tolist()) == (tuple("cab"), [0, 0, 2])
    assert edges(network) == dict(zip(map(tuple, ["ca", "ab", "bc"]), expected, strict=True))


def test_a_table_gives_the_partitions_of_its_graph():
    table = nx.to_pandas_edgelist(nx.karate_club_graph().to_directed())
    G = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.DiGraph)
    options = {"error": {2: 3}, "seed": 0}
    assert delta_flow_stability(table, 1, **options) == delta_flow_stability(G, 1, **options)


def test_nodes_keep_their_types_and_a_missing_weight_is_one():
    table = pd.DataFrame({"source": [(1, 2), 7], "target": ["7", (1, 2)]})
    with pytest.warns(UserWarning, match="number 7 and the text '7', which are two nodes"):
        assert edges(to_network(table)) == {((1, 2), "7"): 1, (7, (1, 2)): 1}
    assert edges(to_network(pl.DataFrame(ROWS | {"weight": [None, 2, 3, 4]})))["c", "a"] == 5
    assert to_network(table.iloc[:0]).nodes == ()


@pytest.mark.parametrize(
    ("table", "weight", "message"),
    [
        (pd.DataFrame(ROWS), "w", "'w', for the weight.*'n'"),
        (pl.DataFrame({"from": [1]}), None, "no column for the target.*'from'"),
        (pd.DataFrame(ROWS | {"n": [1, -2, 3, 4]}, list("wxyz")), "n", "weight of row x is -2"),
        (pl.DataFrame(ROWS | {"target": ["a", "b", None, "a"]}), None, "target of row 2 is miss"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(table, weight, message):
    with pytest.raises(ValueError, match=message):
        to_network(table, weight)


def test_an_adjacency_frame_may_have_nodes_called_source_and_target():
    frame = pd.DataFrame([[0, 3], [0, 0]], ["source", "target"], ["source", "target"])
    assert edges(to_network(frame)) == {("source", "target"): 3}
