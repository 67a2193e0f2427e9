"""An adjacency matrix as a user gives it: sparse, dense, masked, or a DataFrame.

A rectangular one is a two-mode network, with edges from its rows to its columns.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.warn import warn
from .network import adjacency_matrix
from .weights import as_amounts, type_mismatch_hint

Nodes = tuple[Hashable, ...]


def from_matrix(matrix: Any, weight: Any) -> tuple[Nodes, sparse.csr_array]:
    """The nodes and the adjacency. An entry that is masked, None or ``pandas.NA`` is no edge."""
    shape = matrix.shape
    is_square = len(shape) == 2 and shape[0] == shape[1]
    if hasattr(matrix, "columns"):
        nodes, matrix = _from_frame(matrix)
    elif is_square or (len(shape) == 2 and (sparse.issparse(matrix) or min(shape) > 3)):
        nodes = tuple(range(shape[0] if is_square else sum(shape)))
    else:
        raise ValueError(
            f"An array of shape {shape} is not square, and could be a list of edges. Give those as "
            "a DataFrame with the columns source and target, and a two-mode matrix as a "
            "scipy.sparse.csr_array."
        )
    if weight not in (None, "weight"):
        raise ValueError(f"weight={weight!r}, but a matrix has no edge attributes.")
    adjacency = checked_adjacency(matrix, nodes)
    if weight is None:
        adjacency.data[:] = 1.0
    return nodes, adjacency


def checked_adjacency(matrix: Any, nodes: Nodes) -> sparse.csr_array:
    """A canonical copy of a matrix whose rows are the first nodes, and its columns the last."""
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense if dense.dtype.kind in "biuf" else np.ones(dense.shape))
        values = dense[rows, columns]
    columns = columns + (len(nodes) - matrix.shape[1])
    amounts = as_amounts(
        values, 0.0, lambda i: f"The weight of edge {(nodes[rows[i]], nodes[columns[i]])!r}"
    )
    return adjacency_matrix(len(nodes), rows, columns, amounts)


def named_apart(sources: Sequence[Any], targets: Sequence[Any]) -> list[Any]:
    """The nodes of both kinds. If any name is of both, every name says its kind."""
    if set(sources).isdisjoint(targets):
        return [*sources, *targets]
    return [f"{name} (source)" for name in sources] + [f"{name} (target)" for name in targets]


def _from_frame(frame: Any) -> tuple[Nodes, np.ndarray]:
    """The nodes, and the values with the columns in their order."""
    rows, columns = _places(frame.index, "row"), _places(frame.columns, "column")
    if not all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        frame = frame.astype(object)  # or pandas.NA might become NaN
    if rows.keys() == columns.keys():
        return tuple(rows), frame.to_numpy()[:, [columns[name] for name in rows]]
    numbered = [index.dtype.kind in "iu" for index in frame.axes]
    is_labelled = not numbered[0] or frame.index.name is not None
    if is_labelled and set(map(str, rows)).isdisjoint(map(str, columns)):
        return (*rows, *columns), frame.to_numpy()
    if all(numbered) and (is_labelled or min(frame.shape) > 3):
        warn(
            "The rows and columns differ, so they are two kinds of node: row 1 is '1 (source)', "
            "and column 1 is '1 (target)'. If they are one kind, give both the same labels."
        )
        return tuple(named_apart(list(rows), list(columns))), frame.to_numpy()
    name = next(name for name in (*rows, *columns) if name not in rows or name not in columns)
    has, lacks, others = ("row", "column", columns) if name in rows else ("column", "row", rows)
    raise ValueError(
        f"A DataFrame without the columns source and target is read as an adjacency matrix, but "
        f"{name!r} names a {has} and no {lacks}.{type_mismatch_hint(name, others, lacks)} For a table "
        "of edges, rename its columns, or use networkx.from_pandas_edgelist. For two kinds of "
        "node, give the rows and the columns names that differ, as with add_prefix."
    )


def _places(index: Any, kind: str) -> dict[Hashable, int]:
    if index.has_duplicates:
        repeated = index[index.duplicated()].tolist()[0]
        raise ValueError(f"The adjacency matrix has more than one {kind} {repeated!r}.")
    if index.to_flat_index().hasnans:
        raise ValueError(f"The adjacency matrix has a {kind} without a name.")
    return {name: place for place, name in enumerate(index.tolist())}
