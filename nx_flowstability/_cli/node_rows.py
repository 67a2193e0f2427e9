"""The header and rows of a file with a row for each node: ``--known``, ``--previous``, ``--nodes``.

Titles and names can be any text, so it is the network's nodes that tell the rows from what stands
above them.
"""

import re
from argparse import Namespace
from collections.abc import Container, Hashable, Sequence
from functools import cache
from itertools import dropwhile

from .._api.label_columns import TitledColumns, label_title_columns
from .._api.label_marks import whole_number
from .._network.columns.column_titles import ERRORS, find_title
from .._network.columns.table_sample import MAX_SAMPLE_ROWS
from .._reading.messages import BadFile
from .._reading.opening import open_file
from .._reading.read_options import ReadOptions
from .._reading.tables.dialects import blank_r_missing_values
from .._reading.tables.rows import Row
from .._reading.tables.titles import is_endpoint_title
from .._saving.csv_text import escape_formula

# If the two sides of a two-mode network share a name, their nodes' names end in one of these.
_SIDE_SUFFIX = re.compile(r" \((source|target)\)$")


def without_side(name: str) -> str:
    """A name without the suffix that says which side of a two-mode network it is on."""
    return _SIDE_SUFFIX.sub("", name)


def nodes_by_name(nodes: Sequence[Hashable]) -> dict[str, Hashable]:
    """Map each way in which a file may spell a node to that node."""
    # Later entries win. So an exact name beats one without its suffix, and a name without a suffix
    # means the source, which comes after the target in reverse order.
    reverse_sorted = sorted(nodes, key=str, reverse=True)
    numbered = [node for node in nodes if whole_number(str(node)) is not None]
    spellings = [(f"{node}.0", node) for node in numbered]  # as pandas writes a column with gaps
    spellings += [(without_side(str(node)), node) for node in reverse_sorted]
    spellings += [(str(node), node) for node in nodes]

    node_by_name = {}
    for name, node in spellings:
        node_by_name[escape_formula(name).strip()] = node  # as our own CSV writes it
        node_by_name[name.strip()] = node
    return node_by_name


def read_rows(path: str, args: Namespace) -> tuple[list[Row], bool]:
    """Return all of a file's rows, and whether R wrote it. If so, its bare NAs are made blank."""
    # The flags describe the file of edges, so they apply only where this one leaves a doubt.
    # A subcommand that reads no edges does not have them.
    file = open_file(path, ReadOptions(), getattr(args, "encoding", None))
    try:
        table = file.table(ERRORS, ReadOptions(comments=""))
    except BadFile:
        table = file.table(
            ERRORS, ReadOptions(comments="", delimiter=getattr(args, "delimiter", None))
        )

    blanked = blank_r_missing_values(table, list(range(table.width)))
    rows = list(blanked.rows())
    if not rows:
        raise BadFile("there are no rows")
    return rows, blanked is not table


def find_header(
    rows: list[Row], names: Container[str], *, has_other_nodes: bool
) -> tuple[Row | None, list[Row]]:
    """Return the row of titles, if there is one, and the rows of nodes.

    Captions above the titles are left out, and so are comments. A row that starts with # is a
    comment unless it names a node. If the file ``has_other_nodes`` than those with these ``names``,
    it has to have titles, and any full row below them that starts like #tag is a node's.
    """

    def is_comment(row: Row) -> bool:
        return row.cells[0].startswith("#") and row.cells[0] not in names

    plain_rows = [row for row in rows if not is_comment(row)]
    if not plain_rows:
        raise BadFile("there are no rows")
    plain_rows = list(dropwhile(lambda row: _is_caption(row, names), plain_rows)) or plain_rows
    header = _likeliest_header(plain_rows, names)
    if header is None and has_other_nodes and plain_rows[0].cells[0] not in names:
        header = plain_rows[0]
    if header is None:
        return None, plain_rows

    def is_other_node(row: Row) -> bool:
        is_tag = len(row.cells[0]) > 1 and not row.cells[0][1].isspace()
        return has_other_nodes and is_tag and len(row.cells) <= len(header.cells) <= row.written

    below = [row for row in rows if row.end > header.end]
    below = [row for row in below if not is_comment(row) or is_other_node(row)]

    # R's write.table gives the row numbers no title.
    are_numbered = all(row.cells[0] == str(number) for number, row in enumerate(below, 1))
    is_header_short = all(row.written == len(header.cells) + 1 for row in below)
    if are_numbered and is_header_short and any(len(row.cells) == row.written for row in below):
        return header._replace(cells=["", *header.cells]), below
    return header, below


def _is_caption(row: Row, names: Container[str]) -> bool:
    """Whether a row that names no node fills one cell, or is a note such as "Source:, survey"."""
    first = row.cells[0]
    return first not in names and (len(row.cells) == 1 or first.endswith(":"))


def _likeliest_header(rows: list[Row], names: Container[str]) -> Row | None:
    """Of the rows above the first node, the first with most well-known titles, or None."""
    header = None
    most_titles = 0
    for row in rows[:MAX_SAMPLE_ROWS]:
        cells = row.cells
        node_column = find_title("node", cells)
        label_columns = label_title_columns(cells)
        has_node_title = node_column is not None and node_column not in label_columns
        has_both_titles = has_node_title and bool(label_columns)
        if cells[0] in names and not (has_both_titles and "node" in cells):
            break
        has_node_title |= not cells[0] or is_endpoint_title(cells[0])
        n_titles = has_node_title + bool(label_columns)
        if len(cells) > 1 and n_titles > most_titles:
            header = row
            most_titles = n_titles
    return header


def titled_columns(header: Row, rows: list[Row]) -> TitledColumns:
    """The columns below a header."""

    @cache
    def cells(column: int) -> list[str | None]:
        return [row.cells[column] or None if column < len(row.cells) else None for row in rows]

    return TitledColumns(header.cells, cells)
