"""DataFrames, tuples and multigraphs as columns, with a way to name each row."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import narwhals.stable.v1 as nw
import networkx as nx
import numpy as np
import pandas as pd

from .._runtime.arrays import Floats, Ints
from .timestamps import ZONED, Owner, as_timestamps
from .weights import as_amounts


class ColumnTable(NamedTuple):
    """Lists or arrays of one length. ``row(i)`` names a row in an error, as in "row 3"."""

    columns: Mapping[Hashable, Any]
    row: Callable[[int], str]
    others: Sequence[Hashable] = ()  # the names of columns that were not read
    day_first: bool | None = None  # of dates such as 03/04/2024

    def owner(self, what: str) -> Owner:
        """Names the cells of one column."""
        return lambda i: f"The {what} of {self.row(i)}"

    def column(self, name: Hashable, argument: str, required: bool = True) -> Any:
        """The column that an ``argument`` names. One that is not required may be left unnamed."""
        if name in self.columns:
            return self.columns[name]
        if not required and name in (None, argument):
            return None
        names = ", ".join(map(repr, dict.fromkeys([*self.columns, *self.others]))) or "none"
        cause = f"No column or edge attribute is called {name!r}, for the {argument}"
        raise ValueError(f"{cause}. Those that exist are: {names}.")

    def weights(self, name: Hashable, rows: int) -> Floats:
        """1 where there is none."""
        given = self.column(name, "weight", required=False)
        return np.ones(rows) if given is None else as_amounts(given, 1.0, self.owner("weight"))

    def nodes(self, **names: Hashable) -> tuple[list[Hashable], Ints]:
        """The nodes in these columns, in order of first appearance, and their places by row."""
        columns = [self.column(name, role) for role, name in names.items()]
        is_plain = all(getattr(column, "dtype", None) == np.int64 for column in columns)
        cells = np.empty((len(columns[0]), len(columns)), np.int64 if is_plain else object)
        for at, (role, column) in enumerate(zip(names, columns, strict=True)):
            is_array = isinstance(column, np.ndarray)
            cells[:, at] = column if is_array else np.fromiter(column, object, len(column))
            for row in np.flatnonzero(pd.isna(cells[:, at]))[:1].tolist():
                raise ValueError(f"{self.owner(role)(row)} is missing.")
            if not is_plain and not all(issubclass(t, Hashable) for t in set(map(type, column))):
                row = next(i for i, cell in enumerate(column) if not isinstance(cell, Hashable))
                raise ValueError(f"{self.owner(role)(row)} is {column[row]!r}, which is no node.")
        places, nodes = pd.factorize(cells.ravel())
        return nodes.tolist(), places.reshape(cells.shape)


def is_frame(given: Any) -> bool:
    """Whether this is a DataFrame of any library."""
    return isinstance(nw.from_native(given, pass_through=True), nw.DataFrame | nw.LazyFrame)


def frame_table(given: Any, names: Sequence[Hashable], of: str = "") -> ColumnTable:
    """The columns with these ``names``. Rows go by pandas's index, or else count from 0."""
    frame = nw.from_native(given)
    frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
    index = nw.maybe_get_index(frame)
    columns = {name: _values(frame.get_column(name)) for name in frame.columns if name in names}
    return ColumnTable(
        columns, lambda i: f"row {i if index is None else index[i]}{of}", frame.columns
    )


def _values(series: Any) -> Any:
    dtype = series.dtype
    if dtype == nw.Datetime and dtype.time_zone is not None:
        in_utc = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return as_timestamps(in_utc, str, required=False)._replace(kind=ZONED)
    is_full = (dtype.is_integer() or dtype.is_float()) and not series.null_count()
    if is_full or dtype == nw.Datetime or dtype == nw.Duration:
        return series.to_numpy()
    # Whole numbers with gaps would turn into floats. A NaN stays one, for the checks to see.
    pairs = zip(series.to_list(), series.is_null().to_list(), strict=True)
    return [None if is_null and not isinstance(value, float) else value for value, is_null in pairs]


def tuple_table(given: Any, names: Sequence[Hashable], of: str = "") -> ColumnTable:
    """Rows that hold one value for each of the ``names``."""
    rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
    for i, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) != len(names):
            cause = f"Row {i}{of} is {row!r}, and not ({', '.join(map(str, names))})"
            raise ValueError(f"{cause}. Further columns need a DataFrame.")
    columns = {name: [row[place] for row in rows] for place, name in enumerate(names)}
    return ColumnTable(columns, lambda i: f"row {i}{of}")


def graph_table(G: nx.Graph, source: Hashable, target: Hashable, time: Hashable) -> ColumnTable:
    """A row for each edge, and a column for each attribute."""
    edges = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
    names = dict.fromkeys(name for *_, data in edges for name in data) if edges else [time]
    columns = {name: [data.get(name) for *_, data in edges] for name in names}
    columns[source], columns[target] = ([edge[side] for edge in edges] for side in (0, 1))
    return ColumnTable(columns, lambda i: f"edge {edges[i][:-1]!r}")
