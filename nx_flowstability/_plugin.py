"""Put our functions on ``networkx.community``.

A networkx backend cannot add a name. But networkx calls every ``backend_info`` entry point
while it is being imported, before ``networkx.algorithms`` exists, and from there a one-shot
import hook can give the community module a ``__getattr__``. This runs in every program that
imports networkx: it must import nothing heavy and never raise.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import nx_flowstability

_COMMUNITY_MODULE = "networkx.algorithms.community"
_ADDED_NAMES = (
    "delta_flow_stability",
    "flow_stability",
    "flow_stability_communities",
    "flow_stability_partitions",
    "missing_links",
    "lasting_ids",
    "temporal_flow_stability",
)


def backend_info() -> dict[str, Any]:
    """The entry point. It describes no backend, and is here for its side effect."""
    with suppress(Exception):
        if _COMMUNITY_MODULE in sys.modules:
            _add_names(sys.modules[_COMMUNITY_MODULE])
        elif not any(isinstance(finder, _ImportHook) for finder in sys.meta_path):
            # A new list, because an import in another thread may be walking the old one.
            sys.meta_path = [_ImportHook(), *sys.meta_path]
    return {}


def _add_names(module: ModuleType) -> None:
    """Offer our functions on ``module`` after its own, so that none of networkx's is shadowed."""
    own_getattr = vars(module).get("__getattr__")
    own_dir = vars(module).get("__dir__", lambda: vars(module))

    def __getattr__(name: str) -> Any:
        if own_getattr is not None:
            try:
                return own_getattr(name)
            except AttributeError:
                if name not in _ADDED_NAMES:
                    raise
        if name in _ADDED_NAMES:
            return getattr(nx_flowstability, name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*own_dir(), *_ADDED_NAMES})

    vars(module).update(__getattr__=__getattr__, __dir__=__dir__)


class _ImportHook:
    """A finder on ``sys.meta_path`` that wraps the community module's loader, once."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _COMMUNITY_MODULE:
            return None
        # The hook removes itself first, so that the usual finders answer the search below.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]
        spec = find_spec(name)
        if spec is not None and hasattr(spec.loader, "exec_module"):
            spec.loader = _ExtendingLoader(spec)  # type: ignore[assignment]
        return spec


class _ExtendingLoader:
    """Runs the module's real loader, and then extends the module."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._real_loader: Any = spec.loader

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._real_loader.create_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        # Put the real loader back, so that the module keeps no trace of this one.
        self._spec.loader = self._real_loader
        module.__loader__ = self._real_loader
        self._real_loader.exec_module(module)
        with suppress(Exception):
            _add_names(module)
