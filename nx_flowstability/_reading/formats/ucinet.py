"""DL, the format of UCINET: full and half matrices, edge lists and node lists, of one mode or two.

Description: http://www.analytictech.com/networks/dataentry.htm

A header of settings and lists of labels comes before the data::

    dl n=3 format=edgelist1
    labels: Ann, Bo, Cy
    data:
    1 2 0.5

``n`` is the number of nodes, or ``nr`` and ``nc`` those of the rows and the columns. ``nm`` is the
number of matrices, each of which is a relation. With ``labels embedded``, the labels stand in the
data. igraph's reader is not used, since it fails on the row and column labels that UCINET writes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ..._network.quoting import quote
from ..decoding import numbered_lines
from ..limits import check_declared_count
from ..messages import BadFile, at_line, option_hint
from ..number_parsing import parse_whole_number, to_amount
from ..read_options import ReadOptions
from .graph_records import EdgeRecord, GraphRecords

# A word in double quotes, in single quotes or bare. Each has a group, and only one matches.
_WORD = r""""([^"]*)"|'([^']*)'(?![^\s,])|([^\s,]+)"""
_HEADER_TOKEN = re.compile(
    r"(?i)(?P<data>data\s*+:)"
    r"|(?:(?P<axis>row|col|matrix|level)\w*+\s++)?"
    r"labels(?:(?P<embedded>\s++embedded)\s*+:?|\s*+:)"
    r"|(?P<key>n[rcm]?|format|diagonal)\s*+=\s*+(?P<value>\w+)"
    r"|(?P<word>" + _WORD + ")"
)
# A final 1 or 2 is the number of modes.
_FORMAT_ALIASES = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
_MATRIX_SEPARATOR = "!"

_TokenLines = Iterator[tuple[int, list[str]]]  # each line's number and tokens
_Entries = Iterator[tuple[int, int, float, int]]  # source, target, weight and index of the matrix


class _DLHeader(NamedTuple):
    """All that comes before ``data:``. An axis is "row", "col", "matrix" or "level"."""

    format: str  # a value of _FORMAT_ALIASES
    n_rows: int
    n_columns: int
    n_matrices: int
    has_diagonal: bool
    labels: dict[str, list[str]]  # by axis
    embedded_axes: set[str]  # those whose labels stand in the data


@dataclass
class _MatrixAxis:
    """The nodes of the rows, or of the columns. A one-mode network has one object for both."""

    nodes: range  # their ids
    records: GraphRecords
    node_by_label: dict[str, int] = field(default_factory=dict)  # UCINET ignores a label's case

    def set_label(self, node: int, label: str) -> None:
        """Give the node this label, unless it has one."""
        self.node_by_label.setdefault(label.casefold(), node)
        self.records.nodes.setdefault(node, {}).setdefault("label", label)

    def node_with_label(self, label: str) -> int:
        """The node that has this label. A new label takes the next id."""
        next_node = self.nodes[0] + len(self.node_by_label)
        node = self.node_by_label.setdefault(label.casefold(), next_node)
        self.records.nodes.setdefault(node, {}).setdefault("label", label)
        return node

    def existing_node(self, token: str) -> int:
        """The node that a token names by its number, counted from 1, or by a known label."""
        if token.isdecimal():
            number = parse_whole_number(token)
            if 1 <= number <= len(self.nodes):
                return self.nodes[number - 1]
        elif token.casefold() in self.node_by_label:
            return self.node_by_label[token.casefold()]
        raise BadFile(f"there is no node {quote(token)}; they run from 1 to {len(self.nodes)}")


def read(text: bytes, options: ReadOptions) -> GraphRecords:
    """Parse a DL file. The edges of a half matrix are undirected."""
    header, data = _parse_header(text.decode())
    n_declared = max(header.n_rows, header.n_columns, 1) * max(header.n_matrices, 1)
    check_declared_count(n_declared, "nodes", len(text))

    records = GraphRecords(name_attribute="label", relations_are_layers=True)
    rows, columns = _make_axes(header, records, options.two_mode)
    relations = header.labels.get("matrix") or header.labels.get("level", [])

    lines = _tokenize(data)
    if "list" in header.format:
        entries = _parse_lists(lines, rows, columns, header)
    else:
        n_matrices = max(header.n_matrices, len(relations))
        entries = _parse_matrices(lines, rows, columns, header, n_matrices)
    is_undirected = "half" in header.format
    for source, target, weight, matrix in entries:
        relation = relations[matrix] if matrix < len(relations) else str(matrix + 1)
        edge = EdgeRecord(source, target, {"weight": weight}, is_undirected, relation)
        records.edges.append(edge)
    return records


def _parse_header(text: str) -> tuple[_DLHeader, str]:
    """The header, and the data after as many blank lines as keep their line numbers."""
    settings: dict[str, str] = {}
    labels: dict[str, list[str]] = {}
    embedded_axes: set[str] = set()
    loose_words: list[str] = []  # those in no list of labels
    current_list = loose_words
    for token in _HEADER_TOKEN.finditer(text):
        axis = (token["axis"] or "").lower()
        if token["data"]:
            header = _make_header(settings, loose_words, labels, embedded_axes)
            blank_lines = "\n" * text.count("\n", 0, token.end())
            return header, blank_lines + text[token.end() :]
        if token["word"]:
            double_quoted, single_quoted, bare = token.groups()[-3:]
            current_list.append(double_quoted or single_quoted or bare or "")
        elif token["key"]:
            settings[token["key"].lower()] = token["value"].lower()
            current_list = loose_words
        elif token["embedded"]:
            embedded_axes |= {axis} if axis else {"row", "col"}
        else:  # "labels:" opens a list
            current_list = []
            labels[axis or "row"] = current_list
    raise BadFile("the DL file has no 'data:'")


def _make_header(
    settings: dict[str, str],
    loose_words: list[str],
    labels: dict[str, list[str]],
    embedded_axes: set[str],
) -> _DLHeader:
    """Complete the settings with their defaults, and check them."""
    # A setting needs no equals sign, so any loose word may be the value of the one before it.
    loose_words = [word.lower() for word in loose_words]
    defaults = {"format": "fullmatrix", "n": "", "nm": "1"}
    settings = defaults | dict(pairwise(loose_words)) | settings
    if "embedded" in loose_words:
        embedded_axes = {"row", "col"}

    format = _FORMAT_ALIASES.get(settings["format"], settings["format"])
    if format not in _FORMAT_ALIASES.values():
        raise BadFile(f"the DL format {quote(format)} is not read")
    return _DLHeader(
        format,
        n_rows=parse_whole_number(settings.get("nr", settings["n"])),
        n_columns=parse_whole_number(settings.get("nc", settings["n"])),
        n_matrices=parse_whole_number(settings["nm"]),
        has_diagonal=settings.get("diagonal") != "absent",
        labels=labels,
        embedded_axes=embedded_axes,
    )


def _make_axes(
    header: _DLHeader, records: GraphRecords, two_mode: bool
) -> tuple[_MatrixAxis, _MatrixAxis]:
    """The rows and the columns. The nodes that the header declares are added to ``records``."""
    row_labels = header.labels.get("row", [])
    column_labels = header.labels.get("col", [])
    labels_differ = bool(row_labels and column_labels) and row_labels != column_labels
    sizes_differ = header.n_rows != header.n_columns

    rows = _MatrixAxis(range(1, header.n_rows + 1), records)
    if not (two_mode or labels_differ or sizes_differ or header.format.endswith("2")):
        _declare_nodes(rows, row_labels or column_labels, header)
        return rows, rows

    first_column = header.n_rows + 1
    records.second_mode_start = first_column
    columns = _MatrixAxis(range(first_column, first_column + header.n_columns), records)
    _declare_nodes(rows, row_labels, header)
    _declare_nodes(columns, column_labels, header)
    return rows, columns


def _declare_nodes(axis: _MatrixAxis, labels: list[str], header: _DLHeader) -> None:
    """Add an axis's nodes to its records, unless labels in the data are to introduce them."""
    if len(labels) > len(axis.nodes):
        raise BadFile(f"there are {len(labels)} labels for {len(axis.nodes)} nodes")
    if labels or not header.embedded_axes:
        axis.records.nodes |= {node: {} for node in axis.nodes}
    for node, label in zip(axis.nodes, labels, strict=False):
        axis.set_label(node, label)


def _tokenize(data: str) -> _TokenLines:
    """Yield the number and the unquoted words of each line that is not blank."""
    for line_number, line in numbered_lines(data):
        yield line_number, ["".join(groups) for groups in re.findall(_WORD, line)]


def _parse_lists(
    lines: _TokenLines, rows: _MatrixAxis, columns: _MatrixAxis, header: _DLHeader
) -> _Entries:
    """Yield the entries of edge lists (source, target, weight) or node lists (source, targets)."""
    find_source = rows.node_with_label if header.embedded_axes else rows.existing_node
    find_target = columns.node_with_label if header.embedded_axes else columns.existing_node
    matrix = 0
    for line_number, tokens in lines:
        if tokens == [_MATRIX_SEPARATOR]:
            matrix += 1
        elif tokens:
            with at_line(line_number):
                source = find_source(tokens[0])
                if rows is not columns:
                    # Refuse a row label too many, which would take the id of a column.
                    rows.existing_node(str(source))
                targets = tokens[1:]
                weight = 1.0
                if header.format.startswith("edge") and len(tokens) > 2:
                    targets = tokens[1:2]
                    weight = to_amount(tokens[2], "weight")
                for target in targets:
                    yield source, find_target(target), weight, matrix


def _parse_matrices(
    lines: _TokenLines, rows: _MatrixAxis, columns: _MatrixAxis, header: _DLHeader, n_matrices: int
) -> _Entries:
    """Yield the nonzero entries of full or half matrices. Line breaks mean nothing in them."""
    tokens = (
        (line_number, token)
        for line_number, line in lines
        for token in line
        if token != _MATRIX_SEPARATOR
    )
    shape = f"a matrix of {len(rows.nodes)} by {len(columns.nodes)}"

    def next_token() -> tuple[int, str]:
        found = next(tokens, None)
        if found is None:
            raise BadFile(f"the data are too few for {shape}")
        return found

    for matrix in range(n_matrices):
        if "col" in header.embedded_axes:
            for column in columns.nodes:
                _, label = next_token()
                columns.set_label(column, label)
        for row in rows.nodes:
            if "row" in header.embedded_axes:
                line_number, label = next_token()
                _set_row_label(rows, row, label, line_number)
            for column in _stored_columns(row, columns.nodes, header.format):
                if column == row and not header.has_diagonal:
                    continue
                line_number, token = next_token()
                if token == "0":  # most entries are, and need no conversion
                    continue
                weight = to_amount(token, "weight", line_number)
                if weight:
                    yield row, column, weight, matrix

    if surplus := next(tokens, None):
        line_number, _ = surplus
        raise BadFile(f"the data are too many for {shape}", line_number)


def _set_row_label(rows: _MatrixAxis, row: int, label: str, line_number: int) -> None:
    """Label a row, and refuse the label if the same node has got another as a column."""
    rows.set_label(row, label)
    if rows.records.nodes[row]["label"].lower() != label.lower():
        cause = f"the row {quote(label)} is not the column of that number"
        raise BadFile(f"{cause}; if meant, give {option_hint('two_mode', True)}", line_number)


def _stored_columns(row: int, columns: range, format: str) -> range:
    """The columns that the format lists for a row, which is counted from 1."""
    if format == "lowerhalf":
        return columns[:row]
    if format == "upperhalf":
        return columns[row - 1 :]
    return columns
