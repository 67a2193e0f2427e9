"""The scores of the local random walks, against dense matrix products."""

import numpy as np
import pytest
from scipy import sparse

from nx_flowstability._link_prediction.walk_scores import (
    N_PREDICTORS,
    PATH_TYPES,
    best_targets,
    build_scoring_graph,
)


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
