import networkx as nx
import numpy as np
import pytest

from nx_flowstability._covariance.evaluator import QualityEvaluator
from nx_flowstability._network.convert import to_network
from nx_flowstability._optimise.warm_starts import warm_start_with_evaluator
from nx_flowstability._partitions.labels import renumber
from nx_flowstability._walks.uniformization import Uniformization
from nx_flowstability._walks.walk import build_walk

CLIQUES = np.repeat(np.arange(6), 10)


@pytest.fixture
def evaluator():
    walk = build_walk(to_network(nx.ring_of_cliques(6, 10)), "forward", "stay", "uniform")
    return QualityEvaluator(Uniformization.of(walk), 2.0, np.inf)


def merge_with_next(clique):
    """The cliques as communities, except that this one shares a community with the next."""
    return renumber(np.where(clique == CLIQUES, clique + 1, CLIQUES))


def test_the_crossover_with_another_time_takes_the_good_half_of_each(evaluator):
    own = merge_with_next(0)
    other = merge_with_next(3)
    rng = np.random.default_rng(0)
    found = warm_start_with_evaluator(evaluator, own, evaluator.quality(own), [[other]], rng)
    np.testing.assert_array_equal(found, CLIQUES)


def test_times_beyond_a_much_worse_partition_are_not_scored(evaluator):
    own = np.maximum(CLIQUES - 1, 0)
    one_community = np.zeros_like(CLIQUES)
    for side, expected in [([one_community, CLIQUES], own), ([CLIQUES, one_community], CLIQUES)]:
        found = warm_start_with_evaluator(evaluator, own, evaluator.quality(own), [side], None)
        assert found is expected
