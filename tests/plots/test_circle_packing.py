import numpy as np
import pytest
from scipy import sparse

from nx_flowstability._plots.circle_packing import trophic_levels


def test_trophic_levels_solve_their_least_squares_problem():
    F = np.random.default_rng(0).random((6, 6)) ** 4 * (1 - np.eye(6))
    i, j = np.nonzero(F)
    root = np.sqrt(F[i, j])
    h = np.linalg.lstsq((np.eye(6)[j] - np.eye(6)[i]) * root[:, None], root, rcond=1e-9)[0]
    incoherence = F[i, j] @ (h[j] - h[i] - 1) ** 2 / F.sum()
    levels, coherence = trophic_levels(sparse.csr_array(F))
    np.testing.assert_allclose(levels - levels.mean(), h, atol=1e-4)
    assert coherence == pytest.approx(1 - incoherence, abs=1e-4)
