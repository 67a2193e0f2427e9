"""Warnings that point at the user's line, however deep in the library they arise."""

import inspect
import warnings

_OURS = ("nx_flowstability", "igraph_adapter")


def warn(message: str) -> None:
    """Issue a UserWarning from the nearest frame outside the library."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] in _OURS:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)
