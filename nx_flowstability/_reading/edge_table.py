"""Reading an edge list."""

from array import array

import numpy as np

from .bulk import read_in_bulk
from .edges import Edges, add_up
from .layout import Layout
from .table import parse_column, settle_decimal, table_rows

_BULK_BYTES = 2**17


def read_edge_table(text: bytes, layout: Layout, decimal: str | None) -> Edges:
    """Read a large, regular table in bulk, and any other row by row."""
    edges = read_in_bulk(text, layout, decimal) if len(text) > _BULK_BYTES else None
    return edges or read_by_row(text, layout, decimal)


def read_by_row(text: bytes, layout: Layout, decimal: str | None) -> Edges:
    nodes: dict[str, int] = {}
    sources, targets = array("i"), array("i")
    first_lines: dict[str, int] = {}
    weight_lines = array("q")
    for line, cells in table_rows(text, layout):
        sources.append(nodes.setdefault(cells[0], len(nodes)))
        targets.append(nodes.setdefault(cells[1], len(nodes)))
        if len(cells) > 2:
            weight_lines.append(first_lines.setdefault(cells[2], line))
    weights = None
    if first_lines:
        # Each distinct weight is parsed once, and is known by the line it first appears on.
        decimal = decimal or settle_decimal(first_lines, layout, None)
        distinct = parse_column(first_lines, decimal, "weight")
        weights = distinct[np.searchsorted(list(first_lines.values()), weight_lines)]
    names = list(nodes)
    return Edges(names, add_up(names, sources, targets, weights), len(sources))
