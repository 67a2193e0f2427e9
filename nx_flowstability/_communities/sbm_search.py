"""Stage 3, the alternative: a partition under the directed, degree-corrected SBM.

Its blocks hold nodes that link alike, as sources and sinks do, and need not link to each other.
The search is Peixoto's agglomerative one (``_sbm/merging.py``): from a fine partition it refines
and merges in turn, and keeps the shortest description.

It makes no new block, so its start matters. The first start is a partition by Markov time, which
costs nothing. But that groups the nodes that link to each other, and so can mix the blocks beyond
repair. So a second search starts from single nodes. It is spared if nothing points to such blocks:
if the first is given up at once, and the nodes' own strengths show too little direction.

Hubs and leaves are blocks of that model too, and so are mere senders and receivers, but nobody
asks for those as communities. So by a rule of ours, the SBM's partition only wins if

- it shortens the description more than any level does,
- its log-likelihood ratio is 1.5 times that of the level with the shortest description,
  and more than its labels cost, and
- a third of that ratio comes from the direction of the edges, so never in an undirected graph.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

import numpy as np
from scipy.special import rel_entr

from .._partitions.labels import common_refinement, count_labels
from .._runtime.arrays import Floats, Ints
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .._sbm.description_length import description_length_by_part
from .._sbm.merging import (
    MergeRule,
    merge_step,
    propose_by_likelihood,
    propose_by_likelihood_and_strengths,
)
from .._sbm.refinement import refine_quickly
from .levels import Level, refine_level, score_level
from .time_sweep import MAX_SMALL_NODES, sweep_markov_times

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
    shortest_level = _shortest_level(levels)

    # Merging can only lose direction, so the search ends as soon as too little is left.
    min_gain = _MIN_LIKELIHOOD_RATIO * shortest_level.likelihood_gain.sum()
    min_directed = _MIN_DIRECTED_SHARE * min_gain
    if graph.total_weight * math.log(2) <= min_directed:  # the most that any partition can have
        return []
    if _gain_by_direction(graph.adjacency.data, graph.undirected.data) <= min_directed:
        return []
    first = _while_directed(search_from_partitions(graph, partitions, rng), min_directed)
    if not first and _strength_directed_gain(graph) < min_gain:
        return []
    outcomes = [_partitions_if_winning(first, shortest_level, rng)]

    # A stream of its own leaves the later stages as they are if this search changes nothing.
    rng = rng.spawn(1)[0]
    for search in searches_from_nodes(graph, rng):
        states = _while_directed(search, min_directed)
        outcomes.append(_partitions_if_winning(states, shortest_level, rng))
    return max(
        filter(None, outcomes),
        key=lambda found: sbm_description_gain(BlockState(graph, found[-1])),
        default=[],
    )


def _while_directed(states: Iterable[BlockState], min_directed: float) -> list[BlockState]:
    """A search's ``states``, for as long as they gain enough by direction to be able to win."""

    def can_win(state: BlockState) -> bool:
        hopeless = _HOPELESS_DIRECTED_SHARE * _likelihood_gain(state)
        return _directed_gain(state) >= max(min_directed, hopeless)

    return list(takewhile(can_win, states))


def _partitions_if_winning(
    states: Sequence[BlockState], level: Level, rng: np.random.Generator
) -> list[Ints]:
    """Those that shorten the description, the best last and refined, if it beats ``level``."""
    scored = [(sbm_description_gain(state), state) for state in states]
    candidates = sorted((pair for pair in scored if pair[0] > 0), key=lambda pair: pair[0])
    if not candidates:
        return []
    best_gain, best = candidates.pop()
    if best_gain < level.description_gain.sum() or not needs_sbm(best, level):
        return []
    others = [state.labels for _, state in candidates]
    return [*others, refine_quickly(best.graph, best.labels, _FINAL_SWEEPS, rng)]


def search_from_partitions(
    graph: CountGraph, partitions: Iterable[Ints], rng: np.random.Generator
) -> Iterator[BlockState]:
    """Ever coarser SBM partitions, from the first of ``partitions`` that is not too fine."""
    start = np.arange(graph.n_nodes)
    for labels in partitions:
        if _MIN_START_SIZE * count_labels(labels) <= labels.size:
            start = labels
            if count_labels(labels) <= _max_start_blocks(graph) + graph.n_components:
                break
    return _agglomerate(graph, start, propose_by_likelihood, rng)


def searches_from_nodes(
    graph: CountGraph, rng: np.random.Generator, start_sizes: Sequence[int] = (_MIN_START_SIZE,)
) -> Iterator[Iterator[BlockState]]:
    """Searches from single nodes, each of which yields ever coarser SBM partitions.

    There is one for each of the rising ``start_sizes``. The nodes are merged until the blocks have
    that mean size, and only then refined: refinement empties tiny blocks into the first large ones.
    A large network gets no search, as merging its nodes would take many times as long as the rest.
    """
    if graph.n_nodes > MAX_SMALL_NODES:
        return
    n_linked = np.count_nonzero(graph.has_edges)
    state = BlockState(graph, np.arange(graph.n_nodes))
    for size in start_sizes:
        goal = int(min(n_linked / size, _max_start_blocks(graph))) + graph.n_components
        while state.n_blocks > goal:
            state = merge_step(state, goal, propose_by_likelihood_and_strengths)
        yield _agglomerate(graph, state.labels, propose_by_likelihood_and_strengths, rng)


def _agglomerate(
    graph: CountGraph, labels: Ints, propose: MergeRule, rng: np.random.Generator
) -> Iterator[BlockState]:
    """Refine and merge in turn, starting from ``labels``, and yield each refined partition."""
    while count_labels(labels) > graph.n_components:
        state = BlockState(graph, refine_quickly(graph, labels, _SWEEPS_PER_MERGE, rng))
        yield state
        labels = merge_step(state, graph.n_components, propose).labels


def _max_start_blocks(graph: CountGraph) -> float:
    """A start has no more pairs of blocks than the graph has edges.

    With more, most entries of ``E`` are one edge or none, and look directed by chance. A search
    from there is slow, overfits, and shows only late that it will lose.
    """
    return max(math.sqrt(graph.n_edges), _ALWAYS_ALLOWED_BLOCKS)


def is_sbm_partition(graph: CountGraph, labels: Ints, rng: np.random.Generator) -> bool:
    """Whether a given partition is of the SBM's kind, by the rule of the search.

    It is if it beats its own reading as a level, or the best level of a new sweep. The first does
    not suffice: some of an SBM's blocks may be dense within, and then make a good level too.
    """
    state = BlockState(graph, common_refinement(labels, graph.component))
    if not _has_directed_blocks(state):
        return False
    if needs_sbm(state, score_level(state)):
        return True
    sweep = sweep_markov_times(graph, int(rng.integers(2**62)))
    levels = [refine_level(graph, partition, rng) for partition in sweep]
    return bool(levels) and needs_sbm(state, _shortest_level(levels))


def _shortest_level(levels: Sequence[Level]) -> Level:
    """The level with the shortest description."""
    return max(levels, key=lambda level: level.description_gain.sum())


def needs_sbm(state: BlockState, level: Level) -> bool:
    """Whether ``state`` explains far more under the SBM than ``level`` does, and by direction."""
    explains_more = _likelihood_gain(state) > _MIN_LIKELIHOOD_RATIO * level.likelihood_gain.sum()
    return explains_more and _has_directed_blocks(state)


def _has_directed_blocks(state: BlockState) -> bool:
    """Whether its edges alone pay for its labels, and a good part of that by their direction.

    Mere senders and receivers fail this, since they only differ by degree.
    """
    gain = _likelihood_gain(state)
    return (
        gain > score_level(state).partition_cost.sum()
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


def _strength_directed_gain(graph: CountGraph) -> float:
    """The same for the nodes' out- and in-strengths: it is large if there are sources and sinks.

    Lost edges count, or an uneven loss would pass for direction. Each direction is then scaled
    back to the total that was observed.
    """
    both = np.array([graph.out_strength_with_lost, graph.in_strength + graph.lost_in])
    both *= graph.total_weight / both.sum(axis=1, keepdims=True)
    return float(rel_entr(both, both.mean(axis=0)).sum())


def _gain_by_direction(directed: Floats, both_ways: Floats) -> float:
    """``_directed_gain``, from the entries of a matrix and of its sum with its transpose."""
    mean = both_ways / 2
    return float(directed @ np.log(directed) - mean @ np.log(mean))
