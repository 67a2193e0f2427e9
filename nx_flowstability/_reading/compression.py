"""Packed files: gzip, bzip2, xz, zip and tar are opened within limits, and results are gzipped."""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import zlib
from collections.abc import Callable
from pathlib import Path
from tarfile import TarFile
from typing import Any
from zipfile import ZipFile

from .formats import FORMATS
from .limits import DEFLATE_EXPANSION, OTHER_EXPANSION, check_unpacked, most_expanded
from .problems import BadFile, listed, parsing

GZIP_MARK = b"\x1f\x8b"
_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS
_KEPT_UNCHECKED = 2**29  # bytes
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


def drain(raw: bytes, packed: int, open_: Callable, kind: str, expansion: int) -> bytes:
    """All that a file unpacks to. A large one is first only measured against the limit."""
    kept, size = io.BytesIO(), 0
    try:
        with open_(io.BytesIO(raw)) as stream:
            while piece := stream.read(2**20):
                check_unpacked(size := size + len(piece), packed, expansion)
                if size <= _KEPT_UNCHECKED:
                    kept.write(piece)
            stream.seek(kept.tell())
            shutil.copyfileobj(stream, kept)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise BadFile(f"the {kind} data is damaged or cut short ({error})") from None
    return kept.getvalue()


def unpack(packed: bytes) -> bytes:
    """The content of a gzip file. A ValueError gives the cause, for the caller to place."""
    return drain(packed, len(packed), gzip.open, "gzip", DEFLATE_EXPANSION)


def pack(content: bytes) -> bytes:
    """A gzip file that :func:`unpack` accepts, however much ``content`` repeats itself."""
    # Higher levels save little on numbers. The last strategy spends at least a bit on each byte.
    for strategy in (zlib.Z_DEFAULT_STRATEGY, zlib.Z_HUFFMAN_ONLY):
        packer = zlib.compressobj(2, wbits=_WITH_GZIP_HEADER, strategy=strategy)
        packed = packer.compress(content) + packer.flush()
        if len(content) <= most_expanded(len(packed), DEFLATE_EXPANSION):
            break
    return packed


def read_content(path: str | os.PathLike[str]) -> tuple[bytes, str, str | None]:
    """The innermost file, its name, and its format if that is itself a zip archive.

    Every layer is held to the limit for the outermost one's size.
    """
    name, packed = os.fspath(path), len(raw := Path(path).read_bytes())
    for _ in range(_MOST_LAYERS + 1):
        if mark := next((mark for mark in _PACKERS if re.match(mark, raw)), None):
            raw, name = drain(raw, packed, *_PACKERS[mark]), _SUFFIX.sub("", name)
        elif _ZIP.match(raw):
            with parsing("as a zip archive or a spreadsheet"), ZipFile(io.BytesIO(raw)) as archive:
                sizes = {x.filename: x.file_size for x in archive.infolist() if not x.is_dir()}
                if format := _zipped_format(list(sizes)):
                    check_unpacked(sum(sizes.values()), packed, DEFLATE_EXPANSION)
                    return raw, name, format
                name = _network_among(list(sizes))
                check_unpacked(sizes[name], packed, DEFLATE_EXPANSION)
                raw = archive.open(name).read(sizes[name] + 1)
        elif _TAR.match(raw):
            with parsing("as a tar archive"), TarFile(fileobj=io.BytesIO(raw)) as tar:
                name = _network_among(list({item.name: 0 for item in tar if item.isfile()}))
                check_unpacked(tar.getmember(name).size, packed, OTHER_EXPANSION)
                raw = (tar.extractfile(name) or io.BytesIO()).read()
        else:
            return raw, name, None
    raise BadFile(f"this is packed more often than the limit of {_MOST_LAYERS} times; unpack it")


def _zipped_format(members: list[str]) -> str | None:
    if _WORKBOOK.intersection(members):
        return "excel"
    if "[Content_Types].xml" in members:
        raise BadFile("this is a Word or PowerPoint document, which is not read")
    return "npz" if members and all(re.fullmatch(r"[^/]*\.npy", x) for x in members) else None


def _network_among(members: list[str]) -> str:
    """Collections ship a network with notes, and often with a table of its nodes."""
    files = [name for name in members if not _ASIDES.search(name)]
    suffixes = {suffix for format in FORMATS.values() for suffix in format.suffixes}
    graphs = [name for name in files if Path(name.lower()).suffix in suffixes]
    edges, only = (list(filter(named.search, files)) for named in (_EDGES, _ONLY_EDGES))
    for likely in (files, list({*graphs, *edges}), edges, only):
        if len(likely) == 1:
            return likely[0]
    if not files:
        raise BadFile("the archive holds no network")
    raise BadFile(f"the archive holds several files ({listed(files)}); unpack the one to read")
