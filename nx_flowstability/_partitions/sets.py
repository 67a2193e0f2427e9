"""A re-export of :func:`mappings.as_sets`."""

from .mappings import as_sets

__all__ = ["as_sets"]
