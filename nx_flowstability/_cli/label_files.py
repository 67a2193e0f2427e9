"""The files of ``--known`` and ``--previous``, which give a label to each of some nodes."""

import re
from argparse import Namespace
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .._reading.messages import BadFile, quote, quote_all, report_with_path
from .._reading.opening import open_file
from .._reading.read_options import ReadOptions
from .._reading.tables.rows import Row
from .._reading.tables.titles import ERRORS, find_title, is_endpoint_title
from .._saving.csv_text import escape_formula

# If the two sides of a two-mode network share a name, their nodes' names end in one of these.
_SIDE_SUFFIX = re.compile(r" \((source|target)\)$")
_LABEL_TITLES = ("label", "community", "group", "class")  # in order of preference
_HEADER_ADVICE = "Title the columns node,label"


class _LabelColumns(NamedTuple):
    """Where a file has its nodes and their labels."""

    has_header: bool
    node: int
    label: int


def read_labels(
    path: str, nodes: Sequence[Hashable], args: Namespace, *, is_previous: bool
) -> dict[Hashable, str]:
    """Read a file of labels, and return a mapping from node to label.

    Parameters
    ----------
    path : str
    nodes : sequence
        The network's nodes.
    args : Namespace
        Its ``encoding`` and ``delimiter`` are used if the file leaves a doubt.
    is_previous : bool
        Whether this is the CSV of an earlier run. That must have a column called community, and
        may name nodes that have since gone. They are kept in the mapping.
    """
    node_by_name = nodes_by_name(nodes)
    labels: dict[Hashable, str] = {}
    with report_with_path(path):
        rows = read_rows(path, args, node_by_name)
        columns = _find_columns(rows[0].cells, node_by_name, is_previous)

        for line, name, label in _names_and_labels(rows, columns):
            if name not in node_by_name and not is_previous:
                message = f"{quote(name)} is not a node of the graph"
                if line == rows[0].line:
                    message += f". Is this row a header? {_HEADER_ADVICE}"
                raise BadFile(message, line)
            if not label:
                continue

            if name in node_by_name:
                first_label = labels.setdefault(node_by_name[name], label)
                if first_label != label:
                    both = quote_all([first_label, label])
                    raise BadFile(f"{quote(name)} has two labels: {both}", line)
            else:
                # The node has gone, or its name no longer needs the suffix of its side.
                node = node_by_name.get(_SIDE_SUFFIX.sub("", name), name)
                labels.setdefault(node, label)

        _check_some_node_is_labelled(labels, nodes)
    return labels


def nodes_by_name(nodes: Sequence[Hashable]) -> dict[str, Hashable]:
    """Map each way in which a file may spell a node to that node."""
    # Later entries win. So an exact name beats one without its suffix, and a name without a suffix
    # means the source, which comes after the target in reverse order.
    reverse_sorted = sorted(nodes, key=str, reverse=True)
    spellings = [(_SIDE_SUFFIX.sub("", str(node)), node) for node in reverse_sorted]
    spellings += [(str(node), node) for node in nodes]

    node_by_name = {}
    for name, node in spellings:
        node_by_name[escape_formula(name).strip()] = node  # as our own CSV writes it
        node_by_name[name.strip()] = node
    return node_by_name


def read_rows(path: str, args: Namespace, node_names: Container[str]) -> list[Row]:
    """Return the file's rows without its comments. A row that starts with a node is no comment."""
    # The flags describe the file of edges, so they apply only where this one leaves a doubt.
    # A subcommand that reads no edges does not have them.
    file = open_file(path, ReadOptions(), getattr(args, "encoding", None))
    try:
        table = file.table(ERRORS, ReadOptions(comments=""))
    except BadFile:
        table = file.table(
            ERRORS, ReadOptions(comments="", delimiter=getattr(args, "delimiter", None))
        )

    rows = [
        row
        for row in table.rows()
        if not row.cells[0].startswith("#") or row.cells[0] in node_names
    ]
    if not rows:
        raise BadFile("there are no rows")
    return rows


def _find_columns(
    first_row: list[str], node_names: Container[str], is_previous: bool
) -> _LabelColumns:
    """Decide from the first row whether it is a header, and which columns to read."""
    # Look for a column whose title says that it holds the labels.
    node_column = find_title("node", first_row) or 0
    node_cell = first_row[node_column]
    may_be_header = node_cell == "node" or node_cell not in node_names
    label_titles = ("community",) if is_previous else _LABEL_TITLES
    for title in label_titles:
        label_column = find_title("label", first_row, title)
        if may_be_header and label_column is not None and label_column != node_column:
            return _LabelColumns(has_header=True, node=node_column, label=label_column)

    # Without one, there must be just two columns: the node and then its label.
    if is_previous:
        raise BadFile("no column is called community: give the CSV that an earlier run wrote")
    if len(first_row) > 2:
        raise BadFile(
            f"of {quote_all(first_row)}, which are the node and its label? {_HEADER_ADVICE}"
        )
    looks_like_title = find_title("node", first_row[:1]) == 0 or is_endpoint_title(first_row[0])
    has_header = looks_like_title and first_row[0] not in node_names
    return _LabelColumns(has_header, node=0, label=1)


def _names_and_labels(rows: list[Row], columns: _LabelColumns) -> Iterator[tuple[int, str, str]]:
    """Yield the line number, the node's name and the label of each row below the header."""
    width = max(len(rows[0].cells), 2)
    data_rows = rows[1:] if columns.has_header else rows
    # A row's cells lack the empty ones at its end, but n_written counts those too.
    for line, cells, n_written, _ in data_rows:
        if n_written <= max(columns.node, columns.label) or len(cells) > width:
            raise BadFile(f"{quote_all(cells)} is not a row of {width} cells", line)
        padded = [*cells, *[""] * width]
        yield line, padded[columns.node], padded[columns.label]


def _check_some_node_is_labelled(labels: Mapping[Hashable, str], nodes: Sequence[Hashable]) -> None:
    """Raise BadFile unless at least one of the network's nodes has a label."""
    if not labels:
        raise BadFile("no node has a label")
    if labels.keys().isdisjoint(nodes):
        some_names = quote_all(list(labels)[:3])
        some_nodes = quote_all(nodes[:3])
        raise BadFile(f"none of its names ({some_names}) match the graph's nodes ({some_nodes})")
