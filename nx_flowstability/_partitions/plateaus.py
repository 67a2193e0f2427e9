"""Choosing Markov times by how little the partition changes around them.

A scan has a partition at each of m ascending times. *Step* s leads from time s to time s + 1, and
a *plateau* is a run of times whose partitions are nearly the same. Their distance is the
normalised variation of information (NVI), for which see ``information``.

Pedreschi, Lambiotte and Bovet [1]_ choose the time with the least NVI to the next one:

    best time = argmin over s of NVI(s, s + 1),

and read the other local minima as further scales. The rest is ours. A partition also stays the
same for trivial reasons, such as that no walker has moved yet, so :func:`informative_times` and
:func:`informative_steps` rule such times out. :func:`robust_times` makes the scales precise.

References
----------
.. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
   missing edges", arXiv:2410.19651 (2024).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._runtime.arrays import Bools, Floats, Ints, Labels
from .intersection import ABSENT

_NVI_TOLERANCE = 1e-12  # a smaller difference is a rounding error, and counts as a tie

# The thresholds below are choices. Stricter ones pass fewer trivial partitions, and miss more of
# the weak scales.
_MAX_TRIVIAL_QUALITY = 0.01  # hardly above that of a single community, which is 0
_MAX_NEGLIGIBLE_SIZE = 0.02  # of a community, as a share of the largest one's size

# The decay rate is the quality that is lost while the time grows by a factor of e.
_MAX_NEGLIGIBLE_DECAY = 1e-2
_MIN_FAST_DECAY_SHARE = 1 / 3  # of the highest decay rate

_MAX_STABLE_NVI = 0.15  # of a step, smoothed. Above it, the communities are still forming.
_MAX_PLATEAU_NVI = 0.1  # of the step from which a plateau grows
_PLATEAU_NVI_MARGIN = 0.03  # by which two partitions of a plateau may exceed that step's NVI


class _Plateau(NamedTuple):
    """What ranks a plateau, and the time that stands for it."""

    n_times: int
    mean_nvi: float  # between its partitions
    typical_time: int  # the index of the time with the least mean NVI to the others


def informative_times(labels: Labels, forward: Labels, backward: Labels, quality: Floats) -> Bools:
    """Which times have a partition that is not trivial.

    A partition is trivial if most nodes are singletons, or if neither walk has two sizeable
    communities and a quality clearly above 0. A pair of nodes is a mere link, so pairs count as
    singletons unless no time has anything larger. Nodes that are in neither walk are ignored.

    Parameters
    ----------
    labels : ndarray of shape (m, n)
        The combined partition at each time.
    forward, backward : ndarray of shape (m, n)
        Each walk's own partitions, with ``ABSENT`` for the nodes that it lacks.
    quality : ndarray of shape (m, 2)
        The quality of the forward and the backward partition.

    Returns
    -------
    ndarray of bool, of shape (m,)
    """
    # The size of the median node's community, or 0 at a time where neither walk has communities.
    median_size = np.zeros(len(labels))
    for time, walk_partitions in enumerate(zip(forward, backward, strict=True)):
        has_communities = any(
            walk_quality > _MAX_TRIVIAL_QUALITY and _has_two_sizeable_communities(walk_labels)
            for walk_labels, walk_quality in zip(walk_partitions, quality[time], strict=True)
        )
        if has_communities:
            is_in_a_walk = (forward[time] != ABSENT) | (backward[time] != ABSENT)
            node_labels = labels[time][is_in_a_walk]
            size_by_node = np.bincount(node_labels)[node_labels]
            median_size[time] = np.sort(size_by_node)[node_labels.size // 2]

    max_trivial_size = 2 if median_size.max() > 2 else 1
    return median_size > max_trivial_size


def _has_two_sizeable_communities(walk_labels: Ints) -> bool:
    """Whether a walk's second largest community is more than, say, a node that traps walkers."""
    sizes = np.sort(np.bincount(walk_labels[walk_labels != ABSENT]))
    return bool(sizes.size > 1 and sizes[-2] > _MAX_NEGLIGIBLE_SIZE * sizes[-1])


def informative_steps(
    times: Sequence[float], nvi: Floats, informative: Bools, quality: Floats
) -> tuple[Bools, Bools]:
    """The steps at which to look for the best time, and those at which to look for scales.

    That a partition stays the same tells little while the walks hardly change, as before the
    walkers have left and after they have mixed. How fast the quality decays shows that change.

    Parameters
    ----------
    times : sequence of m floats
    nvi : ndarray of shape (m, m)
    informative : ndarray of bool, of shape (m,)
        As :func:`informative_times` gives it.
    quality : ndarray of shape (m, 2)
        The quality of the forward and the backward partition.

    Returns
    -------
    for_best_time : ndarray of bool, of shape (m − 1,)
        The steps at which the partition is fairly stable although the quality decays fast.
    for_scales : ndarray of bool, of shape (m − 1,)
        The steps until the decay has slowed down for good. Later steps count too while both walks
        keep some quality, as they do where sources and sinks trap their walkers.
    """
    is_informative = informative[:-1] & informative[1:]
    if not is_informative.any():
        return is_informative, is_informative

    # Find the steps at which the communities have formed. If none has, take the most stable.
    padded_nvi = np.pad(nvi.diagonal(1), 1, "edge")
    smoothed_nvi = np.convolve(padded_nvi, [1 / 4, 1 / 2, 1 / 4], "valid")
    max_stable_nvi = max(_MAX_STABLE_NVI, smoothed_nvi[is_informative].min())
    is_stable = is_informative & (smoothed_nvi <= max_stable_nvi)

    # Among those, find the steps at which the quality decays fast.
    decay_rate = -np.diff(quality.sum(axis=1)) / np.diff(np.log(times))
    highest_rate = decay_rate[is_stable].max()
    if highest_rate <= _MAX_NEGLIGIBLE_DECAY:
        return is_informative, is_informative
    decays_fast = is_stable & (decay_rate >= _MIN_FAST_DECAY_SHARE * highest_rate)

    # The walks are still mixing up to the last step whose decay is fast or speeds up.
    speeds_up = np.zeros_like(decays_fast)
    speeds_up[1:] = decay_rate[1:] > np.maximum(decay_rate[:-1], _MAX_NEGLIGIBLE_DECAY)
    last_mixing_step = np.flatnonzero(decays_fast | speeds_up)[-1]
    is_mixing = np.arange(is_informative.size) <= last_mixing_step
    both_keep_quality = quality[1:].min(axis=1) > _MAX_TRIVIAL_QUALITY
    return decays_fast, is_informative & (is_mixing | both_keep_quality)


def least_nvi_time(nvi: Floats, informative: Bools, usable: Bools) -> int:
    """The index of the time with the least NVI to the next one.

    If several steps tie, it is the middle of their longest run.

    Parameters
    ----------
    nvi : ndarray of shape (m, m)
    informative : ndarray of bool, of shape (m,)
        If no step is usable, the middle one of these times is returned. If there is none of them
        either, all steps are used.
    usable : ndarray of bool, of shape (m − 1,)
        The steps to choose from.
    """
    if not usable.any():
        if informative.any():
            return _middle_item(np.flatnonzero(informative))
        if usable.size == 0:
            return 0
        usable = np.ones_like(usable)

    step_nvi = np.where(usable, nvi.diagonal(1), np.inf)
    is_least = step_nvi <= step_nvi.min() + _NVI_TOLERANCE

    # A run of such steps has a first and a last time, and is_least changes at both.
    run_ends = np.flatnonzero(np.diff(np.pad(is_least, 1)))
    runs = run_ends.reshape(-1, 2)
    first, last = max(runs, key=lambda run: run[1] - run[0])
    return int(first + last) // 2


def robust_times(nvi: Floats, usable: Bools) -> list[int]:
    """The index of the most typical time of each plateau, with the longest plateau first.

    ``nvi`` has shape (m, m), and ``usable``, of shape (m − 1,), has the steps that a plateau may
    hold. Each plateau grows from the step of least NVI that no other plateau has taken.
    """
    step_nvi = nvi.diagonal(1)
    is_free = np.ones(len(nvi), dtype=bool)  # by time
    plateaus: list[_Plateau] = []
    for step in np.argsort(step_nvi, kind="stable"):
        is_available = usable[step] and is_free[step] and is_free[step + 1]
        if not (is_available and step_nvi[step] <= _MAX_PLATEAU_NVI):
            continue
        max_nvi = step_nvi[step] + _PLATEAU_NVI_MARGIN
        span = _grow_plateau(nvi, int(step), max_nvi, usable, is_free)
        is_free[span] = False

        # Its typical time is the one whose partition is nearest to all of its others.
        mean_nvi = nvi[span, span].mean(axis=1)
        nearest = np.flatnonzero(mean_nvi <= mean_nvi.min() + _NVI_TOLERANCE)
        time = span.start + _middle_item(nearest)

        # A plateau with nearly the partition of an earlier one is no new scale.
        if all(nvi[time, other.typical_time] > max_nvi for other in plateaus):
            plateaus.append(_Plateau(mean_nvi.size, float(mean_nvi.mean()), time))

    plateaus.sort(key=lambda plateau: (-plateau.n_times, plateau.mean_nvi, plateau.typical_time))
    return [plateau.typical_time for plateau in plateaus]


def _grow_plateau(nvi: Floats, step: int, max_nvi: float, usable: Bools, is_free: Bools) -> slice:
    """The run of times around ``step`` in which no two partitions are over ``max_nvi`` apart.

    It grows by one free time after another, at the end where that time is nearer to the run.
    """
    first = step
    last = step + 1
    while True:
        # Each extension is the new time's largest NVI to the run, and the new first and last time.
        run = slice(first, last + 1)
        extensions = []
        if first > 0 and usable[first - 1] and is_free[first - 1]:
            extensions.append((nvi[first - 1, run].max(), first - 1, last))
        if last < usable.size and usable[last] and is_free[last + 1]:
            extensions.append((nvi[last + 1, run].max(), first, last + 1))
        if not extensions:
            return run
        largest_nvi, first, last = min(extensions)
        if largest_nvi > max_nvi:
            return run


def _middle_item(indices: Ints) -> int:
    """The middle one of ``indices``, or the earlier of the two in the middle."""
    return int(indices[(indices.size - 1) // 2])
