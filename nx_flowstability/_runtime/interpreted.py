"""Running a kernel as plain Python, in such a way that it can be taken back."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from operator import itemgetter
from typing import Any

import numpy as np


def as_python(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """As in compiled code, integers wrap, fields are attributes, and numbers return as Python's."""
    with np.errstate(all="ignore"):
        result = function(*_mapped(_with_records, args))
    return _mapped(lambda value: value.item() if isinstance(value, np.generic) else value, result)


def leaves(value: Any) -> Iterator[Any]:
    """What nested tuples hold."""
    for item in value:
        yield from leaves(item) if isinstance(item, tuple) else (item,)


def restorer(args: tuple[Any, ...]) -> Callable[[], object]:
    """A function that puts the arrays and generators among ``args`` back as they are now."""
    undoings = []
    for value in leaves(args):
        if isinstance(value, np.ndarray) and value.flags.writeable:
            undoings.append(partial(np.copyto, value, value.copy()))
        elif isinstance(value, np.random.Generator):
            bits = value.bit_generator
            undoings.append(partial(setattr, bits, "state", bits.state))
    return lambda: [undo() for undo in undoings]


def _mapped(change: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(_mapped(change, item) for item in value)
    return change(value)


def _with_records(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((_record(value.dtype.names), value.dtype))
    return value


@cache
def _record(names: tuple[str, ...]) -> type:
    """NumPy's own record is slow, and gives its methods for fields called ``sum`` or ``size``."""

    def field(name: str) -> property:
        return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))

    return type("Record", (np.void,), {name: field(name) for name in names})
