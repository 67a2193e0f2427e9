"""A table whose columns are known, and the row-by-row parser, which checks every row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ..._network.columns.column_detection import ColumnError, detect_columns
from ..._network.columns.direction_column import find_direction_column
from ..._network.columns.number_syntax import is_number
from ..._network.columns.table_sample import TableSample
from ..._network.quoting import MAX_QUOTED_CHARS, quote
from ..messages import BadFile, option_hint, warn_about_file
from .dialects import blank_r_missing_values, has_row_numbers, konect_network_type
from .rows import Row, split_line
from .table import Table

_AMOUNT_ROLES = ("weight", "error", "in_error")
_KONECT_TIME_COLUMN = 3  # after the source, the target and the weight


class RowTooWide(BadFile):
    """A row has more cells than the table has columns."""


@dataclass(frozen=True)
class ColumnLayout:
    """A table, and what its columns hold. Columns are counted from 0."""

    table: Table
    columns: dict[str, int]  # each role's column, with the nodes' roles first
    time_columns: list[int]  # those that were detected to hold times, whether used or not

    @property
    def column_labels(self) -> dict[str, str | int]:
        """What messages call each role's column."""
        return {role: self.table.column_label(column) for role, column in self.columns.items()}

    def is_comment(self, line: str, line_number: int) -> bool:
        """Whether a line is a comment. Raises if it could as well be a row, as ``#tag,b,1`` can."""
        table = self.table
        if line[0] not in table.comment_chars:
            return False
        if table.options.comments is None and re.match(r".\w", line) and self._could_be_row(line):
            cause = f"{quote(line.strip())} could be a comment or a row"
            fix = f"give {option_hint('comments', table.comment_chars, '')}"
            fix += "; the latter reads such lines"
            raise BadFile(f"{cause}; {fix}", line_number, settled_by="comments")
        return True

    def _could_be_row(self, line: str) -> bool:
        """Whether a line has a cell for each role, and numbers where they belong."""
        cells = split_line(line, self.table.delimiter)
        if not max(self.columns.values()) < len(cells) <= self.table.width:
            return False
        amounts = [cells[column] for role, column in self.columns.items() if role in _AMOUNT_ROLES]
        return all(map(is_number, amounts)) and not self.table.schema.is_header(cells)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield each row's line number, and its cells in the order of ``columns``."""
        table = self.table
        columns = list(self.columns.values())
        # Concatenated files repeat the header. R writes it without the empty first title.
        repeated_headers = (table.header, [title for title in table.header if title])
        for row in table.rows(self.is_comment):
            if row.cells in repeated_headers:
                continue
            if len(row.cells) > table.width:
                cause = f"the row has {len(row.cells)} cells where {table.width} are expected"
                raise RowTooWide(f"{cause}; quote any cell that holds the delimiter", row.line)
            cells = [row.cells[column] if column < len(row.cells) else "" for column in columns]
            if "" in cells or "\n" in cells[0] or "\n" in cells[1]:
                self._check_irregular_row(row, cells)
            yield row.line, cells

    def line_number(self, row_index: int) -> int:
        """The line of a row. It is found by parsing again, since only error messages need it."""
        line_number, _ = next(islice(self.rows(), row_index, None))
        return line_number

    def _check_irregular_row(self, row: Row, cells: list[str]) -> None:
        """Refuse a row in which a cell spans lines, or which lacks a cell that it needs."""
        schema = self.table.schema
        for (role, column), cell in zip(self.columns.items(), cells, strict=True):
            if "\n" in cell:
                raise BadFile(f"the {role} spans lines; is a quotation mark left open?", row.line)
            if not cell and role in schema.node_roles + schema.required_roles:
                # A node or an error may be blank, but the row must not stop before it.
                is_cut_short = column >= row.written
                if is_cut_short or role == "time":
                    raise BadFile(f"the row {quote(', '.join(row.cells))} has no {role}", row.line)


def detect_layout(table: Table) -> ColumnLayout:
    """Find each role's column in a table whose header is detected."""
    schema = table.schema

    # Skip a first column of row numbers.
    first_column = 0
    if table.header[:1] == [""]:
        first_column = 1
    elif not _needs_first_column(table) and has_row_numbers(table):
        first_column = 1
        if table.header:
            table = replace(table, header=["", *table.header])

    # Missing values have to be blanked before the columns are judged by their cells.
    likely_node_columns = []
    for position, role in enumerate(schema.node_roles):
        column = schema.find_column(role, table.header)
        likely_node_columns.append(first_column + position if column is None else column)
    table = blank_r_missing_values(table, likely_node_columns)

    sample = _table_sample(table)
    try:
        detected = detect_columns(sample, first_column)
    except ColumnError as error:
        raise BadFile(str(error)) from None
    if detected.possible_weights:
        raise _unclear_weights_error(sample, detected.possible_weights)

    columns = detected.columns
    if table.options.undirected is None and schema.has_edges:
        direction_column = find_direction_column(sample)
        if direction_column is not None and direction_column not in columns.values():
            columns["direction"] = direction_column
    return ColumnLayout(table, columns, detected.time_columns)


def _table_sample(table: Table) -> TableSample:
    """The file's table as the detection of columns takes it."""
    return TableSample(
        table.schema,
        table.header,
        table.width,
        table.sample_cells,
        choice_hint=option_hint,
        warn=warn_about_file,
        keeps_order=bool(table.options.header),
        declared_time_column=_KONECT_TIME_COLUMN if konect_network_type(table) else None,
    )


def _unclear_weights_error(sample: TableSample, candidates: list[int]) -> BadFile:
    """The error that asks whether the first of these columns holds the weights."""
    titles = sample.descriptive_titles
    label = titles[candidates[0]][:MAX_QUOTED_CHARS] if titles else candidates[0] + 1
    fix = f"give {option_hint('weight', label, False)}; the latter counts each row once"
    if not titles and len(candidates) > 3:
        fix += f". For a matrix, give {option_hint('format', 'matrix')}"
    return BadFile(f"column {label!r} may or may not hold the weights; {fix}")


def _needs_first_column(table: Table) -> bool:
    """Whether the caller chose the first column, or the table has none to spare for row numbers."""
    schema = table.schema
    if 1 in schema.choices.values():
        return True
    if table.header:
        return False
    return not schema.has_edges or (table.width == 3 and bool(schema.required_roles))
