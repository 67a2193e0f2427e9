"""What was costly to make for a Markov time, which later rounds of a scan ask for again."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")

REMEMBERED_BYTES = 400e6  # for one walk


class Remembered(Generic[T]):
    """Keeps the first values that fit. A copy for a worker starts empty."""

    def __init__(self) -> None:
        self._values: dict[float, T] = {}
        self._bytes = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Remembered, ()

    def at(self, t: float, make: Callable[[float], T], size: Callable[[T], int]) -> T:
        """The value that was kept for ``t``, or else a new one."""
        if t in self._values:
            return self._values[t]
        value = make(t)
        if self._bytes + size(value) <= REMEMBERED_BYTES:
            self._values[t] = value
            self._bytes += size(value)
        return value
