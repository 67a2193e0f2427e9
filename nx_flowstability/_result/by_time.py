"""Read-only mappings whose keys are Markov times."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from .._runtime.checks import as_float

T = TypeVar("T")


def position_of(t: Any, times: Sequence[float]) -> int:
    """Where ``t`` is in ``times``, give or take its last digits. KeyError lists the nearest."""
    wanted = as_float(t, math.nan)
    nearest = list(range(len(times)))
    if 0 < wanted < math.inf:
        nearest.sort(key=lambda i: (abs(math.log(times[i]) - math.log(wanted)), times[i] != wanted))
        if math.isclose(times[nearest[0]], wanted, rel_tol=1e-5):  # six digits are printed
            return nearest[0]
    listed = ", ".join(f"{times[i]:.6g}" for i in sorted(nearest[:3]))
    raise KeyError(f"{t!r} is not one of the Markov times scanned. The nearest are: {listed}.")


class ByTime(Mapping[float, T]):
    """Time → ``value_of(its row)``, made on demand. It can be pickled if ``value_of`` can."""

    def __init__(self, times: Sequence[float], rows: Any, value_of: Callable[[Any], T]) -> None:
        self._times = times
        self._rows = rows
        self._value_of = value_of

    def __getitem__(self, t: float) -> T:
        return self._value_of(self._rows[position_of(t, self._times)])

    def __iter__(self) -> Iterator[float]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)

    def __repr__(self) -> str:
        return f"<mapping from {len(self)} Markov times, {min(self):.6g} to {max(self):.6g}>"
