"""The file of ``--nodes``: a table with a row for each node and a column for each attribute."""

import math
import sys
from argparse import Namespace
from collections.abc import Container, Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from .._api.label_columns import find_node_column
from .._network.quoting import quote, quote_all
from .._reading.messages import BadFile, report_with_path
from .._reading.tables.rows import Row
from .._runtime.words import count_phrase
from .node_rows import find_header, nodes_by_name, read_rows, titled_columns


class NodeFile(NamedTuple):
    """A file's rows, among which the network's nodes will show the header and the names."""

    path: str
    rows: list[Row]


def read_node_file(path: str, args: Namespace) -> NodeFile:
    """Read the table's rows."""
    with report_with_path(path):
        rows, _ = read_rows(path, args)
    return NodeFile(path, rows)


def match_node_file(file: NodeFile, nodes: Sequence[Hashable]) -> dict[Hashable, list[Any]]:
    """Each attribute's value for each of the ``nodes``, or None. Raises if no row names one."""
    node_by_name = nodes_by_name(nodes)
    with report_with_path(file.path):
        titles, cells_by_name = _cells_by_name(file.rows, node_by_name, len(nodes))
        cells_by_node = {
            node_by_name[name]: cells
            for name, cells in cells_by_name.items()
            if name in node_by_name
        }
        if not cells_by_node:
            names = quote_all(list(cells_by_name)[:3])
            raise BadFile(
                f"none of its names ({names}) match the graph's nodes ({quote_all(nodes[:3])})"
            )
    print(
        f"Read {', '.join(titles)} for {len(cells_by_node):,} of the "
        f"{count_phrase(len(nodes), 'node')}, from {count_phrase(len(cells_by_name), 'row')}",
        file=sys.stderr,
    )
    blank = [""] * len(titles)
    rows = [cells_by_node.get(node, blank) for node in nodes]
    return {title: _typed([row[i] for row in rows]) for i, title in enumerate(titles)}


def _cells_by_name(
    file_rows: list[Row], names: Container[str], n_nodes: int
) -> tuple[list[str], dict[str, list[str]]]:
    """The attributes' titles, and each named node's cells. ``names`` are the network's nodes."""
    header, rows = find_header(file_rows, names, has_other_nodes=True)
    if header is None or len(header.cells) < 2:
        raise BadFile("it needs a row of titles, such as node,country", (header or rows[0]).line)
    width = len(header.cells)
    node_column = find_node_column(titled_columns(header, rows), names.__contains__, n_nodes)

    # A first column without a title has row numbers, unless it has the nodes.
    first_column = 0 if header.cells[0] else 1
    columns = [column for column in range(first_column, width) if column != node_column]
    titles = [header.cells[column] for column in columns]
    if len(set(titles)) < len(titles) or "" in titles:
        raise BadFile(f"each column needs its own title, not {quote_all(titles)}", header.line)

    cells_by_name: dict[str, list[str]] = {}
    for row in rows:
        if len(row.cells) > width:
            raise BadFile(f"{quote_all(row.cells)} is not a row of {width} cells", row.line)
        padded = [*row.cells, *[""] * width]
        name = padded[node_column]
        cells = [padded[column] for column in columns]
        if cells_by_name.setdefault(name, cells) != cells:
            raise BadFile(f"{quote(name)} has two different rows", row.line)
    return titles, cells_by_name


def _typed(cells: list[str]) -> list[Any]:
    """A column as numbers if all its cells are plain ones, and else as text. A blank is None."""
    with suppress(ValueError):
        return [_plain_number(cell) if cell else None for cell in cells]
    return [cell or None for cell in cells]


def _plain_number(text: str) -> int | float:
    """Raises a ValueError for a code such as 007, 1e5 or +44, whose spelling may matter."""
    whole, point, _ = text.partition(".")
    if whole != "-0" and str(int(whole)) != whole:
        raise ValueError(text)
    number = float(text) if point else int(text)
    if point and not math.isfinite(number):
        raise ValueError(text)
    return number
