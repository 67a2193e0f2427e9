import numba
import numpy as np
from scipy import sparse

from nx_flowstability._network.csr import as_csr
from nx_flowstability._optimise.column_sums import INDEXED, add, column_sums, find, remove


@numba.njit
def move_and_read(sums, X, labels, moves):
    for i, target in moves:
        for k in range(X.shape[1]):
            if X[i, k]:
                remove(sums, k, labels[i], X[i, k])
                add(sums, k, target, X[i, k])
        labels[i] = target
    read = np.zeros(X.shape)
    for c in range(X.shape[0]):
        for k in range(X.shape[1]):
            entry = find(sums, k, c)
            read[c, k] = sums.entries[entry].sum if entry >= 0 else 0.0
    return read


def test_the_lists_follow_any_moves():
    rng, n = np.random.default_rng(0), 8 * INDEXED
    X = (rng.random((n, 40)) < np.linspace(0, 1, 40) ** 2) * rng.random((n, 40))
    labels = np.arange(n)
    sums = column_sums(as_csr(sparse.csc_array(X)), np.ones(40), labels)
    for communities in (n, 5, n):
        moves = rng.integers([n, communities], size=(3000, 2))
        read = move_and_read(sums, X, labels, moves)
        expected = np.eye(n)[labels].T @ X
        np.testing.assert_allclose(read, expected, atol=1e-10)
        np.testing.assert_array_equal(sums.heads["length"], (expected > 0).sum(axis=0))
