import cases
import literal
import numpy as np
import pytest
from hypothesis import given

from nx_flowstability._network.convert import to_network
from nx_flowstability._walks.walk import build_walk
from nx_flowstability._walks.walkers import Walkers


def walk_of(A, **errors):
    return build_walk(to_network(A, **errors), "forward", "stay", "uniform")


@given(cases.networks(30))
def test_the_exits_of_each_node_have_the_chances_of_one_step(network):
    A, errors = network
    walkers, n = Walkers.of(walk_of(A, **errors)), len(A)
    degrees, exits = np.diff(walkers.starts), walkers.exits
    nodes, chain = np.repeat(np.arange(n + 1), degrees), np.zeros((n + 1, n + 1))
    np.add.at(chain, (nodes, exits["target"]), exits["chance"] / degrees[nodes])
    np.add.at(chain, (nodes, exits["otherwise"]), (1 - exits["chance"]) / degrees[nodes])
    M = chain[:n, :n] + np.outer(chain[:n, n], chain[n, :n])
    np.testing.assert_allclose(M, literal.walk(A, **errors, dangling="stay")[1], atol=1e-6)


@pytest.mark.parametrize("land", [True, False])
@pytest.mark.parametrize(("each", "samples"), [(1, 1000), (4000, 1)])
def test_walkers_are_an_unbiased_sample_of_the_powers(land, each, samples):
    rng = np.random.default_rng(0)
    A, error = cases.random_matrix(rng, 12, 0.3), cases.random_errors(rng, 12, 0.5)
    walk, chances = walk_of(A, error=error), np.array([0.1, 0.0, 0.4, 0.05, 0.25])
    M = literal.walk(A, error=error, dangling="stay")[1] if land else walk.links.toarray()
    expected = sum(chance * np.linalg.matrix_power(M, k) for k, chance in enumerate(chances))
    walkers = Walkers.of(walk)
    mean = np.mean([walkers.shares(chances, each, rng, land).toarray() for _ in range(samples)], 0)
    assert (np.abs(mean - expected) <= 4 * np.sqrt(expected / each / samples)).all()


def test_a_nodes_walkers_share_out_the_numbers_of_jumps_evenly():
    n = 600  # more than jump abreast
    ring = np.roll(np.eye(n), 1, axis=1)
    chances, rng = np.array([0.25, 0.5, 0, 0.25]), np.random.default_rng(0)
    shares = Walkers.of(walk_of(ring)).shares(chances, 4, rng, land=True).toarray()
    expected = sum(chance * np.roll(np.eye(n), k, axis=1) for k, chance in enumerate(chances))
    np.testing.assert_array_equal(shares, expected)
