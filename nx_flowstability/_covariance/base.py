"""Two interfaces: a covariance as the optimiser sees it, and a method that makes covariances."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from .._runtime.arrays import Floats, Ints
from .evaluator import QualityEvaluator

# A gain below this fraction of a covariance's scale counts as a tie. It leaves five digits above
# the precision of float64 for the rounding errors of long sums.
FLOAT64_TOLERANCE = 1e-11


class Covariance(ABC):
    """A symmetric matrix ``S`` of shape (n, n), over nodes or over groups of them.

    Attributes
    ----------
    p0 : array of shape (n,)
        The probability that a walker starts on each node, or in each group.
    scale : float
        A bound on the summed sizes of the terms that make up ``S``, to which its rounding error
        is proportional. It is 0 if ``S`` is nothing but rounding error.
    """

    p0: Floats
    scale: float

    @property
    def n(self) -> int:
        """The number of nodes, or of groups."""
        return self.p0.size

    @property
    def tolerance(self) -> float:
        """The smallest difference in quality that is more than a tie."""
        return FLOAT64_TOLERANCE * self.scale

    @abstractmethod
    def quality(self, labels: Ints) -> float:
        """The sum of ``S[i, j]`` over the pairs with ``labels[i] == labels[j]``, i = j included."""

    @abstractmethod
    def aggregate(self, labels: Ints) -> "Covariance":
        """The (k, k) covariance of the groups 0, …, k − 1 in ``labels``, of shape (n,).

        This is the aggregation step of the Louvain algorithm. Label −1 leaves a node out.
        """

    @abstractmethod
    def toarray(self) -> Floats:
        """``S`` as an array of shape (n, n)."""


class CovarianceMethod(ABC):
    """One way to compute the covariances of one walk, prepared for all the times of a scan.

    Only :meth:`at` is required. The other members are for a method whose ``at`` gives an
    approximation, from which the reported qualities must not come. Threads share one instance,
    and worker processes each get a pickled copy.
    """

    #: Whether scoring a partition with :meth:`evaluator` costs nearly as much as a new search.
    #: If so, a scan tries few warm starts.
    is_evaluation_costly: ClassVar[bool] = False

    @abstractmethod
    def at(self, t: float) -> Covariance:
        """``S(t)``, or the approximation of it on which the search runs."""

    def evaluator(self, t: float) -> QualityEvaluator | None:
        """What scores partitions during the search, or None if ``at(t)`` itself does."""
        return None

    def true_qualities(
        self, times: Sequence[float], partitions: Sequence[Ints], found: Sequence[float]
    ) -> list[float]:
        """The qualities to report when the search is over, one for each of the ``times``.

        ``partitions`` has each time's labels, of shape (n,), and ``found`` has the qualities
        that the search gave them.
        """
        return list(found)
