"""The picture of a scan, as a file's bytes. matplotlib is imported only when it is wanted."""

import io
from importlib import import_module
from pathlib import PurePath

from .._result.result import FlowStabilityResult

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")


def check_picture(path: str) -> None:
    """Refuse an unknown kind of picture, and say so if matplotlib is missing."""
    if PurePath(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"--plot {path}: the name must end in one of {', '.join(_SUFFIXES)}")
    import_module(".._plots.scan", __package__)  # its ImportError says how to get the extra


def picture(result: FlowStabilityResult, path: str) -> bytes:
    """The kind of picture that the suffix of ``path`` names."""
    import_module("matplotlib").use("agg")  # needs no display, whatever the user's settings say
    content = io.BytesIO()
    result.plot().savefig(content, format=PurePath(path).suffix[1:].lower(), dpi=150)
    return content.getvalue()
