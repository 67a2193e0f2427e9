"""Getting at a file's content: through gzip, bzip2 and xz, and out of zip and tar archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from .compression import GZIP_MARK, drain
from .formats import FORMATS
from .limits import DEFLATE_EXPANSION, OTHER_EXPANSION, check_unpacked
from .problems import BadFile, listed, parsing


class _Packer(NamedTuple):
    mark: re.Pattern[bytes]
    open: Callable[[IO[bytes]], Any]
    expansion: int


_PACKERS = {
    "gzip": _Packer(re.compile(GZIP_MARK), gzip.open, DEFLATE_EXPANSION),
    "bzip2": _Packer(re.compile(rb"BZh\d(1AY&SY|\x17rE8P)"), bz2.open, OTHER_EXPANSION),
    "xz": _Packer(re.compile(rb"\xfd7zXZ\0"), lzma.open, OTHER_EXPANSION),
}
_ZIP, _TAR = re.compile(rb"PK(\x03\x04|\x05\x06)"), re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_MOST_LAYERS = 3
_FORECAST_BYTES = 2**25
_PACKED_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
# Some formats are zip archives themselves, known by a member.
_ZIPPED = {"excel": r"xl/workbook\.(xml|bin)|content\.xml", "npz": r"[^/]*\.npy"}
_ASIDES = re.compile(r"(^|/)(\.[^./]|__macosx|readme|licen[cs]e|meta\.)", re.IGNORECASE)
_EDGES = re.compile(r"(^|/)out\.|(edge|link)[^/]*$", re.IGNORECASE)


class Content(NamedTuple):
    raw: bytes
    name: str  # without the suffixes of packing; in an archive, the member's
    format: str | None = None  # if unpacking has shown it


def read_content(path: str | os.PathLike[str]) -> Content:
    """The innermost file. Every layer is held to the limit for the outermost one's size."""
    with open(os.fspath(path), "rb", buffering=0) as opened:
        file: IO[bytes] = opened if opened.seekable() else io.BytesIO(opened.read())
        name, packed = os.fspath(path), file.seek(0, os.SEEK_END)
        for _ in range(_MOST_LAYERS + 1):
            file.seek(0)
            head = file.read(512)
            file.seek(0)
            if kind := next((k for k, packer in _PACKERS.items() if packer.mark.match(head)), None):
                inner = Content(_unpacked(file, kind, packed), _PACKED_SUFFIX.sub("", name))
            elif _ZIP.match(head):
                inner = _from_zip(file, name, packed)
            elif _TAR.match(head):
                inner = _from_tar(file, packed)
            else:
                return Content(file.read(), name)
            if inner.format:
                return inner
            file, name = io.BytesIO(inner.raw), inner.name
    raise BadFile(f"this is packed more often than the limit of {_MOST_LAYERS} times; unpack it")


def _unpacked(file: IO[bytes], kind: str, packed: int) -> bytes:
    """Unpack a stream, and stop as soon as its latest stretch foretells a size past the limit."""
    total = file.seek(0, os.SEEK_END)
    last_size = last_read = file.seek(0)

    def check(size: int) -> None:
        nonlocal last_size, last_read
        to_come = 0.0
        if size - last_size >= _FORECAST_BYTES:
            read = file.tell()
            to_come = (total - read) * (size - last_size) / max(read - last_read, 1)
            last_size, last_read = size, read
        check_unpacked(size + to_come, packed, _PACKERS[kind].expansion)

    return drain(_PACKERS[kind].open(file), kind, check)


def _from_zip(file: IO[bytes], name: str, packed: int) -> Content:
    with parsing("as a zip archive or a spreadsheet"), zipfile.ZipFile(file) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist() if not item.is_dir()}
        check_unpacked(sum(sizes.values()), packed, DEFLATE_EXPANSION)
        for format, member in _ZIPPED.items():
            if any(re.fullmatch(member, each) for each in sizes):
                file.seek(0)
                return Content(file.read(), name, format)
        if "[Content_Types].xml" in sizes:
            raise BadFile("this is a Word or PowerPoint document, which is not read")
        member = _network_among(list(sizes))
        with archive.open(member) as stream:
            return Content(stream.read(sizes[member] + 1), member)


def _from_tar(file: IO[bytes], packed: int) -> Content:
    with parsing("as a tar archive"), tarfile.open(fileobj=file, mode="r:") as archive:
        members = {item.name: item for item in archive if item.isfile()}
        member = members[_network_among(list(members))]
        check_unpacked(member.size, packed, OTHER_EXPANSION)
        stream = archive.extractfile(member)
        return Content(stream.read() if stream else b"", member.name)


def _network_among(members: list[str]) -> str:
    """Collections ship a network with notes, and often with a table of its nodes."""
    files = [name for name in members if not _ASIDES.search(name)]
    suffixes = {suffix for format in FORMATS.values() for suffix in format.suffixes}
    graphs = [name for name in files if PurePosixPath(name.lower()).suffix in suffixes]
    for likely in (files, [name for name in files if name in graphs or _EDGES.search(name)]):
        if len(likely) == 1:
            return likely[0]
    if not files:
        raise BadFile("the archive holds no network")
    raise BadFile(f"the archive holds several files ({listed(files)}); unpack the one to read")
