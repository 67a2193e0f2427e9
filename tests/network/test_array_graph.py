"""An ArrayDiGraph behaves as a DiGraph, and builds its edge dicts only when they are needed."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from nx_flowstability._network.array_graph import ArrayDiGraph

MATRIX = np.array([[0, 2.0, 0], [1.0, 0, 3.0], [0, 0, 4.0]])


def array_graph():
    return ArrayDiGraph.from_adjacency("bac", sparse.csr_array(MATRIX))


def plain_graph():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("b", "a", 2), ("a", "b", 1), ("a", "c", 3), ("c", "c", 4)])
    return G


def contents(G):
    return list(G.nodes(data=True)), list(G.edges(data=True)), dict(G.degree), G.number_of_edges()


def test_counting_and_node_attributes_leave_the_matrix_pending():
    G = array_graph()
    G.nodes["a"]["error"] = 1
    G.add_node("b", error=2)
    nx.set_node_attributes(G, {"c": 3}, "error")
    assert nx.get_node_attributes(G, "error") == {"a": 1, "b": 2, "c": 3}
    assert str(G) == "ArrayDiGraph with 3 nodes and 4 edges"
    assert (G.pending_adjacency().toarray() == MATRIX).all()


@pytest.mark.parametrize(
    "derive",
    [
        copy.copy,
        copy.deepcopy,
        lambda G: pickle.loads(pickle.dumps(G)),
        lambda G: G.copy(),
        lambda G: G.copy(as_view=True),
        lambda G: G.reverse(),
        lambda G: G.reverse(copy=False),
        lambda G: G.subgraph("ac"),
        lambda G: G.to_undirected(),
        nx.DiGraph,
        ArrayDiGraph,
    ],
)
def test_derived_graphs_equal_those_of_a_digraph(derive):
    assert contents(derive(array_graph())) == contents(derive(plain_graph()))


@pytest.mark.parametrize(
    "change",
    [
        lambda G: G.add_node("z"),
        lambda G: G.add_nodes_from("az"),
        lambda G: G.add_edge("z", "a"),
        lambda G: G.remove_node("a"),
        lambda G: G.remove_nodes_from("b"),
        lambda G: G.remove_edge("a", "c"),
        lambda G: G.pred["c"]["a"].update(weight=9),
        lambda G: G.clear(),
        lambda G: G.clear_edges(),
        lambda G: copy.copy(G).add_edge("z", "a"),
    ],
)
def test_a_change_acts_as_on_a_digraph_and_drops_the_matrix(change):
    G = array_graph()
    expected = plain_graph()
    change(G)
    change(expected)
    assert G.pending_adjacency() is None
    assert contents(G) == contents(expected)


def test_a_graph_made_without_a_matrix_has_none():
    assert ArrayDiGraph().pending_adjacency() is None


def test_two_threads_may_be_the_first_to_use_the_edges():
    n = 30_000
    G = ArrayDiGraph.from_adjacency(range(n), sparse.eye_array(n, k=1, format="csr"))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(G.add_edge, [0] * 4, [2, 3, 4, 5]))
    assert sorted(G[0]) == [1, 2, 3, 4, 5]
