"""A covariance held as an array."""

from dataclasses import dataclass

import numpy as np

from .._runtime.arrays import Floats, Ints
from .._runtime.compiled import kernel
from .base import Covariance


@dataclass(frozen=True, eq=False)
class DenseCovariance(Covariance):
    """``S``, entry by entry. A draft holds it in single precision."""

    S: Floats
    p0: Floats
    scale: float

    def diagonal(self) -> Floats:
        return self.S.diagonal()

    def quality(self, labels: Ints) -> float:
        return _sum_within(self.S, labels)

    def aggregate(self, labels: Ints) -> "DenseCovariance":
        return DenseCovariance(*_sum_blocks(self.S, self.p0, labels), self.scale)

    def toarray(self) -> Floats:
        return self.S


@kernel
def _sum_within(S: Floats, labels: Ints) -> float:
    total = 0.0
    for i in range(labels.size):
        row, own, before = S[i], labels[i], 0.0
        for j in range(i):
            before += row[j] * (labels[j] == own)
        total += 2 * before + row[i]
    return total


@kernel
def _sum_blocks(S: Floats, p0: Floats, labels: Ints) -> tuple[Floats, Floats]:
    """Add up each group's rows, which vectorises, and only then the columns of that one row."""
    n, count = labels.size, 0
    head, following = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        head[i] = -1
    for i in range(n):
        if labels[i] >= 0:
            following[i], head[labels[i]] = head[labels[i]], i
            count = max(count, labels[i] + 1)
    blocks, mass, summed = np.zeros((count, count)), np.zeros(count), np.zeros(n, S.dtype)
    for group in range(count):
        i = head[group]
        while i >= 0:
            row = S[i]
            for j in range(n):
                summed[j] += row[j]
            mass[group] += p0[i]
            i = following[i]
        out = blocks[group]
        for j in range(n):
            if labels[j] >= 0:
                out[labels[j]] += summed[j]
            summed[j] = 0.0
    return blocks, mass
