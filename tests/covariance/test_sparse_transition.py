import numpy as np
import pytest
from scipy import sparse

from nx_flowstability._covariance.sparse_transition import covariance_of_sparse_transition


@pytest.mark.parametrize("n_states", [7, 20, 55])
@pytest.mark.parametrize("teleported", [0, 0.3])
def test_a_sparse_transition_to_any_number_of_states_gives_equation_4(n_states, teleported):
    rng = np.random.default_rng(n_states)
    sparse_part = (
        rng.multinomial(3, np.full(n_states, 1 / n_states), size=20) / 3 * (1 - teleported)
    )
    p0 = rng.dirichlet(np.ones(20))
    q = rng.dirichlet(np.ones(n_states))
    T = sparse_part + teleported * q
    T = T[:, T.any(axis=0)]
    expected = (p0[:, None] * T / (p0 @ T)) @ (p0[:, None] * T).T - np.outer(p0, p0)
    found = covariance_of_sparse_transition(
        sparse.csr_array(sparse_part), p0, rank_one_terms=[(np.full(20, teleported), q)]
    )
    np.testing.assert_allclose(found.toarray(), expected, atol=1e-14)
