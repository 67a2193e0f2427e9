"""Moving nodes by their true covariance with each community, which no sampling noise blurs."""

import numpy as np

from .._covariance.base import PRECISION
from .._covariance.dense import DenseCovariance
from .._covariance.evaluator import ROUNDING_NOISE, SINGLE_PRECISION, QualityEvaluator
from .._partitions.labels import count_labels, indicator_matrix, overlay, select_communities
from .._runtime.arrays import Ints, sum_by
from .._walks.sparse_dense_product import ColumnBlock
from .multilevel import optimise_multilevel

_WORTHWHILE = 2e-3  # a round pays off if it raises the quality by this share
_ROUNDS = 2, 12  # as many as the evaluator's allowance covers, within these bounds


def is_cheap(evaluator: QualityEvaluator, labels: Ints) -> bool:
    """Whether a round costs less than it does to score as many communities as can be."""
    return 4 * count_labels(labels) <= evaluator.most


def polish(evaluator: QualityEvaluator, labels: Ints, rng: np.random.Generator) -> Ints:
    """Rounds in which communities merge and all nodes move at once, while that truly gains.

    If there are more communities than the evaluator can take, only the largest have a part in it.
    """
    sizes = np.bincount(labels)
    chosen = np.argsort(np.argsort(-sizes, kind="stable")) < evaluator.most
    if chosen.sum() < 2 or 2 * sizes[chosen].sum() < labels.size:
        return labels
    best = part = select_communities(labels, chosen)
    inside, quality = np.flatnonzero(part >= 0), 0.0
    for _ in range(1 + int(np.clip(2 * evaluator.most / chosen.sum(), *_ROUNDS))):
        part, pulls = _merged(evaluator, part, evaluator.pulls(part, np.float32), rng)
        reached = pulls[inside, part[inside]].sum(dtype=float)
        gain = reached - quality
        if gain > ROUNDING_NOISE:
            best, quality = part, reached
        if gain <= _WORTHWHILE * quality + ROUNDING_NOISE:
            break
        pulls[inside, part[inside]] -= evaluator.diagonal[inside]
        target = pulls.argmax(axis=1)[inside]
        loners = np.flatnonzero(pulls[inside, target] < 0)[: pulls.shape[1]]
        target[loners] = pulls.shape[1] + loners
        part = np.full_like(part, -1)
        part[inside] = np.unique(target, return_inverse=True)[1]
        if np.array_equal(part, best):
            break
    return overlay(labels, best)


def between(evaluator: QualityEvaluator, labels: Ints, S: ColumnBlock) -> DenseCovariance:
    """``S``, which the evaluator has found between the communities, as a search takes it."""
    scale = float(abs(S.trace())) * SINGLE_PRECISION / PRECISION
    p0 = sum_by(labels + 1, evaluator.series.p0)[1:]
    return DenseCovariance((S + S.T).astype(np.float64) / 2, p0, scale)


def _merged(
    evaluator: QualityEvaluator, labels: Ints, pulls: ColumnBlock, rng: np.random.Generator
) -> tuple[Ints, ColumnBlock]:
    """The communities after those that belong together have merged, and their ``pulls``."""
    coarse = between(
        evaluator, labels, indicator_matrix(labels, np.ones(labels.size, pulls.dtype)) @ pulls
    )
    merged = optimise_multilevel(coarse, np.arange(coarse.n), rng, split=False)
    if count_labels(merged) == merged.size:
        return labels, pulls
    summed = pulls @ np.eye(count_labels(merged), dtype=pulls.dtype)[merged]
    return np.r_[merged, -1][labels], summed
