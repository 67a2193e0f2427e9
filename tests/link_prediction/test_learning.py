"""What is learned of the lost links: proposals against dense products, draws and amounts."""

import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from nx_flowstability import generators
from nx_flowstability._link_prediction.lost_counts import warn_if_errors_exceed_weights
from nx_flowstability._link_prediction.prediction import impute_links, predict_links
from nx_flowstability._link_prediction.proposals import PATHS, ground_of, propose
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.edge_removal import EdgeRemoval


def rng(seed=0):
    return np.random.default_rng(seed)


def literal_mixture(B, shares):
    """Walks that start with one walker on each link, over the targets that are still open."""
    steps = {"F": B, "R": B.T}
    Q = shares[0] * np.tile(B.sum(axis=0) / B.sum(), (len(B), 1))
    for share, path in zip(shares[1:], PATHS, strict=True):
        walked = steps[path[0]]
        for turn in path[1:]:
            walked = walked @ (steps[turn] / np.maximum(steps[turn].sum(axis=1), 1)[:, None])
        Q += share * walked
    return Q * (1 - B) * (1 - np.eye(len(B)))


def proposed(B, shares, keep, effort):
    ground, ones = ground_of(sparse.csr_array(B), None, np.zeros(len(B))), np.ones(len(B), int)
    best, totals = propose(ground, shares, keep * ones, effort * ones)
    return best.toarray(), totals


def counted(seed=0):
    """Planted groups whose weights are numbers of messages."""
    network = to_network(generators.planted_groups(200, 3000, 5, seed=seed))
    network.adjacency.data[:] = rng(seed).geometric(0.15, network.adjacency.nnz)
    return network


@pytest.mark.parametrize("keep", [3, 30])
def test_proposals_are_the_largest_entries_of_the_dense_products(keep):
    B = (rng().random((30, 30)) < 0.1) * (1 - np.eye(30))
    shares = rng(1).dirichlet(np.ones(len(PATHS) + 1))
    (best, totals), Q = proposed(B, shares, keep, 10**9), literal_mixture(B, shares)
    assert totals == pytest.approx(Q.sum(axis=1))
    assert best[best > 0] == pytest.approx(Q[best > 0])
    assert np.sort(best)[:, -keep:] == pytest.approx(np.sort(Q)[:, -keep:])


def test_walks_that_follow_few_links_are_right_on_average():
    B = (rng().random((120, 120)) < 0.3) * (1 - np.eye(120))
    shares = np.ones(len(PATHS) + 1)
    totals = proposed(B, shares, 1, 40)[1]
    assert totals.mean() == pytest.approx(literal_mixture(B, shares).sum(axis=1).mean(), rel=0.02)


@pytest.mark.parametrize("unit", ["edge", "weight"])
def test_the_landing_puts_back_each_error_and_draws_do_on_average(unit):
    network = EdgeRemoval(0.3, "uneven", unit).applied_to(counted(), rng())
    lost = predict_links(network, rng())
    added = impute_links(network, rng()).adjacency - network.adjacency
    assert added.sum(axis=1) == pytest.approx(network.error)
    mean = sum(lost.draw(rng(seed)) for seed in range(100)).sum(axis=1) / 100
    assert np.abs(mean - network.error).sum() < 0.04 * network.error.sum()


def test_nothing_lands_on_a_node_that_only_sends():
    whole = counted()
    whole.adjacency.data[whole.adjacency.indices < 40] = 0
    whole.adjacency.eliminate_zeros()
    network = replace(EdgeRemoval(0.3, "uneven", "weight").applied_to(whole, rng()), in_error=None)
    assert predict_links(network, rng()).chances[:, :40].sum() > 0
    assert impute_links(network, rng()).adjacency[:, :40].sum() == 0


def test_whole_links_go_to_new_targets_and_messages_by_good_and_turing():
    whole = EdgeRemoval(0.3, "uneven", "edge").applied_to(counted(), rng())
    assert predict_links(whole, rng()).repeats.sum() == 0
    for spread in ("uneven", "uniform"):
        thinned = EdgeRemoval(0.3, spread, "weight").applied_to(counted(), rng())
        A = thinned.adjacency.toarray()
        share = ((A == 1).sum(axis=1) + 1) / (A.sum(axis=1) + 1)
        assert predict_links(thinned, rng()).lost.weight == pytest.approx(share * thinned.error)


@pytest.mark.parametrize("unit", ["edge", "weight"])
def test_about_as_many_links_are_expected_as_were_lost(unit):
    whole = counted()
    network = EdgeRemoval(0.3, "uneven", unit).applied_to(whole, rng())
    lost = whole.adjacency.nnz - network.adjacency.nnz
    assert predict_links(network, rng()).lost.links.sum() == pytest.approx(lost, rel=0.25)


def test_draws_in_an_undirected_two_mode_network_are_symmetric_and_cross_the_sides():
    G = nx.bipartite.random_graph(30, 50, 0.2, seed=0)
    network = to_network(G, error=dict.fromkeys(G, 2))
    drawn = predict_links(network, rng()).draw(rng()).toarray()
    assert (drawn == drawn.T).all() and drawn.sum() == pytest.approx(160, rel=0.3)
    assert not drawn[:30, :30].any() and not drawn[30:, 30:].any()
    assert not (drawn * network.adjacency.toarray()).any()


def test_without_errors_nothing_is_drawn():
    assert predict_links(counted(), rng()).draw(rng()).nnz == 0


def test_errors_that_dwarf_the_weight_seen_get_a_warning():
    G = nx.cycle_graph(10, nx.DiGraph)
    with pytest.warns(UserWarning, match="9 times the weight seen"):
        warn_if_errors_exceed_weights(to_network(G, error=dict.fromkeys(G, 9)))
    with warnings.catch_warnings(action="error"):
        warn_if_errors_exceed_weights(to_network(G, error=dict.fromkeys(G, 2)))
