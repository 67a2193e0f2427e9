import networkx as nx
import numpy as np
import pytest

from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise.synchronous_moves import move_synchronously
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import build_walk

CLIQUES = np.repeat(np.arange(6), 10)


def evaluator_for(G, max_communities=np.inf):
    walk = build_walk(to_network(G), "forward", "stay", "uniform")
    return QualityEvaluator(Uniformization.of(walk), 2.0, max_communities)


@pytest.fixture
def ring():
    return nx.ring_of_cliques(6, 10)


def test_misplaced_nodes_move_back_and_a_split_community_merges(ring):
    labels = CLIQUES.copy()
    labels[[3, 25, 47]] = [4, 0, 1]
    labels[55:] = 6
    moved = move_synchronously(evaluator_for(ring), labels, np.random.default_rng(0))
    np.testing.assert_array_equal(moved, CLIQUES)


def test_a_node_that_fits_nowhere_becomes_a_singleton(ring):
    ring.add_node(60)
    moved = move_synchronously(evaluator_for(ring), np.r_[CLIQUES, 0], np.random.default_rng(0))
    np.testing.assert_array_equal(moved, np.r_[CLIQUES, 6])


def test_small_communities_beyond_the_evaluators_limit_are_left_alone(ring):
    ring.add_nodes_from(range(60, 80))
    expected = np.r_[CLIQUES, 6:26]
    labels = np.where(np.arange(80) == 3, 4, expected)
    moved = move_synchronously(
        evaluator_for(ring, max_communities=6), labels, np.random.default_rng(0)
    )
    np.testing.assert_array_equal(moved, expected)
