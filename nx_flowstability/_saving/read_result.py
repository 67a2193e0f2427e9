"""From a file to the scan that it holds."""

import codecs
import json
import os
from typing import Any

from .._execution.checkpoint import CHECKPOINT_FORMAT
from .._reading.compression import GZIP_MARK, unpack
from .._scan.record import Scan
from . import FORMAT, FORMAT_VERSION
from .document import scan_of
from .fields import Fields, require

_FOREIGN = "this is not a result saved by nx-flowstability"
_HEAD_BYTES = 4096


def read_scan(path: str | os.PathLike[str]) -> Scan:
    """Read a file of any format version so far. A ValueError names the file and the cause."""
    try:
        fields = Fields(_parsed(_content(path)))
        version = fields.take("format_version", int)
        if version > FORMAT_VERSION:
            raise ValueError(
                f"its format, version {version}, is newer than this release of nx-flowstability, "
                f"which reads up to version {FORMAT_VERSION}; upgrade to open it"
            )
        require(version >= 1, "format_version", "is not a version")
        return scan_of(fields, version)
    except ValueError as fault:
        raise ValueError(f"{os.fspath(path)}: {fault}") from None


def _content(path: str | os.PathLike[str]) -> bytes:
    """The JSON text. A large file of another kind is told by its start."""
    with open(os.fspath(path), "rb") as file:
        head = file.read(_HEAD_BYTES)
        if head.startswith(GZIP_MARK):
            return unpack(head + file.read())
        if not head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
            raise ValueError(_FOREIGN if head else "the file is empty")
        if head.startswith(f'{{"format":"{CHECKPOINT_FORMAT}"'.encode()):
            raise ValueError("this is a checkpoint, not a result; run the scan with it to get one")
        return head + file.read()


def _parsed(content: bytes) -> dict[str, Any]:
    if FORMAT.encode() not in content:
        raise ValueError(_FOREIGN)
    try:
        document = json.loads(content.decode("utf-8-sig"))
    except RecursionError:
        raise ValueError("the JSON is nested too deeply to be a saved result") from None
    except ValueError as error:
        raise ValueError(f"the saved result is damaged or cut short ({error})") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(_FOREIGN)
    return document
