"""Writing a file so that it is either whole or as it was."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._reading.compression import pack


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace the file in one step, gzipped if its name ends in ``.gz``."""
    if os.fspath(path).lower().endswith(".gz"):
        content = pack(content)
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
    if not _is_stream(path):
        with _draft_of(path):
            pass


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device is written to: a rename would put a file in its place."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


@contextmanager
def _draft_of(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the one that ``path`` leads to, and that one."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".flowstability-{secrets.token_hex(8)}.tmp"
    try:
        if target.is_dir() or not os.path.basename(path):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        with suppress(FileNotFoundError):
            os.close(os.open(target, os.O_WRONLY))  # a rename would ignore write protection
        draft.touch(exist_ok=False)
        yield draft, target
    except OSError as error:
        # The draft's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
