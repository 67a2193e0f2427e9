"""GDF, the format of GUESS, which Gephi also reads and writes.

Description: https://gephi.org/users/supported-graph-formats/gdf-format/

A file has two comma-separated tables, each under a line that defines its columns as in SQL::

    nodedef> name VARCHAR, label VARCHAR
    a,'Ann'
    edgedef> node1 VARCHAR, node2 VARCHAR, weight DOUBLE default 1, directed BOOLEAN
    a,b,2.5,true
"""

import csv
import re

from ..._network.quoting import quote
from ..decoding import numbered_lines
from ..limits import check_default_values
from ..messages import BadFile
from ..parsed_graph import ParsedGraph, symmetrize
from ..read_options import ReadOptions
from .graph_records import EdgeRecord, GraphRecords

_DEFINITION_LINE = re.compile(r"(node|edge)def>(.*)", re.IGNORECASE)
_SQL_TYPE = re.compile(
    r"\w*(char|int|text)|int\w+|(double|float)\d*|real|decimal|numeric|number|bool(ean)?|bit"
    r"|long|short|byte|string|date(time)?|time(stamp)?"
)
_TYPE_SIZE = re.compile(r"\([\d, ]*+\)")  # as in DECIMAL(4, 2), whose comma separates no columns
_OPENING_QUOTE = re.compile(r"""(?:^|,) *(['"])""")


def read(text: bytes, options: ReadOptions) -> ParsedGraph:
    """Parse a GDF file. An edge is undirected if its ``directed`` is not true."""
    records = GraphRecords()
    section = None
    defaults: dict[str, str] = {}  # every column of the section, in order, with its default value
    for line_number, line in numbered_lines(text.decode()):
        if definition := _DEFINITION_LINE.match(line):
            section = definition[1].lower()
            columns = _split_cells(_TYPE_SIZE.sub("", definition[2]))
            defaults = dict(_parse_column_definition(column) for column in columns)
            check_default_values(defaults, text.count(b"\n"), len(text))
        elif section == "node":
            ids, attributes = _parse_row(line, defaults, n_ids=1)
            records.nodes[ids[0]] = attributes
        elif section == "edge":
            ids, attributes = _parse_row(line, defaults, n_ids=2)
            if len(ids) < 2 or "" in ids:
                raise BadFile(f"the edge {quote(line)} lacks its source or its target", line_number)
            is_directed = attributes.pop("directed", "true").lower() in ("true", "1")
            records.edges.append(EdgeRecord(ids[0], ids[1], attributes, not is_directed))

    # Without that column the graph is undirected, but may list each edge both ways already.
    graph = records.to_graph(options)
    if "directed" not in defaults and options.undirected is None:
        return symmetrize(graph)
    return graph


def _parse_column_definition(definition: str) -> tuple[str, str]:
    """The title and the default value in a definition such as ``weight DOUBLE default 1``."""
    single_spaced = " ".join(definition.split())
    title_and_type, *default = re.split(r"(?i) default ", single_spaced, maxsplit=1)
    default_value = default[0].strip("'\"") if default else ""

    # A title may have several words. It ends before the first later word that is a type.
    words = title_and_type.lower().split(" ")
    for index in range(1, len(words)):
        if _SQL_TYPE.fullmatch(words[index]):
            return " ".join(words[:index]), default_value
    return " ".join(words), default_value


def _parse_row(line: str, defaults: dict[str, str], n_ids: int) -> tuple[list[str], dict[str, str]]:
    """The node ids in a row's first ``n_ids`` columns, and the other cells by their titles."""
    cells = zip(defaults, _split_cells(line), strict=False)
    attributes = defaults | {title: cell for title, cell in cells if cell}
    ids = [attributes.pop(title) for title in list(defaults)[:n_ids]]
    return ids, attributes


def _split_cells(line: str) -> list[str]:
    """Split a line at its commas. It may quote cells with single or with double quotes."""
    opening = _OPENING_QUOTE.search(line)
    quote_char = opening[1] if opening else '"'
    cells = next(csv.reader([line], quotechar=quote_char, skipinitialspace=True))
    return [cell.strip() for cell in cells]
