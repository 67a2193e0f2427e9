"""All that the library hands out can go to another process."""

import copy
import pickle

import cases
import igraph as ig
import networkx as nx
import pytest

import igraph_adapter
import nx_flowstability as fs


@pytest.fixture(params=[lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy])
def clone(request):
    return request.param


def test_a_result_and_its_parts(clone):
    result = fs.flow_stability(cases.two_triangles(), [1, 2], seed=0)
    for value in (result, result.forward, result.backward, result.quality, result.quality[1]):
        assert clone(value) == value
    assert list(clone(result.quality.items())) == list(result.quality.items())
    assert clone(result.quality)[1].forward == result.quality[1].forward
    assert repr(clone(result)) == repr(result)


def test_a_result_for_igraph(clone):
    g = ig.Graph.from_networkx(nx.karate_club_graph())
    result = igraph_adapter.flow_stability(g, 1, seed=0)
    for clustering in (clone(result).clustering(), clone(result.clustering())):
        assert clustering.membership == result.clustering().membership
        assert clustering.modularity == pytest.approx(result.clustering().modularity)


@pytest.mark.parametrize("touched", [False, True])
def test_a_graph_that_holds_a_matrix(clone, touched):
    G = fs.generators.planted_groups(20, 60, 2, seed=0)
    if touched:
        G.add_edge(0, "new")
    assert nx.utils.graphs_equal(clone(G), G)
