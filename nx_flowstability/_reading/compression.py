"""gzip, with a limit on how far a file may expand."""

import gzip
import io
import zlib

GZIP_MARK = b"\x1f\x8b"

# Edge lists pack some five to one; far beyond that, a small file could fill the memory.
_MOST_EXPANSION = 200
_ALWAYS_UNPACKED = 2**23
_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS


def unpack(packed: bytes) -> bytes:
    """The content of a gzip file. A ValueError gives the cause, for the caller to place."""
    limit = _limit(packed)
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while unpacked.tell() <= limit and (piece := stream.read(2**20)):
                unpacked.write(piece)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip data is damaged or cut short ({error})") from None
    if unpacked.tell() > limit:
        raise ValueError(f"unpacks to over {_MOST_EXPANSION} times its size; if meant, unpack it")
    return unpacked.getvalue()


def pack(content: bytes) -> bytes:
    """A gzip file that :func:`unpack` accepts, however much ``content`` repeats itself."""
    packed = _deflated(content, zlib.Z_DEFAULT_STRATEGY)
    if len(content) <= _limit(packed):
        return packed
    return _deflated(content, zlib.Z_HUFFMAN_ONLY)  # spends at least a bit on each byte


def _limit(packed: bytes) -> int:
    return max(_ALWAYS_UNPACKED, _MOST_EXPANSION * len(packed))


def _deflated(content: bytes, strategy: int) -> bytes:
    # On lists of numbers, higher levels take several times as long and save little.
    packer = zlib.compressobj(2, wbits=_WITH_GZIP_HEADER, strategy=strategy)
    return packer.compress(content) + packer.flush()
