"""What the detection of columns knows of a table, whether that is a file or a DataFrame."""

from collections.abc import Callable
from typing import NamedTuple

from .column_titles import TableSchema, are_default_titles

MAX_SAMPLE_ROWS = 200  # a larger sample makes detection surer, and every table slower to open


class TableSample(NamedTuple):
    """A table's titles and first cells. Columns are counted from 0.

    Attributes
    ----------
    schema : TableSchema
        The roles to look for, with the columns that the caller chose.
    header : list of str
        The titles, or an empty list.
    width : int
        The number of columns.
    sample_cells : callable
        ``sample_cells(column)`` gives the column's first cells that are not blank, as text.
    choice_hint : callable
        ``choice_hint(role, *columns)`` says how the user gives the role to one of these columns,
        each a title or a number from 1.
    warn : callable
        Issues a warning about the table.
    keeps_order : bool
        Whether a pair of titles such as alter, ego is taken in order, whatever the words mean.
    declared_time_column : int or None
        The column that holds times by the conventions of the table's publisher.
    """

    schema: TableSchema
    header: list[str]
    width: int
    sample_cells: Callable[[int], list[str]]
    choice_hint: Callable[..., str]
    warn: Callable[[str], None]
    keeps_order: bool = False
    declared_time_column: int | None = None

    @property
    def descriptive_titles(self) -> list[str]:
        """The header, or an empty list if it only numbers the columns, as V1, V2 does."""
        return [] if are_default_titles(self.header) else self.header
