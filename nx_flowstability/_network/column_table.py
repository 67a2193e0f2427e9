"""One view of DataFrames, lists of tuples and graphs: columns, and a way to name each row."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import narwhals.stable.v1 as nw
import networkx as nx
import numpy as np
import pandas as pd

from .._runtime.arrays import Floats, Ints
from .._runtime.checks import is_absent
from .weight_function import call_on_edge
from .weights import Describe, WeightFunction, checked_weights


class ColumnTable(NamedTuple):
    """A table of m rows, whose cells are not yet validated.

    Attributes
    ----------
    columns : mapping
        From a column's name to a list or an array of length m.
    describe_row : callable
        ``describe_row(i)`` names a row in an error message, as in "row 3" or "line 5".
    day_first : bool or None
        Whether a date such as 03/04/2024 begins with its day. None if the user has not said.
    if_negative : str
        How the user leaves out the rows of negative weight.
    """

    columns: Mapping[Hashable, Any]
    describe_row: Callable[[int], str]
    day_first: bool | None = None
    if_negative: str = "keep only the rows of positive weight"

    def cell_describer(self, quantity: str) -> Describe:
        """Return a function that names the cells of a column, as in "The weight of row 3"."""
        return lambda i: f"The {quantity} of {self.describe_row(i)}"

    def column(self, name: Hashable, argument: str, required: bool = True) -> Any:
        """Return the column called ``name``, which the user gave as the value of ``argument``.

        An absent column is a ValueError, with one exception. If it is not required and the user
        asked for none (``name`` is None, or the default, which is ``argument``), it is None.
        """
        if name in self.columns:
            return self.columns[name]
        if not required and name in (None, argument):
            return None
        listing = ", ".join(map(repr, self.columns)) or "none"
        raise ValueError(
            f"No column or edge attribute is called {name!r}, for the {argument}. "
            f"Those that exist are: {listing}."
        )

    def weights(self, name: Hashable, n_rows: int) -> Floats:
        """Return the validated weights in a column, of shape (m,), with 1 where there is none."""
        values = self.column(name, "weight", required=False)
        if values is None:
            return np.ones(n_rows)
        return checked_weights(values, 1.0, self.cell_describer("weight"), self.if_negative)

    def index_nodes(self, **names: Hashable) -> tuple[list[Hashable], Ints]:
        """Number the nodes in k columns, as in ``index_nodes(source="from", target="to")``.

        Returns
        -------
        nodes : list
            The distinct nodes, in order of first appearance.
        indices : array of shape (m, k)
            For each cell, the position of its node in ``nodes``.
        """
        columns = {argument: self.column(name, argument) for argument, name in names.items()}
        n_rows = len(next(iter(columns.values())))
        # Integers are numbered much faster than Python objects.
        are_integers = all(
            getattr(column, "dtype", None) == np.int64 for column in columns.values()
        )
        cells = np.empty((n_rows, len(columns)), np.int64 if are_integers else object)

        for position, (argument, column) in enumerate(columns.items()):
            if isinstance(column, np.ndarray):
                cells[:, position] = column
            else:  # np.array would take nodes that are tuples for a further axis
                cells[:, position] = np.fromiter(column, object, len(column))
            describe = self.cell_describer(argument)
            _check_not_missing(cells[:, position], describe)
            if not are_integers:
                _check_hashable(column, describe)

        indices, nodes = pd.factorize(cells.ravel())
        return nodes.tolist(), indices.reshape(cells.shape)


def _check_not_missing(cells: np.ndarray, describe: Describe) -> None:
    """Raise a ValueError for the first cell that is None, NaN or the like."""
    is_missing = pd.isna(cells)
    if is_missing.any():
        raise ValueError(f"{describe(int(is_missing.argmax()))} is missing.")


def _check_hashable(column: Any, describe: Describe) -> None:
    """Raise a ValueError for the first cell that cannot be a node."""
    cell_types = set(map(type, column))
    if not all(issubclass(cell_type, Hashable) for cell_type in cell_types):
        row = next(i for i, cell in enumerate(column) if not isinstance(cell, Hashable))
        raise ValueError(f"{describe(row)} is {column[row]!r}, which is no node.")


def is_frame(given: Any) -> bool:
    """Whether this is a DataFrame of any library, eager or lazy."""
    if isinstance(given, pd.DataFrame):
        return True  # narwhals would refuse one that repeats a title
    return isinstance(nw.from_native(given, pass_through=True), nw.DataFrame | nw.LazyFrame)


def table_from_tuples(given: Any, names: Sequence[Hashable], row_suffix: str = "") -> ColumnTable:
    """Return the columns of an iterable of rows, each with one value for each of the ``names``."""
    rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
    for i, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) != len(names):
            expected = ", ".join(map(str, names))
            raise ValueError(
                f"Row {i}{row_suffix} is {row!r}, and not ({expected}). "
                "Further columns need a DataFrame."
            )
    columns = {name: [row[position] for row in rows] for position, name in enumerate(names)}
    return ColumnTable(columns, lambda i: f"row {i}{row_suffix}")


def table_from_graph(
    G: nx.Graph,
    source: Hashable,
    target: Hashable,
    time: Hashable,
    weigh: WeightFunction | None = None,
) -> ColumnTable:
    """Return a table with a row for each edge, and a column for each edge attribute.

    The endpoints are in the columns called ``source`` and ``target``. A graph without edges has
    no attributes, so it gets an empty column called ``time``. The function ``weigh`` is called
    once for each edge, and fills the column "weight". An edge that it hides gets no row.
    """
    edges = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
    if weigh is not None:
        values = [call_on_edge(weigh, edge[0], edge[1], edge[-1]) for edge in edges]
        edges = [
            (*edge[:-1], {**edge[-1], "weight": value})
            for edge, value in zip(edges, values, strict=True)
            if not is_absent(value)
        ]
    if edges:
        names = list(dict.fromkeys(name for *_, attributes in edges for name in attributes))
    else:
        names = [time]
    columns = {name: [attributes.get(name) for *_, attributes in edges] for name in names}
    columns[source] = [edge[0] for edge in edges]
    columns[target] = [edge[1] for edge in edges]
    if_negative = "give a weight function that returns None for them"
    return ColumnTable(columns, lambda i: f"edge {edges[i][:-1]!r}", if_negative=if_negative)
