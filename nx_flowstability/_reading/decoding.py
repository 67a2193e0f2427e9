"""Detecting a text's encoding, and converting it to UTF-8 with Unix line ends.

The first of these decides: a byte-order mark, the caller's choice, an XML declaration, the zero
bytes of UTF-16, and being valid UTF-8. Failing all of them, a legacy code page is guessed.
"""

import codecs
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from .._network.quoting import MAX_QUOTED_CHARS, quote
from .messages import BadFile, option_hint, warn_about_file

# The answers of json.detect_encoding that mean that it found a byte-order mark
_BOM_ENCODINGS = {"utf-8-sig": "utf-8", "utf-16": "utf-16", "utf-32": "utf-32"}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)["']""")
_WESTERN_CODE_PAGE = "cp1252"
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "cp949", "cp950", "gb18030"),  # Japanese, Korean and Chinese
]
_WESTERN_PUNCTUATION = "‘’“”–—…€\xa0"
_NON_ASCII_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,200}")
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0e-\x19]")

# Larger samples give surer guesses, and take longer.
_CONTEXT_BYTES = 2**16  # on each side of the first byte that cannot be decoded
_UTF16_SAMPLE_BYTES = 4096
_MAX_SAMPLE_WORDS = 2000


def decode_text(
    raw: bytes, encoding: str | None, likely_code_page: str | None = None
) -> tuple[bytes, str]:
    """Convert a file's bytes to UTF-8 in which every line, the last too, ends in a line feed.

    Parameters
    ----------
    raw : bytes
    encoding : str or None
        The caller's choice, if any.
    likely_code_page : str, optional
        The code page to try first, and without a warning, if one has to be guessed.

    Returns
    -------
    text : bytes
    encoding : str
        The encoding that the file had.
    """
    bom_encoding = _BOM_ENCODINGS.get(json.detect_encoding(raw))
    known_encoding = bom_encoding or encoding or _detect_encoding(raw)
    encoding = known_encoding or "utf-8"
    try:
        needs_no_conversion = encoding == "utf-8" and raw.isascii()
        text = raw if needs_no_conversion else raw.decode(encoding).encode()
    except (LookupError, UnicodeError) as error:
        offset = getattr(error, "start", 0)
        context = raw[max(0, offset - _CONTEXT_BYTES) : offset + _CONTEXT_BYTES]
        if known_encoding or _CONTROL_BYTE.search(context) or _is_mostly_utf8(context):
            name = encoding[:MAX_QUOTED_CHARS]
            cause = f"this is binary data, or text that is not {name} throughout"
            fix = f"name its encoding, as with {option_hint('encoding', _WESTERN_CODE_PAGE)}"
            line = raw.count(b"\n", 0, offset) + 1
            raise BadFile(f"{cause}; {fix}", line, settled_by="encoding") from None
        text, encoding = _decode_code_page(raw, context, likely_code_page)

    # Remove byte-order marks. Concatenated files have them in the middle too.
    if not text.isascii():
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in text:
        cause = f"holds a NUL byte; if it is text, name its {option_hint('encoding', 'utf-16-le')}"
        raise BadFile(cause, text.count(b"\n", 0, text.index(b"\0")) + 1, settled_by="encoding")
    text = text.removesuffix(b"\x1a")  # DOS programs end a file with Ctrl-Z
    if not text.endswith(b"\n"):
        text += b"\n"
    return text, encoding


def numbered_lines(text: str, comment_chars: str = "") -> Iterator[tuple[int, str]]:
    """Yield the number and the stripped text of each line that is neither blank nor a comment."""
    for line_number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line and line[0] not in comment_chars:
            yield line_number, line


def _detect_encoding(raw: bytes) -> str | None:
    """The encoding that an XML declaration names, or UTF-16 without a byte-order mark, or None."""
    if declaration := _XML_DECLARATION.match(raw):
        return declaration[1].decode().lower()

    # In UTF-16 every digit, delimiter and line end has a zero byte, always on the same side.
    sample = raw[:_UTF16_SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    are_one_sided = more > 4 * fewer
    are_frequent = more > max(len(sample) / 40, 2)
    if are_one_sided and are_frequent:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether at least half of the non-ASCII characters are valid UTF-8.

    Such a text is UTF-8 with stray bytes. A code page would give one name two spellings.
    """
    text = sample.decode(errors="replace")
    n_non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    n_invalid = text.count("\ufffd")
    n_valid = n_non_ascii - n_invalid
    return n_valid >= n_invalid


def _decode_code_page(raw: bytes, sample: bytes, likely_code_page: str | None) -> tuple[bytes, str]:
    """The text as UTF-8, and the code page that was guessed from the words of the sample."""
    matches = islice(_NON_ASCII_WORD.finditer(sample), _MAX_SAMPLE_WORDS)
    words = list(dict.fromkeys(match[0] for match in matches))

    # Latin-1 has a character for every byte, so the loop always finds a code page.
    ranked = _rank_code_pages(b" ".join(words))
    for code_page in filter(None, [likely_code_page, *ranked, _WESTERN_CODE_PAGE, "latin-1"]):
        with suppress(UnicodeError):
            text = raw.decode(code_page).encode()
            break

    if code_page != likely_code_page:
        example = words[0].decode(code_page, "replace")
        alternative = "cp1250" if code_page == _WESTERN_CODE_PAGE else _WESTERN_CODE_PAGE
        warn_about_file(
            f"the text is not UTF-8, so the code page {code_page} is assumed. If "
            f"{quote(example)} is misspelt, name another, as with "
            f"{option_hint('encoding', alternative)}."
        )
    return text, code_page


def _rank_code_pages(words: bytes) -> list[str]:
    """The plausible code pages, best first, or none if the words look Western.

    A few names are little evidence, so the commonest code page wins whenever it fits.
    """
    from charset_normalizer import from_bytes

    # Western words are mostly ASCII letters, and have no signs such as ³ or ¹ inside them.
    western = words.decode(_WESTERN_CODE_PAGE, "replace")
    non_ascii = [char for char in western if not char.isascii()]
    n_ascii_letters = sum(char.isascii() and char.isalpha() for char in western)
    is_mostly_ascii = len(non_ascii) <= max(n_ascii_letters, 2)
    if is_mostly_ascii and all(c.isalpha() or c in _WESTERN_PUNCTUATION for c in non_ascii):
        return []
    return [match.encoding for match in from_bytes(words, cp_isolation=_CODE_PAGES)]
