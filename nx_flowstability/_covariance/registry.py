"""The methods by name, and when each can be afforded."""

from .._walks.walk import Walk
from .base import CovarianceMethod
from .exact import ExactMethod
from .first_order import FirstOrderMethod
from .linear import LinearMethod
from .single_precision import quickest_exact

# The largest walk for which "auto" is exact. docs/performance.md has the times behind it.
EXACT_NODES = 3000


def resolve_method(method: str, nodes: int, large: str = "linear") -> str:
    """What ``method`` means for a walk of so many nodes, where ``large`` serves large ones."""
    if method != "auto":
        return method
    return "exact" if nodes <= EXACT_NODES else large


def prepare_method(
    method: str, last_time: float, stationary_time: float, walk: Walk, whole: bool = False
) -> CovarianceMethod:
    """Do the work that all times up to ``last_time`` share, for a method that draws nothing.

    With ``whole``, every covariance is true to the last digit, whatever that costs.
    """
    if method == "exact":
        return ExactMethod(walk) if whole else quickest_exact(walk)
    if method == "first_order":
        return FirstOrderMethod(walk, last_time) if whole else FirstOrderMethod(walk)
    if method == "linear":
        return LinearMethod.up_to(walk, last_time, stationary_time, whole)
    raise ValueError(f"method={method!r} has no covariance that is fixed by the walk alone.")
