"""Read nodes and their labels from a DataFrame of pandas, Polars or another library."""

import re
from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import narwhals.stable.v1 as nw
import pandas as pd

from .._partitions.mappings import mapping_from_pairs
from .._runtime.warn import warn
from .._saving.csv_text import escape_formula
from .label_columns import TitledColumns, UnclearColumnsError, find_label_column, find_node_column
from .label_marks import is_blank, whole_number

_UNTITLED = re.compile(r"Unnamed: 0|__index_level_0__")  # an index, after a CSV or Parquet file


def labels_from_frame(
    frame: Any, namings: Sequence[Sequence[Hashable]], name: str
) -> dict[Hashable, Hashable]:
    """A mapping from node to label, with None for a blank label.

    Each of the ``namings`` has a name for every node of the network, and the first that the table
    uses is taken. There are none without a network. Messages call the argument ``name``, and any
    but "known" is an earlier result.
    """
    table = _titled_columns(frame)
    if len(table.titles) < 2:
        raise ValueError(f"{name} needs a column of nodes and one of labels.")
    node_column, keys = _find_nodes(table, namings)
    n_nodes = len(namings[0]) if namings else len(keys)
    try:
        choice = find_label_column(table, node_column, n_nodes, name != "known")
    except UnclearColumnsError as error:
        raise ValueError(f"{name}: {error}.") from None
    if choice.doubt:
        warn(f"{name}: {choice.doubt}")

    pairs = zip(keys, table.cells(choice.column), strict=True)
    try:
        return mapping_from_pairs(pair for pair in pairs if pair != (None, None))
    except ValueError as error:
        node_title = table.titles[node_column] or "index"
        raise ValueError(
            f"{name}: {error} The nodes were taken from {node_title!r}, and the labels from "
            f"{table.titles[choice.column]!r}. If others are meant, give a Series of labels."
        ) from None


def _find_nodes(
    table: TitledColumns, namings: Sequence[Sequence[Hashable]]
) -> tuple[int, Sequence[Hashable]]:
    """The column of nodes, and each row's node. A cell that names no node stays as it is."""
    matches = []
    for nodes in namings:
        column, keys = _match_nodes(table, nodes)
        if not set(nodes).isdisjoint(key for key in keys if isinstance(key, Hashable)):
            matches.append((column, keys))
    if matches:
        return min(matches, key=lambda match: not table.titles[match[0]])  # an index comes last
    column = find_node_column(table, lambda _: True, 0)
    return column, table.cells(column)


def _match_nodes(table: TitledColumns, nodes: Sequence[Hashable]) -> tuple[int, list[Hashable]]:
    """The same for one naming. As in a file, 7 and 7.0 may stand for the node "7"."""
    node_by_cell: dict[Hashable, Hashable] = {}
    for node in nodes:
        node_by_cell[escape_formula(str(node))] = node  # as our own CSV writes it
        node_by_cell[str(node)] = node
    node_by_cell.update((node, node) for node in nodes)

    def find_node(cell: Any) -> Hashable:
        if cell is None or not isinstance(cell, Hashable):
            return None
        if cell in node_by_cell:
            return node_by_cell[cell]
        number = whole_number(cell)
        return node_by_cell.get(str(cell if number is None else number))

    column = find_node_column(table, lambda cell: find_node(cell) is not None, len(nodes))
    found = zip(table.cells(column), map(find_node, table.cells(column)), strict=True)
    return column, [cell if node is None else node for cell, node in found]


def _titled_columns(frame: Any) -> TitledColumns:
    """A DataFrame's columns, after its index if it has one, as in the file that it would write."""
    columns: list[Any]
    if isinstance(frame, pd.DataFrame):
        # An index of several levels holds nodes that are tuples, unless its levels have names.
        index = frame.index
        if None in index.names:
            columns = [index.to_flat_index()]
        else:
            columns = [index.get_level_values(level) for level in range(index.nlevels)]
        columns += [series for _, series in frame.items()]
    else:
        table = nw.from_native(frame)
        if isinstance(table, nw.LazyFrame):
            table = table.collect()
        columns = [table.get_column(title) for title in table.columns]

    @cache
    def cells(column: int) -> list[Any]:
        values = columns[column].to_list()
        return [None if is_blank(value) else value for value in values]

    titles = ["" if column.name is None else str(column.name) for column in columns]
    return TitledColumns(["" if _UNTITLED.fullmatch(title) else title for title in titles], cells)
