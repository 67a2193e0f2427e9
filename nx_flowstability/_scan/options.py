"""The options of a scan, checked before any work starts."""

import math
import secrets
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from .._covariance.methods import METHODS
from .._network.amounts import as_float
from .._optimise.search import OPTIMIZERS

CHOICES: dict[str, tuple[str | None, ...]] = {
    "method": METHODS,
    "initial": ("uniform", "stationary"),
    "dangling": ("prune", "stay"),
    "optimizer": OPTIMIZERS,
}


@dataclass(frozen=True)
class Options:
    """Everything that decides a result, besides the network, the times and the seed."""

    method: str = "auto"
    stationary_time: float = 10.0
    initial: str = "uniform"
    dangling: str = "prune"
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


def check_choice(name: str, value: Any, allowed: tuple[Any, ...]) -> None:
    """Raise a ValueError that lists what is allowed, unless ``value`` is."""
    if not (value is None or isinstance(value, str)) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}.")


def checked_count(name: str, value: Any) -> int:
    """A whole number of at least 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")
    return int(value)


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


def draw_seed(seed: Any) -> int:
    """The integer that stands for any seed networkx accepts. None draws a fresh one."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, Integral):
        return int(seed)
    try:
        return int(nx.utils.create_py_random_state(seed).randrange(2**31))
    except ValueError:
        raise ValueError(
            f"seed must be None, an integer, or a random or NumPy generator, not {seed!r}."
        ) from None
