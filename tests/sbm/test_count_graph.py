import networkx as nx
import numpy as np
import pytest

from nx_flowstability._network.convert import to_network
from nx_flowstability._sbm.count_graph import prepare_for_communities


def test_it_records_that_directions_were_dropped():
    two_mode = nx.DiGraph([(0, 2), (0, 3), (1, 3)])
    assert prepare_for_communities(to_network(two_mode)).is_two_mode
    for G in two_mode.to_undirected(), nx.path_graph(3, nx.DiGraph), nx.empty_graph(3, nx.DiGraph):
        assert not prepare_for_communities(to_network(G)).is_two_mode


def test_it_records_by_how_much_the_counts_were_scaled_up():
    complete = prepare_for_communities(to_network(np.random.default_rng(0).random((12, 12))))
    assert complete.dispersion_factor > 2
    assert complete.dispersion_factor == pytest.approx(complete.adjacency.data.mean())
    assert prepare_for_communities(to_network(nx.complete_graph(12))).dispersion_factor == 1


@pytest.mark.parametrize("unit", [1e-12, 0.5, 1e19])
def test_the_counts_do_not_depend_on_the_unit(unit):
    rng = np.random.default_rng(0)
    A, error, in_error = rng.poisson(1.0, (20, 20)), rng.poisson(3.0, 20), rng.poisson(3.0, 20)
    A[0] = 0  # so that one node has only its error to go by
    one, other = (
        prepare_for_communities(to_network(A * u, error=error * u, in_error=in_error * u))
        for u in (1.0, unit)
    )
    assert np.array_equal(one.adjacency.toarray(), other.adjacency.toarray())
    assert np.array_equal(one.lost_out, other.lost_out)
    assert np.array_equal(one.lost_in, other.lost_in)
