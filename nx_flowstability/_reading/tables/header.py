"""Which row of a table, if any, holds its titles."""

from ..amounts import is_number
from ..problems import Ambiguous, BadFile, setting, shown
from .rows import Row
from .times import is_figure
from .titles import Schema, are_default_titles, is_disowned, names_a_role, paired_titles, titled

_MOST_COMPARED = 50  # columns


def header_index(rows: list[Row], schema: Schema, header: bool | None) -> int | None:
    if header is False:
        return None
    at = schema.find_header([row.cells for row in rows])
    if at is not None:
        if at and header is None and all(_is_like(row, rows[at]) for row in rows[:at]):
            raise header_or_data(rows[at])
        return at
    # A title fills one cell, so the header is the first row with more.
    at = next((i for i, row in enumerate(rows) if len(row.cells) > 1), None)
    if at is None and schema.has_edges:
        cause = "there is one column, as in a list of nodes, and so no edges; if there are more"
        raise Ambiguous("delimiter", f"{cause}, name the {setting('delimiter', ':')}", rows[0].line)
    at = at or 0
    first, rest = rows[at].cells, [row.cells for row in rows[at + 1 :]]
    if header or any(isinstance(choice, str) for choice in schema.chosen.values()):
        return at
    if _has_lesser_titles(first, rest, schema):
        return at
    refuse_nodes(first, rest, schema)
    if _is_above_row_numbers(first, rest):
        return at
    if not _stands_out(first, rest, schema):
        return None
    if not schema.has_edges and schema.has_title(first):
        return at
    raise header_or_data(rows[at])


def _is_like(row: Row, header: Row) -> bool:
    return len(row.cells) == len(header.cells) and not row.cells[0].endswith(":")


def _has_lesser_titles(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row holds titles that could be names, but not in this table."""
    if are_default_titles(first):
        if not first[0]:
            return True
        columns: tuple[int, ...] = tuple(range(len(schema.names)))
    elif schema.has_edges and not any(map(is_number, first)) and (pairs := paired_titles(first)):
        columns = pairs[0]
    elif (
        schema.has_edges and len(first) <= schema.usual_width and all(map(names_a_role, first[:2]))
    ):
        columns = (0, 1)
    else:
        return False
    # R gives the column of row numbers no title, so the names may be one further on.
    shift = bool(rest) and len(rest[0]) == len(first) + 1
    names = {row[c + shift] for row in rest for c in columns if c + shift < len(row)}
    return bool(rest) and is_disowned([first[column] for column in columns], names)


def _is_above_row_numbers(first: list[str], rest: list[list[str]]) -> bool:
    """pandas and R leave the title of the rows' numbers empty, or out."""
    is_untitled = not first[0] or all(len(row) == len(first) + 1 for row in rest)
    numbers = {row[0] for row in rest if row[0].isdecimal()}
    return is_untitled and len(numbers) == len(rest) > 1 and not any(map(is_number, first))


def refuse_nodes(first: list[str], rest: list[list[str]], schema: Schema) -> None:
    """A table of nodes has the title of a column of them, which no other row has, and no pair."""
    column = titled("node", first)
    if column is None or schema.chosen or not schema.has_edges or any(map(is_number, first)):
        return
    cells = {cell for row in rest for cell in row if cell}
    if schema.is_header(first) or paired_titles(first) or cells & {first[column], *first[:2]}:
        return
    raise BadFile(
        f"this is a table of nodes ({shown(', '.join(first))}), with no edges. If two of its "
        f"columns are the ends of edges, name them, as with {setting('source', 1)} and "
        f"{setting('target', 2)}, and give {setting('header', True)}"
    )


def _stands_out(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row seems to hold titles, though not the ones looked for."""
    names = first[: len(schema.names)]
    if any(map(is_number, first)) or any(name in cells for cells in rest for name in names):
        return False
    return schema.has_title(first) or any(
        _holds_figures(rest, column) and not (is_figure(cell) or cell in ("", "NA"))
        for column, cell in enumerate(first[:_MOST_COMPARED])
    )


def _holds_figures(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return bool(cells) and all(map(is_figure, cells))


def header_or_data(row: Row) -> Ambiguous:
    return Ambiguous(
        "header",
        f"{shown(', '.join(row.cells))} could be a header or data; give {setting('header', True)} "
        f"or {setting('header', False)}. Columns with unknown titles are taken in order",
        row.line,
    )
