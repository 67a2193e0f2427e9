"""The one interface through which the optimiser sees a covariance, and the one that makes it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from .._runtime.arrays import Floats, Ints
from .evaluator import QualityEvaluator

# Gains below this share of a covariance's scale are rounding noise, and count as ties.
PRECISION = 1e-11


class Covariance(ABC):
    """A symmetric matrix ``S`` over nodes, or over groups of them.

    ``p0`` is the mass of each. ``scale`` bounds the sum of the terms that make up ``S``, and so
    its rounding error. It is 0 when ``S`` is nothing but that error.
    """

    p0: Floats
    scale: float

    @property
    def n(self) -> int:
        return self.p0.size

    @property
    def tolerance(self) -> float:
        """The least difference in quality that is more than a tie."""
        return PRECISION * self.scale

    @abstractmethod
    def quality(self, labels: Ints) -> float:
        """The sum of ``S[i, j]`` over the pairs with one label, i = j included."""

    @abstractmethod
    def aggregate(self, labels: Ints) -> "Covariance":
        """The covariance between the groups 0, 1, … of ``labels``. Label −1 leaves a node out."""

    @abstractmethod
    def toarray(self) -> Floats:
        """``S`` itself."""


class CovarianceMethod(ABC):
    """One way to make the covariances of one walk. Workers share it or get a copy."""

    @abstractmethod
    def at(self, t: float) -> Covariance:
        """``S(t)``, or what a search sees of it."""

    def evaluator(self, t: float) -> QualityEvaluator | None:
        """What scores partitions in place of ``at(t)``, if that only comes close to ``S(t)``."""
        return None

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """The exact qualities, given those ``found`` on the covariances that ``at`` made."""
        return list(found)
