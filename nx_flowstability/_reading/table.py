"""Reading a table row by row: the reference reader, which knows where each fault is."""

from collections.abc import Iterator

import numpy as np

from .amounts import default_decimal, evident_decimal, parse_amount
from .layout import Layout
from .problems import BadFile, shown
from .rows import Row, read_rows


def table_rows(text: bytes, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and its cells in the order of ``layout.columns``."""
    columns = list(layout.columns.values())
    for row in read_rows(text, layout.delimiter, layout.is_comment, layout.start):
        if row.cells == layout.header:
            continue  # files joined end to end repeat it
        if len(row.cells) > layout.width:
            raise BadFile(
                f"the row has {len(row.cells)} cells where {layout.width} are expected; put "
                "quotation marks round a cell that holds the delimiter",
                row.line,
            )
        cells = [row.cells[column] if column < len(row.cells) else "" for column in columns]
        if "" in cells or "\n" in cells[0] or "\n" in cells[1]:
            _check_gaps(row, cells, layout)
        yield row.line, cells


def _check_gaps(row: Row, cells: list[str], layout: Layout) -> None:
    schema = layout.schema
    for (role, column), cell in zip(layout.columns.items(), cells, strict=True):
        if "\n" in cell:
            raise BadFile(f"the {role} spans lines; is a quotation mark left open?", row.line)
        # A spreadsheet leaves the error blank for a node that has none.
        may_be_blank = schema.needs_first_amount and role in schema.amounts
        is_written = column < row.written and layout.delimiter != " "
        if not cell and not (may_be_blank and is_written):
            raise BadFile(f"the row {shown(', '.join(row.cells))} has no {role}", row.line)


def parse_column(first_lines: dict[str, int], decimal: str, what: str) -> np.ndarray:
    """Read distinct cells, given with the line on which each first appears."""
    return np.array([parse_amount(text, decimal, what, at) for text, at in first_lines.items()])


def settle_decimal(first_lines: dict[str, int], layout: Layout, fallback: str | None) -> str:
    """The decimal mark that the cells show, else the fallback, else the safe default."""
    return (
        evident_decimal(first_lines) or fallback or default_decimal(first_lines, layout.delimiter)
    )
