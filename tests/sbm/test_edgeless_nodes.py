import networkx as nx
import numpy as np
import pytest

from nx_flowstability import generators
from nx_flowstability._network.convert import to_network
from nx_flowstability._sbm import node_score
from nx_flowstability._sbm.count_graph import to_count_graph
from nx_flowstability._sbm.edgeless_nodes import edgeless_block_probabilities, place_edgeless_nodes


def test_the_probabilities_are_those_of_the_literal_formula():
    G = generators.remove_edges(generators.block_model(0.2, 0.4, n=60, seed=0), 0.1, seed=0)
    G.add_node(60, block=6, error=3, in_error=2)
    graph = to_count_graph(to_network(G, error="error", in_error="in_error"))
    labels = np.array([block for _, block in G.nodes(data="block")])
    trust = node_score.direction_weights(graph, labels)[60]
    shape = node_score.strength_shape(graph, labels)
    assert shape > 0

    odds = []
    for k in range(6):
        members = np.flatnonzero(labels == k).tolist()
        sent = sum(G.out_degree[v] + G.nodes[v]["error"] for v in members)
        received = sum(G.in_degree[v] + G.nodes[v]["in_error"] for v in members)
        share = (sent + 1) / (sent + received + 2)
        mean = (sent + received + 1) / len(members)
        direction = (share**3 * (1 - share) ** 2) ** trust
        odds.append(len(members) * direction * mean**5 * (shape / (mean + shape)) ** (5 + shape))

    nodes, blocks, probabilities = edgeless_block_probabilities(graph, labels)
    assert (nodes.tolist(), blocks.tolist()) == ([60], list(range(6)))
    assert probabilities[0] == pytest.approx(np.array(odds) / sum(odds))


def test_a_node_is_placed_only_if_its_errors_point_to_one_block():
    # One block sends to three that only receive, and are alike.
    G = nx.DiGraph()
    G.add_nodes_from(range(23))
    G.add_edges_from((sender, receiver) for sender in range(5) for receiver in range(5, 20))
    graph = to_count_graph(to_network(G, error={20: 15}, in_error={21: 5}))
    labels = np.r_[np.arange(20) // 5, 4, 5, 6]
    assert place_edgeless_nodes(graph, labels).tolist() == [*labels[:20], 0, 4, 5]
