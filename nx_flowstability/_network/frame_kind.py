"""Whether a pandas DataFrame is a table of edges or an adjacency matrix.

A matrix holds only numbers, and has its nodes as the labels of its rows and columns. A table with
numbers for nodes and an index of its own looks just like that, so there the titles decide.
"""

import math
from typing import Any

import pandas as pd

from .._runtime.checks import as_float
from .._runtime.warn import warn
from .column_table import is_frame
from .columns.column_titles import EDGES, find_title, find_title_pairs, has_endpoint_titles
from .columns.table_sample import MAX_SAMPLE_ROWS
from .convert_matrix import MAX_EDGE_LIST_COLUMNS
from .frame_columns import has_row_labels

# Choices: the most columns that a table of numbers with row labels is taken to have, with a title
# for weights and without one. The titles source and target make a table of any width.
_MAX_COLUMNS_WITH_WEIGHTS = 20
_MAX_COLUMNS_WITHOUT_WEIGHTS = 4


def is_edge_table(G: Any) -> bool:
    """Whether ``G`` has a row for each edge: a DataFrame, or a Series indexed by pairs of nodes."""
    if isinstance(G, pd.Series):
        return G.index.nlevels > 1
    if not isinstance(G, pd.DataFrame):
        # Only pandas labels its rows, so a frame of another library cannot be a matrix.
        return is_frame(G)

    n_rows, n_columns = G.shape
    if n_rows == n_columns and set(G.columns) == set(G.index):
        # pandas numbers both axes alike if a table without titles happens to be square.
        return not has_row_labels(G) and _count_columns_of_names(G) > 1
    if {"source", "target"} <= set(G.columns):
        # A matrix may have nodes of these names, but then it has such rows too.
        return G.index.nlevels > 1 or not all(label in G.index for label in G.columns)
    if _count_columns_of_names(G) > 0:
        return True
    if has_row_labels(G):
        return _do_titles_show_edges(G)

    # Numbers without labels for their rows. A two-mode matrix then has numbered columns too.
    is_narrow = n_columns <= MAX_EDGE_LIST_COLUMNS
    if G.columns.dtype.kind in "iu":
        return is_narrow
    titles = [str(label) for label in G.columns]
    return (is_narrow and n_rows != n_columns) or EDGES.is_header(titles) or _has_pair(titles)


def _count_columns_of_names(frame: pd.DataFrame) -> int:
    """The number of columns whose first cells are not numbers, as those of a matrix would be."""
    count = 0
    for column, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            cells = frame.iloc[:MAX_SAMPLE_ROWS, column].dropna().tolist()
            count += bool(cells) and all(math.isnan(as_float(cell, 0.0)) for cell in cells)
    return count


def _do_titles_show_edges(frame: pd.DataFrame) -> bool:
    """Whether a frame of numbers with labelled rows is a table, and not a two-mode matrix."""
    titles = [str(label) for label in frame.columns]
    names = [str(name) for name in frame.index.names]
    is_narrow = len(titles) <= MAX_EDGE_LIST_COLUMNS
    has_weight_title = find_title("weight", titles) is not None
    ends_with_weights = find_title("weight", titles[-1:]) is not None

    # The result of a groupby has the endpoints in its index.
    if len(names) > 1:
        share_nodes = not set(frame.index.unique(0)).isdisjoint(frame.index.unique(1))
        has_few_values = is_narrow and (ends_with_weights or share_nodes)
        if len(titles) == 1 or has_few_values or has_endpoint_titles(names):
            return True
    if frame.columns.name is not None:
        return False  # a pivot table, whose columns are the values of one variable

    if EDGES.is_header(names + titles):
        # A matrix of documents and words has columns called "from" and "to" among many others.
        max_columns = (
            _MAX_COLUMNS_WITH_WEIGHTS if has_weight_title else _MAX_COLUMNS_WITHOUT_WEIGHTS
        )
        if len(titles) > max_columns and EDGES.is_header(titles):
            warn(
                "This DataFrame is read as a matrix from its rows to its columns. If it is a table "
                "of edges, call two of its columns source and target."
            )
        return len(titles) <= max_columns
    if ends_with_weights and len(titles) == MAX_EDGE_LIST_COLUMNS:
        return True
    is_short = is_narrow or (has_weight_title and len(titles) <= _MAX_COLUMNS_WITH_WEIGHTS)
    return is_short and _has_pair(names + titles)


def _has_pair(titles: list[str]) -> bool:
    """Whether just two titles make a pair, and are not merely the first of item_1, item_2, …."""
    is_sure = bool(find_title_pairs(titles, only_sure=True))
    return has_endpoint_titles(titles) and (is_sure or find_title("weight", titles) is not None)
