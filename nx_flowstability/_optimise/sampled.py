"""The search on a sampled covariance, which must not mistake its noise for communities."""

import numpy as np

from .._covariance.base import Covariance
from .._covariance.judge import FADED, NOISE, Judge
from .._partitions.labels import canonical, count
from .._runtime.arrays import Ints
from .multilevel import DENSE_GROUPS, climb, in_quickest_form
from .polish import between, is_cheap, polish
from .search import search

_TRIES = 3  # among few groups. Further ones would gain less than the noise takes away.
_WITNESSES = 4  # of a node's walkers that must tell of its community, for them to place it


def first_groups(brief: Covariance, rng: np.random.Generator) -> Ints:
    """The communities of a ``brief`` time, or single nodes if those are few."""
    alone = np.arange(brief.n)
    return alone if brief.n <= DENSE_GROUPS else climb(brief, alone, rng, split=False)


def search_sample(
    sample: Covariance,
    noise: float,
    groups: Ints,
    judge: Judge,
    tries: int | None,
    rng: np.random.Generator,
) -> Ints:
    """Search among ``groups``, whose many walkers outweigh the noise, and then move nodes.

    A node moves by its own walkers if they can be heard, and the judge agrees that it paid.
    Otherwise it moves by its true covariances.
    """
    if judge.memory < NOISE:
        return np.zeros_like(groups)
    tries = tries or (_TRIES if count(groups) <= DENSE_GROUPS else 1)
    best = search(sample.aggregate(groups), "auto", tries, rng)
    # The quality is about the share of walkers that still tell where they began.
    is_noisy = best.quality < _WITNESSES * noise
    if is_noisy and count(groups) <= judge.most:
        best = search(between(judge, groups, judge.pulls(groups, np.float32)), "auto", tries, rng)
    labels = canonical(best.labels[groups])
    if not is_noisy:
        moved = climb(in_quickest_form(sample), labels, rng, split=False)
        if judge.gain(labels, moved, np.float32) > 0:
            labels = moved
    if is_noisy or is_cheap(judge, labels):
        labels = polish(judge, labels, rng)
    return 0 * labels if judge.memory < FADED**2 and judge.quality(labels) < NOISE else labels
