"""Scoring partitions on walkers that no search has seen."""

from dataclasses import dataclass

from scipy import sparse

from ..._partitions.labels import indicator
from ..._runtime.arrays import Floats, Ints, reciprocal


@dataclass(frozen=True, eq=False)
class Fresh:
    """Two independent samples of ``T``: a sample times itself would add its variance.

    A quality is the chance that two walkers who meet are of one community, less that chance for
    any two. So one is drawn from each sample, in a place that is drawn by its mass.
    """

    one: sparse.csr_array
    other: sparse.csr_array
    weights: Floats  # stand for 1/p
    p0: Floats

    @classmethod
    def of(cls, one: sparse.csr_array, other: sparse.csr_array, p0: Floats) -> "Fresh":
        a, b = p0 @ one, p0 @ other
        mass = (a + b) * (a * b > 0)
        return cls(one, other, mass / (mass.sum() or 1.0) * reciprocal(a * b), p0)

    def quality(self, labels: Ints) -> float:
        """The sum of ``S[i, j]`` over the pairs with one label. Label −1 leaves a node out."""
        G = indicator(labels, self.p0)
        met = (G @ self.one).multiply(G @ self.other) @ self.weights
        return float(met.sum() - (G.sum(axis=1) ** 2).sum())
