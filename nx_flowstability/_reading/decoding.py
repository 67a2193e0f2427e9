"""From a file's bytes to UTF-8 with plain line ends."""

import codecs
import re

from .compression import GZIP_MARK, unpack
from .problems import Ambiguous, BadFile, setting, shown

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN_FILES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"\xfd7zXZ\x00": "compressed with xz; unpack it, or use gzip",
    b"BZh91AY&SY": "compressed with bzip2; unpack it, or use gzip",
    b"%%MatrixMarket": "a Matrix Market file; read it with scipy.io.mmread",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)["']""")


def decode(raw: bytes, encoding: str | None) -> tuple[bytes, str]:
    """Return the text as UTF-8 with ``\\n`` line ends, and the encoding that it had."""
    if raw.startswith(GZIP_MARK):
        try:
            raw = unpack(raw)
        except ValueError as fault:
            raise BadFile(str(fault)) from None
    for signature, kind in _FOREIGN_FILES.items():
        if raw.startswith(signature):
            raise BadFile(f"this is {kind}")
    encoding = _marked_encoding(raw) or encoding or _evident_encoding(raw)
    text = _as_utf8(raw, encoding)
    if not text.isascii():
        # Files joined end to end have byte-order marks in the middle too.
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in text:
        line = text.count(b"\n", 0, text.index(b"\0")) + 1
        cause = f"holds a NUL byte; if it is text, name its {setting('encoding', 'utf-16-le')}"
        raise Ambiguous("encoding", cause, line)
    return text.removesuffix(b"\x1a"), encoding  # DOS programs end a file with Ctrl-Z


def _marked_encoding(raw: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if raw.startswith(mark)), None)


def _evident_encoding(raw: bytes) -> str:
    if declared := _XML_ENCODING.match(raw):
        return declared[1].decode().lower()
    # In UTF-16 every digit, delimiter and line end has a zero byte, always on the same side.
    even, odd = raw[0:4096:2].count(0), raw[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(raw), 4096) / 40, 2):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _as_utf8(raw: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" and raw.isascii():
        return raw
    try:
        return raw.decode(encoding).encode()
    except UnicodeDecodeError as error:
        raise _undecodable(raw, encoding, error.start) from None
    except (LookupError, UnicodeError):
        cause = f"cannot be read as {shown(encoding)}; name its {setting('encoding', 'utf-8')}"
        raise Ambiguous("encoding", cause) from None


def _undecodable(raw: bytes, encoding: str, at: int) -> Ambiguous:
    start = max(raw.rfind(b"\n", 0, at) + 1, at - 25)
    excerpt = raw[start : at + 25].splitlines()[0].decode("cp1252", "replace")
    return Ambiguous(
        "encoding",
        f"the text is not {encoding}, and a file does not say which code page it uses. If "
        f"{shown(excerpt)} looks right, give {setting('encoding', 'cp1252')}; otherwise name "
        "another, such as cp1250 (Central European) or cp1251 (Cyrillic)",
        raw.count(b"\n", 0, at) + 1,
    )
