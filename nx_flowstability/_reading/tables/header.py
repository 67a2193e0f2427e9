"""Which row of a table, if any, holds its titles."""

from dataclasses import replace
from itertools import islice

from ..amounts import is_number
from ..problems import BadFile, setting, shown
from .form import Form
from .rows import Row, split_line
from .times import is_figure
from .titles import Schema, are_default_titles, is_disowned, names_a_role, paired_titles, titled

_MOST_COMPARED = 50  # columns


def with_header(form: Form) -> Form:
    """The table from after its titles, if it has any."""
    rows, schema, stated = form.sample, form.schema, form.options.header
    if not rows:
        fix = f". If its comments are rows, give {setting('comments', '')}" * bool(form.remarks)
        raise BadFile(f"there are no rows to read, and so no edges{fix}")
    is_titled = form.top_line == 0
    if is_titled and stated is None:
        _refuse_nodes(rows[0].cells, [], schema)
    if stated is False and not is_titled:
        return form
    if (at := 0 if is_titled else _header_index(rows, schema, stated)) is not None:
        return replace(form, header=rows[at].cells, start=rows[at].end)
    # SNAP and numpy.savetxt put the titles in a comment.
    remarks = (split_line(remark, form.delimiter) for remark in reversed(form.remarks))
    titles = next((x for x in remarks if len(x) == form.width and schema.is_header(x)), None)
    return replace(form, header=titles) if titles else form


def _header_index(rows: list[Row], schema: Schema, header: bool | None) -> int | None:
    at = schema.find_header([row.cells for row in rows])
    if at is not None:
        are_alike = (len(x.cells) == len(rows[at].cells) and x.cells[0][-1:] != ":" for x in rows)
        if at and header is None and all(islice(are_alike, at)):
            raise _header_or_data(rows[at])
        return at
    # A title fills one cell, so the header is the first row with more.
    at = next((i for i, row in enumerate(rows) if len(row.cells) > 1), None)
    if at is None and schema.has_edges:
        cause = "there is one column, as in a list of nodes, and so no edges; if there are more"
        raise BadFile(f"{cause}, name the {setting('delimiter', ':')}", rows[0].line)
    at = at or 0
    first, rest = rows[at].cells, [row.cells for row in rows[at + 1 :]]
    if header or any(isinstance(choice, str) for choice in schema.chosen.values()):
        return at
    if _has_lesser_titles(first, rest, schema):
        return at
    _refuse_nodes(first, rest, schema)
    # pandas and R leave the title of the rows' numbers empty, or out.
    is_untitled = not first[0] or all(len(row) == len(first) + 1 for row in rest)
    numbers = {row[0] for row in rest if row[0].isdecimal()}
    if is_untitled and len(numbers) == len(rest) > 1 and not any(map(is_number, first)):
        return at
    if not _stands_out(first, rest, schema):
        return None
    if not schema.has_edges and schema.has_title(first):
        return at
    raise _header_or_data(rows[at])


def _has_lesser_titles(first: list[str], rest: list[list[str]], schema: Schema) -> bool:
    """Whether the first row holds titles that could be names, but not in this table."""
    columns: tuple[int, ...] = tuple(range(len(schema.names)))
    if are_default_titles(first):
        if not first[0]:
            return True
    elif not schema.has_edges:
        return False
    elif not any(map(is_number, first)) and (pairs := paired_titles(first)):
        columns = pairs[0]
    elif len(first) > schema.usual_width or not all(map(names_a_role, first[:2])):
        return False
    # R gives the column of row numbers no title, so the names may be one further on.
    shift = bool(rest) and len(rest[0]) == len(first) + 1
    names = {row[c + shift] for row in rest for c in columns if c + shift < len(row)}
    return bool(rest) and is_disowned([first[column] for column in columns], names)


def _refuse_nodes(first: list[str], rest: list[list[str]], schema: Schema) -> None:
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
    words = [at for at, x in enumerate(first) if not (x in ("", "NA") or is_figure(x))]
    below = ([x for row in rest for x in row[at : at + 1] if x] for at in words[:_MOST_COMPARED])
    return schema.has_title(first) or any(cells and all(map(is_figure, cells)) for cells in below)


def _header_or_data(row: Row) -> BadFile:
    cause = f"{shown(', '.join(row.cells))} could be a header or data"
    fix = f"give {setting('header', True, False)}. Columns with unknown titles are taken in order"
    return BadFile(f"{cause}; {fix}", row.line)
