"""From a path to what the file holds: edges, or tables that are still to be read."""

import os
from importlib import import_module
from typing import NamedTuple

from . import formats
from .archives import read_content
from .decoding import decode
from .edges import Edges
from .formats import FORMATS, find_format
from .formats.foreign import refuse_foreign_bytes, refuse_foreign_text
from .limits import check_lines
from .options import Options
from .problems import BadFile, parsing
from .tables.sheets import Sheets

Path = str | os.PathLike[str]


class Opened(NamedTuple):
    format: str
    encoding: str | None  # None for a binary format
    content: Edges | Sheets | bytes  # bytes are a table as text

    @property
    def form(self) -> list[str]:
        return [self.format, *filter(None, [self.encoding])]

    @property
    def page(self) -> str | None:
        """The code page, which a file that goes with this one probably shares."""
        return None if (self.encoding or "utf").lower().startswith("utf") else self.encoding

    def tables(self, what: str) -> Sheets | bytes:
        if isinstance(self.content, Edges):
            raise BadFile(f"this is a graph ({self.format}), where a table of {what} is needed")
        return self.content


def open_file(path: Path, options: Options, page: str | None = None) -> Opened:
    """Unpack, decode, tell the format and parse. `page` is the likeliest code page."""
    content, name, shown_by_archive = read_content(path)
    format, encoding = shown_by_archive or find_format(content, name, binary=True), None
    if format is None and not (options.format and FORMATS[options.format].binary):
        refuse_foreign_bytes(content)
        content, encoding = decode(content, options.encoding, page)
        format = options.format or find_format(content, name, binary=False)
        if format is None:
            refuse_foreign_text(content, name)
    format = format or options.format or "edgelist"
    if FORMATS[format].by_line:
        check_lines(content)
    if (module := FORMATS[format].module) is None:
        return Opened(format, encoding, content)
    read = import_module(f"{formats.__name__}.{module}").read
    with parsing(format):
        return Opened(format, encoding, read(content, options))
