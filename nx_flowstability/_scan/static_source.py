"""A re-export of :class:`StaticSource`, which is defined in ``plan.py``."""

from .plan import StaticSource

__all__ = ["StaticSource"]
