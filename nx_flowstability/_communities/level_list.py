"""The partitions that multilevel flow stability has on offer besides its answer."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._partitions.intersection import renumber_by_size
from .._partitions.labels import common_refinement, count_labels, renumber
from .._runtime.arrays import Floats, Ints
from .._sbm.block_state import BlockState
from .._sbm.edgeless_nodes import place_edgeless_nodes
from .constraints.hierarchy import nest_partitions
from .constraints.stage import meet_constraints
from .detection import Detection, fully_refined
from .levels import score_level
from .sbm_search import sbm_description_gain
from .selection import level_persistence, plausible_levels, selection_scores, without_failed_splits


class ListedLevel(NamedTuple):
    """One partition on offer."""

    labels: Ints  # (n,) numbered by falling size
    time: float  # NaN if it comes from the SBM or from the user's constraints
    score: float  # by the rule that made the selection, as a share of the best
    is_selected: bool


def list_levels(found: Detection) -> list[ListedLevel]:
    """The answer and the plausible levels, finest first: one for each number of communities.

    Each meets the constraints, but for ``n_communities``.
    """
    graph = found.graph
    level_scores, sbm_scores, answer_score = _relative_scores(found)

    candidates = []
    for number in plausible_levels(graph, found.levels):
        level = fully_refined(graph, found.levels, found.seed, number)
        labels = without_failed_splits(graph, level)
        if labels is not None:
            candidates.append((labels, level.time, level_scores[number]))
    for labels, score in zip(found.sbm_partitions, sbm_scores, strict=True):
        candidates.append((place_edgeless_nodes(graph, labels), math.nan, score))

    # Of partitions with the same number of communities, the later is the better.
    by_count = {}
    constraints = replace(found.constraints, n_communities=None)
    splits = [*found.sbm_partitions, *(level.labels for level in found.levels)]
    for labels, time, score in candidates:
        # Different known labels in one community are parted as in the answer.
        is_mixed = constraints.count_known_labels(labels) > 1
        parted = common_refinement(labels, np.where(is_mixed[labels], found.labels, 0))
        met = meet_constraints(graph, parted, constraints, splits)
        if not np.array_equal(renumber(met), renumber(labels)):
            time = math.nan
        by_count[count_labels(met)] = ListedLevel(renumber_by_size(met), time, score, False)
    time = math.nan if found.is_changed_by_constraints else found.selected_time
    by_count[count_labels(found.labels)] = ListedLevel(found.labels, time, answer_score, True)
    return [by_count[count] for count in sorted(by_count, reverse=True)]


def list_partitions(found: Detection, nested: bool) -> list[Ints]:
    """The labels of :func:`list_levels`, made into a hierarchy if they are to be ``nested``."""
    partitions = [level.labels for level in list_levels(found)]
    if not nested:
        return partitions
    hierarchy = nest_partitions(found.graph, partitions, found.labels, found.constraints)
    return [renumber_by_size(labels) for labels in hierarchy]


def _relative_scores(found: Detection) -> tuple[Floats, Floats, float]:
    """The scores of the levels, of the SBM's partitions and of the answer, over the winner's."""
    graph = found.graph
    if not found.levels:
        return np.zeros(0), np.zeros(0), 1.0
    answer = BlockState(graph, common_refinement(found.labels, graph.component))

    # The SBM wins by its description length, so then that is the score of all.
    if found.sbm_partitions:
        level_scores = np.array([level.description_gain.sum() for level in found.levels])
        states = [BlockState(graph, labels) for labels in found.sbm_partitions]
        sbm_scores = np.array([sbm_description_gain(state) for state in states])
        best = sbm_scores[-1]
        answer_score = sbm_description_gain(answer) if found.is_changed_by_constraints else best
        return level_scores / best, sbm_scores / best, answer_score / best

    largest = graph.largest_component
    level_scores = selection_scores(graph, found.levels)[:, largest] * found.persistence
    best = level_scores.max()
    if best == 0:  # no level gains anything, so the largest component is left whole
        return level_scores, np.zeros(0), 0.0 if found.is_changed_by_constraints else 1.0
    answer_score = best
    if found.is_changed_by_constraints:
        # Score it as a level that lasts for no time.
        levels = [*found.levels, replace(score_level(answer), log_span=0.0)]
        persistence = level_persistence(graph, levels)[-1]
        answer_score = selection_scores(graph, levels)[-1, largest] * persistence
    return level_scores / best, np.zeros(0), answer_score / best
