"""Writing a file atomically, so that it is either complete or as it was.

The content goes to a temporary file in the same folder, which is then renamed over the target.
Pipes, devices and open descriptors such as ``/dev/stdout`` cannot be replaced, and are written to
directly.
"""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._reading.compression import gzip_compress

_MAX_SYMLINKS = 40  # as many as Linux follows in one path


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace the file in one step, gzipped if its name ends in ``.gz``."""
    if os.fspath(path).lower().endswith(".gz"):
        content = gzip_compress(content)

    descriptor = _named_descriptor(path)
    if descriptor is not None:
        # What was printed earlier may go to the same descriptor, and must come first.
        for stream in (sys.stdout, sys.stderr):
            if stream is not None:
                stream.flush()
        with _report_errors_as(path), open(descriptor, "wb", closefd=False) as opened:
            opened.write(content)
        return
    if _is_pipe_or_device(path):
        Path(path).write_bytes(content)
        return

    with _temporary_file_for(path) as (temporary, target):
        with temporary.open("wb") as file:
            with suppress(OSError):  # a new file, or a file system without permissions
                shutil.copymode(target, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the OSError that :func:`write_file` would, and leave nothing behind."""
    descriptor = _named_descriptor(path)
    if descriptor is not None:
        with _report_errors_as(path):
            os.write(descriptor, b"")
    elif not _is_pipe_or_device(path):
        with _temporary_file_for(path):
            pass


def _named_descriptor(path: str | os.PathLike[str]) -> int | None:
    """The file descriptor that a path such as ``/dev/stdout`` stands for, or None.

    It may be open on a log file. Opening that again, or replacing it, would lose what it holds
    and the shell's position in it.
    """
    link = Path(path)
    for _ in range(_MAX_SYMLINKS):
        if link.name.isdecimal() and os.path.realpath(link.parent) == os.path.realpath("/dev/fd"):
            return int(link.name)
        if not os.path.islink(link):
            break
        link = link.parent / link.readlink()
    return None


def _is_pipe_or_device(path: str | os.PathLike[str]) -> bool:
    """Whether ``path`` exists, and is neither a regular file nor a folder."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


@contextmanager
def _temporary_file_for(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """Yield a new, empty file and the target, which is ``path`` with its links resolved.

    The new file is in the target's folder. It is removed afterwards, unless it has been renamed.
    """
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".flowstability-{secrets.token_hex(8)}.tmp"
    try:
        with _report_errors_as(path):
            if target.is_dir() or not os.path.basename(path):
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
            # A rename would ignore write protection, so try opening the target.
            with suppress(FileNotFoundError):
                os.close(os.open(target, os.O_WRONLY))
            temporary.touch(exist_ok=False)
            yield temporary, target
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _report_errors_as(path: str | os.PathLike[str]) -> Iterator[None]:
    """Make an OSError name ``path``, and not a temporary file that the user has never seen."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
