"""``ColumnBlock``, which ``uniformization`` defines."""

from .uniformization import ColumnBlock

__all__ = ["ColumnBlock"]
