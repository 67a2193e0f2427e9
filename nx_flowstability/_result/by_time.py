"""Read-only mappings whose keys are Markov times."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from .._runtime.checks import as_float

T = TypeVar("T")


_TIME_TOLERANCE = 1e-5  # relative, since times are printed with six digits
_N_SUGGESTED_TIMES = 3  # in the error message


def time_index(t: Any, times: Sequence[float]) -> int:
    """Return the index of ``t`` in ``times``, allowing for rounding in its last digits.

    Raises a KeyError, which lists the nearest times, if it is not there.
    """
    wanted = as_float(t, math.nan)
    indices = list(range(len(times)))

    def distance(index: int) -> tuple[float, bool]:
        # Two different times can have the same logarithm, so an exact match breaks ties.
        return abs(math.log(times[index]) - math.log(wanted)), times[index] != wanted

    if 0 < wanted < math.inf:
        indices.sort(key=distance)
        nearest = indices[0]
        if math.isclose(times[nearest], wanted, rel_tol=_TIME_TOLERANCE):
            return nearest
    suggested = ", ".join(f"{times[index]:.6g}" for index in sorted(indices[:_N_SUGGESTED_TIMES]))
    raise KeyError(f"{t!r} is not one of the Markov times scanned. The nearest are: {suggested}.")


class ByTime(Mapping[float, T]):
    """A mapping from ``times[i]`` to ``value_of(rows[i])``, whose values are made on demand.

    It can be pickled if ``value_of`` can. Pickles hold the names of this class and its attributes.
    """

    def __init__(self, times: Sequence[float], rows: Any, value_of: Callable[[Any], T]) -> None:
        self._times = times
        self._rows = rows
        self._value_of = value_of

    def __getitem__(self, t: float) -> T:
        return self._value_of(self._rows[time_index(t, self._times)])

    def __iter__(self) -> Iterator[float]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)

    def __repr__(self) -> str:
        return f"<mapping from {len(self)} Markov times, {min(self):.6g} to {max(self):.6g}>"
