"""What a worker does for one walk at one time. Covariances are made here, and stay here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._covariance.base import Method
from .._optimise.search import borrow, search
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
    """A problem's best partition so far, and the memory of its covariance."""

    labels: Ints
    quality: float
    memory: float


def search_task(
    problem: Problem, options: Options, seed: int, methods: Mapping[int, Method]
) -> Solution:
    """Search from scratch."""
    covariance = methods[problem.walk].at(problem.time)
    best = search(covariance, options.optimizer, options.tries, problem.rng(seed, 0))
    return Solution(best.labels, best.quality, covariance.memory)


def borrow_task(
    problem: Problem,
    own: Solution,
    rng: np.random.Generator | None,
    methods: Mapping[int, Method],
    offered: Mapping[int, Sequence[Ints]],
) -> Solution:
    """Take another time's partition if it is better here."""
    covariance = methods[problem.walk].at(problem.time)
    best = borrow(covariance, own.labels, offered[problem.walk], rng)
    return Solution(best.labels, best.quality, own.memory)
