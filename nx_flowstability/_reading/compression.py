"""Compressed files and archives.

gzip, bzip2, xz, zip and tar are recognised by their signatures, whatever the file is called, and
are opened within the bounds of ``limits``. The gzip files of saved results are also made here,
since they have to stay within the same bounds.
"""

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
from typing import NamedTuple
from zipfile import ZipFile

from .._network.quoting import quote_all
from .formats import FORMATS
from .limits import (
    MAX_DEFLATE_EXPANSION,
    MAX_OTHER_EXPANSION,
    check_decompressed_size,
    max_expanded_bytes,
)
from .messages import BadFile, catch_parser_errors

GZIP_SIGNATURE = b"\x1f\x8b"
_GZIP_WBITS = 16 + zlib.MAX_WBITS  # adding 16 makes zlib write a gzip header
_GZIP_LEVEL = 2  # higher levels save little on numbers
_CHUNK_BYTES = 2**20
# A higher value lets a decompression bomb take more memory. A lower one makes more files take
# two passes.
_MAX_FIRST_PASS_BYTES = 2**29
_MAX_LAYERS = 3  # enough for a gzip file in a compressed tar archive


class _Codec(NamedTuple):
    """A method that compresses a single stream."""

    name: str
    signature: bytes  # a pattern for the first bytes
    open: Callable
    max_expansion: int


_GZIP = _Codec("gzip", GZIP_SIGNATURE, gzip.open, MAX_DEFLATE_EXPANSION)
_CODECS = (
    _GZIP,
    _Codec("bzip2", rb"BZh\d(1AY&SY|\x17rE8P)", bz2.open, MAX_OTHER_EXPANSION),
    _Codec("xz", rb"\xfd7zXZ\0", lzma.open, MAX_OTHER_EXPANSION),
)
_CODEC_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_ZIP_SIGNATURE = re.compile(rb"PK(\x03\x04|\x05\x06)")
_TAR_SIGNATURE = re.compile(rb".{257}ustar[\0 ]", re.DOTALL)

# The names of an archive's members. The first set tells xlsx, xlsb and ods.
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_AUXILIARY_MEMBER = re.compile(r"(^|/)(\.[^./]|__macosx|readme|licen[cs]e|meta\.)", re.IGNORECASE)
# The KONECT collection calls its edge lists out.<name>.
_MENTIONS_EDGES = re.compile(r"(^|/)out\.|(edge|link)[^/]{0,250}$", re.IGNORECASE)
_IS_CALLED_EDGES = re.compile(r"(^|/)(edge|link)(s|.?list)?\.[^/]*$", re.IGNORECASE)


def gzip_compress(content: bytes) -> bytes:
    """Compress to a gzip file that stays within the limit on expansion, so that it reads back."""
    # Very repetitive content compresses too well. Huffman coding alone spends at least a bit on
    # each byte, and so always stays within the limit.
    for strategy in (zlib.Z_DEFAULT_STRATEGY, zlib.Z_HUFFMAN_ONLY):
        compressor = zlib.compressobj(_GZIP_LEVEL, wbits=_GZIP_WBITS, strategy=strategy)
        compressed = compressor.compress(content) + compressor.flush()
        if len(content) <= max_expanded_bytes(len(compressed), MAX_DEFLATE_EXPANSION):
            break
    return compressed


def gzip_decompress(compressed: bytes) -> bytes:
    """Decompress a gzip file. A ValueError gives the cause, to which the caller adds the path."""
    return _decompress(compressed, _GZIP, len(compressed))


def read_innermost_file(path: str | os.PathLike[str]) -> tuple[bytes, str, str | None]:
    """Read a file, and remove every layer of compression and archiving.

    The limits on each layer are relative to the size of the file on disk.

    Returns
    -------
    content : bytes
    name : str
        The innermost file's name, whose suffix may tell its format.
    format : str or None
        "excel" or "npz" if the content is in one of these formats, which are zip archives
        themselves and are left as they are.
    """
    content = Path(path).read_bytes()
    name = os.fspath(path)
    file_bytes = len(content)
    for _ in range(_MAX_LAYERS + 1):
        if codec := _detect_codec(content):
            content = _decompress(content, codec, file_bytes)
            name = _CODEC_SUFFIX.sub("", name)
        elif _ZIP_SIGNATURE.match(content):
            content, name, format = _extract_from_zip(content, name, file_bytes)
            if format is not None:
                return content, name, format
        elif _TAR_SIGNATURE.match(content):
            content, name = _extract_from_tar(content, file_bytes)
        else:
            return content, name, None
    raise BadFile(f"this is packed more often than the limit of {_MAX_LAYERS} times; unpack it")


def _detect_codec(content: bytes) -> _Codec | None:
    """The codec whose signature the content starts with, if any."""
    return next((codec for codec in _CODECS if re.match(codec.signature, content)), None)


def _decompress(compressed: bytes, codec: _Codec, file_bytes: int) -> bytes:
    """Decompress a stream, within the limit for a file of ``file_bytes``."""
    output = io.BytesIO()
    size = 0
    try:
        with codec.open(io.BytesIO(compressed)) as stream:
            # The first pass measures the whole stream, but keeps only its start.
            while chunk := stream.read(_CHUNK_BYTES):
                size += len(chunk)
                check_decompressed_size(size, file_bytes, codec.max_expansion)
                if size <= _MAX_FIRST_PASS_BYTES:
                    output.write(chunk)

            # The size is acceptable, so a second pass reads whatever was not kept.
            stream.seek(output.tell())
            shutil.copyfileobj(stream, output)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise BadFile(f"the {codec.name} data is damaged or cut short ({error})") from None
    return output.getvalue()


def _extract_from_zip(content: bytes, name: str, file_bytes: int) -> tuple[bytes, str, str | None]:
    """The content and name of the member that holds the network, and None.

    If the archive as a whole is a file format, it is returned unchanged with that format.
    """
    with (
        catch_parser_errors("as a zip archive or a spreadsheet"),
        ZipFile(io.BytesIO(content)) as archive,
    ):
        sizes = {item.filename: item.file_size for item in archive.infolist() if not item.is_dir()}
        if format := _detect_zip_based_format(list(sizes)):
            check_decompressed_size(sum(sizes.values()), file_bytes, MAX_DEFLATE_EXPANSION)
            return content, name, format
        member = _choose_network_member(list(sizes))
        check_decompressed_size(sizes[member], file_bytes, MAX_DEFLATE_EXPANSION)
        return archive.open(member).read(sizes[member] + 1), member, None


def _extract_from_tar(content: bytes, file_bytes: int) -> tuple[bytes, str]:
    """The content and name of the member that holds the network."""
    with catch_parser_errors("as a tar archive"), TarFile(fileobj=io.BytesIO(content)) as archive:
        distinct_names = dict.fromkeys(item.name for item in archive if item.isfile())
        member = _choose_network_member(list(distinct_names))
        check_decompressed_size(archive.getmember(member).size, file_bytes, MAX_OTHER_EXPANSION)
        stream = archive.extractfile(member) or io.BytesIO()
        return stream.read(), member


def _detect_zip_based_format(members: list[str]) -> str | None:
    """The format that a zip archive with these members is in, or None for a plain archive."""
    if _WORKBOOK_MEMBERS.intersection(members):
        return "excel"
    if "[Content_Types].xml" in members:
        raise BadFile("this is a Word or PowerPoint document, which is not read")
    if members and all(re.fullmatch(r"[^/]*\.npy", member) for member in members):
        return "npz"
    return None


def _choose_network_member(members: list[str]) -> str:
    """The member of an archive that holds the network.

    Collections ship a network with notes, and often with a table of its nodes.
    """
    files = [name for name in members if not _AUXILIARY_MEMBER.search(name)]
    suffixes = {suffix for format in FORMATS.values() for suffix in format.suffixes}
    graph_files = [name for name in files if Path(name.lower()).suffix in suffixes]
    mentioning_edges = [name for name in files if _MENTIONS_EDGES.search(name)]
    called_edges = [name for name in files if _IS_CALLED_EDGES.search(name)]

    # Apply ever stricter tests, until one leaves a single file.
    network_files = list({*graph_files, *mentioning_edges})
    for candidates in (files, network_files, mentioning_edges, called_edges):
        if len(candidates) == 1:
            return candidates[0]
    if not files:
        raise BadFile("the archive holds no network")
    raise BadFile(f"the archive holds several files ({quote_all(files)}); unpack the one to read")
