"""``n_communities``: merging a finer partition down to k communities.

Small components would each use up one of the k. So they are *minor*: they are not counted here,
and the stage for constraints adds them to the smallest communities.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._partitions.labels import MAX_TINY_COMPONENT, common_refinement, count_labels
from ..._runtime.arrays import Bools, Ints
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..._sbm.merging import MergeRule, merge_step, propose_by_edges, propose_by_likelihood
from ..._sbm.planted_partition import refine_planted
from ..._sbm.refinement import refine_quickly
from ..constraints.dissolving import dissolve_small_communities
from ..levels import score_level

_SBM_SWEEPS = 5  # after each merger: a trade of time against accuracy


def agglomerate(
    graph: CountGraph,
    k: int,
    min_size: int,
    levels: Sequence[Ints],
    sbm_partitions: Sequence[Ints],
    rng: np.random.Generator,
) -> Ints:
    """Labels (n,) with k communities, and one more for each minor component.

    They come from the ``sbm_partitions`` or else from the ``levels``. If ``min_size`` leaves hardly
    a node to spare, there may be fewer.
    """
    is_minor = in_minor_component(graph, k, min_size)
    k += np.unique(graph.component[is_minor]).size
    if k == graph.n_components:
        return graph.component

    def coarsest_with(min_count: int, partitions: Sequence[Ints]) -> BlockState | None:
        """The coarsest that keeps so many communities, once those under min_size are merged."""
        fine_enough = [labels for labels in partitions if count_labels(labels) >= min_count]
        for labels in sorted(fine_enough, key=count_labels):
            labels = common_refinement(np.where(is_minor, 0, labels), graph.component)
            labels = dissolve_small_communities(BlockState(graph, labels), min_size, graph.n_nodes)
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
        return graph.component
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


def in_minor_component(graph: CountGraph, k: int, min_size: int) -> Bools:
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
