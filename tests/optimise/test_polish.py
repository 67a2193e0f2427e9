import networkx as nx
import numpy as np
import pytest

from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise.polish import polish
from nx_flowstability._optimise.warm_starts import warm_start_with_evaluator
from nx_flowstability._partitions.labels import communities_not_in, overlay, renumber
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import build_walk

CLIQUES = np.repeat(np.arange(6), 10)


def judge_of(G, most=np.inf):
    return QualityEvaluator(
        Uniformization.of(build_walk(to_network(G), "forward", "stay", "uniform")), 2.0, most
    )


@pytest.fixture
def ring():
    return nx.ring_of_cliques(6, 10)


def test_polish_returns_strays_and_mends_a_split_community(ring):
    labels = CLIQUES.copy()
    labels[[3, 25, 47]], labels[55:] = [4, 0, 1], 6
    polished = polish(judge_of(ring), labels, np.random.default_rng(0))
    np.testing.assert_array_equal(polished, CLIQUES)


def test_polish_lets_a_node_that_fits_nowhere_be_alone(ring):
    ring.add_node(60)
    polished = polish(judge_of(ring), np.r_[CLIQUES, 0], np.random.default_rng(0))
    np.testing.assert_array_equal(polished, np.r_[CLIQUES, 6])


def test_polish_leaves_the_small_communities_that_the_judge_cannot_take(ring):
    ring.add_nodes_from(range(60, 80))
    expected = np.r_[CLIQUES, 6:26]
    labels = np.where(np.arange(80) == 3, 4, expected)
    polished = polish(judge_of(ring, most=6), labels, np.random.default_rng(0))
    np.testing.assert_array_equal(polished, expected)


def test_crossing_with_another_time_takes_the_good_half_of_each(ring):
    own, other = (renumber(np.where(k == CLIQUES, k + 1, CLIQUES)) for k in (0, 3))
    evaluator = judge_of(ring)
    found = warm_start_with_evaluator(
        evaluator, own, evaluator.quality(own), [[other]], np.random.default_rng(0)
    )
    np.testing.assert_array_equal(found, CLIQUES)


def test_times_beyond_a_much_worse_partition_are_not_asked(ring):
    evaluator, own, together = judge_of(ring), np.maximum(CLIQUES - 1, 0), 0 * CLIQUES
    for side, expected in [([together, CLIQUES], own), ([CLIQUES, together], CLIQUES)]:
        assert (
            warm_start_with_evaluator(evaluator, own, evaluator.quality(own), [side], None)
            is expected
        )


def test_changed_communities_can_be_taken_out_and_laid_over():
    old, new = np.array([0, 0, 1, 1, 2, 3]), np.array([0, 0, 1, 2, 2, 3])
    assert communities_not_in(new, old).tolist() == [-1, -1, 0, 1, 1, -1]
    assert overlay(old, communities_not_in(new, old)).tolist() == new.tolist()
