"""What a worker does for one walk at one time. Covariances are made here, and stay here."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._covariance.base import CovarianceMethod
from .._covariance.evaluator import ROUNDING_NOISE
from .._covariance.sampled import SampledMethod
from .._execution.problem import Problem, Solution
from .._optimise.sampled_search import is_worth_warm_starts, search_sample
from .._optimise.search import search_partition
from .._optimise.warm_starts import warm_start, warm_start_with_evaluator
from .._runtime.arrays import Ints
from .options import Options


class Offer(NamedTuple):
    """A partition, and the first time at which it was found."""

    time: float
    labels: Ints


def search_task(
    problem: Problem, options: Options, seed: int, methods: Mapping[int, CovarianceMethod]
) -> Solution:
    """Search, with no knowledge of the other times."""
    method, t, rng = methods[problem.walk], problem.time, problem.rng(seed, 0)
    evaluator = method.evaluator(t)
    if evaluator is not None and isinstance(method, SampledMethod) and options.optimizer == "auto":
        labels = search_sample(method, t, evaluator, options.tries, rng)
    else:
        best = search_partition(method.at(t), options.optimizer, options.tries, rng)
        if evaluator is None:
            return Solution(best.labels, best.quality)
        labels = best.labels
    quality = evaluator.quality(labels)  # nothing but noise, if the walk has mixed
    return Solution(labels, quality) if quality >= ROUNDING_NOISE else Solution(0 * labels, 0.0)


def warm_start_task(
    problem: Problem,
    own: Solution,
    rng: np.random.Generator | None,
    methods: Mapping[int, CovarianceMethod],
    offered: Mapping[int, Sequence[Offer]],
) -> Solution:
    """Take another time's partition if it is better here."""
    method, t, offers = methods[problem.walk], problem.time, offered[problem.walk]
    if (evaluator := method.evaluator(t)) is None:
        best = warm_start(method.at(t), own.labels, [offer.labels for offer in offers], rng)
        return Solution(best.labels, best.quality)
    earlier = [offer.labels for offer in reversed(offers) if offer.time < t]
    later = [offer.labels for offer in offers if offer.time > t]
    if isinstance(method, SampledMethod):  # here an offer costs nearly as much as a search
        if not is_worth_warm_starts(evaluator, own.labels, own.quality):
            return own
        earlier, later = earlier[:1], later[:1]
    labels = warm_start_with_evaluator(evaluator, own.labels, own.quality, (earlier, later), rng)
    return own if labels is own.labels else Solution(labels, evaluator.quality(labels))
