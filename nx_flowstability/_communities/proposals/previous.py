"""``previous``: a warm start from an earlier partition, which is kept unless the edges object.

A fresh search proposes splits and mergers, and those that are clear are taken. Nodes then move
under the planted partition model, with a bonus for staying where they were.
"""

import numpy as np
from scipy.special import xlogy

from ..._partitions.labels import (
    common_refinement,
    compact_labels,
    count_labels,
    group_labels,
    renumber,
)
from ..._runtime.arrays import Floats, Ints, sum_by
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..._sbm.description_length import description_length
from ..._sbm.edgeless_nodes import place_edgeless_nodes
from ..._sbm.planted_partition import fit_rates, move_nodes_planted
from ..._sbm.refinement import refine_quickly
from ..nesting import fill_from_nearest, nest_around, nest_within

_STAY_BONUS = 2.0  # nats, or odds of about 7 to 1, that a node must gain to leave its community
# A fresh search splits a community from a relative gain of 1/2. Between these two, nothing changes.
_MAX_MERGE_GAIN = 1 / 4
_MIN_SPLIT_GAIN = 3 / 4
_SBM_TOLERANCE = 0.05  # about the share by which an SBM partition's gain varies between seeds
_SBM_SWEEPS = 10


def update_previous(
    graph: CountGraph, previous: Ints, fresh: Ints, is_sbm: bool, rng: np.random.Generator
) -> Ints:
    """The partition near ``previous`` that fits today's graph.

    ``previous`` is −1 for new nodes. ``fresh`` is the partition found without it, and ``is_sbm``
    says under which model. All are (n,).
    """
    labels = _place_new_nodes(graph, previous, fresh)
    if is_sbm:
        labels = refine_quickly(graph, labels, _SBM_SWEEPS, rng)
        null_length = description_length(graph, np.zeros_like(fresh))
        own_gain = null_length - description_length(graph, labels)
        fresh_gain = null_length - description_length(graph, fresh)
        is_as_good = own_gain > (1 - _SBM_TOLERANCE) * fresh_gain
        return place_edgeless_nodes(graph, labels) if is_as_good else fresh

    reference = BlockState(graph, fresh)
    if reference.n_blocks > graph.n_components:
        # Take the clear splits.
        finer = nest_within(graph, fresh, labels)
        should_split = _relative_split_gain(labels, finer, reference) > _MIN_SPLIT_GAIN
        labels = common_refinement(labels, np.where(should_split[labels], finer, 0))

        # Take the clear mergers.
        coarser = common_refinement(nest_around(fresh, labels), graph.component)
        stays_split = _relative_split_gain(coarser, labels, reference) > _MAX_MERGE_GAIN
        labels = common_refinement(coarser, np.where(stays_split[coarser], labels, 0))

    stay_bonus = np.where(previous < 0, 0.0, _STAY_BONUS)
    return renumber(move_nodes_planted(BlockState(graph, labels), rng, stay_bonus))


def _place_new_nodes(graph: CountGraph, previous: Ints, fresh: Ints) -> Ints:
    """New nodes form the fresh communities that are mostly new. The rest join the nearest."""
    is_new = previous < 0
    is_mostly_new = 2 * np.bincount(fresh, is_new) > np.bincount(fresh)
    in_new_community = is_new & is_mostly_new[fresh]
    labels = np.where(in_new_community, count_labels(previous) + fresh, previous)
    labels = fill_from_nearest(graph, labels)
    labels = compact_labels(labels)
    return common_refinement(labels, graph.component)


def _relative_split_gain(coarse: Ints, fine: Ints, reference: BlockState) -> Floats:
    """For each ``coarse`` community, how well its split into ``fine`` ones pays.

    That is the log-likelihood gained for each nat of labels, over the same ratio for the
    ``reference`` partition as a whole.
    """
    graph = reference.graph
    _, rate_out = fit_rates(reference)

    parent = group_labels(coarse, fine)
    fine_gains, fine_costs = _gains_and_costs(BlockState(graph, fine), rate_out)
    coarse_gains, coarse_costs = _gains_and_costs(BlockState(graph, coarse), rate_out)
    gains = sum_by(parent, fine_gains) - coarse_gains
    costs = sum_by(parent, fine_costs) - coarse_costs

    reference_gains, reference_costs = _gains_and_costs(reference, rate_out)
    whole_gains, whole_costs = _gains_and_costs(BlockState(graph, graph.component), rate_out)
    reference_gain = reference_gains.sum() - whole_gains.sum()
    reference_cost = reference_costs.sum() - whole_costs.sum()
    return gains / np.maximum(costs, 1e-9) * reference_cost / max(reference_gain, 1e-9)


def _gains_and_costs(state: BlockState, rate_out: float) -> tuple[Floats, Floats]:
    """Each community's term in the log-likelihood, and in the cost of the labels. Both (B,).

    The first is the Poisson log-likelihood ratio of its own rate of edges to ``rate_out``.
    """
    observed = state.internal_weight
    expected = rate_out * state.expected_internal + 1e-9
    gains = xlogy(observed, observed / expected) - observed + expected
    return gains, -xlogy(state.sizes, state.sizes)
