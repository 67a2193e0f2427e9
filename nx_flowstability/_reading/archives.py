"""Getting at a file's content: through gzip, bzip2 and xz, and out of zip and tar archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from .compression import GZIP_MARK, drain
from .formats import FORMATS
from .limits import DEFLATE_EXPANSION, OTHER_EXPANSION, check_unpacked
from .problems import BadFile, listed, parsing

_PACKERS: dict[bytes, tuple[Any, str, int]] = {
    GZIP_MARK: (gzip.open, "gzip", DEFLATE_EXPANSION),
    rb"BZh\d(1AY&SY|\x17rE8P)": (bz2.open, "bzip2", OTHER_EXPANSION),
    rb"\xfd7zXZ\0": (lzma.open, "xz", OTHER_EXPANSION),
}
_ZIP, _TAR = re.compile(rb"PK(\x03\x04|\x05\x06)"), re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_MOST_LAYERS = 3
_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_ASIDES = re.compile(r"(^|/)(\.[^./]|__macosx|readme|licen[cs]e|meta\.)", re.IGNORECASE)
_EDGES = re.compile(r"(^|/)out\.|(edge|link)[^/]{0,250}$", re.IGNORECASE)
_ONLY_EDGES = re.compile(r"(^|/)(edge|link)(s|.?list)?\.[^/]*$", re.IGNORECASE)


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
            if mark := next((mark for mark in _PACKERS if re.match(mark, head)), None):
                open_, kind, expansion = _PACKERS[mark]
                inner = Content(drain(file, open_, kind, packed, expansion), _SUFFIX.sub("", name))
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


def _from_zip(file: IO[bytes], name: str, packed: int) -> Content:
    with parsing("as a zip archive or a spreadsheet"), zipfile.ZipFile(file) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist() if not item.is_dir()}
        # Some formats are zip archives themselves.
        is_npz = bool(sizes) and all(each.endswith(".npy") and "/" not in each for each in sizes)
        if is_npz or _WORKBOOK & sizes.keys():
            check_unpacked(sum(sizes.values()), packed, DEFLATE_EXPANSION)
            file.seek(0)
            return Content(file.read(), name, "npz" if is_npz else "excel")
        if "[Content_Types].xml" in sizes:
            raise BadFile("this is a Word or PowerPoint document, which is not read")
        member = _network_among(list(sizes))
        check_unpacked(sizes[member], packed, DEFLATE_EXPANSION)
        return Content(archive.open(member).read(sizes[member] + 1), member)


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
    edges, only = (list(filter(named.search, files)) for named in (_EDGES, _ONLY_EDGES))
    for likely in (files, list({*graphs, *edges}), edges, only):
        if len(likely) == 1:
            return likely[0]
    if not files:
        raise BadFile("the archive holds no network")
    raise BadFile(f"the archive holds several files ({listed(files)}); unpack the one to read")
