import networkx as nx
import numpy as np
from scipy import sparse

from nx_flowstability import plotting

CHAIN = nx.DiGraph([(5, 0), (5, 1), (0, 1), (1, 2), (2, 3), (3, 4)])  # {5} → {0, 1, 2} → {3, 4}
CHAIN_LABELS = [2, 0, 0, 0, 1, 1]


def all_text(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def test_the_matrix_is_ordered_by_community(result_with):
    ax = plotting.adjacency(result_with(CHAIN, CHAIN_LABELS))
    drawn = ax.images[0].get_array().filled(0)
    np.testing.assert_array_equal(drawn, nx.to_numpy_array(CHAIN, range(6)))
    assert [tick.get_text() for tick in ax.get_yticklabels()] == list("012345")
    boxes = [path.get_extents().intervalx.tolist() for path in ax.collections[0].get_paths()]
    assert boxes == [[0, 3], [3, 5], [5, 6]]


def test_a_large_matrix_is_binned_and_loses_no_weight(result_with):
    n = 200_000
    ax = plotting.adjacency(result_with(sparse.eye_array(n, k=2) * 3, np.arange(n) % 2))
    drawn = ax.images[0].get_array().filled(0)
    assert drawn.shape == (250, 250)
    assert drawn[:125, :125].sum() + drawn[125:, 125:].sum() == drawn.sum() == 3 * (n - 2)
    assert "800 × 800 nodes" in all_text(ax)
