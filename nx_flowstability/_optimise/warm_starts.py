"""Taking over what the searches of other times have found, where it is better."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._covariance.base import Covariance
from .._covariance.evaluator import FADED, ROUNDING_NOISE, SINGLE_PRECISION, QualityEvaluator
from .._partitions.labels import (
    common_refinement,
    communities_not_in,
    count_labels,
    group_labels,
    overlay,
    select_communities,
)
from .._runtime.arrays import Ints
from .multilevel import densify_if_faster, optimise_multilevel
from .polish import between
from .search import Best, crossed

_WORSE = 2e-3  # a partition that loses this share shows that those of further times will too


def warm_start(
    covariance: Covariance, own: Ints, others: Iterable[Ints], rng: np.random.Generator | None
) -> Best:
    """The best of ``own`` and the partitions of other times, polished if ``rng`` is given."""
    best = Best(covariance, own)
    if covariance.scale > 0:
        for labels in others:
            best.offer(labels)
        if best.labels is not own and rng is not None:
            best.offer(
                optimise_multilevel(densify_if_faster(covariance), best.labels, rng, split=False)
            )
    return best


def warm_start_with_evaluator(
    evaluator: QualityEvaluator,
    own: Ints,
    quality: float,
    sides: Iterable[Sequence[Ints]],
    rng: np.random.Generator | None,
) -> Ints:
    """The same without a covariance at hand, for ``own`` that has ``quality``.

    Each partition costs a series, so each of the ``sides`` comes with the nearest time first.
    With ``rng``, that nearest partition is also crossed with the best.
    """
    best, dtype = own, np.float32 if quality > FADED else np.float64
    for side in sides:
        for distance, labels in enumerate(side):
            cells = _contested(best, labels)
            if rng is not None and distance == 0 and 0 < count_labels(cells) <= evaluator.most / 4:
                best, gain = _cross(evaluator, cells, best, labels, dtype, rng)
            elif (
                gain := evaluator.gain(best, labels, dtype)
            ) > SINGLE_PRECISION * quality + ROUNDING_NOISE:
                best = labels
            if gain < -_WORSE * quality:
                break
    return best


def _contested(one: Ints, other: Ints) -> Ints:
    """The groups that both keep together, and −1 where they agree on the whole community."""
    cells = common_refinement(one, other)
    return select_communities(cells, group_labels(communities_not_in(one, other), cells) >= 0)


def _cross(
    evaluator: QualityEvaluator,
    cells: Ints,
    own: Ints,
    other: Ints,
    dtype: type,
    rng: np.random.Generator,
) -> tuple[Ints, float]:
    """The best that the ``cells`` can be joined into, and what ``other`` gains over ``own``."""
    coarse, inside = between(evaluator, cells, evaluator.between(cells, dtype)), cells >= 0
    one, another = (
        np.unique(group_labels(labels[inside], cells[inside]), return_inverse=True)[1]
        for labels in (own, other)
    )
    found, gain = crossed(coarse, one, another, rng), coarse.quality(another) - coarse.quality(one)
    return own if found is one else overlay(own, np.r_[found, -1][cells]), gain
