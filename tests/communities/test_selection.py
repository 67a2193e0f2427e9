import warnings

import cases
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from nx_flowstability import (
    flow_stability_communities,
    flow_stability_partitions,
    generators,
    metrics,
)

unwarned = pytest.mark.filterwarnings("ignore:No community structure", "ignore:The errors add")


def communities(G, **options):
    with warnings.catch_warnings(action="error", category=UserWarning):
        return sorted(map(sorted, flow_stability_communities(G, seed=0, **options)))


def blocks(count, size):
    return np.arange(count * size).reshape(count, size).tolist()


@pytest.mark.parametrize(("groups", "size", "noise"), [(2, 10, 0), (3, 12, 0.1), (6, 15, 0.1)])
def test_a_complete_graph_is_split_by_its_weights(groups, size, noise):
    group = np.repeat(np.arange(groups), size)
    scatter = np.triu(np.random.default_rng(0).uniform(-noise, noise, (group.size,) * 2))
    correlations = np.where(group[:, None] == group, 0.7, 0.4) + scatter + scatter.T
    np.fill_diagonal(correlations, 0)
    assert communities(correlations) == blocks(groups, size)


def test_a_sparse_graph_is_split_by_its_weights():
    G = nx.gnp_random_graph(120, 0.25, seed=0, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + 9 * (u // 40 == v // 40) for u, v in G.edges}, "weight")
    assert communities(G) == blocks(3, 40)


@pytest.mark.parametrize(("count", "size"), [(3, 4), (10, 4), (16, 8), (30, 3), (100, 5)])
def test_each_clique_of_a_ring_is_a_community(count, size):
    assert communities(nx.ring_of_cliques(count, size)) == blocks(count, size)


def test_small_components_stay_whole_and_bring_no_warning():
    assert communities(nx.DiGraph([(0, 1), (2, 3), (4, 5)])) == blocks(3, 2)
    assert communities(nx.disjoint_union_all([nx.complete_bipartite_graph(5, 5)] * 2)) == blocks(
        2, 10
    )
    G = nx.disjoint_union_all([nx.ring_of_cliques(4, 5)] + [nx.path_graph(2)] * 300)
    assert communities(G)[:5] == [*blocks(4, 5), [20, 21]]


def test_each_component_is_split_at_its_own_scale():
    G = nx.disjoint_union(nx.ring_of_cliques(6, 4), nx.ring_of_cliques(3, 40))
    assert [len(community) for community in communities(G)] == [4] * 6 + [40] * 3


@unwarned
@given(cases.networks(25))
def test_no_community_spans_two_components(network):
    A, errors = network
    G = nx.from_numpy_array(A + A.T)
    for community in flow_stability_communities(A, seed=0, **errors):
        assert community <= nx.node_connected_component(G, min(community))


@unwarned
@pytest.mark.parametrize(
    "G",
    [
        nx.davis_southern_women_graph(),
        nx.bipartite.random_graph(40, 40, 0.3, seed=0),
        nx.complete_bipartite_graph(8, 8),
        nx.star_graph(30),
        nx.balanced_tree(3, 4),
        nx.grid_2d_graph(12, 12),
    ],
)
def test_the_communities_of_an_undirected_graph_link_among_themselves(G):
    assert all(nx.is_connected(G.subgraph(c)) for c in flow_stability_communities(G, seed=0))


@pytest.mark.parametrize("towards_hubs", [True, False])
def test_hubs_stay_with_their_own_followers(towards_hubs):
    G = nx.DiGraph([(12 * hub + i, 12 * hub) for hub in range(4) for i in range(1, 12)])
    nx.add_path(G, [0, 12, 24, 36])
    G = G if towards_hubs else G.reverse()
    assert communities(G) == communities(G, n_communities=4) == blocks(4, 12)


def test_a_community_of_users_holds_their_items():
    rng = np.random.default_rng(0)
    chances = np.where(np.arange(90)[:, None] // 30 == np.arange(90) // 30, 0.5, 0.02)
    is_user = np.arange(90) % 3 > 0
    assert communities((rng.random((90, 90)) < chances) * np.outer(is_user, ~is_user)) == blocks(
        3, 30
    )


@pytest.mark.parametrize("seed", [0, 2, 7])
def test_random_senders_and_receivers_are_no_structure(seed):
    crawled = nx.gnm_random_graph(900, 9000, seed=seed, directed=True)
    crawled.remove_edges_from([edge for edge in crawled.edges if edge[0] >= 300])
    for G in (crawled, nx.DiGraph(nx.bipartite.random_graph(40, 40, 0.3, seed=0).edges)):
        with pytest.warns(UserWarning, match="No community structure"):
            flow_stability_communities(G, seed=seed)


@pytest.mark.parametrize("sizes", [(50, 8, 8, 8, 8), (80, 30, 5, 5, 4), (40, 20, 10, 5, 5)])
def test_small_cliques_beside_a_large_one_stay_apart_and_whole(sizes):
    G, firsts = nx.disjoint_union_all(map(nx.complete_graph, sizes)), np.cumsum([0, *sizes[:-1]])
    G.add_edges_from(zip((firsts + 1).tolist(), np.roll(firsts, -1).tolist(), strict=True))
    assert tuple(map(len, communities(G))) == sizes
    assert max(map(len, flow_stability_partitions(G, seed=0))) == len(sizes)


def test_the_karate_club_has_its_factions_and_a_finer_level():
    G = nx.karate_club_graph()
    assert metrics.nmi(communities(G), dict(G.nodes(data="club"))) > 0.8
    assert {3, 4} & set(map(len, flow_stability_partitions(G, seed=0)))


def test_no_seed_lumps_les_miserables():
    G = nx.les_miserables_graph()
    for seed in range(8):
        assert nx.community.modularity(G, flow_stability_communities(G, seed=seed)) > 0.45


def test_a_small_dense_group_does_not_hide_the_others():
    G = nx.disjoint_union(
        generators.planted_groups(600, 6000, 6, seed=0), nx.complete_graph(25, nx.DiGraph)
    )
    G.add_edge(0, 600)
    found = communities(G)
    assert metrics.nmi(found, dict(G.nodes(data="block", default=6))) > 0.95


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_of_the_weights_does_not_matter(unit):
    G = generators.remove_edges(generators.planted_groups(150, 2000, 5, seed=0), 0.3, seed=0)
    A, error = nx.to_numpy_array(G), np.array([e for _, e in G.nodes(data="error")])
    assert communities(A * unit, error=error * unit) == communities(A, error=error)


def test_every_edge_may_be_missing():
    assert communities(np.zeros((3, 3)), error=[1, 2, 3]) == blocks(3, 1)
