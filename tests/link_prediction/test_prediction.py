"""The prediction of lost links: their estimated numbers, random draws and imputation."""

import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from nx_flowstability import generators
from nx_flowstability._link_prediction.lost_counts import warn_if_errors_exceed_weights
from nx_flowstability._link_prediction.prediction import impute_links, predict_links
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.edge_removal import EdgeRemoval


def rng(seed=0):
    return np.random.default_rng(seed)


def message_network(seed=0):
    """Planted groups whose weights are numbers of messages."""
    network = to_network(generators.planted_groups(200, 3000, 5, seed=seed))
    network.adjacency.data[:] = rng(seed).geometric(0.15, network.adjacency.nnz)
    return network


@pytest.mark.parametrize("unit", ["edge", "weight"])
def test_imputation_puts_back_each_error_and_draws_do_on_average(unit):
    network = EdgeRemoval(0.3, "uneven", unit).apply(message_network(), rng())
    prediction = predict_links(network, rng())
    added = impute_links(network, rng()).adjacency - network.adjacency
    assert added.sum(axis=1) == pytest.approx(network.error)
    mean = sum(prediction.draw(rng(seed)) for seed in range(100)).sum(axis=1) / 100
    assert np.abs(mean - network.error).sum() < 0.04 * network.error.sum()


def test_no_link_is_imputed_to_a_pure_source():
    whole = message_network()
    whole.adjacency.data[whole.adjacency.indices < 40] = 0
    whole.adjacency.eliminate_zeros()
    network = replace(EdgeRemoval(0.3, "uneven", "weight").apply(whole, rng()), in_error=None)
    assert predict_links(network, rng()).probabilities[:, :40].sum() > 0
    assert impute_links(network, rng()).adjacency[:, :40].sum() == 0


def test_whole_links_go_to_new_targets_and_messages_by_the_good_turing_estimate():
    whole = EdgeRemoval(0.3, "uneven", "edge").apply(message_network(), rng())
    assert predict_links(whole, rng()).repeated_weight.sum() == 0
    for spread in ("uneven", "uniform"):
        thinned = EdgeRemoval(0.3, spread, "weight").apply(message_network(), rng())
        A = thinned.adjacency.toarray()
        share = ((A == 1).sum(axis=1) + 1) / (A.sum(axis=1) + 1)
        losses = predict_links(thinned, rng()).losses
        assert losses.weight == pytest.approx(share * thinned.error)


@pytest.mark.parametrize("unit", ["edge", "weight"])
def test_about_as_many_links_are_expected_as_were_lost(unit):
    whole = message_network()
    network = EdgeRemoval(0.3, "uneven", unit).apply(whole, rng())
    lost = whole.adjacency.nnz - network.adjacency.nnz
    assert predict_links(network, rng()).losses.n_links.sum() == pytest.approx(lost, rel=0.25)


def test_draws_in_an_undirected_bipartite_network_are_symmetric_and_cross_the_sides():
    G = nx.bipartite.random_graph(30, 50, 0.2, seed=0)
    network = to_network(G, error=dict.fromkeys(G, 2))
    drawn = predict_links(network, rng()).draw(rng()).toarray()
    assert (drawn == drawn.T).all() and drawn.sum() == pytest.approx(160, rel=0.3)
    assert not drawn[:30, :30].any() and not drawn[30:, 30:].any()
    assert not (drawn * network.adjacency.toarray()).any()


def test_without_errors_nothing_is_drawn():
    assert predict_links(message_network(), rng()).draw(rng()).nnz == 0


def test_errors_far_above_the_observed_weight_get_a_warning():
    G = nx.cycle_graph(10, nx.DiGraph)
    with pytest.warns(UserWarning, match="9 times the weight seen"):
        warn_if_errors_exceed_weights(to_network(G, error=dict.fromkeys(G, 9)))
    with warnings.catch_warnings(action="error"):
        warn_if_errors_exceed_weights(to_network(G, error=dict.fromkeys(G, 2)))
