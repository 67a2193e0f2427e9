"""The scores of the local random walks, against dense matrix products."""

import numpy as np
import pytest
from scipy import sparse

from nx_flowstability import generators
from nx_flowstability._link_prediction.prediction import predict_links
from nx_flowstability._link_prediction.walk_scores import (
    N_PREDICTORS,
    PATH_TYPES,
    best_targets,
    build_scoring_graph,
    score_pairs,
)
from nx_flowstability._network.convert import to_network


def random_adjacency(n, density):
    is_link = np.random.default_rng(0).random((n, n)) < density
    np.fill_diagonal(is_link, False)
    return is_link.astype(float)


def dense_scores(A, mixture_weights):
    """The scores of all new targets, from walks that start with one walker on each link."""
    steps = {"F": A, "R": A.T}
    scores = mixture_weights[0] * np.tile(A.sum(axis=0) / A.sum(), (len(A), 1))
    for weight, path_type in zip(mixture_weights[1:], PATH_TYPES, strict=True):
        walkers = steps[path_type[0]]
        for letter in path_type[1:]:
            degree = np.maximum(steps[letter].sum(axis=1), 1)
            walkers = walkers @ (steps[letter] / degree[:, None])
        scores += weight * walkers
    scores[A > 0] = 0
    np.fill_diagonal(scores, 0)
    return scores


def sparse_scores(A, mixture_weights, max_candidates, link_budget):
    """``best_targets``, with the same limits for every source."""
    n = len(A)
    graph = build_scoring_graph(sparse.csr_array(A), None, np.zeros(n))
    best, totals = best_targets(
        graph, mixture_weights, np.full(n, max_candidates), np.full(n, link_budget)
    )
    return best.toarray(), totals


@pytest.mark.parametrize("k", [3, 30])
def test_the_best_targets_are_the_largest_entries_of_the_dense_products(k):
    A = random_adjacency(30, 0.1)
    mixture_weights = np.random.default_rng(1).dirichlet(np.ones(N_PREDICTORS))
    best, totals = sparse_scores(A, mixture_weights, max_candidates=k, link_budget=10**9)
    expected = dense_scores(A, mixture_weights)
    assert totals == pytest.approx(expected.sum(axis=1))
    assert best[best > 0] == pytest.approx(expected[best > 0])
    assert np.sort(best)[:, -k:] == pytest.approx(np.sort(expected)[:, -k:])


def test_walks_that_sample_the_links_are_right_on_average():
    A = random_adjacency(120, 0.3)
    mixture_weights = np.ones(N_PREDICTORS)
    _, totals = sparse_scores(A, mixture_weights, max_candidates=1, link_budget=40)
    expected = dense_scores(A, mixture_weights).sum(axis=1)
    assert totals.mean() == pytest.approx(expected.mean(), rel=0.02)


def test_given_pairs_get_the_entries_of_the_dense_products():
    A = random_adjacency(30, 0.1)
    A[:, 7] = 0
    rng = np.random.default_rng(1)
    mixture_weights = rng.dirichlet(np.ones(N_PREDICTORS))
    sources, targets = rng.integers(30, size=(2, 600))
    graph = build_scoring_graph(sparse.csr_array(A), None, np.zeros(30))
    scores, totals = score_pairs(graph, mixture_weights, sources, targets, np.full(30, 10**9))

    expected = dense_scores(A, mixture_weights)
    assert totals == pytest.approx(expected.sum(axis=1))
    # A node without incoming links counts half a link.
    half_links = np.outer(np.ones(30), A.sum(axis=0) == 0) * 0.5
    np.fill_diagonal(half_links, 0)
    expected += mixture_weights[0] * half_links / A.sum()
    assert scores == pytest.approx(expected[sources, targets])


def test_one_formula_gives_the_probabilities_of_candidates_and_of_other_pairs():
    H = generators.remove_edges(generators.planted_groups(60, 400, 3, seed=0), 0.2, seed=0)
    network = to_network(H, error="error")
    prediction = predict_links(network, np.random.default_rng(0))
    scores = dense_scores(network.adjacency.sign().toarray(), prediction.model.mixture_weights)
    rates = prediction.losses.n_links[:, None] * scores / scores.sum(axis=1, keepdims=True)
    intercept, slope = prediction.model.calibration

    has_incoming_links = network.adjacency.sum(axis=0) > 0
    sources, targets = (rates * has_incoming_links).nonzero()
    assert sources.size > 2 * prediction.probabilities.nnz
    odds = np.exp(intercept) * rates[sources, targets] ** slope
    found = prediction.pair_probabilities(sources, targets, min_lost_links=0)
    np.testing.assert_allclose(found, odds / (1 + odds))


def test_nodes_on_neither_side_do_not_crowd_out_the_targets_of_highest_degree():
    side = np.repeat([1.0, -1.0, 0.0], 30)
    A = np.zeros((90, 90))
    A[1:30, 30:60] = np.tri(29, 30)
    graph = build_scoring_graph(sparse.csr_array(A), None, side)
    only_degree = np.eye(N_PREDICTORS)[0]
    best, _ = best_targets(graph, only_degree, np.full(90, 12), np.full(90, 100))
    assert best.toarray()[0].nonzero()[0].tolist() == list(range(30, 42))
