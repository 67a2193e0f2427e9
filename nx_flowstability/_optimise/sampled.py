"""The search on a sampled covariance, which must not mistake its noise for communities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._covariance.judge import Judge
from .._covariance.sampled import Sampled
from .._partitions.labels import canonical, count
from .._runtime.arrays import Ints
from .multilevel import DENSE_GROUPS, MOST_DENSE, climb, in_quickest_form, move_nodes
from .polish import between, is_cheap, polish
from .search import search

_BRIEF = 1 / 32  # a time at which nearly all of the flow is exact, and the communities are small
_TRIES = 3  # among few groups. Further ones would gain less than the noise takes away.
_MANY_ENTRIES = 1e6  # from which a second round of merging is not worth its time
_WITNESSES = 4  # of a node's walkers that must tell of its community, for them to place it


def with_groups(method: Sampled, times: Sequence[float], rng: np.random.Generator) -> Sampled:
    """Give each of the ``times`` groups to start from: the communities of a brief time.

    Few nodes stay single. While the groups are too many for an array, later times get those of
    a time that is less brief, which still has little noise.
    """
    t, groups = min(times[0], _BRIEF), np.arange(method.walk.n)
    if groups.size > DENSE_GROUPS:
        groups = climb(method.at(t), groups, rng, split=False)
    levels = {0.0: groups}
    while count(groups) > MOST_DENSE and (t := max(4 * t, _BRIEF)) <= min(times[-1], 1):
        coarse = method.at(t).aggregate(groups)
        groups = levels[t] = climb(coarse, np.arange(coarse.n), rng, split=False)[groups]
    return replace(method, levels=levels)


def search_sample(
    method: Sampled, t: float, judge: Judge, tries: int | None, rng: np.random.Generator
) -> Ints:
    """Search among groups, whose many walkers outweigh the noise, and then move nodes.

    A node moves by its own walkers if they can be heard, and the judge agrees that it paid.
    Otherwise it moves by its true covariances.
    """
    sample, groups = method.at(t), method.groups(t)
    tries = tries or (_TRIES if count(groups) <= DENSE_GROUPS else 1)
    best = search(sample.aggregate(groups), "auto", tries, rng)
    # The quality is about the share of walkers that still tell where they began.
    is_noisy = best.quality < _WITNESSES * method.noise(t)
    if is_noisy and count(groups) <= judge.most:
        best = search(between(judge, groups, judge.pulls(groups, np.float32)), "auto", tries, rng)
    labels = canonical(best.labels[groups])
    if not is_noisy:
        if sample.entries > _MANY_ENTRIES:
            moved = move_nodes(sample, labels, rng)
        else:
            moved = climb(in_quickest_form(sample), labels, rng, split=False)
        if judge.gain(labels, moved, np.float32) > 0:
            labels = moved
    if is_noisy or is_cheap(judge, labels):
        labels = polish(judge, labels, rng)
    return labels
