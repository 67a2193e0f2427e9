import numba
import numpy as np
from scipy import sparse

from nx_flowstability._network.csr import as_csr
from nx_flowstability._optimise.column_sums import (
    MIN_HASHED_LENGTH,
    add_to_column,
    find_entry,
    make_column_sums,
    remove_from_column,
)


@numba.njit
def move_and_read(sums, X, labels, moves):
    """Make the moves, and return the sum of each column over each community."""
    for i, target in moves:
        for k in range(X.shape[1]):
            if X[i, k]:
                remove_from_column(sums, k, labels[i], X[i, k])
                add_to_column(sums, k, target, X[i, k])
        labels[i] = target
    read = np.zeros(X.shape)
    for c in range(X.shape[0]):
        for k in range(X.shape[1]):
            entry = find_entry(sums, k, c)
            read[c, k] = sums.entries[entry].sum if entry >= 0 else 0.0
    return read


def test_the_column_sums_stay_right_through_any_moves():
    rng = np.random.default_rng(0)
    n = 8 * MIN_HASHED_LENGTH
    # The columns range from empty to full, so some have a hash table and some have none.
    X = (rng.random((n, 40)) < np.linspace(0, 1, 40) ** 2) * rng.random((n, 40))
    labels = np.arange(n)
    sums = make_column_sums(as_csr(sparse.csc_array(X)), np.ones(40), labels)
    for n_communities in (n, 5, n):
        moves = rng.integers([n, n_communities], size=(3000, 2))
        read = move_and_read(sums, X, labels, moves)
        expected = np.eye(n)[labels].T @ X
        np.testing.assert_allclose(read, expected, atol=1e-10)
        np.testing.assert_array_equal(sums.headers["length"], (expected > 0).sum(axis=0))
