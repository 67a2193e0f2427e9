"""The file of ``--nodes``: a table with a row for each node and a column for each attribute."""

import math
import sys
from argparse import Namespace
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from .._reading.messages import BadFile, quote, quote_all, report_with_path
from .._reading.tables.titles import find_title
from .._runtime.words import count_phrase
from .label_files import nodes_by_name, read_rows


class NodeFile(NamedTuple):
    """The attributes' titles, and each named node's cells."""

    path: str
    titles: list[str]
    cells_by_name: dict[str, list[str]]


def read_node_file(path: str, args: Namespace) -> NodeFile:
    """Read the table. The nodes are in a column titled ``node`` or ``id``, or else in the first."""
    with report_with_path(path):
        header, *rows = read_rows(path, args, ())
        titles = list(header.cells)
        width = len(titles)
        if width < 2:
            raise BadFile("it needs a row of titles, such as node,country", header.line)
        node_column = find_title("node", titles) or 0
        del titles[node_column]
        if len(set(titles)) < len(titles) or "" in titles:
            raise BadFile(f"each column needs its own title, not {quote_all(titles)}", header.line)

        cells_by_name: dict[str, list[str]] = {}
        for row in rows:
            if len(row.cells) > width:
                raise BadFile(f"{quote_all(row.cells)} is not a row of {width} cells", row.line)
            cells = [*row.cells, *[""] * (width - len(row.cells))]
            name = cells.pop(node_column)
            if cells_by_name.setdefault(name, cells) != cells:
                raise BadFile(f"{quote(name)} has two different rows", row.line)
    return NodeFile(path, titles, cells_by_name)


def match_node_file(file: NodeFile, nodes: Sequence[Hashable]) -> dict[Hashable, list[Any]]:
    """Each attribute's value for each of the ``nodes``, or None. Raises if no row names one."""
    node_by_name = nodes_by_name(nodes)
    cells_by_node = {
        node_by_name[name]: cells
        for name, cells in file.cells_by_name.items()
        if name in node_by_name
    }
    if not cells_by_node:
        names = quote_all(list(file.cells_by_name)[:3])
        with report_with_path(file.path):
            raise BadFile(
                f"none of its names ({names}) match the graph's nodes ({quote_all(nodes[:3])})"
            )
    print(
        f"Read {', '.join(file.titles)} for {len(cells_by_node):,} of the "
        f"{count_phrase(len(nodes), 'node')}, from {count_phrase(len(file.cells_by_name), 'row')}",
        file=sys.stderr,
    )
    blank = [""] * len(file.titles)
    rows = [cells_by_node.get(node, blank) for node in nodes]
    return {title: _typed([row[i] for row in rows]) for i, title in enumerate(file.titles)}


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
