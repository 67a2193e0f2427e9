"""The search on a covariance that was estimated from random walkers (``method="sampled"``).

This method is ours. Each node sends only a few walkers, so an optimiser that moved single nodes
from the start would take the sampling noise for communities. Instead:

1. Nodes are put into small *groups*: their communities at a short Markov time, where the
   covariance is nearly exact. This is done once for all times.
2. The search at each time partitions the groups, whose many walkers average the noise out.
3. Single nodes then move: on the sample where its noise is small enough, and otherwise on the true
   covariance, by ``synchronous_moves``.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._covariance.evaluator import MIN_FLOAT32_QUALITY, QualityEvaluator
from .._covariance.sampled import SampledMethod
from .._partitions.labels import common_refinement, count_labels, renumber
from .._runtime.arrays import Ints
from .louvain import MAX_DENSE_GROUPS, MAX_DENSE_NODES, move_nodes, run_louvain
from .search import search_partition
from .synchronous_moves import as_aggregate_covariance, is_cheap_to_evaluate, move_synchronously

# Markov times. By time t, a walker has made t jumps on average.
_FIRST_GROUPING_TIME = 1 / 32  # hardly a walker has jumped twice, and the communities are small
_GROUPING_TIME_FACTOR = 4  # from one time that gets new groups to the next
_LAST_GROUPING_TIME = 2.0  # from here on, the groups may be few enough to need no walkers
_MIN_NOISY_TIME = 1.0  # most walkers have left their node, and chance decides much of a sample

# These trade the quality of the search for its time.
_MAX_GROUP_SHARE = 0.05  # of the nodes, in a new group: the search might need to cut a larger one
_TRIES_ON_EXACT_GROUPS = 3  # by default, where the groups are few and their covariance is exact
_MAX_SMALL_SAMPLE_ENTRIES = 1e6  # on a larger sample, sweeps over its nodes take most of the time

# A node is moved by its own walkers only if about this many of them still show its community.
_MIN_INFORMATIVE_WALKERS = 4


def with_node_groups(
    method: SampledMethod, times: Sequence[float], rng: np.random.Generator
) -> SampledMethod:
    """A copy of ``method`` with the groups of nodes to start from, for the ascending ``times``.

    The first groups are the communities of a short time. That time cannot show which neighbours
    will part later, so later times get new groups if the sample is small. Otherwise the groups
    only merge, and only while they are too many for an array.
    """
    singletons = np.arange(method.walk.n)
    if singletons.size <= MAX_DENSE_NODES:
        return replace(method, groups_by_time={0.0: singletons})

    t = min(times[0], _FIRST_GROUPING_TIME)
    groups = run_louvain(method.at(t), singletons, rng)
    groups_from_time = {0.0: groups}

    last_time = min(times[-1], _LAST_GROUPING_TIME)
    t = max(_GROUPING_TIME_FACTOR * t, _FIRST_GROUPING_TIME)
    while t <= last_time:
        if count_labels(groups) > MAX_DENSE_GROUPS and t < _LAST_GROUPING_TIME:
            groups = _merge_groups(method, t, groups, rng)
            groups_from_time[t] = groups
        elif method.n_entries <= _MAX_SMALL_SAMPLE_ENTRIES and t > _FIRST_GROUPING_TIME:
            groups = _renew_groups(method, t, groups, rng)
            groups_from_time[t] = groups
        t *= _GROUPING_TIME_FACTOR
    return replace(method, groups_by_time=groups_from_time)


def _merge_groups(method: SampledMethod, t: float, groups: Ints, rng: np.random.Generator) -> Ints:
    """Merge the ``groups``, of shape (n,), into their communities at time t."""
    aggregate = method.at(t).aggregate(groups)
    merged = run_louvain(aggregate, np.arange(aggregate.n), rng)
    return merged[groups]


def _renew_groups(method: SampledMethod, t: float, groups: Ints, rng: np.random.Generator) -> Ints:
    """New groups by local moving at time t. Large ones are cut along the earlier ``groups``."""
    n = groups.size
    new_groups = move_nodes(method.at(t), np.arange(n), rng)
    is_in_large_group = np.bincount(new_groups)[new_groups] > _MAX_GROUP_SHARE * n
    return common_refinement(new_groups, np.where(is_in_large_group, groups, 0))


def is_worth_warm_starts(evaluator: QualityEvaluator, labels: Ints, quality: float) -> bool:
    """Whether other times' partitions might beat ``labels``, and are cheap to score."""
    return (
        evaluator.t >= _MIN_NOISY_TIME
        and quality > MIN_FLOAT32_QUALITY
        and is_cheap_to_evaluate(evaluator, labels)
    )


def search_sample(
    method: SampledMethod,
    t: float,
    evaluator: QualityEvaluator,
    tries: int | None,
    rng: np.random.Generator,
) -> Ints:
    """The best partition found at Markov time t: first of the groups, and then of single nodes.

    Parameters
    ----------
    method : SampledMethod
        With the groups that :func:`with_node_groups` gave it.
    t : float
    evaluator : QualityEvaluator
        Gives the true covariance at that time, for few enough communities.
    tries : int or None
        The number of runs on the groups. None chooses it by their cost.
    rng : numpy.random.Generator

    Returns
    -------
    ndarray of shape (n,)
        The label of each node.
    """
    groups = method.groups(t)

    # The covariance of few groups can be computed exactly, and then no walkers are needed.
    if t >= _LAST_GROUPING_TIME and count_labels(groups) <= evaluator.max_exact_communities:
        aggregate = as_aggregate_covariance(
            evaluator, groups, evaluator.community_covariance(groups, np.float32)
        )
        best = search_partition(aggregate, "auto", tries or _TRIES_ON_EXACT_GROUPS, rng)
        return move_synchronously(evaluator, best.labels[groups], rng)

    # Otherwise, partition the groups on the sample.
    sample = method.at(t)
    best = search_partition(sample.aggregate(groups), "auto", tries or 1, rng)
    labels = renumber(best.labels[groups])

    # The quality is about the share of walkers whose end still shows the community they began in,
    # and the noise is about one over the number of a node's walkers.
    if best.quality < _MIN_INFORMATIVE_WALKERS * method.noise(t):
        return move_synchronously(evaluator, labels, rng)

    # Move single nodes on the sample.
    if sample.n_entries <= _MAX_SMALL_SAMPLE_ENTRIES:
        moved = run_louvain(sample, labels, rng)
    else:
        moved = move_nodes(sample, labels, rng)
    if t < _MIN_NOISY_TIME:
        return moved

    # Those moves may have followed the noise. Correct them if that is cheap, or else check them.
    if is_cheap_to_evaluate(evaluator, labels):
        return move_synchronously(evaluator, moved, rng)
    if evaluator.gain(labels, moved, np.float32) > 0:
        return moved
    return labels
