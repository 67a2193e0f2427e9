"""The arguments of ``flow_stability_communities``, checked before any work."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from .._runtime.arrays import Ints
from .._runtime.checks import checked_count
from .._scan.keywords import refuse_unknown
from .._scan.options import KEYWORDS, OPTIONS, Options

# The defaults of a scan to start from.
_SCAN_TIMES = 0.125, 0.25, 0.5, 1.0
_SCAN_OPTIONS = Options(dangling="stay", refine="all", select="mdl")
_OWN_ARGUMENTS = (
    "n_communities",
    "min_size",
    "max_size",
    "known",
    "previous",
    "error",
    "in_error",
    "weight",
    "times",
)


@dataclass(frozen=True, eq=False)
class Request:
    """What the caller has asked for. The fields are as in ``flow_stability_communities``, but for:

    Attributes
    ----------
    known, previous : (n,) arrays or None
        Labels from 0 without gaps, and −1 for a node that has none.
    initial_scan : mapping
        The arguments of a scan from whose best partition to start. Usually it is empty.
    """

    n_communities: int | None = None
    min_size: int = 1
    max_size: int | None = None
    known: Ints | None = None
    previous: Ints | None = None
    seed: Any = None
    n_jobs: int | None = None
    progress: bool | None = None
    checkpoint: Any = None
    initial_scan: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def from_keywords(cls, times: Any = None, **keywords: Any) -> Self:
        """``times``, or a scan's option that is not at its default here, asks for a first scan."""
        refuse_unknown(keywords, dict.fromkeys([*_OWN_ARGUMENTS, *KEYWORDS]), "The arguments")
        scan_keywords = {name: keywords.pop(name) for name in OPTIONS if name in keywords}
        options = Options.from_keywords({**vars(_SCAN_OPTIONS), **scan_keywords})
        if times is None and options == _SCAN_OPTIONS:
            return cls(**keywords)

        initial_scan = {**vars(options), "times": times}
        if times is None:
            initial_scan["times"] = _SCAN_TIMES
            if options.method == "auto":
                initial_scan["method"] = "linear"
        return cls(**keywords, initial_scan=initial_scan)

    def __post_init__(self) -> None:
        object.__setattr__(self, "min_size", checked_count("min_size", self.min_size))
        if self.n_communities is not None:
            n_communities = checked_count("n_communities", self.n_communities)
            object.__setattr__(self, "n_communities", n_communities)
        if self.max_size is not None:
            max_size = checked_count("max_size", self.max_size)
            object.__setattr__(self, "max_size", max_size)
            if max_size < self.min_size:
                raise ValueError(
                    f"min_size={self.min_size} and max_size={max_size} cannot both be met: the "
                    "first is larger."
                )
