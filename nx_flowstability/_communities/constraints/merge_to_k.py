"""``n_communities``: merging a finer partition down to exactly k communities.

Small components would each use up one of the k. So they are set aside, and in the end they join
the smallest communities.
"""

import heapq
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._partitions.labels import MAX_TINY_COMPONENT, common_refinement, count_labels, renumber
from ..._runtime.arrays import Bools, Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..._sbm.merging import MergeRule, merge_step, propose_by_edges, propose_by_likelihood
from ..._sbm.planted_partition import refine_planted
from ..._sbm.refinement import refine_quickly
from ..levels import score_level
from .merge_small import merge_small_communities

_SBM_SWEEPS = 5  # after each merger: a trade of time against accuracy


def merge_to_k(
    graph: CountGraph,
    k: int,
    min_size: int,
    levels: Sequence[Ints],
    sbm_partitions: Sequence[Ints],
    rng: np.random.Generator,
) -> Ints:
    """Labels (n,) with k communities, from the ``sbm_partitions`` or else from the ``levels``."""
    is_aside = _in_small_component(graph, k, min_size)
    k += np.unique(graph.component[is_aside]).size  # each is one community until the end
    if k == graph.n_components:
        labels = graph.component
    else:
        labels = _best_with_k(graph, k, min_size, levels, sbm_partitions, is_aside, rng)
    return _add_small_components(labels, is_aside, graph.component)


def _best_with_k(
    graph: CountGraph,
    k: int,
    min_size: int,
    levels: Sequence[Ints],
    sbm_partitions: Sequence[Ints],
    is_aside: Bools,
    rng: np.random.Generator,
) -> Ints:
    """k communities, of which each component that ``is_aside`` is one."""

    def coarsest_with(min_count: int, partitions: Sequence[Ints]) -> BlockState | None:
        """The coarsest that keeps so many communities, once those under min_size are merged."""
        fine_enough = [labels for labels in partitions if count_labels(labels) >= min_count]
        for labels in sorted(fine_enough, key=count_labels):
            labels = common_refinement(np.where(is_aside, 0, labels), graph.component)
            labels = merge_small_communities(BlockState(graph, labels), min_size)
            if count_labels(labels) >= min_count:
                return BlockState(graph, labels)
        return None

    def refine_sbm(state: BlockState) -> BlockState:
        return BlockState(graph, refine_quickly(graph, state.labels, _SBM_SWEEPS, rng))

    start = coarsest_with(k, sbm_partitions)
    if start is not None:
        return _merge_down(start, k, min_size, propose_by_likelihood, refine_sbm).labels

    # Try both rules of merging, and keep the shorter description.
    single_nodes = np.arange(graph.n_nodes)
    attempts = [
        (coarsest_with(k, [*levels, single_nodes]), propose_by_edges),
        (coarsest_with(2 * k, levels), propose_by_likelihood),
    ]
    results = [
        _merge_down(start, k, min_size, propose, partial(refine_planted, rng=rng))
        for start, propose in attempts
        if start is not None
    ]
    if not results:
        return _cut_evenly(k, levels, graph.component, is_aside)
    return max(results, key=lambda state: score_level(state).description_gain.sum()).labels


def _merge_down(
    state: BlockState,
    k: int,
    min_size: int,
    propose: MergeRule,
    refine: Callable[[BlockState], BlockState],
) -> BlockState:
    """Merge down to k, and refine whenever that leaves enough communities, all large enough."""
    while True:
        state = merge_step(state, k, propose)
        refined = refine(state)
        is_whole_component = np.bincount(refined.component)[refined.component] == 1
        are_large_enough = (is_whole_component | (refined.sizes >= min_size)).all()
        if k <= refined.n_blocks <= state.n_blocks and are_large_enough:
            state = refined
        if state.n_blocks == k:
            return state


def _cut_evenly(k: int, levels: Sequence[Ints], component: Ints, is_aside: Bools) -> Ints:
    """With hardly a node to spare: sort the nodes by their communities, and cut k equal runs."""
    sizes = np.bincount(component)
    usable_sizes = np.bincount(component, ~is_aside)

    # Give each further run to the component whose runs then stay longest.
    n_runs = np.ones(sizes.size, dtype=np.int64)
    for _ in range(k - sizes.size):
        n_runs[np.argmax(usable_sizes / (n_runs + 1))] += 1

    rank = np.argsort(np.lexsort([*levels, component]))
    first_rank = np.cumsum(sizes) - sizes
    rank_in_component = rank - first_rank[component]
    run = rank_in_component * n_runs[component] // sizes[component]
    return common_refinement(run, component)


def _in_small_component(graph: CountGraph, k: int, min_size: int) -> Bools:
    """Whether each node is in a component that gets no community of its own.

    Such a component has under half of a community's share of the nodes, and the larger ones can
    make up the k. It is also tiny, unless there are too many components, or edges were lost, so
    that a piece on its own is no evidence of a community.
    """
    sizes = np.bincount(graph.component)
    largest = np.argsort(-sizes, kind="stable")[:k]
    is_large = 2 * k * sizes[largest] >= sizes.sum()
    has_lost_edges = graph.lost_out.any() or graph.lost_in.any()
    if not has_lost_edges and np.count_nonzero(sizes > MAX_TINY_COMPONENT) <= k:
        is_large |= sizes[largest] > MAX_TINY_COMPONENT

    capacity = np.maximum(sizes[largest] // min_size, 1)
    n_needed = np.searchsorted(np.cumsum(capacity), k) + 1
    kept = largest[: max(n_needed, is_large.sum())]
    return ~np.isin(graph.component, kept)


def _add_small_components(labels: Ints, is_aside: Bools, component: Ints) -> Ints:
    """Put each component that ``is_aside``, largest first, in the community then smallest."""
    community_sizes = np.bincount(labels[~is_aside])
    heap = sorted((size, k) for k, size in enumerate(community_sizes) if size > 0)
    aside_sizes = np.bincount(component, is_aside).astype(np.int64)
    largest_first = np.argsort(-aside_sizes, kind="stable")[: np.count_nonzero(aside_sizes)]

    community_of_component = np.zeros_like(aside_sizes)
    for small in largest_first.tolist():
        size, k = heap[0]
        community_of_component[small] = k
        heapq.heapreplace(heap, (size + aside_sizes[small], k))
    return renumber(np.where(is_aside, community_of_component[component], labels))
