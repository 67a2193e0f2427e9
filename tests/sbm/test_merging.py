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


def random_state(network, seed):
    graph, rng = to_count_graph(to_network(network[0], **network[1])), np.random.default_rng(seed)
    assume(graph.total_weight > 0)
    n = graph.has_edges.size
    return BlockState(graph, renumber(rng.integers(min(n, 6), size=n)))


def literal_block_counts(graph, labels):
    members = np.eye(labels.max() + 1)[labels]
    return members.T @ graph.adjacency.toarray() @ members


def likelihood(E):
    return sum(sign * xlogy(x, x).sum() for sign, x in ((1, E), (-1, E.sum(0)), (-1, E.sum(1))))


def strength_likelihood(graph, labels):
    """That of geometric out- and in-strengths, lost edges included, with a mean for each block."""
    total = 0.0
    for strength in graph.out_strength + graph.lost_out, graph.in_strength + graph.lost_in:
        for k in set(labels[graph.has_edges]):
            values = strength[(labels == k) & graph.has_edges]
            mean = values.mean()
            total += (xlogy(values, mean / (1 + mean)) - np.log1p(mean)).sum()
    return total


@pytest.mark.parametrize("with_strengths", [False, True])
@given(network=cases.networks(20), seed=st.integers(0, 99))
def test_a_proposal_is_the_least_likelihood_lost_among_related_communities(
    with_strengths, network, seed
):
    state = random_state(network, seed)
    E = literal_block_counts(state.graph, state.labels)
    if with_strengths:
        proposals = merging.propose_by_likelihood_and_strengths(state)
    else:
        proposals = merging.propose_by_likelihood(state)
    assert state.block_matrix.toarray() == pytest.approx(E)
    losses, is_related = np.full(E.shape, np.inf), E + E.T + E @ E.T + E.T @ E > 0
    for k, other in combinations(range(state.n_blocks), 2):
        if is_related[k, other]:
            joined = np.where(state.labels == k, other, state.labels)
            loss = likelihood(E) - likelihood(literal_block_counts(state.graph, joined))
            if with_strengths:
                loss += strength_likelihood(state.graph, state.labels)
                loss -= strength_likelihood(state.graph, joined)
            losses[k, other] = losses[other, k] = loss
    assert proposals.cost == pytest.approx(losses.min(axis=1), abs=1e-9)
    assert losses[np.arange(state.n_blocks), proposals.partner] == pytest.approx(
        proposals.cost, abs=1e-9
    )
