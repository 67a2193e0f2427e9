"""Limits far above real files, so that a broken one is refused before it fills the memory."""

from collections.abc import Mapping
from typing import Any

from .problems import BadFile

LINE_BYTES = 2**22
TOO_LONG = f"the line is longer than the limit of {LINE_BYTES >> 20} MiB"
ROW_CELLS = 100_000
WORKBOOK_BYTES = 3 * 2**28
XML_NESTING = 100
UNLISTED_NODES = 1_000_000
UNPACKED_BYTES = 2**32
ALWAYS_UNPACKED = 2**23
# Edge lists pack some five to one. gzip and zip cannot pass 1,032 to one; the others can.
DEFLATE_EXPANSION, OTHER_EXPANSION = 200, 1000


def check_lines(text: bytes) -> None:
    at = 0
    while len(text) - at > LINE_BYTES:
        if (end := text.rfind(b"\n", at, at + LINE_BYTES + 1)) < 0:
            raise BadFile(TOO_LONG, text.count(b"\n", 0, at) + 1)
        at = end + 1


def check_declared(count: int, what: str, file_bytes: int) -> None:
    """What a file declares, it mostly has to list, at over a byte each."""
    limit = max(file_bytes, UNLISTED_NODES)
    if count > limit:
        raise BadFile(f"{count:,} {what} are too many: the limit for a file this size is {limit:,}")


def check_defaults(defaults: Mapping[Any, Any], uses: int, file_bytes: int) -> None:
    """Each node or edge gets a copy of them, and a long one counts as several."""
    size = sum(1 + len(str(value)) // 100 for value in defaults.values())
    check_declared(size * uses, "default values", file_bytes)


def most_expanded(packed: int, expansion: int) -> int:
    return max(ALWAYS_UNPACKED, expansion * packed)


def check_unpacked(size: float, packed: int, expansion: int) -> None:
    if size > min(most_expanded(packed, expansion), UNPACKED_BYTES):
        limit = f"{expansion:,} times its size, or {UNPACKED_BYTES >> 30} GiB"
        raise BadFile(f"unpacks to over the limit of {limit}; if meant, unpack it")
