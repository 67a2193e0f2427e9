"""Errors and warnings about a file, and helpers that word them.

A parser raises ``BadFile`` with only the cause and perhaps a line number. The context managers
here add the rest, so that no parser has to know the file's name.
"""

import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .._runtime.warn import warn

_MAX_LIBRARY_MESSAGE_CHARS = 200  # keeps a message to a few lines

_current_file: ContextVar[str] = ContextVar("file", default="the file")


class BadFile(ValueError):
    """The file being read is malformed or ambiguous.

    ``line`` counts from 1, if it is known. ``settled_by`` is the option of the file's dialect, such
    as "delimiter", that may settle the doubt.
    """

    def __init__(self, cause: str, line: int | None = None, settled_by: str | None = None) -> None:
        super().__init__(cause)
        self.line = line
        self.settled_by = settled_by


@contextmanager
def report_with_path(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before every error and warning that arises in the block.

    A ``BadFile`` leaves the block as a plain ``ValueError``, which is what users see.
    """
    token = _current_file.set(os.fspath(path))
    try:
        yield
    except BadFile as error:
        line = f", line {error.line}" if error.line else ""
        raise ValueError(f"{os.fspath(path)}{line}: {error}") from None
    except MemoryError:
        raise MemoryError(f"{os.fspath(path)}: reading this passes the limit of memory") from None
    finally:
        _current_file.reset(token)


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Give this line number to any ``BadFile`` that the block raises."""
    try:
        yield
    except BadFile as error:
        error.line = line
        raise


@contextmanager
def catch_parser_errors(format_name: str) -> Iterator[None]:
    """Turn whatever a parser raises into a ``BadFile`` that names the format.

    On a malformed file, other libraries raise exceptions of any type.
    """
    try:
        yield
    except (BadFile, MemoryError, ImportError, Warning, KeyboardInterrupt, SystemExit):
        raise
    except RecursionError:
        raise BadFile("this is nested too deeply for Python's limit on recursion") from None
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        message = str(error)[:_MAX_LIBRARY_MESSAGE_CHARS]
        escaped = ascii(message)[1:-1]
        cause = f"this is not valid {format_name} ({type(error).__name__}: {escaped})"
        raise BadFile(cause) from error


def warn_about_file(message: str) -> None:
    """Warn of something that was assumed about the file being read."""
    warn(f"{_current_file.get()}: {message}")


def option_hint(option: str, *values: str | int | bool) -> str:
    """How to set an option to any of the values, in Python and on the command line.

    >>> option_hint("header", True, False)
    'header=True (--header) or header=False (--no-header)'
    """
    hints = []
    for value in values:
        if isinstance(value, bool):
            prefix = "--" if value else "--no-"
            flag = prefix + option.replace("_", "-")
        else:
            flag = f"--{option} {shlex.quote(str(value))}"
        literal = f'"{value}"' if isinstance(value, str) else value
        hints.append(f"{option}={literal} ({flag})")
    return " or ".join(hints)
