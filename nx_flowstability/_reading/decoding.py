"""From a file's bytes to UTF-8 with plain line ends."""

import codecs
import json
import re
from contextlib import suppress
from itertools import islice

from .problems import BadFile, notice, setting, shown

_MARKED = {"utf-8-sig": "utf-8", "utf-16": "utf-16", "utf-32": "utf-32"}  # by a byte-order mark
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)["']""")
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1258), 932, 949, 950)]
_CODE_PAGES.append("gb18030")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,200}")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")
_SAMPLE_BYTES = 2**16


def decode(raw: bytes, encoding: str | None, page: str | None = None) -> tuple[bytes, str]:
    """Return the text as UTF-8 in which each line ends in ``\\n``, and the encoding that it had.

    `page` is the likeliest code page, should the text turn out to be in one.
    """
    marked = _MARKED.get(json.detect_encoding(raw))
    stated = marked or encoding or _evident_encoding(raw)
    encoding = stated or "utf-8"
    try:
        text = raw if encoding == "utf-8" and raw.isascii() else raw.decode(encoding).encode()
    except (LookupError, UnicodeError) as error:
        at = getattr(error, "start", 0)
        near = raw[max(0, at - _SAMPLE_BYTES) : at + _SAMPLE_BYTES]
        if stated or _CONTROL.search(near) or _is_mostly_utf8(near):
            cause = f"this is binary data, or text that is not {encoding[:60]} throughout"
            fix = f"name its encoding, as with {setting('encoding', _WESTERN)}"
            raise BadFile(f"{cause}; {fix}", raw.count(b"\n", 0, at) + 1) from None
        text, encoding = _from_code_page(raw, near, page)
    if not text.isascii():  # files joined end to end have byte-order marks in the middle too
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in text:
        cause = f"holds a NUL byte; if it is text, name its {setting('encoding', 'utf-16-le')}"
        raise BadFile(cause, text.count(b"\n", 0, text.index(b"\0")) + 1)
    text = text.removesuffix(b"\x1a")  # DOS programs end a file with Ctrl-Z
    return text if text.endswith(b"\n") else text + b"\n", encoding


def _evident_encoding(raw: bytes) -> str | None:
    if declared := _XML_ENCODING.match(raw):
        return declared[1].decode().lower()
    # In UTF-16 every digit, delimiter and line end has a zero byte, always on the same side.
    even, odd = raw[0:4096:2].count(0), raw[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(raw), 4096) / 40, 2):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(sample: bytes) -> bool:
    """In UTF-8 with a stray byte, a code page would give the same name two spellings."""
    text = sample.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def _from_code_page(raw: bytes, sample: bytes, likeliest: str | None) -> tuple[bytes, str]:
    words = list(dict.fromkeys(word[0] for word in islice(_FOREIGN_WORD.finditer(sample), 2000)))
    for page in filter(None, [likeliest, *_ranked_pages(b" ".join(words)), _WESTERN, "latin-1"]):
        with suppress(UnicodeError):  # the last has every byte
            text = raw.decode(page).encode()
            break
    if page != likeliest:
        notice(
            f"the text is not UTF-8, so the code page {page} is assumed. If "
            f"{shown(words[0].decode(page, 'replace'))} is misspelt, name another, as with "
            f"{setting('encoding', 'cp1250' if page == _WESTERN else _WESTERN)}."
        )
    return text, page


def _ranked_pages(words: bytes) -> list[str]:
    """A few names say little, so the commonest page wins wherever it gives Western words."""
    from charset_normalizer import from_bytes

    # Western words are mostly plain letters, and have no signs such as ³ or ¹ inside them.
    western = words.decode(_WESTERN, "replace")
    foreign = [letter for letter in western if not letter.isascii()]
    plain = sum(letter.isascii() and letter.isalpha() for letter in western)
    if len(foreign) <= max(plain, 2) and all(c.isalpha() or c in "‘’“”–—…€\xa0" for c in foreign):
        return []
    return [match.encoding for match in from_bytes(words, cp_isolation=_CODE_PAGES)]
