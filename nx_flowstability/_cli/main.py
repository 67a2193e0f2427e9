"""The entry point: runs a command, and turns what goes wrong into a line and an exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from .method_flags import CHOICES
from .parser import build_parser

_BAD_INPUT = 2
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
_KEYWORD = re.compile(rf'\b({"|".join(CHOICES)})="(\w+)"')


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has every letter
    try:
        _run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except (ValueError, OSError, MemoryError, ImportError) as error:
        with suppress(OSError):
            _say("error", _cause(error))
        return _BAD_INPUT
    finally:
        _drop_unwritable_output()
    return 0


def _run(arguments: Sequence[str] | None) -> None:
    args = build_parser().parse_args(arguments)
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        # Each command is a module, imported only now: --help must not wait for numba.
        import_module(f"{__package__}.{args.command}").execute(args)


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


def _show_warning(message: Warning | str, *where: Any, **how: Any) -> None:
    _say("warning", str(message))


def _say(kind: str, message: str) -> None:
    """The library's advice names keywords, which here are flags."""
    print(f"flowstability: {kind}:", _KEYWORD.sub(r"--\1 \2", message), file=sys.stderr)


def _drop_unwritable_output() -> None:
    """Python flushes both streams as it exits, and would complain again of a closed pipe."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
