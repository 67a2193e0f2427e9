"""Size limits, so that a broken file is refused before it fills the memory.

No format prescribes these values. Each is chosen to lie far above what real network files need.
"""

from collections.abc import Mapping
from typing import Any

from .messages import BadFile

MAX_LINE_BYTES = 2**22
MAX_CELLS_PER_ROW = 100_000
MAX_XML_DEPTH = 100
# The process that parses a workbook gets this much memory, and more for a larger file.
WORKBOOK_BASE_MEMORY_BYTES = 3 * 2**28
# Even a tiny file may declare this many nodes, since isolated nodes need not be listed.
_ALWAYS_ALLOWED_COUNT = 1_000_000
_CHARS_PER_DEFAULT_VALUE = 100  # a longer default value counts as several

# The expansion ratio is the decompressed size over the compressed size. That of an edge list is
# about 5. Deflate, which gzip and zip use, cannot pass 1,032, but the other methods can.
MAX_DEFLATE_EXPANSION = 200
MAX_OTHER_EXPANSION = 1000
_ALWAYS_ALLOWED_BYTES = 2**23  # up to this decompressed size, any ratio is accepted
_MAX_DECOMPRESSED_BYTES = 2**32

LINE_TOO_LONG = f"the line is longer than the limit of {MAX_LINE_BYTES >> 20} MiB"


def check_line_lengths(text: bytes) -> None:
    """Refuse a text in which any line is longer than ``MAX_LINE_BYTES``."""
    # Each step jumps to the last line end within the limit, so few lines are ever looked at.
    line_start = 0
    while len(text) - line_start > MAX_LINE_BYTES:
        line_end = text.rfind(b"\n", line_start, line_start + MAX_LINE_BYTES + 1)
        if line_end < 0:
            raise BadFile(LINE_TOO_LONG, text.count(b"\n", 0, line_start) + 1)
        line_start = line_end + 1


def check_declared_count(count: int, what: str, file_bytes: int) -> None:
    """Refuse a count of nodes, entries or the like that the file is too small to hold.

    A file has to list most of what it declares, and each item takes more than a byte.
    """
    limit = max(file_bytes, _ALWAYS_ALLOWED_COUNT)
    if count > limit:
        raise BadFile(f"{count:,} {what} are too many: the limit for a file this size is {limit:,}")


def check_default_values(defaults: Mapping[Any, Any], n_copies: int, file_bytes: int) -> None:
    """Refuse default attributes that are too large to copy to ``n_copies`` nodes or edges."""
    size = sum(1 + len(str(value)) // _CHARS_PER_DEFAULT_VALUE for value in defaults.values())
    check_declared_count(size * n_copies, "default values", file_bytes)


def max_expanded_bytes(compressed_bytes: int, max_expansion: int) -> int:
    """The largest decompressed size that the limit on the expansion ratio allows."""
    return max(_ALWAYS_ALLOWED_BYTES, max_expansion * compressed_bytes)


def check_decompressed_size(size: float, compressed_bytes: int, max_expansion: int) -> None:
    """Refuse a decompression bomb: ``size`` bytes that pass the relative or the absolute limit."""
    if size > min(max_expanded_bytes(compressed_bytes, max_expansion), _MAX_DECOMPRESSED_BYTES):
        limit = f"{max_expansion:,} times its size, or {_MAX_DECOMPRESSED_BYTES >> 30} GiB"
        raise BadFile(f"unpacks to over the limit of {limit}; if meant, unpack it")
