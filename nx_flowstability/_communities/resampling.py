"""``confidence``: how probable each node's community is, by resampling. The method is ours.

Each of twelve replicates is the network as it may have been. It has the lost edges imputed at
random by link prediction, and lacks one fold of the observed edges, as in cross-validation, so
that no node is sure on the evidence of one edge. Multilevel flow stability is run on each. Then

    confidence = mean over the replicates of (⅓·stays + ⅔·agreement).

``stays`` is the probability of the node's own community under the block model of the given
partition. ``agreement`` is the share of the replicate's levels in which the node ends with most
of its community. A level is weighted by the eighth power of its normalised mutual information
(NMI) with the given partition, so that only those at its scale count.

A partition of the SBM's kind is compared with SBM partitions, from three searches of each
replicate. Their starts differ, so that the blocks which one search joins by chance are seen apart.
And only every other replicate is imputed: link prediction does not know the blocks, and blurs them.

With known labels, each level is made to agree with them, as the given partition was.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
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
    communities_not_in,
    count_labels,
    majority_labels,
)
from .._runtime.arrays import Bools, Floats, Ints, reciprocal, sum_by
from .._runtime.checks import draw_seed
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph, prepare_for_communities
from .._sbm.edgeless_nodes import edgeless_block_probabilities
from .._sbm.planted_partition import own_community_probability, refine_planted
from .._sbm.refinement import refine_quickly
from .detection import MAX_SINGLE_THREAD_EDGES, random_stream
from .proposals.known import propagate_known_labels
from .sbm_search import is_sbm_partition, search_from_partitions, searches_from_nodes
from .time_sweep import sweep_markov_times

_N_REPLICATES = 12  # and as many folds: a trade of time against noise
# These were chosen by the calibration on the networks of docs/accuracy.md.
_MIN_RELATIVE_NMI = 0.8  # of the nearest level's, from which a level counts at all
_NMI_POWER = 8
_STAY_WEIGHT = 1 / 3
_SBM_START_SIZES = (4, 8)  # the mean sizes of the blocks from which the searches from nodes refine


@dataclass(frozen=True, eq=False)
class _GivenPartition:
    """The partition in question, with how it was found. The arrays have shape (n,)."""

    labels: Ints
    is_sbm: bool
    known: Ints | None


def node_confidence(network: Network, labels: Ints, seed: Any, known: Ints | None = None) -> Floats:
    """For each node, the probability that it belongs with most of its community in ``labels``.

    ``known`` has the labels that the partition was made to agree with, from 0, and −1 for a node
    that has none. All arrays have shape (n,).
    """
    graph = prepare_for_communities(network)
    seed = draw_seed(seed)
    warn_if_errors_exceed_weights(network)
    is_known = np.zeros(labels.size, dtype=bool) if known is None else known >= 0
    is_certain = is_known | _is_intact_component(graph, labels)
    if is_certain.all() or graph.n_edges == 0:
        return np.where(is_certain, 1.0, 1 / max(count_labels(labels), 2))

    n_jobs = 1 if graph.n_edges <= MAX_SINGLE_THREAD_EDGES else None
    with start_execution(n_jobs, None, None) as execution:
        prediction = predict_links(network, random_stream(seed, 0))
        is_sbm = is_sbm_partition(graph, labels, random_stream(seed, 2 + _N_REPLICATES))
        given = _GivenPartition(labels, is_sbm, known if is_known.any() else None)
        tasks = [
            partial(_replicate_confidence, network, prediction, given, seed, replicate)
            for replicate in range(_N_REPLICATES)
        ]
        by_replicate = execution.workers.run_on_threads(tasks, execution.bar.update)
    confidence = np.minimum(np.mean(by_replicate, axis=0), _max_confidence(graph))

    # Of a node that lost all its edges, the SBM knows no more than their number and direction.
    if is_sbm:
        nodes, blocks, probabilities = edgeless_block_probabilities(graph, labels)
        is_own = labels[nodes, None] == blocks
        confidence[nodes] = (probabilities * is_own).sum(axis=1)
    return np.where(is_certain, 1.0, confidence)


def _is_intact_component(graph: CountGraph, labels: Ints) -> Bools:
    """Whether each node's community is exactly one component, which has lost no edge."""
    is_component = communities_not_in(labels, graph.component) < 0
    lost = sum_by(labels, graph.lost_out + graph.lost_in)
    return is_component & (lost[labels] == 0)


def _max_confidence(graph: CountGraph) -> Floats:
    """The replicates take lost edges to be like the observed, which a few of those cannot show.

    After d edges that all agree, the chance that most of a node's edges do not is 2^−(d + 1),
    from a flat prior. That doubt counts by the share of its edges that the node has lost.
    """
    lost_share = (graph.strength_with_lost - graph.strength) * reciprocal(graph.strength_with_lost)
    return 1 - lost_share * 0.5 ** (graph.strength + 1)


def _replicate_confidence(
    network: Network, prediction: LinkPrediction, given: _GivenPartition, seed: int, replicate: int
) -> Floats:
    """``⅓·stays + ⅔·agreement`` on one replicate. An SBM partition is compared with its like."""
    rng = random_stream(seed, 1 + replicate)

    # Draw the network.
    kept = _drop_fold(network.adjacency, prediction.is_undirected, seed, replicate)
    if given.is_sbm and replicate % 2 == 1:
        kept.eliminate_zeros()
        drawn = replace(network, adjacency=kept)
    else:
        A = kept + prediction.draw(rng)
        drawn = replace(network, adjacency=A, error=np.zeros_like(network.error), in_error=None)
    graph = prepare_for_communities(drawn)
    if graph.n_edges == 0:
        return np.zeros(given.labels.size)

    # Ask the block model of the given partition.
    if given.is_sbm:
        moved = refine_quickly(graph, given.labels, 2, rng)
        stays = (majority_labels(given.labels, moved)[moved] == given.labels).astype(float)
    else:
        stays = own_community_probability(BlockState(graph, given.labels))

    # Ask new searches.
    searches = _new_searches(graph, given.is_sbm, rng)
    levels = [labels for search in searches for labels in _levels_near(graph, search, given, rng)]
    weights = np.array([nmi(labels, given.labels) + 1e-9 for labels in levels]) ** _NMI_POWER
    by_level = np.array([_agreement(labels, given.labels, stays) for labels in levels])
    agreement = weights @ by_level / weights.sum()
    return _STAY_WEIGHT * stays + (1 - _STAY_WEIGHT) * agreement


def _drop_fold(A: sparse.csr_array, is_undirected: bool, seed: int, fold: int) -> sparse.csr_array:
    """``A`` with one fold of its edges set to 0. The folds depend on the seed alone."""
    kept = sparse.csr_array(sparse.triu(A)) if is_undirected else A.copy()
    fold_of_edge = random_stream(seed, 1 + _N_REPLICATES).permutation(kept.nnz) % _N_REPLICATES
    kept.data[fold_of_edge == fold] = 0.0
    return kept + kept.T if is_undirected else kept


def _new_searches(
    graph: CountGraph, is_sbm: bool, rng: np.random.Generator
) -> Iterator[Iterator[Ints]]:
    """Each search's partitions, from fine to coarse."""
    sweep = sweep_markov_times(graph, int(rng.integers(2**62)))
    partitions = (partition.labels for partition in sweep)
    if not is_sbm:
        yield partitions
        return
    yield (state.labels for state in search_from_partitions(graph, partitions, rng))
    for search in searches_from_nodes(graph, rng, _SBM_START_SIZES):
        yield (state.labels for state in search)


def _levels_near(
    graph: CountGraph, partitions: Iterator[Ints], given: _GivenPartition, rng: np.random.Generator
) -> Iterator[Ints]:
    """Those ``partitions`` that are at about the ``given`` scale, refined."""
    known = given.known
    if known is not None:
        partitions = (
            propagate_known_labels(graph, known, labels, given.is_sbm, rng) for labels in partitions
        )
    is_refined = given.is_sbm or known is not None

    # Go from fine to coarse, and stop once past the given scale.
    found = []
    best_nmi = 0.0
    for labels in partitions:
        similarity = nmi(labels, given.labels)
        found.append((similarity, labels))
        best_nmi = max(best_nmi, similarity)
        is_coarser = count_labels(labels) < count_labels(given.labels)
        if is_coarser and similarity < _MIN_RELATIVE_NMI * best_nmi:
            break
    if not found:
        found.append((0.0, graph.component))

    for similarity, labels in found:
        if similarity >= _MIN_RELATIVE_NMI * best_nmi:
            yield labels if is_refined else refine_planted(BlockState(graph, labels), rng).labels


def _agreement(labels: Ints, given: Ints, stays: Floats) -> Floats:
    """1 for each node that ``labels`` puts with most of its ``given`` community, and else 0.

    Where ``labels`` joins given communities it cannot tell their nodes apart, and ``stays``
    takes the place of the 1.
    """
    match = majority_labels(labels, given)  # for each given community
    is_joined = np.bincount(match)[match] > 1
    if_matched = np.where(is_joined[given], stays, 1.0)
    return np.where(labels == match[given], if_matched, 0.0)
