"""What is said about a file that cannot be read."""

import os
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any

from .._runtime.warn import warn

_file: ContextVar[str] = ContextVar("file", default="the file")


class BadFile(ValueError):
    """A fault in the file being read; `naming` adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before every fault and notice."""
    token = _file.set(os.fspath(path))
    try:
        yield
    except BadFile as fault:
        line = f", line {fault.line}" if fault.line else ""
        raise ValueError(f"{os.fspath(path)}{line}: {fault}") from None
    except MemoryError:
        raise MemoryError(f"{os.fspath(path)}: reading this passes the limit of memory") from None
    finally:
        _file.reset(token)


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Place any fault on this line."""
    try:
        yield
    except BadFile as fault:
        fault.line = line
        raise


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """On a malformed file, other libraries raise whatever the code that they reached raises."""
    try:
        yield
    except (BadFile, MemoryError, ImportError, Warning, KeyboardInterrupt, SystemExit):
        raise
    except RecursionError:
        raise BadFile("this is nested too deeply for Python's limit on recursion") from None
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        cause = ascii(str(error)[:200])[1:-1]
        raise BadFile(f"this is not valid {kind} ({type(error).__name__}: {cause})") from error


def notice(message: str) -> None:
    """Say what was assumed about the file."""
    warn(f"{_file.get()}: {message}")


def setting(option: str, *values: str | int | bool) -> str:
    """Spell a setting, or a choice of them, for Python and for the command line."""

    def spelled(value: Any) -> str:
        if isinstance(value, bool):
            return f"{option}={value} (--{'' if value else 'no-'}{option.replace('_', '-')})"
        typed = f'"{value}"' if isinstance(value, str) else value
        return f"{option}={typed} (--{option} {shlex.quote(str(value))})"

    return " or ".join(map(spelled, values))


def shown(value: object) -> str:
    """Quote a piece of the file briefly, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:60] + "...")


def listed(values: Iterable[object]) -> str:
    """Quote the first few of several pieces."""
    return ", ".join(map(shown, islice(values, 20)))
