"""A picture as a file's bytes. matplotlib is imported only when it is wanted."""

import io
from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath
from typing import Any

from .._network.network import Network
from .._runtime.arrays import Floats, Ints

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")


def check_picture(path: str) -> None:
    """Refuse an unknown kind of picture, and say so if matplotlib is missing."""
    if PurePath(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"--plot {path}: the name must end in one of {', '.join(_SUFFIXES)}")
    import_module(".._plots.scan", __package__)  # its ImportError says how to get the extra


def network_figure(network: Network, labels: Ints, confidence: Floats | None) -> Any:
    from .._plots.network import plot_network

    return plot_network(network, labels, confidence=confidence).figure


def picture(draw: Callable[[], Any], path: str) -> bytes:
    """The kind of picture that the suffix of ``path`` names."""
    import_module("matplotlib").use("agg")  # needs no display, whatever the user's settings say
    content = io.BytesIO()
    draw().savefig(content, format=PurePath(path).suffix[1:].lower(), dpi=150)
    return content.getvalue()
