"""A table with its columns settled, and its rows one by one, which know where each fault is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ..problems import BadFile, setting, shown
from ..weight_text import is_number
from .columns import find_columns
from .form import Form
from .habits import is_mutual, row_numbers, with_missing_marked
from .rows import Row, split_line
from .titles import titled

_AMOUNTS = "weight", "error", "in_error"


class WideRow(BadFile):
    """A row has more cells than the table has columns."""


@dataclass(frozen=True)
class Layout:
    form: Form
    columns: dict[str, int]  # the nodes' come first
    times: list[int]  # the columns that hold times

    @property
    def titles(self) -> dict[str, str | int]:
        return {role: self.form.title(column) for role, column in self.columns.items()}

    def is_comment(self, line: str, number: int) -> bool:
        """Whether to skip the line; raises if it could as well start with a hashtag."""
        form = self.form
        if line[0] in form.marks and form.options.comments is None and re.match(r".\w", line):
            cells = split_line(line, form.delimiter)
            amounts = (cells[column] for role, column in self.columns.items() if role in _AMOUNTS)
            fits = max(self.columns.values()) < len(cells) <= form.width
            if fits and all(map(is_number, amounts)) and not form.schema.is_header(cells):
                fix = f"give {setting('comments', form.marks, '')}; the latter reads such lines"
                raise BadFile(f"{shown(line.strip())} could be a comment or a row; {fix}", number)
        return line[0] in form.marks

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number, and its cells in the order of ``columns``."""
        form, columns = self.form, list(self.columns.values())
        titles = [title for title in form.header if title]
        for row in form.rows(self.is_comment):
            if row.cells in (form.header, titles):
                continue  # files joined end to end repeat it
            if len(row.cells) > form.width:
                cause = f"the row has {len(row.cells)} cells where {form.width} are expected"
                raise WideRow(f"{cause}; quote any cell that holds the delimiter", row.line)
            cells = [row.cells[column] if column < len(row.cells) else "" for column in columns]
            if "" in cells or "\n" in cells[0] or "\n" in cells[1]:
                self._check_gaps(row, cells)
            yield row.line, cells

    def line_of(self, row: int) -> int:
        """Found by reading again, since only a message needs it."""
        return next(islice(self.rows(), row, None))[0]

    def _check_gaps(self, row: Row, cells: list[str]) -> None:
        schema = self.form.schema
        for (role, column), cell in zip(self.columns.items(), cells, strict=True):
            if "\n" in cell:
                raise BadFile(f"the {role} spans lines; is a quotation mark left open?", row.line)
            # A cell may be blank, but a row that stops before a node or an error is cut short.
            may_be_blank = role != "time" and column < row.written
            if not (cell or may_be_blank) and role in schema.names + schema.needed:
                raise BadFile(f"the row {shown(', '.join(row.cells))} has no {role}", row.line)


def lay_out(form: Form) -> Layout:
    """The table with each role's column."""
    schema, first = form.schema, int(form.header[:1] == [""])
    is_needed = not form.header and (not schema.has_edges or (form.width == 3 and schema.needed))
    if not (first or is_needed or 1 in schema.chosen.values()) and row_numbers(form):
        first, form = 1, replace(form, header=["", *form.header]) if form.header else form
    named = enumerate(schema.titled(role, form.header) for role in schema.names)
    form = with_missing_marked(form, [first + n if at is None else at for n, at in named])
    columns, times = find_columns(form, first)
    # Gephi gives each edge's direction in a column, which the caller may overrule.
    at = titled("direction", form.header) if form.options.undirected is None else None
    if at is not None and schema.has_edges and at not in columns.values():
        said = {is_mutual(cell, form.header[at]) for cell in form.cells(at)}
        columns |= {"direction": at} if said - {None} else {}
    return Layout(form, columns, times)
