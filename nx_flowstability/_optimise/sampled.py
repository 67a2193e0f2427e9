"""The search on a sampled covariance, which must not mistake its noise for communities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._covariance.judge import FADED, Judge
from .._covariance.sampled import Sampled
from .._partitions.labels import canonical, count, meet
from .._runtime.arrays import Ints
from .multilevel import DENSE_GROUPS, MOST_DENSE, climb, move_nodes
from .polish import between, is_cheap, polish
from .search import search

_BRIEF = 1 / 32  # a time at which nearly all of the flow is exact, and the communities are small
_FAR = 1.0  # the time from which most walkers have left, and chance decides much of a sample
_MIXING = 2.0  # the last time that gets groups of its own. Later ones may need no walkers.
_LARGE = 0.05  # of the nodes, in a group that a search might need to cut
_TRIES = 3  # among few groups, whose covariance is exact
_MANY_ENTRIES = 1e6  # of a sample, from which sweeps over its nodes take most of the time
_WITNESSES = 4  # of a node's walkers that must tell of its community, for them to place it


def with_groups(method: Sampled, times: Sequence[float], rng: np.random.Generator) -> Sampled:
    """Give each of the ``times`` groups to start from: the communities of a brief time.

    Few nodes stay single. A brief time cannot know which neighbours will part later, so later
    times get groups of their own, made afresh if that is cheap. Otherwise the groups only merge,
    and only while they are too many for an array.
    """
    t, nodes = min(times[0], _BRIEF), np.arange(method.walk.n)
    if nodes.size <= DENSE_GROUPS:
        return replace(method, levels={0.0: nodes})
    levels = {0.0: (groups := climb(method.at(t), nodes, rng, split=False))}
    while (t := max(4 * t, _BRIEF)) <= min(times[-1], _MIXING):
        if count(groups) > MOST_DENSE and t < _MIXING:
            coarse = method.at(t).aggregate(groups)
            groups = levels[t] = climb(coarse, np.arange(coarse.n), rng, split=False)[groups]
        elif method.entries <= _MANY_ENTRIES and t > _BRIEF:
            fresh = move_nodes(method.at(t), nodes, rng)
            is_large = np.bincount(fresh)[fresh] > _LARGE * nodes.size
            groups = levels[t] = meet(fresh, is_large * groups)
    return replace(method, levels=levels)


def is_worth_offers(judge: Judge, labels: Ints, quality: float) -> bool:
    """Whether other times' partitions might be better, and are cheap to score."""
    return judge.t >= _FAR and quality > FADED and is_cheap(judge, labels)


def search_sample(
    method: Sampled, t: float, judge: Judge, tries: int | None, rng: np.random.Generator
) -> Ints:
    """Search among groups, whose many walkers outweigh the noise, and then move nodes.

    A node moves by its own walkers if they can be heard, and the judge agrees that it paid.
    Otherwise it moves by its true covariances. Those of few groups need no walkers at all.
    """
    groups = method.groups(t)
    if t >= _MIXING and count(groups) <= judge.most:
        coarse = between(judge, groups, judge.between(groups, np.float32))
        return polish(judge, search(coarse, "auto", tries or _TRIES, rng).labels[groups], rng)
    sample = method.at(t)
    best = search(sample.aggregate(groups), "auto", tries or 1, rng)
    labels = canonical(best.labels[groups])
    # The quality is about the share of walkers that still tell where they began.
    if best.quality < _WITNESSES * method.noise(t):
        return polish(judge, labels, rng)
    is_quick = sample.entries <= _MANY_ENTRIES
    moved = climb(sample, labels, rng, split=False) if is_quick else move_nodes(sample, labels, rng)
    if t < _FAR:
        return moved
    if is_cheap(judge, labels):
        return polish(judge, moved, rng)
    return moved if judge.gain(labels, moved, np.float32) > 0 else labels
