from itertools import combinations

import cases
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.special import xlogy

from nx_flowstability._network.convert import to_network
from nx_flowstability._partitions.labels import renumber
from nx_flowstability._sbm import merging
from nx_flowstability._sbm.block_state import BlockState
from nx_flowstability._sbm.count_graph import to_count_graph


def random_table(network, seed):
    counts, rng = to_count_graph(to_network(network[0])), np.random.default_rng(seed)
    assume(counts.total > 0)
    n = counts.linked.size
    return BlockState(counts, renumber(rng.integers(min(n, 6), size=n)))


def literal_table(counts, labels):
    members = np.eye(labels.max() + 1)[labels]
    return members.T @ counts.edges.toarray() @ members


def likelihood(E):
    return sum(sign * xlogy(x, x).sum() for sign, x in ((1, E), (-1, E.sum(0)), (-1, E.sum(1))))


@given(cases.networks(20), st.integers(0, 99))
def test_an_offer_is_the_least_likelihood_lost_among_related_communities(network, seed):
    table = random_table(network, seed)
    E, offers = literal_table(table.counts, table.labels), merging.by_likelihood(table)
    assert table.matrix.toarray() == pytest.approx(E)
    losses, is_related = np.full(E.shape, np.inf), E + E.T + E @ E.T + E.T @ E > 0
    for k, other in combinations(range(table.size), 2):
        if is_related[k, other]:
            joined = literal_table(table.counts, np.where(table.labels == k, other, table.labels))
            losses[k, other] = losses[other, k] = likelihood(E) - likelihood(joined)
    assert offers.cost == pytest.approx(losses.min(axis=1), abs=1e-9)
    assert losses[np.arange(table.size), offers.partner] == pytest.approx(offers.cost, abs=1e-9)
