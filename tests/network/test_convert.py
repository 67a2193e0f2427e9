"""Graphs of every class and matrices give the same results, and bad input is refused."""

import copy
from decimal import Decimal
from fractions import Fraction

import cases
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from nx_flowstability import covariance, delta_flow_stability, flow_stability
from nx_flowstability._network.convert import to_network


def assert_same_scan(G, H, **options):
    one = flow_stability(G, [0.5, 2], seed=0, **options)
    other = flow_stability(H, [0.5, 2], seed=0, **options)
    assert one == other
    np.testing.assert_allclose(list(one.quality.values()), list(other.quality.values()))


@pytest.mark.parametrize("method", cases.METHODS)
@pytest.mark.parametrize("dangling", ["prune", "stay"])
@pytest.mark.parametrize("n", [0, 1, 3, 20])
def test_without_edges_every_node_is_alone(n, dangling, method):
    result = flow_stability(nx.empty_graph(n, nx.DiGraph), dangling=dangling, method=method)
    assert all(partition == {v: v for v in range(n)} for partition in result.values())
    assert len(result.communities()) == n
    assert f"{n} node" in repr(result)


@pytest.mark.parametrize("method", cases.METHODS)
def test_isolated_nodes_components_loops_and_cycles_are_all_in_every_partition(method):
    G = nx.DiGraph(["ab", "ba", "ll", "xy", "yz", "zx"])
    G.add_node("i")
    result = flow_stability(G, method=method, seed=0)
    assert all(list(partition) == list(G) for partition in result.values())
    assert result.communities(8) == [set("xyz"), set("ab"), {"l"}, {"i"}]


def test_an_edge_of_weight_zero_is_no_edge():
    G = cases.two_triangles()
    G.add_node("end")
    H = G.copy()
    H.add_weighted_edges_from([("end", "a", 0), ("z", "a", 0.0)])
    assert_same_scan(G, H)


def test_pruning_away_a_tree_warns_and_staying_keeps_it():
    G = nx.balanced_tree(2, 3, nx.DiGraph)
    with pytest.warns(UserWarning, match='15 of the 15 .* dangling="stay"') as caught:
        assert len(flow_stability(G, 2).communities()) == 15
    assert caught[0].filename == __file__
    assert len(flow_stability(G, 2, dangling="stay").communities()) < 15


def test_graph_classes_and_views_agree_and_are_left_unchanged():
    G = nx.karate_club_graph()
    G.add_edge(3, 3, weight=2)
    doubled = nx.MultiGraph(G)
    doubled.add_edges_from(G.edges(data=True))
    before = copy.deepcopy(G)
    for H in (G, doubled, doubled.to_directed(), G.subgraph(G), nx.freeze(G.copy())):
        assert_same_scan(G.to_directed(), H)
    assert nx.utils.graphs_equal(G, before)


def test_parallel_edges_add_up_even_without_weights():
    G = nx.MultiDiGraph(["ab", "ab", "ac", "ba", "ca"])
    expected = covariance(np.array([[0, 2, 1], [1, 0, 0], [1, 0, 0]]), 1)[1]
    np.testing.assert_allclose(covariance(G, 1, weight=None)[1], expected)


def test_nodes_may_be_of_any_types():
    names = dict(zip("abcxyz", [(1, 2), "b", 3, frozenset([1]), 2.5, (1,)], strict=True))
    result = flow_stability(nx.relabel_nodes(cases.two_triangles(), names), 2)
    assert result.communities() == [{(1, 2), "b", 3}, {frozenset([1]), 2.5, (1,)}]
    assert list(result.to_frame().index) == list(names.values())


def test_weights_may_be_any_real_numbers_or_missing():
    G = cases.two_triangles()
    H = cases.two_triangles()
    unusual = [2, True, np.float32(0.5), Decimal("1.5"), Fraction(1, 4), np.True_]
    nx.set_edge_attributes(G, dict(zip(G.edges, unusual, strict=False)), "weight")
    nx.set_edge_attributes(
        H, dict(zip(H.edges, [*map(float, unusual), 1.0], strict=True)), "weight"
    )
    assert_same_scan(G, H)


@pytest.mark.parametrize("make", [np.array, sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
def test_a_matrix_gives_the_partitions_of_its_graph(make):
    G = cases.incomplete_block_model()
    errors = np.array([error for _, error in G.nodes(data="error")])
    from_matrix = delta_flow_stability(make(nx.to_numpy_array(G)), 1, error=errors, seed=0)
    assert from_matrix == delta_flow_stability(G, 1, seed=0)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
@pytest.mark.parametrize("G", [nx.cycle_graph(24, nx.DiGraph), nx.karate_club_graph()])
@pytest.mark.parametrize("method", cases.METHODS)
def test_the_unit_of_weight_does_not_even_decide_ties(G, unit, method):
    def scan(factor):
        A = nx.to_numpy_array(G) * factor
        error = np.full(len(G), 0.3 * factor)
        return delta_flow_stability(A, error=error, method=method, tries=2, seed=0)

    assert scan(unit) == scan(1)


BAD_VALUES = [-1, float("nan"), float("inf"), "3", 1j, [1], Decimal("sNaN"), 10**400]


@pytest.mark.parametrize("value", BAD_VALUES, ids=lambda value: repr(value)[:12])
def test_a_bad_weight_or_error_is_reported_with_its_edge_or_node(value):
    G = cases.two_triangles()
    with pytest.raises(ValueError, match="error of node 'x' is") as bad_error:
        delta_flow_stability(G, error={"x": value})
    G["b"]["c"]["weight"] = value
    with pytest.raises(ValueError, match=r"weight of edge \('b', 'c'\) is") as bad_weight:
        flow_stability(G)
    assert repr(value) in str(bad_error.value)
    assert repr(value) in str(bad_weight.value)


@pytest.mark.parametrize(
    ("G", "options", "kind", "message"),
    [
        (np.array([[0, -2], [1, 0]]), {}, ValueError, r"edge \(0, 1\) is -2"),
        (np.ones((2, 3)), {}, ValueError, "square"),
        (np.ones((2, 2)), {"error": [1]}, ValueError, "1 values for 2 nodes"),
        ([[0, 1], [1, 0]], {}, TypeError, "not list"),
        (nx.DiGraph([(7, 8, {"count": 1})]), {"weight": "w"}, ValueError, "'w'.*'count'"),
        (nx.DiGraph([(7, 8)]), {"error": "lost"}, ValueError, "'lost', but no node has"),
        (nx.DiGraph([(7, 8)]), {"error": {"7": 1}}, ValueError, "key '7'.* node 7"),
        (nx.DiGraph([(7, 8)]), {"error": [1, 2]}, TypeError, "mapping"),
    ],
)
def test_bad_input_names_its_cause(G, options, kind, message):
    with pytest.raises(kind, match=message):
        delta_flow_stability(G, **options)


def test_errors_that_are_absent_or_none_are_zero():
    G = cases.two_triangles()
    nx.set_node_attributes(G, {"a": 2, "b": None}, "error")
    expected = dict(delta_flow_stability(G, 1, error=dict.fromkeys(G, 0) | {"a": 2}).quality)
    assert dict(delta_flow_stability(G, 1).quality) == expected
    assert dict(delta_flow_stability(G, 1, error=pd.Series({"a": 2})).quality) == expected
    assert dict(flow_stability(G, 1).quality) != expected


def test_no_errors_at_all_warns_and_gives_flow_stability():
    G = nx.karate_club_graph()
    with pytest.warns(UserWarning, match="No node has an 'error' attribute"):
        assert delta_flow_stability(G, seed=0) == flow_stability(G, seed=0)


@pytest.mark.parametrize("method", cases.METHODS)
def test_every_edge_may_be_missing(method):
    G = nx.empty_graph(12, nx.DiGraph)
    result = delta_flow_stability(G, [0.1, 1, 20], error=dict.fromkeys(G, 1), method=method)
    assert len(result.communities(0.1)) == 12
    assert result.backward[1] == {}


@pytest.mark.parametrize("other", [None, "text", nx.path_graph(1), "itself"], ids=str)
@pytest.mark.parametrize("prepare", [lambda G: G, nx.freeze])
def test_a_subclass_may_have_its_own_use_for_the_attribute_of_views(other, prepare):
    G = prepare(nx.DiGraph([(2, 1), (1, 0)]))
    G._graph = G if other == "itself" else other
    assert to_network(G).nodes == (2, 1, 0)
