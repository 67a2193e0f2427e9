"""What a worker does for one walk at one time. Covariances are made here, and stay here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._covariance.base import Method
from .._covariance.judge import NOISE
from .._covariance.sampled import Sampled
from .._optimise.borrow import borrow, borrow_by_series
from .._optimise.sampled import is_worth_offers, search_sample
from .._optimise.search import search
from .._runtime.arrays import Ints
from .options import Options


@dataclass(frozen=True)
class Problem:
    """One walk, 0 for forward and 1 for backward, at one time."""

    walk: int
    time: float

    def rng(self, seed: int, round_: int) -> np.random.Generator:
        """A stream of its own, so that no result depends on the order of the tasks."""
        time_bits = int(np.float64(self.time).view(np.uint64))
        return np.random.default_rng([self.walk, round_, time_bits, int(seed < 0), abs(seed)])


@dataclass(frozen=True, eq=False)
class Solution:
    """A problem's best partition so far."""

    labels: Ints
    quality: float


class Offer(NamedTuple):
    """A partition, and the first time at which it was found."""

    time: float
    labels: Ints


def search_task(
    problem: Problem, options: Options, seed: int, methods: Mapping[int, Method]
) -> Solution:
    """Search, with no knowledge of the other times."""
    method, t, rng = methods[problem.walk], problem.time, problem.rng(seed, 0)
    judge = method.judge(t)
    if judge is not None and isinstance(method, Sampled) and options.optimizer == "auto":
        labels = search_sample(method, t, judge, options.tries, rng)
    else:
        best = search(method.at(t), options.optimizer, options.tries, rng)
        if judge is None:
            return Solution(best.labels, best.quality)
        labels = best.labels
    quality = judge.quality(labels)  # nothing but noise, if the walk has mixed
    return Solution(labels, quality) if quality >= NOISE else Solution(0 * labels, 0.0)


def borrow_task(
    problem: Problem,
    own: Solution,
    rng: np.random.Generator | None,
    methods: Mapping[int, Method],
    offered: Mapping[int, Sequence[Offer]],
) -> Solution:
    """Take another time's partition if it is better here."""
    method, t, offers = methods[problem.walk], problem.time, offered[problem.walk]
    if (judge := method.judge(t)) is None:
        best = borrow(method.at(t), own.labels, [offer.labels for offer in offers], rng)
        return Solution(best.labels, best.quality)
    earlier = [offer.labels for offer in reversed(offers) if offer.time < t]
    later = [offer.labels for offer in offers if offer.time > t]
    if isinstance(method, Sampled):  # here an offer costs nearly as much as a search
        if not is_worth_offers(judge, own.labels, own.quality):
            return own
        earlier, later = earlier[:1], later[:1]
    labels = borrow_by_series(judge, own.labels, own.quality, (earlier, later), rng)
    return own if labels is own.labels else Solution(labels, judge.quality(labels))
