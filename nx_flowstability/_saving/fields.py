"""Taking values of the right type and shape out of JSON that anyone may have written."""

from typing import Any

import numpy as np

from .._runtime.arrays import Floats, Ints


class Fields(dict[str, Any]):
    """A JSON object. Each field can be taken once, and a ValueError names one that is wrong."""

    def take(self, name: str, *kinds: type) -> Any:
        """The field's value, which is of one of the ``kinds``."""
        require(name in self, name, "is missing")
        value = self.pop(name)
        require(type(value) in kinds, name, "is of the wrong type")
        return value

    def integers(self, name: str, shape: tuple[int, ...] | None, low: int, end: int) -> Ints:
        """Whole numbers from ``low`` and below ``end``. Without a shape, a list of any length."""
        values = self._array(name, shape, {int}, np.int64)
        require(((low <= values) & (values < end)).all(), name, "has a number out of range")
        return values

    def floats(self, name: str, shape: tuple[int, ...] | None) -> Floats:
        """Finite numbers."""
        values = self._array(name, shape, {int, float}, np.float64)
        require(np.isfinite(values).all(), name, "has a number that is not finite")
        return values

    def _array(self, name: str, shape: tuple[int, ...] | None, kinds: set[type], dtype: Any) -> Any:
        values = self.take(name, list)
        shape = shape or (len(values),)
        require(len(values) == shape[0], name, f"has {len(values):,} entries, not {shape[0]:,}")
        for row in values if len(shape) == 2 else [values]:
            is_whole = type(row) is list and len(row) == shape[-1]
            require(is_whole, name, f"has a row that is not a list of {shape[-1]:,}")
            # NumPy would quietly convert text, truth values and fractions.
            require(set(map(type, row)) <= kinds, name, "has an entry of the wrong type")
        try:
            return np.array(values, dtype=dtype)
        except OverflowError:
            raise damaged(name, "has a number out of range") from None


def require(holds: Any, name: str, fault: str) -> None:
    """Refuse the file unless the condition holds."""
    if not holds:
        raise damaged(name, fault)


def damaged(name: str, fault: str) -> ValueError:
    """The error for a field that is not as the format says."""
    return ValueError(f'the saved result is damaged: "{name}" {fault}')
