"""What a caller of the one line has asked for, checked before any work."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from .._runtime.arrays import Ints
from .._runtime.checks import checked_count
from .._runtime.words import count_phrase
from .._scan.keywords import refuse_unknown
from .._scan.options import KEYWORDS, OPTIONS, Options

TIMES = 0.5, 1.0, 0.25, 0.125  # of a scan to start from. A checkpoint's header has this order.
_SCAN = Options(dangling="stay", refine="all", select="mdl")
_OWN = "n_communities", "min_size", "known", "previous", "error", "in_error", "weight", "times"


@dataclass(frozen=True, eq=False)
class Request:
    """``known`` and ``previous`` label the nodes from 0 without gaps, and others with −1."""

    n_communities: int | None = None
    min_size: int = 1
    known: Ints | None = None
    previous: Ints | None = None
    seed: Any = None
    n_jobs: int | None = None
    progress: bool | None = None
    checkpoint: Any = None
    scan: Mapping[str, Any] = field(default_factory=dict)  # the arguments of one to start from

    @classmethod
    def from_keywords(cls, times: Any = None, **keywords: Any) -> Self:
        """A scan is asked for by ``times``, or by an option that is not at its default here."""
        refuse_unknown(keywords, dict.fromkeys([*_OWN, *KEYWORDS]), "The arguments")
        given = {name: keywords.pop(name) for name in OPTIONS if name in keywords}
        options = Options.from_keywords({**vars(_SCAN), **given})
        if times is None and options == _SCAN:
            return cls(**keywords)
        scan = {**vars(options), "times": TIMES if times is None else times}
        if times is None and options.method == "auto":
            scan["method"] = "linear"
        return cls(**keywords, scan=scan)

    def __post_init__(self) -> None:
        object.__setattr__(self, "min_size", checked_count("min_size", self.min_size))
        if self.n_communities is not None:
            number = checked_count("n_communities", self.n_communities)
            object.__setattr__(self, "n_communities", number)

    def check(self, components: Ints) -> None:
        """Raise a ValueError unless components of these sizes allow it."""
        k, least, nodes = self.n_communities, self.min_size, int(components.sum())
        has = f"the network has only {count_phrase(nodes, 'node')}"
        if k is not None and k > nodes:
            raise ValueError(f"n_communities={k} cannot be met: {has}.")
        if least > nodes > 0:
            raise ValueError(f"min_size={least} cannot be met: {has}.")
        most = int(np.maximum(components // least, 1).sum())
        if k is not None and k > most:
            apart = f", in {components.size:,} separate components" * (components.size > 1)
            raise ValueError(
                f"n_communities={k} and min_size={least} cannot both be met: {has}{apart}, "
                f"which is enough for {count_phrase(most, 'community')} of that size."
            )
        if k is not None and self.known is not None and k <= self.known.max():
            raise ValueError(
                f"n_communities={k} cannot be met: known has {self.known.max() + 1:,} different "
                "labels, and nodes with different labels end apart."
            )
