"""An adjacency matrix as a user gives it: sparse, dense, masked, or a DataFrame."""

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from .amounts import as_amounts
from .network import adjacency_matrix


def is_matrix(G: Any) -> bool:
    """Whether :func:`from_matrix` takes it."""
    return sparse.issparse(G) or isinstance(G, np.ndarray) or _is_frame(G)


def from_matrix(matrix: Any, weight: Any) -> tuple[tuple[Hashable, ...], sparse.csr_array]:
    """The nodes and the adjacency. An entry that is masked, None or ``pandas.NA`` is no edge."""
    if weight not in (None, "weight"):
        raise ValueError(f"weight={weight!r}, but a matrix has no edge attributes.")
    if _is_frame(matrix):
        nodes, matrix = _from_frame(matrix)
    elif matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]:
        nodes = tuple(range(matrix.shape[0]))
    else:
        raise ValueError(f"An adjacency matrix must be square, not of shape {matrix.shape}.")
    adjacency = checked_adjacency(matrix, nodes)
    if weight is None:
        adjacency.data[:] = 1.0
    return nodes, adjacency


def checked_adjacency(matrix: Any, nodes: tuple[Hashable, ...]) -> sparse.csr_array:
    """A copy of a square matrix in canonical form, or an error that names the edge at fault."""
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        is_numeric = dense.dtype.kind in "biuf"
        rows, columns = np.nonzero(dense if is_numeric else np.ones(dense.shape, dtype=bool))
        values = dense[rows, columns]
    amounts = as_amounts(
        values, 0.0, lambda i: f"The weight of edge {(nodes[rows[i]], nodes[columns[i]])!r}"
    )
    return adjacency_matrix(len(nodes), rows, columns, amounts)


def _is_frame(G: Any) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has imported it
    return pandas is not None and isinstance(G, pandas.DataFrame)


def _from_frame(frame: Any) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """The rows' names, and the values with the columns in that order."""
    rows, columns = _places(frame.index, "row"), _places(frame.columns, "column")
    for name in (*rows, *columns):
        if name not in rows or name not in columns:
            has, lacks = ("row", "column") if name in rows else ("column", "row")
            alike = [n for n in (columns if name in rows else rows) if str(n) == str(name)]
            hint = f" There is a {lacks} {alike[0]!r}, of another type." if alike else ""
            raise ValueError(
                f"A DataFrame is read as an adjacency matrix, but {name!r} names a {has} and no "
                f"{lacks}.{hint} For a table of edges, use networkx.from_pandas_edgelist."
            )
    if not all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        frame = frame.astype(object)  # or pandas.NA might become NaN
    return tuple(rows), frame.to_numpy()[:, [columns[name] for name in rows]]


def _places(index: Any, kind: str) -> dict[Hashable, int]:
    if index.has_duplicates:
        repeated = index[index.duplicated()].tolist()[0]
        raise ValueError(f"The adjacency matrix has more than one {kind} {repeated!r}.")
    if index.to_flat_index().hasnans:
        raise ValueError(f"The adjacency matrix has a {kind} without a name.")
    return {name: place for place, name in enumerate(index.tolist())}
