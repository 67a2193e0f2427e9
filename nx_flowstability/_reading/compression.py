"""gzip for saved results, and unpacking in pieces, so that a limit can stop it."""

import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from typing import IO, Any

from .limits import DEFLATE_EXPANSION, most_expanded
from .problems import BadFile

GZIP_MARK = b"\x1f\x8b"
_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS


def drain(stream: IO[bytes] | Any, kind: str, check: Callable[[int], None]) -> bytes:
    """All that a stream unpacks to; `check` is told the size so far."""
    unpacked = io.BytesIO()
    try:
        with stream:
            while piece := stream.read(2**20):
                unpacked.write(piece)
                check(unpacked.tell())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise BadFile(f"the {kind} data is damaged or cut short ({error})") from None
    return unpacked.getvalue()


def unpack(packed: bytes) -> bytes:
    """The content of a gzip file. A ValueError gives the cause, for the caller to place."""

    def check(size: int) -> None:
        if size > most_expanded(len(packed), DEFLATE_EXPANSION):
            raise BadFile(
                f"unpacks to over {DEFLATE_EXPANSION} times its size; if meant, unpack it"
            )

    return drain(gzip.open(io.BytesIO(packed)), "gzip", check)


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
