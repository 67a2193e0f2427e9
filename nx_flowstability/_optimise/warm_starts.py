"""Warm starts: improving one Markov time's partition with those found at other times.

A scan first searches each time on its own. The best partition changes slowly with time, so the
search of a nearby time may have found a better one for this time too. Trying those raises the
quality, and removes differences between times that are only due to chance. This step is ours.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .._covariance.base import Covariance
from .._covariance.evaluator import (
    FLOAT32_TOLERANCE,
    MIN_FLOAT32_QUALITY,
    ROUNDING_NOISE,
    QualityEvaluator,
)
from .._partitions.labels import (
    common_refinement,
    communities_not_in,
    compact_labels,
    count_labels,
    group_labels,
    overlay,
    project_to_nodes,
    select_communities,
)
from .._runtime.arrays import Ints
from .louvain import densify_if_faster, run_louvain
from .search import BestPartition, optimise_from_both
from .synchronous_moves import as_aggregate_covariance, is_cheap_to_evaluate

# Once a time's partition is worse by this share of the quality, those of more distant times are
# taken to be worse too. A larger value would score more of them.
_MAX_RELATIVE_LOSS = 2e-3


def warm_start(
    covariance: Covariance, own: Ints, others: Iterable[Ints], rng: np.random.Generator | None
) -> BestPartition:
    """The best of this time's partition ``own`` and the ``others``, each of shape (n,).

    If one of the others wins and ``rng`` is given, the Louvain method goes on from it.
    """
    best = BestPartition(covariance, own)
    if covariance.scale > 0:
        for labels in others:
            best.keep_if_better(labels)
        if best.labels is not own and rng is not None:
            improved = run_louvain(densify_if_faster(covariance), best.labels, rng)
            best.keep_if_better(improved)
    return best


def warm_start_with_evaluator(
    evaluator: QualityEvaluator,
    own: Ints,
    quality: float,
    sides: Iterable[Sequence[Ints]],
    rng: np.random.Generator | None,
) -> Ints:
    """Like :func:`warm_start`, where no covariance is at hand and each score is costly.

    Parameters
    ----------
    evaluator : QualityEvaluator
        Scores partitions at this time.
    own : ndarray of shape (n,)
        This time's partition.
    quality : float
        The quality of ``own``.
    sides : iterable of sequences of ndarray of shape (n,)
        The partitions of earlier times and those of later times, each with the nearest time first.
        A side is given up at the first partition that is clearly worse.
    rng : numpy.random.Generator or None
        If it is given, the nearest partition of each side is also crossed with the best so far.

    Returns
    -------
    ndarray of shape (n,)
        The best partition, which is the array ``own`` itself if none is better.
    """
    best = own
    dtype = np.float32 if quality > MIN_FLOAT32_QUALITY else np.float64
    min_improvement = FLOAT32_TOLERANCE * quality + ROUNDING_NOISE
    for side in sides:
        for distance, labels in enumerate(side):
            core_groups = _disputed_core_groups(best, labels)
            can_cross = (
                distance == 0
                and count_labels(core_groups) > 0
                and is_cheap_to_evaluate(evaluator, core_groups)
            )
            if rng is not None and can_cross:
                best, improvement = _cross_with_evaluator(
                    evaluator, core_groups, best, labels, dtype, rng
                )
            else:
                improvement = evaluator.gain(best, labels, dtype)
                if improvement > min_improvement:
                    best = labels
            if improvement < -_MAX_RELATIVE_LOSS * quality:
                break
    return best


def _disputed_core_groups(one: Ints, other: Ints) -> Ints:
    """The common refinement of two partitions, with −1 in the communities that both have."""
    core_groups = common_refinement(one, other)
    is_disputed = group_labels(communities_not_in(one, other), core_groups) >= 0
    return select_communities(core_groups, is_disputed)


def _cross_with_evaluator(
    evaluator: QualityEvaluator,
    core_groups: Ints,
    own: Ints,
    other: Ints,
    dtype: type,
    rng: np.random.Generator,
) -> tuple[Ints, float]:
    """The crossover of ``search``, on the disputed ``core_groups`` of two partitions.

    All three arrays have shape (n,). Returns the best partition found, or ``own`` itself if none
    is better, and the quality of ``other`` less that of ``own``.
    """
    aggregate = as_aggregate_covariance(
        evaluator, core_groups, evaluator.community_covariance(core_groups, dtype)
    )
    is_disputed = core_groups >= 0
    own_on_groups = compact_labels(group_labels(own[is_disputed], core_groups[is_disputed]))
    other_on_groups = compact_labels(group_labels(other[is_disputed], core_groups[is_disputed]))

    offspring = optimise_from_both(aggregate, own_on_groups, other_on_groups, rng)
    improvement = aggregate.quality(other_on_groups) - aggregate.quality(own_on_groups)
    if offspring is own_on_groups:
        return own, improvement
    return overlay(own, project_to_nodes(offspring, core_groups)), improvement
