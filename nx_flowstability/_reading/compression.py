"""gzip for saved results, and unpacking in pieces, so that a limit can stop it."""

import gzip
import io
import lzma
import shutil
import zlib
from collections.abc import Callable

from .limits import DEFLATE_EXPANSION, check_unpacked, most_expanded
from .problems import BadFile

GZIP_MARK = b"\x1f\x8b"
_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS
_KEPT_UNCHECKED = 2**29  # bytes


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
