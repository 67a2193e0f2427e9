"""The caller's choices for reading a file, checked once."""

from dataclasses import dataclass

from .formats import FORMATS

# Delimiter detection prefers them in this order: from the rarest in names to the commonest.
DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "pipe", " ": "space"}
_DELIMITER_ALIASES = {name: char for char, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of ``read_graph``, which documents them. None means "detect it"."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | bool | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    format: str | None = None
    undirected: bool | None = None
    two_mode: bool = False

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}')
        for name in ("header", "undirected", "two_mode"):
            value = getattr(self, name)
            if not isinstance(value, bool | None):
                raise ValueError(f"{name} must be True, False or None, not {value!r}")
        if self.weight is True:
            raise ValueError("weight must be a column's name or number, False or None, not True")
        object.__setattr__(self, "delimiter", _delimiter_char(self.delimiter))
        if self.encoding is not None:
            _check_encoding(self.encoding)


def _delimiter_char(delimiter: str | None) -> str | None:
    """The character that a delimiter, or its name such as "tab", stands for."""
    if delimiter is None:
        return None
    char = _DELIMITER_ALIASES.get(delimiter or "", delimiter)
    if len(char) != 1 or char in '"\r\n\0' or not char.isascii():
        names = ", ".join(DELIMITER_NAMES.values())
        raise ValueError(f"delimiter must be one ASCII character or {names}, not {char!r}")
    return char


def _check_encoding(encoding: str) -> None:
    """Refuse what Python does not know as a text encoding."""
    try:
        "a".encode(encoding)
    except LookupError:
        raise ValueError(f"encoding must be such as cp1252, not {encoding!r}") from None
