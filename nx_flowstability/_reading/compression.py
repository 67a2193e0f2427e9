"""gzip for saved results, and unpacking in pieces, so that a limit can stop it."""

import gzip
import io
import lzma
import shutil
import zlib
from collections.abc import Callable
from typing import IO, Any

from .limits import DEFLATE_EXPANSION, check_unpacked, most_expanded
from .problems import BadFile

GZIP_MARK = b"\x1f\x8b"
_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS
_KEPT_UNCHECKED = 2**29  # bytes


def drain(
    file: IO[bytes], open_: Callable[[Any], Any], kind: str, packed: int, expansion: int
) -> bytes:
    """All that a file unpacks to. A large one is first only measured against the limit."""
    kept, size = io.BytesIO(), 0
    try:
        with open_(file) as stream:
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
    return drain(io.BytesIO(packed), gzip.open, "gzip", len(packed), DEFLATE_EXPANSION)


def pack(content: bytes) -> bytes:
    """A gzip file that :func:`unpack` accepts, however much ``content`` repeats itself."""
    packed = _deflated(content, zlib.Z_DEFAULT_STRATEGY)
    if len(content) <= most_expanded(len(packed), DEFLATE_EXPANSION):
        return packed
    return _deflated(content, zlib.Z_HUFFMAN_ONLY)  # spends at least a bit on each byte


def _deflated(content: bytes, strategy: int) -> bytes:
    # On lists of numbers, higher levels take several times as long and save little.
    packer = zlib.compressobj(2, wbits=_WITH_GZIP_HEADER, strategy=strategy)
    return packer.compress(content) + packer.flush()
