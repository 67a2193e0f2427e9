"""Choosing times by how little the partition changes around them: the paper's rule."""

from collections.abc import Sequence

import numpy as np

from .._runtime.arrays import Bools, Floats, Ints, Labels
from .intersection import ABSENT

_TIE = 1e-12
_SETTLED = 1e-2  # a loss of quality, for each e-fold of time, that counts as none
_BRISK = 1 / 3  # of the greatest pace
_RESTLESS = 0.15  # an NVI between neighbouring times that shows communities still in the making
_DUST = 0.02  # of the largest community's size
_FADED = 0.01  # a quality that is hardly above that of a single community, which is 0
_ROBUST = 0.1  # the most NVI between neighbouring times on a robust plateau
_ALIKE = 0.03  # the NVI, over that of its calmest step, up to which a plateau extends


def informative_times(labels: Labels, forward: Labels, backward: Labels, quality: Floats) -> Bools:
    """Neither mostly singletons, nor a single community, nor what walkers have long forgotten.

    Pairs are mere links, and count as singletons unless no time has anything larger. Only the
    nodes that are in a walk count. ``quality`` is that of the two walks' partitions.
    """
    typical = np.zeros(len(labels))  # the size of the median node's community
    for time, walks in enumerate(zip(forward, backward, strict=True)):
        if any(q > _FADED and _is_split(w) for w, q in zip(walks, quality[time], strict=True)):
            walked = labels[time][(walks[0] != ABSENT) | (walks[1] != ABSENT)]
            typical[time] = np.sort(np.bincount(walked)[walked])[walked.size // 2]
    return typical > (2 if typical.max() > 2 else 1)


def _is_split(walk: Ints) -> bool:
    """Whether there is more than one community and dust, such as nodes that trap their walkers."""
    sizes = np.sort(np.bincount(walk[walk != ABSENT]))
    return bool(sizes.size > 1 and sizes[-2] > _DUST * sizes[-1])


def informative_steps(
    times: Sequence[float], nvi: Floats, informative: Bools, quality: Floats
) -> tuple[Bools, Bools]:
    """The steps from one time to the next at which to look for the best time, and for scales.

    That a partition stays tells little while the walks hardly change, as before walkers have
    left and after they have settled. So the best time is where ``quality`` (times × walks) falls
    briskly. Scales are anywhere before its last fall has died away, and later too while both
    walks remember where they began, as they do where sources and sinks trap them.
    """
    steps = informative[:-1] & informative[1:]
    if not steps.any():
        return steps, steps
    pace = -np.diff(quality.sum(axis=1)) / np.diff(np.log(times))
    unrest = np.convolve(np.pad(nvi.diagonal(1), 1, "edge"), [1 / 4, 1 / 2, 1 / 4], "valid")
    calm = steps & (unrest <= max(_RESTLESS, unrest[steps].min()))
    if pace[calm].max() <= _SETTLED:
        return steps, steps
    brisk = calm & (pace >= _BRISK * pace[calm].max())
    quickens = np.r_[False, pace[1:] > np.maximum(pace[:-1], _SETTLED)]
    is_unsettled = np.arange(steps.size) <= np.flatnonzero(brisk | quickens)[-1]
    return brisk, steps & (is_unsettled | (quality[1:].min(axis=1) > _FADED))


def least_nvi_time(nvi: Floats, informative: Bools, usable: Bools) -> int:
    """The least NVI to the next time; on a tie, the middle of the longest plateau."""
    if not usable.any():
        if informative.any() or usable.size == 0:
            times = np.flatnonzero(informative) if informative.any() else [0]
            return int(times[(len(times) - 1) // 2])
        usable = ~usable
    steps = np.where(usable, nvi.diagonal(1), np.inf)
    edges = np.flatnonzero(np.diff(np.r_[0, steps <= steps.min() + _TIE, 0]))
    first, last = max(edges.reshape(-1, 2), key=lambda run: run[1] - run[0])
    return int(first + last) // 2


def robust_times(nvi: Floats, usable: Bools) -> list[int]:
    """The most typical time of each plateau of NVI(t, t′), the longest plateau first.

    Plateaus grow from the calmest steps that are left.
    """
    steps, free = nvi.diagonal(1), np.ones(len(nvi), dtype=bool)
    plateaus: list[tuple[int, float, int]] = []
    for step in np.argsort(steps, kind="stable"):
        if not (usable[step] and steps[step] <= _ROBUST and free[step] and free[step + 1]):
            continue
        span = _grown(nvi, step, usable, free)
        free[span] = False
        distances = nvi[span, span].mean(axis=1)
        typical = np.flatnonzero(distances <= distances.min() + _TIE)
        time = span.start + int(typical[(typical.size - 1) // 2])
        if all(nvi[time, other] > steps[step] + _ALIKE for *_, other in plateaus):
            plateaus.append((-distances.size, float(distances.mean()), time))
    return [time for *_, time in sorted(plateaus)]


def _grown(nvi: Floats, step: int, usable: Bools, free: Bools) -> slice:
    """The stretch around ``step`` within which all partitions are alike."""
    first, last, bound = int(step), int(step) + 1, nvi[step, step + 1] + _ALIKE
    while True:
        options = []
        if first > 0 and usable[first - 1] and free[first - 1]:
            options.append((nvi[first - 1, first : last + 1].max(), first - 1, last))
        if last < usable.size and usable[last] and free[last + 1]:
            options.append((nvi[last + 1, first : last + 1].max(), first, last + 1))
        if not options or min(options)[0] > bound:
            return slice(first, last + 1)
        _, first, last = min(options)
