"""The argument ``pairs`` of ``missing_links``: a list or a table of sources and targets."""

import os
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._network.column_table import ColumnTable, is_frame
from .._network.frame_tables import read_pair_frame
from .._network.weights import type_mismatch_hint
from .._runtime.arrays import Ints

_ROW_SUFFIX = " of pairs"


class NodePairs(NamedTuple):
    """m ordered pairs of nodes, each node by its position in the network."""

    sources: Ints  # (m,)
    targets: Ints  # (m,)
    row_labels: pd.Index | None = None  # the index of the user's DataFrame


def checked_pairs(
    pairs: Any, nodes: Sequence[Hashable], aliases: Mapping[Hashable, int] | None = None
) -> NodePairs:
    """Find the user's ``pairs`` among the ``nodes``, or raise a ValueError that names a row.

    ``aliases`` maps further names of nodes to their positions.
    """
    table = _table_of_frame(pairs) if is_frame(pairs) else _table_of_rows(pairs)
    names, cells = table.index_nodes(source="source", target="target")

    position_of = dict(aliases or {})
    position_of.update((node, position) for position, node in enumerate(nodes))
    for code, name in enumerate(names):
        if name not in position_of:
            row = table.describe_row(int(np.argmax((cells == code).any(axis=1))))
            hint = type_mismatch_hint(name, nodes) or " Add it to the graph, or leave the pair out."
            raise ValueError(f"{name!r}, in {row}, is not a node.{hint}")

    positions = np.array([position_of[name] for name in names], dtype=np.int64)
    sources, targets = positions[cells].T
    return NodePairs(sources, targets, pairs.index if isinstance(pairs, pd.DataFrame) else None)


def _table_of_rows(pairs: Any) -> ColumnTable:
    """The columns ``source`` and ``target`` of an iterable of pairs, which is read once."""
    if isinstance(pairs, str | bytes | os.PathLike) or not np.iterable(pairs):
        raise TypeError(
            f"pairs must be a list of (source, target) or a DataFrame, not {type(pairs).__name__}."
        )
    rows = pairs.tolist() if isinstance(pairs, np.ndarray) else list(pairs)
    for i, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) != 2:
            raise ValueError(
                f"Row {i}{_ROW_SUFFIX} is {row!r}, and not (source, target). Give a list such as "
                "[(0, 1), (0, 2)], or a DataFrame."
            )
    sources = [row[0] for row in rows]
    targets = [row[1] for row in rows]
    return ColumnTable({"source": sources, "target": targets}, lambda i: f"row {i}{_ROW_SUFFIX}")


def _table_of_frame(frame: Any) -> ColumnTable:
    """The columns ``source`` and ``target`` of a DataFrame, found as in a table of edges."""
    if isinstance(frame, pd.DataFrame) and frame.shape == (0, 0):  # as from an empty list
        return _table_of_rows([])
    return read_pair_frame(frame)
