import networkx as nx
import numpy as np
import pytest

from nx_flowstability.generators import block_model, planted_groups, remove_edges


def blocks_of(G):
    return np.array([block for _, block in G.nodes(data="block")])


def test_the_block_model_has_the_papers_probabilities():
    G = block_model(0.1, 0.2, n=900, seed=0)
    membership = np.eye(6)[blocks_of(G)]
    expected = [
        [0.1, 0.2, 0.0, 0.0, 0.05, 0.0],
        [0.0, 0.4, 0.2, 0.0, 0.1, 0.05],
        [0.0, 0.0, 0.1, 0.0, 0.0, 0.0],
        [0.0, 0.05, 0.0, 0.1, 0.2, 0.0],
        [0.0, 0.1, 0.05, 0.0, 0.4, 0.2],
        [0.0, 0.0, 0.0, 0.0, 0.0, 0.1],
    ]
    densities = membership.T @ nx.to_numpy_array(G) @ membership / 150**2
    np.testing.assert_allclose(densities, expected, rtol=0.1)
    assert nx.number_of_selfloops(G) == 0


def test_planted_groups_keep_their_share_of_links_and_have_hubs():
    G = planted_groups(2000, 50_000, 40, mixing=0.3, seed=0)
    A = nx.to_numpy_array(G)
    blocks = blocks_of(G)
    assert A.sum() == 50_000
    assert A.trace() == 0
    assert A[blocks[:, None] != blocks].sum() / A.sum() == pytest.approx(0.3 * 39 / 40, abs=0.01)
    assert A.sum(axis=0).max() > 10 * A.sum(axis=0).mean()


@pytest.mark.parametrize("unit", ["edge", "weight"])
@pytest.mark.parametrize("loss", ["uniform", "uneven"])
def test_errors_are_exactly_what_was_removed(unit, loss):
    G = planted_groups(1000, 20_000, 50, seed=0)
    H = remove_edges(G, 0.3, loss=loss, unit=unit, seed=0)
    lost = nx.to_numpy_array(G) - nx.to_numpy_array(H)
    errors = np.array([error for _, error in H.nodes(data="error")])
    np.testing.assert_array_equal(errors, lost.sum(axis=1))
    np.testing.assert_array_equal([e for _, e in H.nodes(data="in_error")], lost.sum(axis=0))
    np.testing.assert_array_equal(blocks_of(H), blocks_of(G))
    assert lost.min() == 0
    assert lost.sum() / 20_000 == pytest.approx(0.3, abs=0.05)
    assert (lost * nx.to_numpy_array(H)).any() == (unit == "weight")
    rates = errors / np.maximum(nx.to_numpy_array(G).sum(axis=1), 1)
    assert (rates.std() > 0.3) == (loss == "uneven")


def test_bad_shares_and_fractional_units_are_refused():
    G = nx.DiGraph([(0, 1, {"weight": 0.5})])
    with pytest.raises(ValueError, match="from 0 to 1"):
        remove_edges(G, 35)
    with pytest.raises(ValueError, match="whole numbers"):
        remove_edges(G, 0.5, unit="weight")
