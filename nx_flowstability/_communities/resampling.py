"""``confidence``: how probable each node's community is, by resampling. The method is ours.

Each of twelve replicates is the network as it may have been. It has the lost edges imputed at
random by link prediction, and lacks one fold of the observed edges, as in cross-validation, so
that no node is sure on the evidence of one edge. Multilevel flow stability is run on each. Then

    confidence = mean over the replicates of (⅓·stays + ⅔·agreement).

``stays`` is the probability of the node's own community under the block model of the given
partition. ``agreement`` is the share of the replicate's levels in which the node ends with most
of its community. A level is weighted by the eighth power of its normalised mutual information
(NMI) with the given partition, so that only those at its scale count.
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
from .._sbm.count_graph import CountGraph, prepare_for_communities
from .._sbm.planted_partition import own_community_probability, refine_planted
from .._sbm.refinement import refine_quickly
from .detection import MAX_SINGLE_THREAD_EDGES, random_stream
from .levels import score_level
from .sbm_search import agglomerate_blocks, needs_sbm
from .time_sweep import sweep_markov_times

_N_REPLICATES = 12  # and as many folds: a trade of time against noise
# These were chosen by the calibration on the networks of docs/accuracy.md.
_MIN_RELATIVE_NMI = 0.8  # of the nearest level's, from which a level counts at all
_NMI_POWER = 8
_STAY_WEIGHT = 1 / 3


def node_confidence(network: Network, given: Ints, seed: Any, known: Ints | None = None) -> Floats:
    """For each node, the probability that it belongs with most of its ``given`` community.

    ``given`` and the result have shape (n,).
    """
    graph = prepare_for_communities(network)
    seed = draw_seed(seed)
    warn_if_errors_exceed_weights(network)
    is_certain = _is_intact_component(graph, given)
    if known is not None:
        is_certain |= known >= 0
    if is_certain.all() or graph.n_edges == 0:
        return np.where(is_certain, 1.0, 1 / max(count_labels(given), 2))

    n_jobs = 1 if graph.n_edges <= MAX_SINGLE_THREAD_EDGES else None
    with start_execution(n_jobs, None, None) as execution:
        prediction = predict_links(network, random_stream(seed, 0))
        state = BlockState(graph, common_refinement(given, graph.component))
        is_sbm = needs_sbm(state, score_level(state))
        tasks = [
            partial(_replicate_confidence, network, prediction, given, is_sbm, seed, replicate)
            for replicate in range(_N_REPLICATES)
        ]
        by_replicate = execution.workers.run_on_threads(tasks, execution.bar.update)
    confidence = np.minimum(np.mean(by_replicate, axis=0), _max_confidence(graph))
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
    network: Network,
    prediction: LinkPrediction,
    given: Ints,
    is_sbm: bool,
    seed: int,
    replicate: int,
) -> Floats:
    """``⅓·stays + ⅔·agreement`` on one replicate. An SBM partition is compared with its like."""
    rng = random_stream(seed, 1 + replicate)

    # Draw the network.
    kept = _drop_fold(network.adjacency, prediction.is_undirected, seed, replicate)
    A = kept + prediction.draw(rng)
    drawn = replace(network, adjacency=A, error=np.zeros_like(network.error), in_error=None)
    graph = prepare_for_communities(drawn)
    if graph.n_edges == 0:
        return np.zeros(given.size)

    # Ask the block model of the given partition.
    if is_sbm:
        moved = refine_quickly(graph, given, 2, rng)
        stays = (majority_labels(given, moved)[moved] == given).astype(float)
    else:
        stays = own_community_probability(BlockState(graph, given))

    # Ask a new search.
    levels = list(_levels_near(graph, given, is_sbm, rng))
    weights = np.array([nmi(labels, given) + 1e-9 for labels in levels]) ** _NMI_POWER
    by_level = np.array([_agreement(labels, given, stays) for labels in levels])
    agreement = weights @ by_level / weights.sum()
    return _STAY_WEIGHT * stays + (1 - _STAY_WEIGHT) * agreement


def _drop_fold(A: sparse.csr_array, is_undirected: bool, seed: int, fold: int) -> sparse.csr_array:
    """``A`` with one fold of its edges set to 0. The folds depend on the seed alone."""
    kept = sparse.csr_array(sparse.triu(A)) if is_undirected else A.copy()
    fold_of_edge = random_stream(seed, 1 + _N_REPLICATES).permutation(kept.nnz) % _N_REPLICATES
    kept.data[fold_of_edge == fold] = 0.0
    return kept + kept.T if is_undirected else kept


def _levels_near(
    graph: CountGraph, given: Ints, is_sbm: bool, rng: np.random.Generator
) -> Iterator[Ints]:
    """The refined partitions of a new search that are at about the scale of ``given``."""
    sweep = sweep_markov_times(graph, int(rng.integers(2**62)))
    partitions = (partition.labels for partition in sweep)
    if is_sbm:
        partitions = (state.labels for state in agglomerate_blocks(graph, partitions, rng))

    # Go from fine to coarse, and stop once past the given scale.
    found = []
    best_nmi = 0.0
    for labels in partitions:
        similarity = nmi(labels, given)
        found.append((similarity, labels))
        best_nmi = max(best_nmi, similarity)
        is_coarser = count_labels(labels) < count_labels(given)
        if is_coarser and similarity < _MIN_RELATIVE_NMI * best_nmi:
            break
    if not found:
        found.append((0.0, graph.component))

    for similarity, labels in found:
        if similarity >= _MIN_RELATIVE_NMI * best_nmi:
            yield labels if is_sbm else refine_planted(BlockState(graph, labels), rng).labels


def _agreement(labels: Ints, given: Ints, stays: Floats) -> Floats:
    """1 for each node that ``labels`` puts with most of its ``given`` community, and else 0.

    Where ``labels`` joins given communities it cannot tell their nodes apart, and ``stays``
    takes the place of the 1.
    """
    match = majority_labels(labels, given)  # for each given community
    is_joined = np.bincount(match)[match] > 1
    if_matched = np.where(is_joined[given], stays, 1.0)
    return np.where(labels == match[given], if_matched, 0.0)
