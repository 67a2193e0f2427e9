"""Stage 3, the alternative: a partition under the directed, degree-corrected SBM.

Its blocks hold nodes that link alike, as sources and sinks do, and need not link to each other.
The search is Peixoto's agglomerative one (``_sbm/merging.py``): from a fine partition it refines
and merges in turn, and keeps the shortest description.

Hubs and leaves are blocks of that model too, and so are mere senders and receivers, but nobody
asks for those as communities. So by a rule of ours, the SBM's partition only wins if

- it shortens the description more than any level does,
- its log-likelihood ratio is 1.5 times that of the level with the shortest description,
  and more than its labels cost, and
- a third of that ratio comes from the direction of the edges, so never in an undirected graph.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .._partitions.labels import count_labels
from .._runtime.arrays import Floats, Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.description_length import description_length_by_part
from .._sbm.merging import merge_step, propose_by_likelihood
from .._sbm.refinement import refine_quickly
from .levels import Level, score_level

# These two were chosen with the labelled networks of docs/accuracy.md in view.
_MIN_LIKELIHOOD_RATIO = 1.5
_MIN_DIRECTED_SHARE = 1 / 3
# A search is given up at half of that share. A random network is at about that from the start.
_HOPELESS_DIRECTED_SHARE = _MIN_DIRECTED_SHARE / 2
# These trade time against accuracy.
_MIN_START_SIZE = 4  # the mean size of the blocks from which the search starts
_ALWAYS_ALLOWED_BLOCKS = 100  # to start from, however few the edges
_SWEEPS_PER_MERGE = 2
_FINAL_SWEEPS = 10


def search_sbm_partitions(
    graph: CountGraph, partitions: Sequence[Ints], levels: Sequence[Level], rng: np.random.Generator
) -> list[Ints]:
    """The SBM partitions that shorten the description, the best last, or none unless that wins.

    ``partitions`` are those by Markov time, finest first, and ``levels`` their refined forms.
    """
    if not levels or graph.is_symmetric:
        return []
    shortest_level = max(levels, key=lambda level: level.description_gain.sum())

    # Merging can only lose direction, so the search ends as soon as too little is left.
    min_directed = (
        _MIN_DIRECTED_SHARE * _MIN_LIKELIHOOD_RATIO * shortest_level.likelihood_gain.sum()
    )
    if graph.total_weight * math.log(2) <= min_directed:  # the most that any partition can have
        return []
    if _gain_by_direction(graph.adjacency.data, graph.undirected.data) <= min_directed:
        return []
    null_length = _description_length(BlockState(graph, graph.component))
    candidates = []
    for state in agglomerate_blocks(graph, partitions, rng):
        directed_gain = _directed_gain(state)
        is_hopeless = directed_gain < _HOPELESS_DIRECTED_SHARE * _likelihood_gain(state)
        if directed_gain < min_directed or is_hopeless:
            break
        gain = null_length - _description_length(state)
        if gain > 0:
            candidates.append((gain, state))
    if not candidates:
        return []

    candidates.sort(key=lambda candidate: candidate[0])
    best_gain, best = candidates.pop()
    if best_gain < shortest_level.description_gain.sum() or not needs_sbm(best, shortest_level):
        return []
    others = [state.labels for _, state in candidates]
    return [*others, refine_quickly(graph, best.labels, _FINAL_SWEEPS, rng)]


def agglomerate_blocks(
    graph: CountGraph, partitions: Iterable[Ints], rng: np.random.Generator
) -> Iterator[BlockState]:
    """Yield ever coarser SBM partitions, from the first of ``partitions`` that is not too fine."""
    labels = _starting_partition(graph, partitions)
    while count_labels(labels) > graph.n_components:
        state = BlockState(graph, refine_quickly(graph, labels, _SWEEPS_PER_MERGE, rng))
        yield state
        labels = merge_step(state, graph.n_components, propose_by_likelihood).labels


def _starting_partition(graph: CountGraph, partitions: Iterable[Ints]) -> Ints:
    """The first of ``partitions`` with no more pairs of blocks than the graph has edges.

    With more, most entries of ``E`` are one edge or none, and look directed by chance. A search
    from there is slow, overfits, and shows only late that it will lose.
    """
    max_blocks = max(math.sqrt(graph.n_edges), _ALWAYS_ALLOWED_BLOCKS) + graph.n_components
    start = np.arange(graph.n_nodes)
    for labels in partitions:
        if _MIN_START_SIZE * count_labels(labels) <= labels.size:
            start = labels
            if count_labels(labels) <= max_blocks:
                break
    return start


def needs_sbm(state: BlockState, level: Level) -> bool:
    """Whether ``state`` explains far more under the SBM than ``level`` does, and by direction.

    Its edges alone must pay for its labels: mere senders and receivers only differ by degree.
    """
    gain = _likelihood_gain(state)
    return (
        gain > _MIN_LIKELIHOOD_RATIO * level.likelihood_gain.sum()
        and gain > score_level(state).partition_cost.sum()
        and _directed_gain(state) >= _MIN_DIRECTED_SHARE * gain
    )


def sbm_description_gain(state: BlockState) -> float:
    """By how much it shortens the description, over one block for each component."""
    graph = state.graph
    return _description_length(BlockState(graph, graph.component)) - _description_length(state)


def _description_length(state: BlockState) -> float:
    """With each component described on its own."""
    return float(description_length_by_part(state, state.component).sum())


def _likelihood_gain(state: BlockState) -> float:
    """``Σ_kl E[k, l]·log(E[k, l] / Ê[k, l])``: the log-likelihood ratio to the null model's Ê."""
    counts = state.block_counts
    expected = state.expected_between(state.entry_rows, counts.indices.astype(np.int64))
    return float(counts.data @ np.log(counts.data / expected))


def _directed_gain(state: BlockState) -> float:
    """The log-likelihood ratio of ``E`` to ``(E + Eᵀ) / 2``, which has no directions."""
    both_ways = state.block_matrix + state.block_matrix.T
    return _gain_by_direction(state.block_counts.data, both_ways.data)


def _gain_by_direction(directed: Floats, both_ways: Floats) -> float:
    """The same, from the entries of a matrix and of its sum with its transpose."""
    mean = both_ways / 2
    return float(directed @ np.log(directed) - mean @ np.log(mean))
