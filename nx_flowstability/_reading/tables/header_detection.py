"""Header detection: which row of a table, if any, holds the titles.

Node names can be any text, so a row of titles may look just like an edge. A row is the header if
it has well-known titles, or has likely ones that the rows below do not use as names. A first row
that merely differs from the rest is ambiguous, and the caller has to say what it is.
"""

from dataclasses import replace

from ..._network.columns.column_titles import (
    TableSchema,
    are_default_titles,
    find_title,
    find_title_pairs,
)
from ..._network.columns.number_syntax import is_number
from ..._network.columns.time_detection import is_number_or_time
from ..._network.quoting import quote
from ..messages import BadFile, option_hint, warn_about_file
from .rows import Row, split_line
from .table import Table
from .titles import are_unlike_names, is_endpoint_title

_MAX_COMPARED_COLUMNS = 50  # bounds the time that a very wide table takes
_MAX_CAPTION_ROWS = (
    5  # a choice: more rows than this are not skipped on the evidence of their names
)


def detect_header(table: Table) -> Table:
    """The table with its ``header`` set and its rows starting after it, if it has one."""
    rows = table.sample
    if not rows:
        cause = "there are no rows to read, and so no edges"
        if table.leading_comments:
            cause += f". If its comments are rows, give {option_hint('comments', '')}"
        raise BadFile(cause, settled_by="comments")

    header_option = table.options.header
    has_separate_header = table.first_line_number == 0
    if has_separate_header:
        if header_option is None:
            _refuse_node_table(rows[0].cells, [], table.schema)
        return replace(table, header=rows[0].cells, start=rows[0].end)
    if header_option is False:
        return table

    index = _find_header_row(rows, table.schema, header_option)
    if index is not None:
        return replace(table, header=rows[index].cells, start=rows[index].end)

    # The SNAP collection and numpy.savetxt put the titles in a comment.
    for comment in reversed(table.leading_comments):
        titles = split_line(comment, table.delimiter)
        if len(titles) == table.width and table.schema.is_header(titles):
            return replace(table, header=titles)
    return table


def _find_header_row(
    rows: list[Row], schema: TableSchema, header_option: bool | None
) -> int | None:
    """The index of the header among the sample's rows, or None. Rows above it are captions."""
    # Look for well-known titles.
    index = schema.find_header([row.cells for row in rows])
    if index is not None:
        if header_option is None and not _are_captions_above(rows, index):
            raise _ambiguous_header_error(rows[index])
        return index
    index = _find_header_below_split_caption(rows, schema)
    if index is not None:
        return index

    # Any other caption fills one cell, so only the first row with more can be the header.
    index = next((i for i, row in enumerate(rows) if len(row.cells) > 1), None)
    if index is None:
        if schema.has_edges:
            cause = "there is one column, as in a list of nodes, and so no edges; if there are more"
            fix = f"name the {option_hint('delimiter', ':')}"
            raise BadFile(f"{cause}, {fix}", rows[0].line, settled_by="delimiter")
        index = 0
    first = rows[index].cells
    below = [row.cells for row in rows[index + 1 :]]

    # Weigh the evidence for that row, from the strongest to the weakest.
    is_chosen_by_title = any(isinstance(choice, str) for choice in schema.choices.values())
    if header_option or is_chosen_by_title or _has_likely_titles(first, below, schema):
        return index
    _refuse_node_table(first, below, schema)
    if _is_above_row_numbers(first, below):
        return index
    if not _differs_from_data(first, below, schema):
        return None
    if not schema.has_edges and schema.has_any_title(first):
        return index
    raise _ambiguous_header_error(rows[index])


def _find_header_below_split_caption(rows: list[Row], schema: TableSchema) -> int | None:
    """The index of a row of less usual titles, below a caption that holds the delimiter."""
    cells = [row.cells for row in rows]
    for index, titles in enumerate(cells[: _MAX_CAPTION_ROWS + 1]):
        below = cells[index + 1 :]
        if schema.has_edges:
            is_pair = bool(find_title_pairs(titles, only_sure=True))
            is_header = is_pair and _has_likely_titles(titles, below, schema)
        else:
            is_header = schema.find_column("error", titles) is not None
        if is_header and not any(map(is_number, titles)):
            above = cells[:index]
            is_split = any(len(row) > 1 for row in above)
            if is_split and _are_apart(above, below) and _are_captions_above(rows, index):
                return index
            return None
    return None


def _are_captions_above(rows: list[Row], index: int) -> bool:
    """Whether the rows above a row of titles are no data. Warns if that is only likely."""
    above = [row.cells for row in rows[:index]]
    titles = rows[index].cells
    below = [row.cells for row in rows[index + 1 :]]
    if not above or not all(_could_be_data(cells, len(titles), below) for cells in above):
        return True

    has_numbers = any(is_number(cell) for cells in above for cell in cells[:1] + cells[2:])
    if index > _MAX_CAPTION_ROWS or has_numbers or not _are_apart([*above, titles], below):
        return False
    caption = quote(", ".join(above[0]))
    fix = f"If it is a row, give {option_hint('header', False)}"
    warn_about_file(f"{caption} is skipped, as a title above the header. {fix}.")
    return True


def _are_apart(above: list[list[str]], below: list[list[str]]) -> bool:
    """Whether there are rows below, and none has a word from above, as it would a node's name."""
    words = {cell for cells in above for cell in cells if cell}
    return bool(below) and all(words.isdisjoint(cells) for cells in below)


def _could_be_data(cells: list[str], width: int, below: list[list[str]]) -> bool:
    """Whether a row has the table's width, and is no note such as "Source:, survey".

    Nor may it end in a word where all rows below have an amount or a time.
    """
    if len(cells) != width or cells[0].endswith(":"):
        return False
    last_cells = [row[-1] for row in below if len(row) == width]
    ends_in_numbers = bool(last_cells) and all(map(is_number_or_time, last_cells))
    return is_number_or_time(cells[-1]) or not ends_in_numbers


def _has_likely_titles(first: list[str], below: list[list[str]], schema: TableSchema) -> bool:
    """Whether the first row has titles such as V1, V2 or ego, alter, which no name below is like.

    Such words could be the names of nodes, so they do not count on their own.
    """
    node_columns = tuple(range(len(schema.node_roles)))
    if are_default_titles(first):
        if not first[0]:
            return True
    elif not schema.has_edges:
        return False
    elif not any(map(is_number, first)) and (pairs := find_title_pairs(first)):
        node_columns = pairs[0]
    elif len(first) > schema.usual_width or not all(map(is_endpoint_title, first[:2])):
        return False
    if not below:
        return False

    # R gives its column of row names no title, so the names may be one column further on.
    shift = 1 if len(below[0]) == len(first) + 1 else 0
    name_columns = [column + shift for column in node_columns]
    names = {row[column] for row in below for column in name_columns if column < len(row)}
    return are_unlike_names([first[column] for column in node_columns], names)


def _refuse_node_table(first: list[str], below: list[list[str]], schema: TableSchema) -> None:
    """Raise if edges are wanted, and the first row is the header of a table of nodes.

    Such a header has a title like "id" that recurs in no other row, and no titles for endpoints.
    """
    node_column = find_title("node", first)
    if node_column is None or schema.choices or not schema.has_edges:
        return
    if any(map(is_number, first)) or schema.is_header(first) or find_title_pairs(first):
        return
    cells_below = {cell for row in below for cell in row if cell}
    if cells_below & {first[node_column], *first[:2]}:
        return
    cause = f"this is a table of nodes ({quote(', '.join(first))}), with no edges. If not, give"
    raise BadFile(f"{cause} {option_hint('header', True)}, and name the source and the target")


def _is_above_row_numbers(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row is text that has no title for a column of distinct row numbers.

    pandas leaves that title empty, and R leaves it out.
    """
    lacks_first_title = not first[0] or all(len(row) == len(first) + 1 for row in below)
    row_numbers = {row[0] for row in below if row[0].isdecimal()}
    are_rows_numbered = len(below) > 1 and len(row_numbers) == len(below)
    return lacks_first_title and are_rows_numbered and not any(map(is_number, first))


def _differs_from_data(first: list[str], below: list[list[str]], schema: TableSchema) -> bool:
    """Whether the first row has some known title, or a word above a column of numbers or times."""
    names = first[: len(schema.node_roles)]
    if any(map(is_number, first)) or any(name in row for row in below for name in names):
        return False
    if schema.has_any_title(first):
        return True

    word_columns = [
        column
        for column, cell in enumerate(first)
        if cell not in ("", "NA") and not is_number_or_time(cell)
    ]
    for column in word_columns[:_MAX_COMPARED_COLUMNS]:
        cells = [row[column] for row in below if column < len(row) and row[column]]
        if cells and all(map(is_number_or_time, cells)):
            return True
    return False


def _ambiguous_header_error(row: Row) -> BadFile:
    cause = f"{quote(', '.join(row.cells))} could be a header or data"
    fix = f"give {option_hint('header', True, False)}"
    note = "Columns with unknown titles are taken in order"
    return BadFile(f"{cause}; {fix}. {note}", row.line, settled_by="header")
