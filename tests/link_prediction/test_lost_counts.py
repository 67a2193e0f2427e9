"""Which weights are counts of messages, in any unit."""

import math

import numpy as np
import pandas as pd
import pytest

from nx_flowstability import generators, missing_links
from nx_flowstability._link_prediction.lost_counts import find_message_weight
from nx_flowstability._link_prediction.prediction import impute_links, predict_links
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.edge_removal import EdgeRemoval

UNITS = [1e-12, 0.1, 1e19]


def observed_network(low, high, spread, unit):
    complete = to_network(generators.planted_groups(50, 1200, 2, seed=0))
    rng = np.random.default_rng(0)
    complete.adjacency.data[:] = rng.integers(low, high, complete.adjacency.nnz)
    observed = EdgeRemoval(0.2, spread, unit).apply(complete, rng)
    return to_network(observed.adjacency, error=observed.error)


@pytest.mark.parametrize("counts", [[1, 2, 9], [6, 10, 15], [8, 12, 40], [997, 998, 123_456_789]])
@pytest.mark.parametrize("unit", UNITS)
def test_a_message_weighs_the_greatest_common_divisor(counts, unit):
    found = find_message_weight(np.array(counts) * unit)
    assert found / unit == pytest.approx(math.gcd(*counts))


@pytest.mark.parametrize(
    "weights", [[3, 3], [0.1 + 0.2, 0.3], [1, math.pi], [1, 1 + 1e-6], [1, 1e10]]
)
@pytest.mark.parametrize("unit", UNITS)
def test_equal_or_incommensurable_weights_are_no_counts(weights, unit):
    assert find_message_weight(np.array(weights) * unit) is None


@pytest.mark.parametrize("lost", ["edge", "weight"])
def test_the_unit_changes_neither_the_links_nor_their_imputation(lost):
    network = observed_network(12, 30, "uniform" if lost == "weight" else "uneven", lost)
    links = missing_links(network.adjacency, error=network.error, seed=0)
    imputed = impute_links(network, np.random.default_rng(0)).adjacency.toarray()
    for unit in UNITS:
        A = network.adjacency * unit
        error = network.error * unit
        pd.testing.assert_frame_equal(missing_links(A, error=error, seed=0), links, atol=0)
        scaled = impute_links(to_network(A, error=error), np.random.default_rng(0))
        np.testing.assert_allclose(scaled.adjacency.toarray() / unit, imputed)


def test_the_unit_does_not_matter_if_only_incoming_errors_are_left():
    A = np.zeros((4, 4))
    with pytest.warns(UserWarning, match="too small or too bare"):
        one, other = (missing_links(A, in_error={0: x, 1: x}, seed=0) for x in (1, 1e-12))
    pd.testing.assert_frame_equal(one, other)


def test_an_even_loss_of_whole_links_is_told_from_one_of_messages():
    whole, thinned = (observed_network(12, 30, "uniform", lost) for lost in ("edge", "weight"))
    rng = np.random.default_rng(0)
    assert predict_links(whole, rng).losses.weight == pytest.approx(whole.error)
    strength = thinned.adjacency.sum(axis=1)  # no link has a single message
    assert predict_links(thinned, rng).losses.weight == pytest.approx(
        thinned.error / (strength + 1)
    )
