"""The methods by name, and when each can be afforded."""

from .._walks.walk import Walk
from .base import Method
from .exact import Exact
from .first_order import FirstOrder
from .linear import Linear

METHODS = ("auto", "exact", "linear", "first_order")

# The largest walk for which "auto" is exact. docs/performance.md has the times behind it.
EXACT_NODES = 3000


def resolve_method(method: str, nodes: int) -> str:
    """What ``method`` means for a network whose larger walk has so many nodes."""
    if method != "auto":
        return method
    return "exact" if nodes <= EXACT_NODES else "linear"


def prepare_method(
    method: str, last_time: float, stationary_time: float, walk: Walk, whole: bool = False
) -> Method:
    """Do the work that all times up to ``last_time`` share. ``whole`` spares no memory."""
    if method == "exact":
        return Exact(walk)
    if method == "first_order":
        return FirstOrder(walk)
    return Linear.up_to(walk, last_time, stationary_time, whole)
