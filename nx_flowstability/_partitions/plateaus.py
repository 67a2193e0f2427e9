"""Choosing times by how little the partition changes around them: the paper's rule."""

from collections.abc import Sequence

import numpy as np

from .._runtime.arrays import Bools, Floats, Ints
from .combine import ABSENT

_TIE = 1e-12
_SETTLED = 1e-2  # a change in a walk's memory, for each e-fold of time, that counts as none
_DUST = 0.02  # of the largest community's size
_FADED = 0.01  # a quality that is hardly above that of a single community, which is 0
_ROBUST = 0.1  # the most NVI between neighbouring times on a robust plateau
_ALIKE = 0.03  # the NVI, over that of its calmest step, up to which a plateau extends


def is_informative(labels: Ints, forward: Ints, backward: Ints, quality: Floats) -> bool:
    """Neither mostly singletons, nor a single community, nor what walkers have long forgotten.

    Only the nodes that are in a walk count. ``quality`` is that of the two walks' partitions.
    """
    walked = labels[(forward != ABSENT) | (backward != ABSENT)]
    sizes = np.bincount(walked)
    walks = zip((forward, backward), quality, strict=True)
    is_split = any(own > _FADED and _is_split(walk) for walk, own in walks)
    return bool(is_split and 2 * (sizes == 1).sum() <= walked.size)


def _is_split(walk: Ints) -> bool:
    """Whether there is more than one community and dust, such as nodes that trap their walkers."""
    sizes = np.sort(np.bincount(walk[walk != ABSENT]))
    return bool(sizes.size > 1 and sizes[-2] > _DUST * sizes[-1])


def usable_steps(times: Sequence[float], informative: Bools, memories: Floats) -> Bools:
    """The steps from one time to the next that are not trivial.

    Both ends are informative, and ``T`` still changes, as ``memories`` (walks × times) shows.
    If ``T`` has settled at all such steps, they count even so.
    """
    steps = informative[:-1] & informative[1:]
    moving = np.abs(np.diff(memories)).max(axis=0) > _SETTLED * np.diff(np.log(times))
    return steps & moving if (steps & moving).any() else steps


def calmest_time(nvi: Floats, informative: Bools, usable: Bools) -> int:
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


def robust_times(nvi: Floats, informative: Bools, usable: Bools) -> list[int]:
    """The most typical time of each plateau of NVI(t, t′), the longest plateau first.

    Plateaus grow from the calmest steps that are left. With none, the calmest time stands in.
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
    return [time for *_, time in sorted(plateaus)] or [calmest_time(nvi, informative, usable)]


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
