"""Validation of an adjacency matrix as a user gives it: sparse, dense, masked, or a DataFrame.

A rectangular matrix is the biadjacency matrix of a two-mode (bipartite) network, with edges from
its rows to its columns. The nodes are then the rows followed by the columns.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.warn import warn
from .network import adjacency_matrix
from .weights import checked_weights, type_mismatch_hint

Nodes = tuple[Hashable, ...]

# An edge list has a source, a target and perhaps a weight. A dense rectangular array with a side
# this short could be one, and so is not read as a two-mode network.
_MAX_EDGE_LIST_COLUMNS = 3


def convert_matrix(matrix: Any, weight: Any) -> tuple[Nodes, sparse.csr_array]:
    """Return the n nodes of a matrix, and its validated adjacency matrix of shape (n, n).

    An entry that is masked, None or ``pandas.NA`` is no edge. ``weight`` is ``"weight"`` to use
    the entries as weights, or None to give every edge the weight 1.
    """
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

    weights = checked_weights(values, 0.0, describe)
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
        if sparse.issparse(matrix) or min(shape) > _MAX_EDGE_LIST_COLUMNS:
            return n_rows + n_columns
    raise ValueError(
        f"An array of shape {shape} is not square, and could be a list of edges. Give those as "
        "a DataFrame with the columns source and target, and a two-mode matrix as a "
        "scipy.sparse.csr_array."
    )


def _frame_nodes_and_values(frame: Any) -> tuple[Nodes, np.ndarray]:
    """Return a pandas DataFrame's nodes, and its values as ``checked_adjacency`` takes them."""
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
    has_row_labels = not has_integer_rows or frame.index.name is not None
    if has_row_labels and set(map(str, rows)).isdisjoint(map(str, columns)):
        return (*rows, *columns), frame.to_numpy()

    # Integers on both axes may well be the ids of two modes, even though they overlap.
    has_integer_columns = frame.columns.dtype.kind in "iu"
    could_be_edge_list = not has_row_labels and min(frame.shape) <= _MAX_EDGE_LIST_COLUMNS
    if has_integer_rows and has_integer_columns and not could_be_edge_list:
        warn(
            "The rows and columns differ, so they are two kinds of node: row 1 is '1 (source)', "
            "and column 1 is '1 (target)'. If they are one kind, give both the same labels."
        )
        return tuple(two_mode_names(list(rows), list(columns))), frame.to_numpy()

    raise _unmatched_label_error(rows, columns)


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
        "A DataFrame without the columns source and target is read as an adjacency matrix, but "
        f"{label!r} {cause} For a table of edges, rename its columns, or use "
        "networkx.from_pandas_edgelist. For two kinds of node, give the rows and the columns "
        "names that differ, as with add_prefix."
    )
