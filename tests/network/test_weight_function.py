"""``weight`` as a function of an edge's nodes and attributes."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import igraph_adapter
import nx_flowstability as fs
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.convert_events import EventColumns, to_events

EDGES = [
    (0, 1, {"kind": "calls", "n": 2}),
    (0, 1, {"kind": "visits", "n": 3}),
    (1, 2, {"kind": "calls", "n": 5}),
    (2, 2, {"kind": "visits", "n": 7}),
    (2, 0, {"kind": "spam", "n": 11}),
]


def matrix(G, weight):
    return to_network(G, weight).adjacency.toarray().tolist()


@pytest.mark.parametrize("graph_type", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_the_function_gets_what_networkx_gives_it(graph_type):
    G = graph_type(EDGES)
    ours, theirs = {}, {}

    def record(calls):
        return lambda u, v, data: calls.update({(u, v): dict(data)}) or 1 + u

    A = matrix(G, record(ours))
    dict(nx.all_pairs_dijkstra_path_length(G, weight=record(theirs)))
    assert ours == theirs
    assert [[(1 + u) * G.has_edge(u, v) for v in G] for u in G] == A


def by_kind(u, v, data):
    return None if data["kind"] == "spam" else data["n"] * {"calls": 1, "visits": 10}[data["kind"]]


def by_pair(u, v, edges):
    return sum(by_kind(u, v, data) or 0 for data in edges.values())


@pytest.mark.parametrize("weight", [by_kind, by_pair])
def test_parallel_edges_add_up_whichever_way_the_function_is_written(weight):
    assert matrix(nx.MultiDiGraph(EDGES), weight) == [[0, 32, 0], [0, 0, 5], [0, 0, 70]]
    assert matrix(nx.MultiGraph(EDGES), weight) == [[0, 32, 0], [32, 0, 5], [0, 5, 70]]


def test_a_default_in_the_function_does_not_hide_parallel_edges():
    G = nx.MultiDiGraph(EDGES)
    assert matrix(G, lambda u, v, data: data.get("n", 1)) == matrix(G, "n")
    assert matrix(G, lambda u, v, data: data.get("weight", 1)) == matrix(G, None)


def test_the_keys_of_a_multigraph_may_be_the_kinds():
    G = nx.MultiDiGraph([(u, v, data["kind"], data) for u, v, data in EDGES])
    A = matrix(G, lambda u, v, edges: edges["calls"]["n"] if "calls" in edges else None)
    assert A == [[0, 2, 0], [0, 0, 5], [0, 0, 0]]


def test_rounding_leaves_an_undirected_graph_symmetric():
    A = np.array(matrix(nx.complete_graph(9), lambda u, v, _: 1 / (u + 3) / (v + 3)))
    assert any(1 / u / v != 1 / v / u for u in range(3, 12) for v in range(3, 12))
    assert (A == A.T).all()
    assert A[1, 2] == pytest.approx(1 / 20)


@pytest.mark.parametrize("value", [-1, float("nan"), "heavy", [1]])
def test_a_bad_value_names_its_edge(value):
    with pytest.raises(ValueError, match=r"function gives edge \(1, 2\) is"):
        to_network(nx.DiGraph(EDGES), lambda u, v, _: value if u == 1 else 1)


def test_an_exception_in_the_function_names_its_edge():
    with pytest.raises(KeyError, match=r"for the edge \(0, 1\)"):
        to_network(nx.DiGraph(EDGES), lambda u, v, data: data["cost"])


@pytest.mark.parametrize("graph_type", [nx.DiGraph, nx.MultiDiGraph])
def test_the_advice_for_a_negative_weight_works(graph_type):
    G = graph_type([(0, 1, {"r": -2}), (1, 0, {"r": 3})])
    with pytest.raises(ValueError, match="To leave such edges out") as caught:
        to_network(G, "r")
    advice = str(caught.value).partition("weight=")[2].removesuffix(".")
    assert matrix(G, eval(advice)) == [[0, 0], [3, 0]]


@pytest.mark.parametrize(
    "call",
    [
        lambda f: to_network(np.eye(2), f),
        lambda f: to_network(pd.DataFrame({"source": [0], "target": [1]}), f),
        lambda f: to_events([(0, 1, 0)], EventColumns(weight=f)),
        lambda f: igraph_adapter.node_table(ig.Graph([(0, 1)]), [{0, 1}], weights=f),
    ],
)
def test_only_a_networkx_graph_takes_a_function(call):
    with pytest.raises(TypeError, match="a function only for a networkx graph"):
        call(by_kind)


def test_each_event_of_a_graph_is_weighed_alone():
    G = nx.MultiDiGraph([(u, v, data | {"time": i}) for i, (u, v, data) in enumerate(EDGES)])
    events = to_events(G, EventColumns(weight=by_kind))
    assert events.seen.weights.tolist() == [2, 30, 5, 70]


def test_a_graph_from_a_file_takes_a_function(tmp_path):
    (tmp_path / "edges.csv").write_text("from,to,weight\na,b,4\nb,a,1\n")
    G = fs.read_graph(tmp_path / "edges.csv")
    assert matrix(G, lambda u, v, data: data["weight"] ** 0.5) == [[0, 2], [1, 0]]


@pytest.mark.parametrize(
    "call",
    [
        lambda G, weight: fs.flow_stability_communities(G, weight=weight, seed=0),
        lambda G, weight: fs.covariance(G, 1, weight=weight)[1].tolist(),
        lambda G, weight: fs.node_table(G, [{0, 1}, {2}], weight=weight)["share"].tolist(),
        lambda G, weight: nx.to_dict_of_dicts(fs.generators.remove_edges(G, 0, weight=weight)),
    ],
)
def test_the_public_functions_treat_a_function_like_an_attribute(call):
    G = nx.MultiDiGraph(EDGES)
    assert call(G, lambda u, v, data: data["n"]) == call(G, "n")
