"""The unit of work: the best partition of one covariance."""

from dataclasses import dataclass

import numpy as np

from .._runtime.arrays import Ints


@dataclass(frozen=True)
class Problem:
    """One walk, 0 for forward and 1 for backward, at one Markov time."""

    walk: int
    time: float

    def rng(self, seed: int, round_: int) -> np.random.Generator:
        """A random stream of its own, so that no result depends on the order of the tasks."""
        time_bits = int(np.float64(self.time).view(np.uint64))
        return np.random.default_rng([self.walk, round_, time_bits, int(seed < 0), abs(seed)])


@dataclass(frozen=True, eq=False)
class Solution:
    """A problem's best partition so far: ``labels`` of shape (n,), and their flow stability."""

    labels: Ints
    quality: float
