import cases
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_flowstability import flow_stability_communities, generators, metrics
from nx_flowstability._partitions.labels import MAX_TINY_COMPONENT

pytestmark = pytest.mark.filterwarnings("ignore:No community structure")


def communities(G, **options):
    return flow_stability_communities(G, seed=0, **options)


@given(cases.networks(20), st.integers(1, 20), st.sampled_from([1, 1, 2, 3, 5]))
def test_a_number_that_the_components_allow_joins_no_large_ones(network, k, min_size):
    A, _ = network
    components = list(nx.connected_components(nx.from_numpy_array(A + A.T)))
    min_size = min(min_size, len(A))
    k = min(k, sum(max(len(c) // min_size, 1) for c in components))
    found = communities(A, n_communities=k, min_size=min_size)
    assert len(found) == k
    assert sorted(node for community in found for node in community) == list(range(len(A)))
    for community in found:
        touched = [c for c in components if c & community]
        assert len(community) >= min_size or community == set().union(*touched)
        assert sum(len(c) > MAX_TINY_COMPONENT for c in touched) <= 1 or k < len(components)


@pytest.mark.parametrize("k", [1, 2, 5, 6, 7, 30, 120, 199, 200])
def test_any_number_up_to_that_of_the_nodes_is_given(k):
    assert len(communities(generators.block_model(seed=0), n_communities=k)) == k


def test_two_communities_of_the_block_model_are_its_sides():
    G = generators.block_model(seed=0)
    sides = {node: block // 3 for node, block in G.nodes(data="block")}
    assert metrics.nmi(communities(G, n_communities=2), sides) > 0.9


def test_three_communities_of_a_nearest_neighbour_graph_are_its_distant_blobs():
    points = np.random.default_rng(1).normal(size=(180, 2)) + np.repeat([0, 20, 40], 60)[:, None]
    nearest = np.linalg.norm(points[:, None] - points, axis=2).argsort()[:, 1:9]
    found = communities(nx.DiGraph(dict(enumerate(nearest.tolist()))), n_communities=3)
    assert sorted(map(sorted, found)) == np.arange(180).reshape(3, 60).tolist()


@pytest.mark.parametrize(("isolated", "error"), [(5, None), (2, None), (1, {0: 1})])
def test_small_components_do_not_use_up_the_communities_if_they_need_not(isolated, error):
    G = nx.disjoint_union(nx.ring_of_cliques(3, 8), nx.empty_graph(isolated))
    found = communities(G, n_communities=3, error=error)
    cliques = [[node for node in sorted(community) if node < 24] for community in found]
    assert sorted(cliques) == np.arange(24).reshape(3, 8).tolist()


def test_a_small_community_joins_the_one_that_it_links_to():
    G = nx.disjoint_union_all(map(nx.complete_graph, [12, 12, 5, 3]))
    G.add_edges_from([(0, 12), (24, 13), (25, 14), (26, 1)])
    assert list(map(len, communities(G))) == [12, 12, 5, 3]
    expected = [set(range(12, 29)), set(range(12)), {29, 30, 31}]
    assert communities(G, min_size=6) == expected


def test_min_size_leaves_as_many_communities_as_it_can():
    assert list(map(len, communities(nx.ring_of_cliques(6, 5), min_size=11))) == [15, 15]
    assert list(map(len, communities(nx.ring_of_cliques(9, 4), min_size=4))) == [4] * 9


def test_a_request_with_no_node_to_spare_is_met():
    found = communities(nx.ring_of_cliques(5, 8), n_communities=8, min_size=5)
    assert list(map(len, found)) == [5] * 8


@pytest.mark.parametrize("name", ["n_communities", "min_size"])
@pytest.mark.parametrize("value", [0, -1, 2.5, True, "3", 41])
def test_a_bad_size_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        communities(nx.ring_of_cliques(5, 8), **{name: value})
