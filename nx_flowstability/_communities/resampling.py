"""How probable each node's community is: draw the network as it may have been, and search again.

A draw has the lost links put back at random, and lacks a part of those seen, so that no node is
sure on the word of one link. A node is right in a search if it ends with most of its community.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._execution.context import start_execution
from .._link_prediction.lost_counts import warn_if_errors_exceed_weights
from .._link_prediction.prediction import LinkPrediction, predict_links
from .._network.network import Network
from .._partitions.information import nmi
from .._partitions.labels import (
    common_refinement,
    communities_not_in,
    count_labels,
    majority_labels,
)
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, to_count_graph
from .._sbm.planted_partition import chance_to_stay
from .._sbm.refinement import touched_up
from .detection import ONE_THREAD, stream
from .level import settle, weighed
from .sbm_search import are_roles, descent
from .time_sweep import flows

_DRAWS = 12  # each seen link is left out of one
_NEAR = 0.8  # of the nearest level's NMI with the given partition, from which a level has a say,
_FOCUS = 8  # by this power of it
_STAY = 1 / 3  # the say of the block model of the given partition itself


def node_confidence(network: Network, given: Ints, seed: Any) -> Floats:
    """For each node, the probability that it belongs with the most of its community."""
    counts, seed = to_count_graph(network).for_communities(), draw_seed(seed)
    warn_if_errors_exceed_weights(network)
    is_closed = _is_closed(counts, given)
    if is_closed.all() or counts.total == 0:
        return np.where(is_closed, 1.0, 1 / max(count_labels(given), 2))
    table = BlockState(counts, common_refinement(given, counts.component))
    with start_execution(1 if counts.edges.nnz <= ONE_THREAD else None, None, None) as execution:
        lost, by_role = predict_links(network, stream(seed, 0)), are_roles(table, weighed(table))
        vote = partial(_vote, network, lost, given, by_role, seed)
        votes = execution.workers.run_on_threads(
            [partial(vote, x) for x in range(_DRAWS)], execution.bar.update
        )
    return np.where(is_closed, 1.0, np.minimum(np.mean(votes, axis=0), _ceiling(counts)))


def _is_closed(counts: CountGraph, labels: Ints) -> Bools:
    """Whether a node's community is just one component, which has lost no link."""
    lost = sum_by(labels, counts.lost_out + counts.lost_in)
    return (communities_not_in(labels, counts.component) < 0) & (lost[labels] == 0)


def _ceiling(counts: CountGraph) -> Floats:
    """The draws take lost links to be like those seen, which a few seen ones cannot show.

    After d links that all agree, the chance that most of a node's links do not is 2^−(d + 1),
    from a flat prior. That doubt counts by the share of its links that the node has lost.
    """
    seen, whole = np.add(*counts.degrees), counts.whole_degrees[1]
    return 1 - (whole - seen) * reciprocal(whole) * 0.5 ** (seen + 1)


def _vote(
    network: Network, lost: LinkPrediction, given: Ints, by_role: bool, seed: int, draw: int
) -> Floats:
    """The share of the searches of one draw in which each node is right."""
    rng = stream(seed, 1 + draw)
    A = _without_a_part(network.adjacency, lost.is_undirected, seed, draw) + lost.draw(rng)
    counts = to_count_graph(replace(network, adjacency=A, error=0 * network.error, in_error=None))
    counts = counts.for_communities()
    if counts.total == 0:
        return np.zeros(given.size)
    if by_role:
        moved = touched_up(counts, given, 2, rng)
        stays = 1.0 * (majority_labels(given, moved)[moved] == given)
    else:
        stays = chance_to_stay(BlockState(counts, given))
    levels = list(_near(counts, given, by_role, rng))
    says = np.array([nmi(labels, given) + 1e-9 for labels in levels]) ** _FOCUS
    right = says @ np.array([_is_right(labels, given, stays) for labels in levels]) / says.sum()
    return _STAY * stays + (1 - _STAY) * right


def _without_a_part(
    A: sparse.csr_array, is_undirected: bool, seed: int, draw: int
) -> sparse.csr_array:
    part = sparse.csr_array(sparse.triu(A)) if is_undirected else A.copy()
    part.data *= stream(seed, 1 + _DRAWS).permutation(part.nnz) % _DRAWS != draw
    return part + part.T if is_undirected else part


def _near(
    counts: CountGraph, given: Ints, by_role: bool, rng: np.random.Generator
) -> Iterator[Ints]:
    """The levels of a new search at about the scale of ``given``."""
    ladder = (flow.labels for flow in flows(counts, int(rng.integers(2**62))))
    ladder = (table.labels for table in descent(counts, ladder, rng)) if by_role else ladder
    found, best = [], 0.0
    for labels in ladder:
        found.append((nmi(labels, given), labels))
        best = max(best, found[-1][0])
        if found[-1][0] < _NEAR * best and count_labels(labels) < count_labels(given):
            break
    for likeness, labels in found or [(0.0, counts.component)]:
        if likeness >= _NEAR * best:
            yield labels if by_role else settle(BlockState(counts, labels), rng).labels


def _is_right(labels: Ints, given: Ints, stays: Floats) -> Floats:
    """Where a search joins given communities, only the nodes that would not change sides are."""
    home = majority_labels(labels, given)
    is_alone = np.bincount(home)[home] == 1
    return (labels == home[given]) * np.maximum(is_alone[given], stays)
