"""A table with its columns settled, and its rows one by one, which know where each fault is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ..amounts import is_number
from ..problems import BadFile, shown
from .columns import find_columns
from .form import Form, comment_or_row, is_glued
from .habits import row_numbers, with_missing_marked
from .rows import Row, read_rows, split_line
from .titles import Schema

_AMOUNTS = ("weight", "error", "in_error")


class WideRow(BadFile):
    """A row has more cells than the table has columns."""


@dataclass(frozen=True)
class Layout:
    schema: Schema
    form: Form
    columns: dict[str, int]  # the nodes' come first
    times: list[int]  # the columns that hold times

    def title(self, column: int) -> str | int:
        """What a person calls the column."""
        return self.form.header[column] if self.form.header else column + 1

    @property
    def titles(self) -> dict[str, str | int]:
        return {role: self.title(column) for role, column in self.columns.items()}

    def is_comment(self, line: str, number: int) -> bool:
        """Whether to skip the line; raises if it could as well start with a hashtag."""
        source = self.form.source
        if line[0] not in source.marks:
            return False
        if source.comments is None and is_glued(line) and self._could_be_row(line):
            raise comment_or_row(line, number)
        return True

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number, and its cells in the order of ``columns``."""
        form, source, columns = self.form, self.form.source, list(self.columns.values())
        titles = [title for title in form.header if title]
        for row in read_rows(
            source.text, source.delimiter, self.is_comment, source.start, source.top_line
        ):
            if row.cells in (form.header, titles):
                continue  # files joined end to end repeat it
            if len(row.cells) > form.width:
                raise WideRow(
                    f"the row has {len(row.cells)} cells where {form.width} are expected; put "
                    "quotation marks round a cell that holds the delimiter",
                    row.line,
                )
            cells = [row.cells[column] if column < len(row.cells) else "" for column in columns]
            if "" in cells or "\n" in cells[0] or "\n" in cells[1]:
                self._check_gaps(row, cells)
            yield row.line, cells

    def line_of(self, row: int) -> int:
        """Found by reading again, since only a message needs it."""
        return next(islice(self.rows(), row, None))[0]

    def _could_be_row(self, line: str) -> bool:
        cells = split_line(line, self.form.source.delimiter)
        if self.schema.is_header(cells):
            return False
        amounts = [column for role, column in self.columns.items() if role in _AMOUNTS]
        fits = max(self.columns.values()) < len(cells) <= self.form.width
        return fits and all(is_number(cells[column]) for column in amounts)

    def _check_gaps(self, row: Row, cells: list[str]) -> None:
        for (role, column), cell in zip(self.columns.items(), cells, strict=True):
            if "\n" in cell:
                raise BadFile(f"the {role} spans lines; is a quotation mark left open?", row.line)
            # A cell may be blank, but a row that stops before a node or an error is cut short.
            may_be_blank = role != "time" and column < row.written
            if not (cell or may_be_blank) and role in self.schema.names + self.schema.needed:
                raise BadFile(f"the row {shown(', '.join(row.cells))} has no {role}", row.line)


def lay_out(form: Form, schema: Schema) -> Layout:
    first = int(form.header[:1] == [""])
    if schema.has_edges or form.header:
        stated = any(choice == 1 for choice in schema.chosen.values())
        is_needed = not form.header and form.width == 3 and "time" in schema.roles
        if not (first or stated or is_needed) and row_numbers(form):
            first = 1
            if form.header:
                form = replace(form, header=["", *form.header], width=form.width + 1)
    form = with_missing_marked(form, _likely_names(form, schema, first))
    return Layout(schema, form, *find_columns(schema, form, first))


def _likely_names(form: Form, schema: Schema, first: int) -> list[int]:
    titled = (schema.titled(role, form.header) for role in schema.names)
    return [first + at if column is None else column for at, column in enumerate(titled)]
