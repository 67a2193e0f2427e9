from itertools import product

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from nx_flowstability import (
    confidence,
    delta_flow_stability,
    flow_stability_communities,
    generators,
)
from nx_flowstability._communities.resampling import node_confidence
from nx_flowstability._network.convert import to_network


def confidence_and_correctness(groups, seed, find=flow_stability_communities):
    """Each linked node's confidence, and whether its community's commonest block is its own."""
    whole = generators.planted_groups(60 * groups, 600 * groups, groups, seed=seed)
    G = generators.remove_edges(whole, 0.6, loss="uneven", seed=seed)
    found = find(G, seed=seed)
    sure = confidence(G, found, seed=seed)
    for community in (c for c in found if len(c) > 1):
        block = np.bincount([G.nodes[v]["block"] for v in community]).argmax()
        yield from ((sure[v], G.nodes[v]["block"] == block) for v in community)


@pytest.mark.parametrize(("groups", "seeds", "slack"), [(10, 3, 0.03), (40, 1, 0.05)])
def test_it_tells_right_nodes_from_wrong_and_is_calibrated(groups, seeds, slack):
    sure, right = np.array(
        [pair for seed in range(seeds) for pair in confidence_and_correctness(groups, seed)]
    ).T
    assert roc_auc_score(right, sure) > 0.9
    assert sure.mean() == pytest.approx(right.mean(), abs=slack)


def two_cliques_and(*neighbours):
    G = nx.barbell_graph(10, 0)
    G.add_node("x")
    G.add_edges_from(product("x", neighbours))
    return G, [{*range(10), "x"}, set(range(10, 20))]


def test_a_node_that_lost_most_of_its_links_is_less_sure():
    G, found = two_cliques_and(0, 1)
    sure = [confidence(G, found, error={"x": lost}, seed=0)["x"] for lost in (0, 2, 20)]
    assert sure[0] > sure[1] > sure[2]


def test_a_misplaced_node_is_doubted_and_a_torn_one_is_even():
    assert confidence(*two_cliques_and(11, 12, 13), seed=0)["x"] < 0.05
    torn = [confidence(*two_cliques_and(1, 11), seed=seed)["x"] for seed in range(5)]
    assert np.mean(torn) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("G", [nx.complete_graph(20), nx.ring_of_cliques(4, 20)])
def test_nobody_is_sure_of_a_clique_cut_in_two(G):
    sure = confidence(G, {node: node // 20 if node > 9 else -1 for node in G}, seed=0)
    assert np.mean([sure[node] for node in range(20)]) < 0.6
    assert all(sure[node] > 0.95 for node in range(20, len(G)))


def test_a_partition_is_judged_at_its_own_scale():
    groups = np.arange(160) // 20
    chances = np.select([groups[:, None] // k == groups // k for k in (1, 4)], [0.7, 0.2], 0.01)
    A = np.random.default_rng(0).random(chances.shape) < chances
    for labels in groups, groups // 4:
        assert np.mean(list(confidence(A, dict(enumerate(labels)), seed=0).values())) > 0.9


def test_an_sbm_partition_is_compared_with_its_like():
    G = generators.block_model(seed=0)
    assert np.mean(list(confidence(G, dict(G.nodes(data="block")), seed=0).values())) > 0.9


def test_groups_that_known_labels_join_are_not_doubted():
    network = to_network(nx.ring_of_cliques(6, 5))
    clique = np.arange(30) // 5
    labels = clique % 3  # opposite cliques are together
    known = np.where(np.arange(30) % 5 == 3, labels, -1)
    assert node_confidence(network, labels, 0).mean() < 0.75
    sure = node_confidence(network, labels, 0, known)
    assert (sure[known >= 0] == 1).all()
    assert sure.min() > 0.9


def test_known_labels_leave_a_misplaced_node_in_doubt():
    G, _ = two_cliques_and(11, 12, 13)
    labels = np.array([0] * 10 + [1] * 10 + [0])
    known = np.full(21, -1)
    without = node_confidence(to_network(G), labels, 0)
    assert np.array_equal(node_confidence(to_network(G), labels, 0, known), without)
    known[[3, 15]] = 0, 1
    assert node_confidence(to_network(G), labels, 0, known)[20] < 0.05
    known[20] = 0
    assert node_confidence(to_network(G), labels, 0, known)[20] == 1


def test_no_node_swings_with_the_seed():
    G = nx.les_miserables_graph()
    found = nx.community.louvain_communities(G, seed=0)
    runs = [list(confidence(G, found, seed=seed).values()) for seed in range(4)]
    assert np.ptp(runs, axis=0).max() < 0.4


def test_lost_incoming_links_count_too():
    G, found = two_cliques_and(0)
    lost = confidence(G.to_directed(), found, in_error={"x": 15}, seed=0)
    assert lost["x"] < confidence(G.to_directed(), found, seed=0)["x"] - 0.05


def test_a_node_alone_is_sure_only_if_it_lost_nothing():
    G, _ = two_cliques_and()
    found = [set(range(10)), set(range(10, 20)), {"x"}]
    assert confidence(G, found, seed=0)["x"] == 1
    assert confidence(G, found, error={"x": 9}, seed=0)["x"] < 0.2


def test_a_random_partition_is_not_trusted():
    G = generators.planted_groups(300, 4000, 5, seed=0)
    shuffled = dict(zip(G, np.random.default_rng(0).integers(5, size=300), strict=True))
    assert np.mean(list(confidence(G, shuffled, seed=0).values())) < 0.5


def test_every_form_of_a_partition_gives_the_same():
    G = nx.karate_club_graph()
    labels = [int(club == "Officer") for _, club in G.nodes(data="club")]
    clustering = ig.VertexClustering(ig.Graph.from_networkx(G), labels)
    expected = confidence(G, list(map(set, clustering)), seed=1)
    assert all(0 <= value <= 1 for value in expected.values())
    assert confidence(G, dict(enumerate(labels)), seed=1) == expected
    assert confidence(G, clustering, seed=1) == expected


def test_a_result_gives_that_of_its_own_partition_with_its_errors():
    G = generators.remove_edges(generators.block_model(n=60, seed=0), 0.3, seed=0)
    result = delta_flow_stability(G, [1, 4], seed=2)
    assert result.confidence(1) == confidence(G, result[1], seed=2)
    assert result.confidence() == result.confidence(result.best_time)


@pytest.mark.parametrize(
    ("partition", "named"),
    [
        ([{0, 1}], "2"),
        ([{0, 1}, {1, 2}], "1"),
        ([[0, 0, 1], [2]], "0"),
        ([{0, 1}, {2, "z"}], "'z'"),
    ],
)
def test_a_node_that_is_missed_repeated_or_unknown_is_named(partition, named):
    with pytest.raises(ValueError, match=f"Node {named} "):
        confidence(nx.path_graph(3), partition)


def test_graphs_without_edges_work():
    assert confidence(nx.Graph(), []) == {}
    assert confidence(nx.empty_graph(2), [{0}, {1}]) == {0: 1, 1: 1}
