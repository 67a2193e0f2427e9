"""The columns of a DataFrame of any library: their titles, first cells and values.

narwhals gives one interface to the columns of pandas, Polars and other libraries.
"""

import datetime
from collections.abc import Hashable
from typing import Any

import narwhals.stable.v1 as nw
import pandas as pd

from .columns.table_sample import MAX_SAMPLE_ROWS
from .timestamps import AWARE_DATE, as_timestamps

UNNAMED_LEVEL = "(index)"  # the label of a level of pandas's index that has no name


class FrameColumns:
    """A DataFrame's columns by position, since their labels may repeat, or be no text.

    ``with_index`` puts the levels of a pandas index before the other columns.

    Attributes
    ----------
    labels : list
        The columns' labels as the frame has them.
    titles : list of str
        The same as text.
    n_levels : int
        The number of columns that come from the index.
    """

    def __init__(self, frame: Any, with_index: bool = False) -> None:
        is_pandas = isinstance(frame, pd.DataFrame)
        names = frame.index.names if is_pandas and with_index else []
        self.n_levels = len(names)
        self.labels = [UNNAMED_LEVEL if name is None else name for name in names]
        self.labels += column_labels(frame)
        self.titles = [str(label) for label in self.labels]

        self._index = frame.index if is_pandas else None
        self._frame = frame if is_pandas else nw.from_native(frame)
        if isinstance(self._frame, nw.LazyFrame):
            self._frame = self._frame.collect()
        self._samples: dict[int, list[str]] = {}

    def describe_row(self, row: int) -> str:
        """Name a row by pandas's index, or else by its position from 0."""
        label = row if self._index is None else self._index[row : row + 1].tolist()[0]
        return f"row {label}"

    def sample_cells(self, column: int) -> list[str]:
        """The column's first cells that are not blank, as a file would have them."""
        if column not in self._samples:
            series = self._series(column)
            cells = series.head(MAX_SAMPLE_ROWS).drop_nulls().to_list()
            cells = cells or series.drop_nulls().head(MAX_SAMPLE_ROWS).to_list()
            self._samples[column] = [text for text in map(_as_text, cells) if text]
        return self._samples[column]

    def texts(self, column: int) -> list[str]:
        """All the column's cells as a file would have them, with "" for a missing one."""
        cells = self.values(column, as_given=True)
        return ["" if pd.isna(cell) is True else _as_text(cell) for cell in cells]

    def values(self, column: int, as_given: bool = False) -> Any:
        """A column as an array, a list or ``Timestamps``, whichever loses nothing.

        With ``as_given``, which is for nodes, dates stay the objects that their library gives.
        """
        series = self._series(column)
        dtype = series.dtype
        is_temporal = (dtype == nw.Datetime or dtype == nw.Duration) and not as_given
        if is_temporal and dtype == nw.Datetime and dtype.time_zone is not None:
            # A NumPy array cannot say that its dates have a time zone.
            in_utc = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
            return as_timestamps(in_utc, str, required=False)._replace(kind=AWARE_DATE)

        is_numeric = dtype.is_integer() or dtype.is_float()
        fits_numpy = is_numeric and not str(dtype).endswith("Int128")
        if is_temporal or (fits_numpy and series.null_count() == 0):
            return series.to_numpy()

        # In an array, integers with nulls among them would turn into floats. A null becomes None,
        # but a NaN, which pandas counts as null, stays a NaN so that the validation sees it.
        pairs = zip(series.to_list(), series.is_null().to_list(), strict=True)
        return [
            None if is_null and not isinstance(value, float) else value for value, is_null in pairs
        ]

    def _series(self, column: int) -> Any:
        """A column as a narwhals Series."""
        if self._index is None:
            return self._frame.get_column(self.labels[column])
        if column < self.n_levels:
            native = pd.Series(self._index.get_level_values(column))
        else:
            native = self._frame.iloc[:, column - self.n_levels]
        return nw.from_native(native, series_only=True)


def column_labels(frame: Any) -> list[Hashable]:
    """The labels of a DataFrame's columns. A lazy frame is not computed for them."""
    if isinstance(frame, pd.DataFrame):
        return frame.columns.tolist()
    return list(nw.from_native(frame).collect_schema().names())


def has_row_labels(frame: pd.DataFrame) -> bool:
    """Whether the index is more than pandas's default numbers, or what a filter leaves of them."""
    return frame.index.dtype.kind not in "iu" or frame.index.name is not None


def _as_text(value: Any) -> str:
    """A cell as text. A date has no time of day at midnight, and a timedelta is left blank.

    As text, a timedelta would pass for the time of day that belongs to a column of dates.
    """
    if isinstance(value, datetime.timedelta):
        return ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).strip()
