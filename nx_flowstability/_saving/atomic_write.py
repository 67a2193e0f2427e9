"""Writing a file so that it is either whole or as it was."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._reading.compression import pack

_MOST_LINKS = 40  # that the system itself follows


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace the file in one step, gzipped if its name ends in ``.gz``."""
    if os.fspath(path).lower().endswith(".gz"):
        content = pack(content)
    if (descriptor := _descriptor(path)) is not None:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        with _errors_naming(path), open(descriptor, "wb", closefd=False) as opened:
            opened.write(content)
        return
    if _is_stream(path):
        Path(path).write_bytes(content)
        return
    with _draft_of(path) as (draft, target):
        with draft.open("wb") as file:
            with suppress(OSError):  # a new file, or a file system without permissions
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the OSError that :func:`write_file` would, and leave nothing behind."""
    if (descriptor := _descriptor(path)) is not None:
        with _errors_naming(path):
            os.write(descriptor, b"")
    elif not _is_stream(path):
        with _draft_of(path):
            pass


def _descriptor(path: str | os.PathLike[str]) -> int | None:
    """The open file that a name such as ``/dev/stdout`` stands for, which may be a log.

    To open it again, or to replace it, would lose what it holds and the shell's place in it.
    """
    link = Path(path)
    for _ in range(_MOST_LINKS):
        if link.name.isdecimal() and os.path.realpath(link.parent) == os.path.realpath("/dev/fd"):
            return int(link.name)
        if not os.path.islink(link):
            break
        link = link.parent / link.readlink()
    return None


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device is written to: a rename would put a file in its place."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


@contextmanager
def _draft_of(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the one that ``path`` leads to, and that one."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".flowstability-{secrets.token_hex(8)}.tmp"
    try:
        with _errors_naming(path):
            if target.is_dir() or not os.path.basename(path):
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
            with suppress(FileNotFoundError):
                os.close(os.open(target, os.O_WRONLY))  # a rename would ignore write protection
            draft.touch(exist_ok=False)
            yield draft, target
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _errors_naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """A draft's name, or a descriptor's number, would mean nothing to the user."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
