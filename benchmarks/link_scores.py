"""What the studies of simulated and of real losses share: a baseline, a measure and a scan."""

import warnings

import numpy as np
from scipy import sparse

import nx_flowstability as fs

from . import networks

MARKOV_TIMES = (0.5, 2, 6)
Scores = dict[str, float]


def resource_allocation(A: sparse.csr_array) -> np.ndarray:
    """The (n, n) sum of 1/degree over common neighbours in either direction, or 0 for an edge."""
    undirected = (A + A.T).sign()
    inverse_degree = sparse.diags_array(1 / np.maximum(undirected.sum(axis=1), 1))
    index = (undirected @ inverse_degree @ undirected).toarray()
    np.fill_diagonal(index, 0)
    return np.where(A.toarray() == 0, index, 0.0)


def scaled_by_losses(index: np.ndarray, n_lost: np.ndarray) -> list[np.ndarray]:
    """An (n, n) index times each source's number of lost links: as it is, and as a row's shares."""
    row_shares = index / np.maximum(index.sum(axis=1, keepdims=True), 1e-300)
    return [index * n_lost[:, None], row_shares * n_lost[:, None]]


def precision_at_k(is_lost: np.ndarray, scores: np.ndarray, seed: int) -> float:
    """The share of lost links among the k pairs of highest score, where k is the number lost."""
    k = is_lost.sum()
    # The pairs are shuffled, so that ties fall at random.
    order = np.random.default_rng(seed).permutation(scores.size)
    top = np.argpartition(-scores.ravel()[order], k)[:k]
    return float(is_lost.ravel()[order[top]].mean())


def scan_labels(A: sparse.csr_array, seed: int, **options: object) -> np.ndarray:
    """The partition at each of the ``MARKOV_TIMES``, with shape (number of times, n)."""
    with warnings.catch_warnings(action="ignore"):
        result = fs.delta_flow_stability(
            A, MARKOV_TIMES, seed=seed, n_jobs=1, progress=False, **options
        )
    return networks.labels_by_time(result)
