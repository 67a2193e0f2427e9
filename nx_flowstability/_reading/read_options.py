"""The caller's choices, checked once."""

from dataclasses import dataclass

from .formats import FORMATS

DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "pipe", " ": "space"}
_DELIMITER_SPELLINGS = {name: mark for mark, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of ``read_graph``; None leaves a choice to the file."""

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
            if not isinstance(value := getattr(self, name), bool | None):
                raise ValueError(f"{name} must be True, False or None, not {value!r}")
        if self.weight is True:
            raise ValueError("weight must be a column's name or number, False or None, not True")
        mark = _DELIMITER_SPELLINGS.get(self.delimiter or "", self.delimiter)
        if mark is not None and (len(mark) != 1 or mark in '"\r\n\0' or not mark.isascii()):
            names = ", ".join(DELIMITER_NAMES.values())
            raise ValueError(f"delimiter must be one ASCII character or {names}, not {mark!r}")
        object.__setattr__(self, "delimiter", mark)
        try:
            "a".encode("utf-8" if self.encoding is None else self.encoding)
        except LookupError:
            raise ValueError(f"encoding must be such as cp1252, not {self.encoding!r}") from None
