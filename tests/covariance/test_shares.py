import numpy as np
import pytest
from scipy import sparse

from nx_flowstability._covariance.shares import covariance_of_shares


@pytest.mark.parametrize("places", [7, 20, 55])
@pytest.mark.parametrize("teleported", [0, 0.3])
def test_shares_over_any_places_give_equation_4(places, teleported):
    rng = np.random.default_rng(places)
    shares = rng.multinomial(3, np.full(places, 1 / places), size=20) / 3 * (1 - teleported)
    p0, q = rng.dirichlet(np.ones(20)), rng.dirichlet(np.ones(places))
    T = shares + teleported * q
    T = T[:, T.any(axis=0)]
    expected = (p0[:, None] * T / (p0 @ T)) @ (p0[:, None] * T).T - np.outer(p0, p0)
    found = covariance_of_shares(sparse.csr_array(shares), p0, dense=[(np.full(20, teleported), q)])
    np.testing.assert_allclose(found.toarray(), expected, atol=1e-14)
