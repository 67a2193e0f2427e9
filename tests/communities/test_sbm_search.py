"""The SBM's partition, and its confidence, on networks that have lost edges unevenly."""

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from nx_flowstability import confidence, flow_stability_communities, generators
from nx_flowstability._communities.sbm_search import is_sbm_partition
from nx_flowstability._network.convert import to_network
from nx_flowstability._sbm.count_graph import prepare_for_communities

SENDERS_CORE_RECEIVERS = [[0, 0.4, 0], [0, 0.7, 0.5], [0, 0, 0.1]]


def lossy_blocks(rates, sizes, share_lost, seed):
    """A block model with log-normal degrees after an uneven loss, and each node's block."""
    rng = np.random.default_rng(seed)
    block = np.repeat(np.arange(len(sizes)), sizes)
    activity, popularity = rng.lognormal(-1 / 8, 1 / 2, (2, block.size))
    chances = np.array(rates)[block][:, block] * np.outer(activity, popularity)
    A = 1.0 * (rng.random(chances.shape) < chances)
    np.fill_diagonal(A, 0)
    return generators.remove_edges(A, share_lost, loss="uneven", seed=seed), block


@pytest.mark.parametrize("seed", range(2))
def test_senders_a_dense_core_and_receivers_are_found_and_trusted(seed):
    G, block = lossy_blocks(SENDERS_CORE_RECEIVERS, [40, 50, 25], 0.3, seed)
    linked = {node for node, degree in G.degree if degree > 0}
    found = flow_stability_communities(G, seed=seed)
    parts = sorted(sorted(community & linked) for community in found if community & linked)
    assert parts == [[node for node in sorted(linked) if block[node] == k] for k in range(3)]
    sure = confidence(G, found, seed=seed)
    assert np.mean([sure[node] for node in linked]) > 0.9


def test_confidence_tells_right_from_wrong_in_a_cycle_of_blocks():
    rates = 0.01 + 0.12 * np.roll(np.eye(4), 1, axis=1)
    G, block = lossy_blocks(rates, [45] * 4, 0.5, seed=0)
    found = flow_stability_communities(G, seed=0)
    by_node = confidence(G, found, seed=0)
    sure, right = [], []
    for community in found:
        commonest = np.bincount(block[list(community)]).argmax()
        linked = [node for node in community if G.degree[node] > 0]
        sure += [by_node[node] for node in linked]
        right += [block[node] == commonest for node in linked]
    assert roc_auc_score(right, sure) > 0.85
    assert np.mean(sure) == pytest.approx(np.mean(right), abs=0.1)


def test_a_sender_that_lost_all_its_edges_is_sure_only_among_the_senders():
    G, block = lossy_blocks(SENDERS_CORE_RECEIVERS, [40, 50, 25], 0.3, seed=0)
    with_senders, with_receivers, *_ = [node for node in range(40) if G.degree[node] == 0]
    partition = dict(enumerate(block)) | {with_receivers: 2}
    sure = confidence(G, partition, seed=0)
    assert sure[with_senders] > 0.9
    assert sure[with_receivers] < 0.1


def test_blocks_are_of_the_sbms_kind_even_if_one_is_dense_within():
    G, block = lossy_blocks(SENDERS_CORE_RECEIVERS, [40, 50, 25], 0, seed=0)
    graph = prepare_for_communities(to_network(G))
    assert is_sbm_partition(graph, block, np.random.default_rng(0))


def test_groups_that_link_among_themselves_are_not_of_the_sbms_kind():
    G, block = lossy_blocks(0.02 + 0.4 * np.eye(3), [30, 30, 30], 0, seed=0)
    graph = prepare_for_communities(to_network(G))
    assert not is_sbm_partition(graph, block, np.random.default_rng(0))


def test_senders_that_lost_all_their_edges_stay_with_the_senders():
    G, _ = lossy_blocks(SENDERS_CORE_RECEIVERS, [40, 50, 25], 0.3, seed=0)
    assert min(G.degree[node] for node in range(40)) == 0
    assert set(range(40)) in flow_stability_communities(G, seed=0)
