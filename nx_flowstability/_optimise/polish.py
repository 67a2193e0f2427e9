"""Moving nodes by their true covariance with each community, which no sampling noise blurs."""

import numpy as np

from .._covariance.base import PRECISION
from .._covariance.dense import DenseCovariance
from .._covariance.judge import NOISE, SINGLE_PRECISION, Judge
from .._partitions.labels import among, count, indicator, overlaid
from .._runtime.arrays import Ints, sum_by
from .._walks.lanes import Block
from .multilevel import climb

_WORTHWHILE = 2e-3  # a round pays off if it raises the quality by this share
_ROUNDS = 2, 12  # as many as the judge's allowance covers, within these bounds


def is_cheap(judge: Judge, labels: Ints) -> bool:
    """Whether a round costs less than it does to score as many communities as can be."""
    return 4 * count(labels) <= judge.most


def polish(judge: Judge, labels: Ints, rng: np.random.Generator) -> Ints:
    """Rounds in which communities merge and all nodes move at once, while that truly gains.

    If there are more communities than the judge can take, only the largest have a part in it.
    """
    sizes = np.bincount(labels)
    chosen = np.argsort(np.argsort(-sizes, kind="stable")) < judge.most
    if chosen.sum() < 2 or 2 * sizes[chosen].sum() < labels.size:
        return labels
    best = part = among(labels, chosen)
    inside, quality = np.flatnonzero(part >= 0), 0.0
    for _ in range(1 + int(np.clip(2 * judge.most / chosen.sum(), *_ROUNDS))):
        part, pulls = _merged(judge, part, judge.pulls(part, np.float32), rng)
        reached = pulls[inside, part[inside]].sum(dtype=float)
        gain = reached - quality
        if gain > NOISE:
            best, quality = part, reached
        if gain <= _WORTHWHILE * quality + NOISE:
            break
        pulls[inside, part[inside]] -= judge.diagonal[inside]
        target = pulls.argmax(axis=1)[inside]
        loners = np.flatnonzero(pulls[inside, target] < 0)[: pulls.shape[1]]
        target[loners] = pulls.shape[1] + loners
        part = np.full_like(part, -1)
        part[inside] = np.unique(target, return_inverse=True)[1]
        if np.array_equal(part, best):
            break
    return overlaid(labels, best)


def between(judge: Judge, labels: Ints, S: Block) -> DenseCovariance:
    """``S``, which the judge has found between the communities, as a search takes it."""
    scale = float(abs(S.trace())) * SINGLE_PRECISION / PRECISION
    p0 = sum_by(labels + 1, judge.series.p0)[1:]
    return DenseCovariance((S + S.T).astype(np.float64) / 2, p0, scale)


def _merged(
    judge: Judge, labels: Ints, pulls: Block, rng: np.random.Generator
) -> tuple[Ints, Block]:
    """The communities after those that belong together have merged, and their ``pulls``."""
    coarse = between(judge, labels, indicator(labels, np.ones(labels.size, pulls.dtype)) @ pulls)
    merged = climb(coarse, np.arange(coarse.n), rng, split=False)
    if count(merged) == merged.size:
        return labels, pulls
    summed = pulls @ np.eye(count(merged), dtype=pulls.dtype)[merged]
    return np.r_[merged, -1][labels], summed
