"""Opening a file: decompress it, decode it, detect its format, and run that format's parser."""

import os
from importlib import import_module
from typing import NamedTuple

from .._network.columns.column_titles import TableSchema
from .compression import read_innermost_file
from .decoding import decode_text
from .formats import FORMATS, detect_format, refuse_unsupported_binary, refuse_unsupported_text
from .formats.graph_records import GraphRecords
from .limits import check_line_lengths
from .messages import BadFile, catch_parser_errors
from .parsed_graph import ParsedGraph
from .read_options import DELIMITER_NAMES, ReadOptions
from .tables.sheets import Sheets
from .tables.table import Table, make_table

FilePath = str | os.PathLike[str]


class OpenedFile(NamedTuple):
    """A file whose format is known. A graph format is parsed already, but a table is not."""

    path: str
    format: str  # a key of FORMATS
    encoding: str | None  # None for a binary format
    content: ParsedGraph | Sheets | bytes  # bytes are delimited text

    @property
    def code_page(self) -> str | None:
        """The encoding, unless it is Unicode. An accompanying file probably has it too."""
        if not self.encoding or self.encoding.lower().startswith("utf"):
            return None
        return self.encoding

    def table(self, schema: TableSchema, options: ReadOptions) -> Table:
        """The content as a table of this schema, whose header is not yet detected."""
        if isinstance(self.content, ParsedGraph):
            raise BadFile(f"this is a graph ({self.format}), where a table is needed")
        schema = schema.with_choices(
            source=options.source, target=options.target, weight=options.weight
        )
        return make_table(self.content, schema, options)

    def describe(
        self, table: Table | None, traits: list[str], role_origins: dict[str, str | int]
    ) -> str:
        """One line that tells the user how the file was read.

        Parameters
        ----------
        table : Table or None
            The table of edges or events. None for a graph format or an adjacency matrix.
        traits : list of str
            Further words on the network, such as "undirected".
        role_origins : dict
            The column or attribute that each role was read from.
        """
        is_matrix = table is None and not isinstance(self.content, ParsedGraph)
        details = ["matrix" if is_matrix else self.format]
        if self.encoding:
            details.append(self.encoding)
        if table is not None:
            if not table.is_sheet:
                delimiter_name = DELIMITER_NAMES.get(table.delimiter, repr(table.delimiter))
                details.append(f"{delimiter_name}-separated")
            details.append("header" if table.header else "no header")
        details += traits

        prefix = "" if table is None else "column "
        origins = [f"{role} from {prefix}{origin!r}" for role, origin in role_origins.items()]
        if "weight" not in role_origins:
            origins.append("no weights")
        return f"Read {self.path} ({', '.join(details)}): {', '.join(origins)}"


def direction_traits(has_undirected: bool, has_directed: bool) -> list[str]:
    """What the summary says of the edges' directions: nothing if all are directed."""
    if not has_undirected:
        return []
    return ["mixed directions" if has_directed else "undirected"]


def open_file(
    path: FilePath, options: ReadOptions, likely_code_page: str | None = None
) -> OpenedFile:
    """Read a file as far as its format's parser takes it.

    ``likely_code_page`` is tried first if the text turns out not to be Unicode.
    """
    content, name, format = read_innermost_file(path)

    # A binary format's signature overrules the caller's choice of format.
    format = format or detect_format(content, name, binary=True)
    if format is None and options.format and FORMATS[options.format].is_binary:
        format = options.format

    # Anything else is text, and is an edge list unless it shows another format.
    encoding = None
    if format is None:
        refuse_unsupported_binary(content)
        content, encoding = decode_text(content, options.encoding, likely_code_page)
        format = options.format or detect_format(content, name, binary=False)
        if format is None:
            refuse_unsupported_text(content, name)
            format = "edgelist"
    if FORMATS[format].limits_line_length:
        check_line_lengths(content)

    module_name = FORMATS[format].module
    if module_name is None:
        return OpenedFile(os.fspath(path), format, encoding, content)
    with catch_parser_errors(format):
        parser = import_module(f".formats.{module_name}", __package__)
        parsed = parser.read(content, options)
        if isinstance(parsed, GraphRecords):
            parsed = parsed.to_graph(options)
    return OpenedFile(os.fspath(path), format, encoding, parsed)
