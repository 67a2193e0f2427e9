"""The search on a sampled covariance, which must not mistake its noise for communities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._covariance.evaluator import FADED, QualityEvaluator
from .._covariance.sampled import SampledMethod
from .._partitions.labels import common_refinement, count_labels, renumber
from .._runtime.arrays import Ints
from .multilevel import MAX_DENSE_NODES, MOST_DENSE, move_nodes, optimise_multilevel
from .polish import between, is_cheap, polish
from .search import search_partition

_BRIEF = 1 / 32  # a time at which nearly all of the flow is exact, and the communities are small
_FAR = 1.0  # the time from which most walkers have left, and chance decides much of a sample
_MIXING = 2.0  # the last time that gets groups of its own. Later ones may need no walkers.
_LARGE = 0.05  # of the nodes, in a group that a search might need to cut
_TRIES = 3  # among few groups, whose covariance is exact
_MANY_ENTRIES = 1e6  # of a sample, from which sweeps over its nodes take most of the time
_WITNESSES = 4  # of a node's walkers that must tell of its community, for them to place it


def with_node_groups(
    method: SampledMethod, times: Sequence[float], rng: np.random.Generator
) -> SampledMethod:
    """Give each of the ``times`` groups to start from: the communities of a brief time.

    Few nodes stay single. A brief time cannot know which neighbours will part later, so later
    times get groups of their own, made afresh if that is cheap. Otherwise the groups only merge,
    and only while they are too many for an array.
    """
    t, nodes = min(times[0], _BRIEF), np.arange(method.walk.n)
    if nodes.size <= MAX_DENSE_NODES:
        return replace(method, levels={0.0: nodes})
    levels = {0.0: (groups := optimise_multilevel(method.at(t), nodes, rng, split=False))}
    while (t := max(4 * t, _BRIEF)) <= min(times[-1], _MIXING):
        if count_labels(groups) > MOST_DENSE and t < _MIXING:
            coarse = method.at(t).aggregate(groups)
            groups = levels[t] = optimise_multilevel(coarse, np.arange(coarse.n), rng, split=False)[
                groups
            ]
        elif method.entries <= _MANY_ENTRIES and t > _BRIEF:
            fresh = move_nodes(method.at(t), nodes, rng)
            is_large = np.bincount(fresh)[fresh] > _LARGE * nodes.size
            groups = levels[t] = common_refinement(fresh, is_large * groups)
    return replace(method, levels=levels)


def is_worth_warm_starts(evaluator: QualityEvaluator, labels: Ints, quality: float) -> bool:
    """Whether other times' partitions might be better, and are cheap to score."""
    return evaluator.t >= _FAR and quality > FADED and is_cheap(evaluator, labels)


def search_sample(
    method: SampledMethod,
    t: float,
    evaluator: QualityEvaluator,
    tries: int | None,
    rng: np.random.Generator,
) -> Ints:
    """Search among groups, whose many walkers outweigh the noise, and then move nodes.

    A node moves by its own walkers if they can be heard, and the evaluator agrees that it paid.
    Otherwise it moves by its true covariances. Those of few groups need no walkers at all.
    """
    groups = method.groups(t)
    if t >= _MIXING and count_labels(groups) <= evaluator.most:
        coarse = between(evaluator, groups, evaluator.between(groups, np.float32))
        return polish(
            evaluator, search_partition(coarse, "auto", tries or _TRIES, rng).labels[groups], rng
        )
    sample = method.at(t)
    best = search_partition(sample.aggregate(groups), "auto", tries or 1, rng)
    labels = renumber(best.labels[groups])
    # The quality is about the share of walkers that still tell where they began.
    if best.quality < _WITNESSES * method.noise(t):
        return polish(evaluator, labels, rng)
    is_quick = sample.entries <= _MANY_ENTRIES
    moved = (
        optimise_multilevel(sample, labels, rng, split=False)
        if is_quick
        else move_nodes(sample, labels, rng)
    )
    if t < _FAR:
        return moved
    if is_cheap(evaluator, labels):
        return polish(evaluator, moved, rng)
    return moved if evaluator.gain(labels, moved, np.float32) > 0 else labels
