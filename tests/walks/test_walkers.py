"""Simulated walkers estimate the powers of the transition matrix."""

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
def test_the_alias_tables_hold_the_transition_probabilities(network):
    A, errors = network
    n = len(A)
    walkers = Walkers.of(walk_of(A, **errors))
    degrees = np.diff(walkers.indptr)
    slots = walkers.slots
    nodes = np.repeat(np.arange(n + 1), degrees)
    chain = np.zeros((n + 1, n + 1))
    np.add.at(chain, (nodes, slots["target"]), slots["probability"] / degrees[nodes])
    np.add.at(chain, (nodes, slots["alias"]), (1 - slots["probability"]) / degrees[nodes])
    M = chain[:n, :n] + np.outer(chain[:n, n], chain[n, :n])
    np.testing.assert_allclose(M, literal.walk(A, **errors, dangling="stay")[1], atol=1e-6)


@pytest.mark.parametrize("land", [True, False])
@pytest.mark.parametrize(("per_node", "samples"), [(1, 1000), (4000, 1)])
def test_walkers_are_an_unbiased_sample_of_the_powers(land, per_node, samples):
    rng = np.random.default_rng(0)
    A = cases.random_matrix(rng, 12, 0.3)
    error = cases.random_errors(rng, 12, 0.5)
    walk = walk_of(A, error=error)
    coefficients = np.array([0.1, 0.0, 0.4, 0.05, 0.25])
    M = literal.walk(A, error=error, dangling="stay")[1] if land else walk.links.toarray()
    expected = sum(c * np.linalg.matrix_power(M, k) for k, c in enumerate(coefficients))
    walkers = Walkers.of(walk)
    estimates = [
        walkers.sample_transitions(coefficients, per_node, rng, land).toarray()
        for _ in range(samples)
    ]
    mean = np.mean(estimates, axis=0)
    assert (np.abs(mean - expected) <= 4 * np.sqrt(expected / per_node / samples)).all()


def test_the_numbers_of_jumps_of_a_nodes_walkers_are_stratified():
    n = 600  # more than one group of interleaved walkers
    ring = np.roll(np.eye(n), 1, axis=1)
    coefficients = np.array([0.25, 0.5, 0, 0.25])
    rng = np.random.default_rng(0)
    estimate = (
        Walkers.of(walk_of(ring)).sample_transitions(coefficients, 4, rng, land=True).toarray()
    )
    expected = sum(c * np.roll(np.eye(n), k, axis=1) for k, c in enumerate(coefficients))
    np.testing.assert_array_equal(estimate, expected)
