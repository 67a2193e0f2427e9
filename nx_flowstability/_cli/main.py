"""The entry point. It runs a subcommand, and turns a failure into one line and an exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from .flags import FLAG_CHOICES
from .parser import build_parser

_EXIT_BAD_INPUT = 2  # as argparse has it
_EXIT_INTERRUPTED = 130  # what a shell reports for SIGINT
_EXIT_PIPE_CLOSED = 141  # what a shell reports for SIGPIPE

# Matches advice in the library's messages, such as dangling="stay".
_KEYWORD_ARGUMENT = re.compile(rf'\b({"|".join(FLAG_CHOICES)})="(\w+)"')


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of this process, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has every letter
    try:
        _run_subcommand(arguments)
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    except BrokenPipeError:
        return _EXIT_PIPE_CLOSED
    except (ValueError, OSError, MemoryError, ImportError) as error:
        with suppress(OSError):
            _print_message("error", _describe_error(error))
        return _EXIT_BAD_INPUT
    finally:
        _drop_unwritable_output()
    return 0


def _run_subcommand(arguments: Sequence[str] | None) -> None:
    """Parse the arguments and run their subcommand, with each warning printed as one line."""
    args = build_parser().parse_args(arguments)
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        # The module is imported only now, so that --help need not wait for numba.
        subcommand = import_module(f"{__package__}.{args.command}_command")
        subcommand.execute(args)


def _describe_error(error: Exception) -> str:
    """Return an exception's message, in the form "file: reason" if it is about a file."""
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


def _show_warning(message: Warning | str, *args: Any, **kwargs: Any) -> None:
    """Stand in for ``warnings.showwarning``, without the place in the source."""
    _print_message("warning", str(message))


def _print_message(severity: str, message: str) -> None:
    """Print to standard error, with the library's keyword arguments rewritten as flags."""
    with_flags = _KEYWORD_ARGUMENT.sub(r"--\1 \2", message)
    print(f"flowstability: {severity}:", with_flags, file=sys.stderr)


def _drop_unwritable_output() -> None:
    """Point a stream that cannot be flushed at the null device.

    Python flushes both streams as it exits, and would otherwise complain of a closed pipe.
    """
    for stream in (sys.stdout, sys.stderr):
        if stream is None:
            continue
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
