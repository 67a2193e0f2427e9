"""From a path to what the file holds: edges, or tables that are still to be read."""

import os
from importlib import import_module
from typing import NamedTuple

from .compression import read_content
from .decoding import decode
from .edges import Edges
from .formats import FOREIGN_BYTES, FOREIGN_TEXT, FORMATS, find_format, refuse_foreign
from .formats.listing import Listing
from .limits import check_lines
from .problems import BadFile, parsing
from .read_options import DELIMITER_NAMES, ReadOptions
from .tables.form import Form, find_form
from .tables.sheets import Sheets
from .tables.titles import Schema

Path = str | os.PathLike[str]


class Opened(NamedTuple):
    path: str
    format: str
    encoding: str | None  # None for a binary format
    content: Edges | Sheets | bytes  # bytes are a table as text

    @property
    def page(self) -> str | None:
        """The code page, which a file that goes with this one probably shares."""
        return None if (self.encoding or "utf").lower().startswith("utf") else self.encoding

    def table(self, schema: Schema, options: ReadOptions) -> Form:
        if isinstance(self.content, Edges):
            raise BadFile(f"this is a graph ({self.format}), where a table is needed")
        chosen = {role: getattr(options, role) for role in ("source", "target", "weight")}
        return find_form(self.content, schema.choosing(**chosen), options)

    def account(self, form: Form | None, kinds: list[str], columns: dict[str, str | int]) -> str:
        """One line on the file's form, and on where each role came from."""
        is_matrix = form is None and not isinstance(self.content, Edges)
        words = ["matrix" if is_matrix else self.format, *filter(None, [self.encoding])]
        if form and not form.is_sheet:
            words.append(f"{DELIMITER_NAMES.get(form.delimiter, repr(form.delimiter))}-separated")
        words += ["header" if form.header else "no header", *kinds] if form else kinds
        roles = [f"{role} from {'column ' * bool(form)}{at!r}" for role, at in columns.items()]
        roles += ["no weights"] * ("weight" not in columns)
        return f"Read {self.path} ({', '.join(words)}): {', '.join(roles)}"


def open_file(path: Path, options: ReadOptions, page: str | None = None) -> Opened:
    """Unpack, decode, tell the format and parse. `page` is the likeliest code page."""
    content, name, shown_by_archive = read_content(path)
    format, encoding = shown_by_archive or find_format(content, name, binary=True), None
    if format is None and not (options.format and FORMATS[options.format].binary):
        refuse_foreign(content, FOREIGN_BYTES)
        content, encoding = decode(content, options.encoding, page)
        format = options.format or find_format(content, name, binary=False)
        if format is None:
            refuse_foreign(content, FOREIGN_TEXT, name)
    format = format or options.format or "edgelist"
    if FORMATS[format].by_line:
        check_lines(content)
    if (module := FORMATS[format].module) is None:
        return Opened(os.fspath(path), format, encoding, content)
    with parsing(format):
        read = import_module(f".formats.{module}", __package__).read(content, options)
        read = read.edges(options) if isinstance(read, Listing) else read
    return Opened(os.fspath(path), format, encoding, read)
