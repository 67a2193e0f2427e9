"""Masked arrays, DataFrames and two-mode matrices as input, and the errors that go with them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from nx_flowstability import delta_flow_stability
from nx_flowstability._network.convert import to_network

A = np.array([[0, 2, 0], [0, 0, 3], [1, 4, 0]])
FRAME = pd.DataFrame(A, list("abc"), list("abc"))
TWO_MODE = np.arange(20).reshape(4, 5)


@pytest.mark.parametrize(
    "matrix",
    [
        np.ma.masked_equal(np.where(A, A, 999), 999),
        np.ma.masked_invalid(np.where(A, A, np.nan)),
        np.where(A, A, None),
        FRAME.astype("Int64").replace(0, pd.NA),
        FRAME.astype("Float64").replace(0, pd.NA),
        FRAME.astype(pd.SparseDtype(float, 0)),
    ],
)
def test_an_entry_marked_as_missing_is_no_edge(matrix):
    assert to_network(matrix).adjacency.toarray().tolist() == A.tolist()


@pytest.mark.parametrize(
    "error",
    [
        np.ma.masked_equal([1, 999, 0], 999),
        list(np.ma.masked_equal([1, 999, 0], 999)),
        [1, pd.NA, None],
        pd.array([1, None, 0], dtype="Float64"),
        pd.Series([1, None], dtype="Int64"),
        {0: 1, 1: np.ma.masked},
    ],
)
def test_an_error_marked_as_missing_is_zero(error):
    network = to_network(A, error=error, in_error=error)
    assert network.error.tolist() == network.in_error.tolist() == [1, 0, 0]


@pytest.mark.parametrize("marker", [None, pd.NA, np.ma.masked], ids=repr)
def test_an_attribute_marked_as_missing_is_as_if_it_were_not_there(marker):
    G = nx.DiGraph([(0, 1, {"weight": marker, "w": marker}), (1, 0, {"weight": 5})])
    G.nodes[0].update(error=marker, lost=marker)
    G.nodes[1].update(error=2)
    network = to_network(G, error="error")
    assert network.adjacency.data.tolist() == [1, 5]
    assert network.error.tolist() == [0, 2]
    with pytest.raises(ValueError, match="No edge has the attribute 'w'"):
        to_network(G, weight="w")
    with pytest.raises(ValueError, match="no node has that attribute"):
        to_network(G, error="lost")


def test_the_values_of_a_node_that_a_series_repeats_add_up():
    assert to_network(A, error=pd.Series([4, 2, 1], [0, 2, 0])).error.tolist() == [5, 0, 2]
    with pytest.raises(ValueError, match="error of node 0 is -1"):
        to_network(A, error=pd.Series([4, -1], [0, 0]))


def test_a_set_of_errors_has_no_order_and_is_refused():
    with pytest.raises(TypeError, match="not set"):
        to_network(A, error={1, 2, 3})


def test_the_columns_of_a_data_frame_are_matched_to_its_rows_by_name():
    network = to_network(FRAME[list("cab")], error={"b": 1})
    assert (network.nodes, network.error.tolist()) == (tuple("abc"), [0, 1, 0])
    assert network.adjacency.toarray().tolist() == A.tolist()


def test_a_data_frame_gives_the_partitions_of_its_graph():
    G = nx.relabel_nodes(nx.karate_club_graph(), lambda v: (v % 2, str(v)))
    index = pd.MultiIndex.from_tuples(G)
    frame = pd.DataFrame(nx.to_numpy_array(G), index, index)
    options = {"error": {(0, "2"): 3}, "seed": 0}
    assert delta_flow_stability(frame, 1, **options) == delta_flow_stability(G, 1, **options)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME[list("ab")], "'c' names a row and no column"),
        (FRAME.iloc[:2], "'c' names a column and no row"),
        (pd.DataFrame(A, columns=["x", "y", "z"]), "rename its columns"),
        (pd.DataFrame(A, columns=list("012")), "column '0', of another type"),
        (pd.DataFrame(A, list("aab"), list("aab")), "more than one row 'a'"),
        (pd.DataFrame(A, [1, 2, None], [1, 2, None]), "row without a name"),
        (FRAME.replace(3, np.nan), r"edge \('b', 'c'\) is nan.*fillna"),
        (FRAME.astype(object).where(FRAME != 3, "x"), r"edge \('b', 'c'\) is 'x'"),
    ],
)
def test_a_data_frame_that_is_no_adjacency_matrix_is_refused(frame, message):
    with pytest.raises(ValueError, match=message):
        to_network(frame)


@pytest.mark.parametrize(
    "G",
    [
        nx.MultiDiGraph([(0, 1), (0, 1), (1, 0)]),
        sparse.coo_array(([1, 1, 1], ([0, 0, 1], [1, 1, 0]))),
        sparse.csr_array(([1, 1, 1], [1, 1, 0], [0, 2, 3])),
    ],
)
def test_repeated_entries_are_stored_once(G):
    assert to_network(G).adjacency.data.tolist() == [2, 1]


def edges(network):
    """Map each (source, target) to its weight."""
    entries = network.adjacency.todok().items()
    return {(network.nodes[u], network.nodes[v]): weight for (u, v), weight in entries}


@pytest.mark.parametrize(
    "matrix", [TWO_MODE, sparse.csr_array(TWO_MODE), sparse.coo_array(TWO_MODE[:2, :3])]
)
def test_a_rectangular_matrix_numbers_its_columns_after_its_rows(matrix):
    G = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(matrix), nx.DiGraph)
    assert edges(to_network(matrix)) == nx.get_edge_attributes(G, "weight")


def test_a_frame_whose_rows_and_columns_differ_has_two_kinds_of_node():
    frame = pd.DataFrame([[1, 0], [0, 2]], ["Ann", "Bo"], ["Up", "Jaws"])
    assert edges(to_network(frame)) == {("Ann", "Up"): 1, ("Bo", "Jaws"): 2}
    with pytest.warns(UserWarning, match="two kinds of node"):
        network = to_network(pd.crosstab(pd.Series([1, 2], name="user"), pd.Series([1, 1])))
    assert edges(network) == {("1 (source)", "1 (target)"): 1, ("2 (source)", "1 (target)"): 1}
