"""Validation of an adjacency matrix as a user gives it: sparse, dense, masked, or a DataFrame.

A rectangular matrix is the biadjacency matrix of a two-mode (bipartite) network, with edges from
its rows to its columns. The nodes are then the rows followed by the columns.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._runtime.warn import warn
from .columns.column_titles import EDGES, find_title_pairs
from .frame_columns import has_row_labels
from .network import adjacency_matrix
from .weights import checked_weights, type_mismatch_hint, weight_function_error

Nodes = tuple[Hashable, ...]

# An edge list has a source, a target and perhaps a weight. A dense rectangular array with a side
# this short could be one, and so is not read as a two-mode network.
MAX_EDGE_LIST_COLUMNS = 3


def convert_matrix(matrix: Any, weight: Any) -> tuple[Nodes, sparse.csr_array]:
    """Return the n nodes of a matrix, and its validated adjacency matrix of shape (n, n).

    An entry that is masked, None or ``pandas.NA`` is no edge, and so is NaN in a pivot table.
    ``weight`` is ``"weight"`` to use the entries as weights, or None to give every edge weight 1.
    """
    if callable(weight):
        raise weight_function_error("a matrix", "Put the weights in its entries")
    if hasattr(matrix, "columns"):
        nodes, matrix = _frame_nodes_and_values(matrix)
    else:
        nodes = tuple(range(_count_nodes(matrix)))
    if weight not in (None, "weight"):
        raise ValueError(f"weight={weight!r}, but a matrix has no edge attributes.")
    adjacency = checked_adjacency(matrix, nodes)
    if weight is None:
        adjacency.data[:] = 1.0
    return nodes, adjacency


def checked_adjacency(matrix: Any, nodes: Nodes) -> sparse.csr_array:
    """Return a validated copy of a sparse or dense matrix, of shape (n, n) for n ``nodes``.

    The rows of ``matrix`` stand for the first nodes, and its columns for the last. So it may be
    square or two-mode.
    """
    if _is_valid_csr(matrix):
        indices = matrix.indices.astype(np.int32)
        indptr = matrix.indptr.astype(np.int32)
        data = matrix.data.astype(np.float64)
        adjacency = sparse.csr_array((data, indices, indptr), shape=matrix.shape)
        adjacency.eliminate_zeros()
        return adjacency

    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        rows = entries.row
        columns = entries.col
        values = entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        is_numeric = dense.dtype.kind in "biuf"
        # In an array of objects every entry is checked, since "" and [] would pass for zeros.
        rows, columns = np.nonzero(dense if is_numeric else np.ones(dense.shape))
        values = dense[rows, columns]
    first_column_node = len(nodes) - matrix.shape[1]
    columns = columns + first_column_node

    def describe(i: int) -> str:
        edge = (nodes[rows[i]], nodes[columns[i]])
        return f"The weight of edge {edge!r}"

    if values.dtype.kind == "f" and np.isnan(values).any():
        first_nan = int(np.isnan(values).argmax())
        fix = "If NaN means no edge, replace it by 0, as with fillna(0) or numpy.nan_to_num"
        raise ValueError(f"{describe(first_nan)} is nan: it must be a finite number ≥ 0. {fix}.")
    weights = checked_weights(values, 0.0, describe, if_negative="set the negative entries to 0")
    return adjacency_matrix(len(nodes), rows, columns, weights)


def _is_valid_csr(matrix: Any) -> bool:
    """Whether it is square and in the form that a ``Network`` holds, but for zeros and types."""
    if not (sparse.issparse(matrix) and matrix.format == "csr" and matrix.dtype.kind in "biuf"):
        return False
    if matrix.shape[0] != matrix.shape[1] or not 0 < matrix.nnz == matrix.data.size:
        return False
    # A new object on the same arrays: the user's may remember a form that it no longer has.
    view = sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
    are_indices_valid = view.indices.min() >= 0 and view.indices.max() < view.shape[1]
    are_weights_valid = view.data.min() >= 0 and np.isfinite(float(view.data.max()))
    return bool(are_indices_valid and are_weights_valid and view.has_canonical_format)


def two_mode_names(sources: Sequence[Any], targets: Sequence[Any]) -> list[Any]:
    """Return distinct names for the nodes of a two-mode network: the sources, then the targets.

    If the two modes have any name in common, every name gets its mode as a suffix.
    """
    if set(sources).isdisjoint(targets):
        return [*sources, *targets]
    return [f"{name} (source)" for name in sources] + [f"{name} (target)" for name in targets]


def _count_nodes(matrix: Any) -> int:
    """Return the number of nodes of a matrix without labels, or raise if its shape is unclear."""
    shape = matrix.shape
    if len(shape) == 2:
        n_rows, n_columns = shape
        if n_rows == n_columns:
            return n_rows
        if sparse.issparse(matrix) or min(shape) > MAX_EDGE_LIST_COLUMNS:
            return n_rows + n_columns
    raise ValueError(
        f"An array of shape {shape} is not square, and could be a list of edges. Give those as "
        "a DataFrame with the columns source and target, and a two-mode matrix as a "
        "scipy.sparse.csr_array."
    )


def _frame_nodes_and_values(frame: Any) -> tuple[Nodes, np.ndarray]:
    """Return a pandas DataFrame's nodes, and its values as ``checked_adjacency`` takes them."""
    if _is_pivot_table(frame):
        frame = _pivot_table_as_matrix(frame)
    rows = _label_positions(frame.index, "row")
    columns = _label_positions(frame.columns, "column")
    if not all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        frame = frame.astype(object)  # or pandas.NA might become NaN

    # The same labels on both axes make one set of nodes, in the order of the rows.
    if rows.keys() == columns.keys():
        column_order = [columns[label] for label in rows]
        return tuple(rows), frame.to_numpy()[:, column_order]

    # Disjoint labels make two modes, unless the rows only have pandas's default numbers.
    has_integer_rows = frame.index.dtype.kind in "iu"
    if has_row_labels(frame) and set(map(str, rows)).isdisjoint(map(str, columns)):
        return (*rows, *columns), frame.to_numpy()

    # Integers on both axes may well be the ids of two modes, even though they overlap.
    has_integer_columns = frame.columns.dtype.kind in "iu"
    could_be_edge_list = not has_row_labels(frame) and min(frame.shape) <= MAX_EDGE_LIST_COLUMNS
    if has_integer_rows and has_integer_columns and not could_be_edge_list:
        warn(
            "The rows and columns differ, so they are two kinds of node: row 1 is '1 (source)', "
            "and column 1 is '1 (target)'. If they are one kind, give both the same labels."
        )
        return tuple(two_mode_names(list(rows), list(columns))), frame.to_numpy()

    raise _unmatched_label_error(rows, columns)


def _is_pivot_table(frame: pd.DataFrame) -> bool:
    """Whether both axes have a name, as ``pivot``, ``crosstab`` and ``unstack`` leave them."""
    return None not in frame.index.names and frame.columns.names[-1] is not None


def _pivot_table_as_matrix(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a pivot table with 0 for NaN, which there marks a pair that had no row.

    If its axes are named as a source and a target, it gets the sources as rows. Both axes then
    have all nodes, though some only send or only receive.
    """
    # Unless pivot was told which column has the values, that column's title is above the nodes.
    levels = frame.columns.names
    if len(levels) == 2 and levels[0] is None and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis="columns")
    frame = frame.where(frame.notna(), 0)

    names = [str(frame.index.name), str(frame.columns.name)]
    if EDGES.is_header(names):
        source_axis = EDGES.find_column("source", names)
    elif pairs := find_title_pairs(names):
        source_axis = pairs[0][0]
    else:
        return frame
    if source_axis == 1:
        frame = frame.T
    rows = _label_positions(frame.index, "row")
    columns = _label_positions(frame.columns, "column")
    if rows.keys().isdisjoint(columns):
        return frame
    nodes = pd.Index(list(rows | columns), tupleize_cols=False)
    return frame.reindex(index=nodes, columns=nodes, fill_value=0)


def _label_positions(index: Any, axis: str) -> dict[Hashable, int]:
    """Map each label of a pandas index to its position. ``axis`` is "row" or "column"."""
    if index.has_duplicates:
        repeated = index[index.duplicated()].tolist()[0]
        raise ValueError(f"The adjacency matrix has more than one {axis} {repeated!r}.")
    if index.to_flat_index().hasnans:
        raise ValueError(f"The adjacency matrix has a {axis} without a name.")
    return {label: position for position, label in enumerate(index.tolist())}


def _unmatched_label_error(rows: dict[Hashable, int], columns: dict[Hashable, int]) -> ValueError:
    """Return the error that names the first label that is on one axis only."""
    label = next(label for label in (*rows, *columns) if label not in rows or label not in columns)
    if label in rows:
        cause = "names a row and no column." + type_mismatch_hint(label, columns, "column")
    else:
        cause = "names a column and no row." + type_mismatch_hint(label, rows, "row")
    return ValueError(
        "A DataFrame of numbers without columns such as source and target is read as a matrix, but "
        f"{label!r} {cause} For a table of edges, rename its columns, or use "
        "networkx.from_pandas_edgelist. For two kinds of node, give the rows and the columns "
        "names that differ, as with add_prefix."
    )
