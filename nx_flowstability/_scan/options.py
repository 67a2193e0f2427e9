"""The options of a scan, checked before any work starts."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._runtime.checks import as_float, check_choice, checked_count

CHOICES: dict[str, tuple[str | None, ...]] = {
    "method": ("auto", "exact", "sampled", "linear", "first_order"),
    "initial": ("uniform", "stationary"),
    "dangling": ("prune", "stay"),
    "refine": (None, "pruned", "all"),
    "select": ("nvi", "mdl"),
    "optimizer": ("auto", "leidenalg"),
}


@dataclass(frozen=True)
class Options:
    """Everything that decides a result, besides the network, the times and the seed."""

    method: str = "auto"
    stationary_time: float = 10.0
    initial: str = "uniform"
    dangling: str = "prune"
    refine: str | None = None
    select: str = "nvi"
    optimizer: str = "auto"
    tries: int | None = None

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> "Options":
        """Options from keyword arguments, with a plain error for one that is unknown."""
        known = [field.name for field in fields(cls)]
        for name in keywords:
            if name not in known:
                raise TypeError(
                    f"Unexpected keyword argument {name!r}. The method's options are: "
                    f"{', '.join(known)}."
                )
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            check_choice(name, getattr(self, name), allowed)
        stationary_time = as_float(self.stationary_time, math.nan)
        if not 1 < stationary_time < math.inf:
            raise ValueError(
                f"stationary_time must be a finite number above 1, not {self.stationary_time!r}."
            )
        object.__setattr__(self, "stationary_time", stationary_time)
        if self.tries is not None:
            object.__setattr__(self, "tries", checked_count("tries", self.tries))


def checked_times(times: Any) -> tuple[float, ...]:
    """A number or an iterable of them, as ascending floats, once each."""
    if isinstance(times, np.ndarray):
        times = times.ravel().tolist()
    given = list(times) if np.iterable(times) and not isinstance(times, str | bytes) else [times]
    if not given:
        raise ValueError("times is empty: give at least one positive, finite number, or None.")
    for t in given:
        if not 0 < as_float(t, math.nan) < math.inf:
            raise ValueError(f"A Markov time must be a positive, finite number, not {t!r}.")
    return tuple(sorted({float(t) for t in given}))


def default_times(method: str, stationary_time: float) -> tuple[float, ...]:
    """2^(k/2) from 1/32 to 32. The linear method stops changing at ``stationary_time``."""
    times = (math.ldexp(math.sqrt(2) if k % 2 else 1.0, k // 2) for k in range(-10, 11))
    return tuple(t for t in times if method != "linear" or t <= stationary_time)
