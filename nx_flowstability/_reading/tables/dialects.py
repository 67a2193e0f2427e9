"""The conventions of particular programs and network collections.

- KONECT starts a file with a comment such as ``% sym unweighted``.
- SNAP says in a comment whether the graph is directed.
- R and pandas write a first column of row numbers, and R writes a missing value as a bare NA.
"""

import re
from dataclasses import replace

from ..._network.columns.number_syntax import is_number
from ..._network.quoting import quote
from ..messages import option_hint, warn_about_file
from .table import Table

_KONECT_FIRST_LINE = re.compile(rb"% ?(sym|asym|bip)([ \t]+[\w-]+)?[ \t]*\n")
DECLARES_DIRECTED = re.compile(r"directed\b(?!\W*(false|no)\b)")
# A whole comment such as "this is an undirected graph", "undirected: true" or "directed: false"
_DECLARES_UNDIRECTED = re.compile(
    r"(?:(?:this|the|graph|network|edges?|type|kind|direction|is|are|an?)\W++)*+"
    r"(?:(?:un)?weighted\W++)?undirected(?:\W++(?:(?:un)?weighted|graph|network|edges|edge list))*+"
    r"(?:\W*+(?:true|yes)?|\s*+[:(](?!\W*+(?:false|no|0)\b).*)|(?:is.)?directed\W++(?:false|no)\W*"
)
_NEGATES_UNDIRECTED = re.compile(r"\b(not|no|false|directed)\b")

# Fewer consecutive numbers than this could well be the sources of edges.
_MIN_ROWS_TO_TRUST_NUMBERING = 10
_MAX_ROW_NUMBER_DIGITS = 18  # as many as always fit an int64


def konect_network_type(table: Table) -> str | None:
    """What a KONECT file declares: "sym" (undirected), "asym" (directed) or "bip" (bipartite)."""
    first_line = _KONECT_FIRST_LINE.match(table.text)
    return first_line[1].decode() if first_line else None


def is_declared_undirected(table: Table) -> bool:
    """Whether a comment declares the graph undirected. A mere mention only gets a warning."""
    comments = [comment.lower().strip() for comment in table.leading_comments]
    if any(map(DECLARES_DIRECTED.match, comments)):
        return False
    if konect_network_type(table) == "sym" or any(map(_DECLARES_UNDIRECTED.fullmatch, comments)):
        return True

    mention = next((comment for comment in comments if "undirected" in comment), None)
    if mention is not None and not _NEGATES_UNDIRECTED.search(mention):
        fix = option_hint("undirected", True)
        warn_about_file(f"edges count one way. If {quote(mention)} means both ways, give {fix}.")
    return False


def has_row_numbers(table: Table) -> bool:
    """Whether the first column only labels the rows, though no empty title says so."""
    labels = table.sample_cells(0)
    widths = {len(row.cells) for row in table.sample}
    if len(labels) < 2 or min(widths) < 3:
        return False
    if table.header and widths != {len(table.header) + 1}:
        return False

    # R quotes its row names. A sheet, which has no comment characters, quotes everything.
    is_quoted = [cell.startswith('"') for cell in _raw_cells(table, 0)]
    are_distinct = len(set(labels)) == len(labels)
    are_r_row_names = is_quoted[0] and table.comment_chars != "" and are_distinct

    numbers = [int(x) for x in labels if x.isdecimal() and len(x) <= _MAX_ROW_NUMBER_DIGITS]
    are_consecutive = numbers in (list(range(len(labels))), list(range(1, len(labels) + 1)))
    if table.header:
        return are_r_row_names or (are_consecutive and len(numbers) >= _MIN_ROWS_TO_TRUST_NUMBERING)

    # Without a header, two columns of names must follow: text, or numbers that R left unquoted.
    are_r_row_numbers = are_r_row_names and len(numbers) == len(labels)
    if any(map(is_number, table.sample_cells(1) + table.sample_cells(2))):
        return are_r_row_numbers and not any(is_quoted[1:3])
    return are_consecutive or are_r_row_numbers


def blank_r_missing_values(table: Table, node_columns: list[int]) -> Table:
    """If R seems to have written the table, replace each unquoted NA by an empty cell.

    R quotes all text, so in its files a bare NA is a missing value and not a name.
    """
    if not _is_quoted_as_by_r(table, node_columns):
        return table
    boundary = re.escape(f"{table.delimiter}\n\t ").encode()
    # An NA between two boundaries. The pattern starts with the literal, which is found quickly.
    bare_na = rb"NA(?<![^%s]NA)(?=[%s])" % (boundary, boundary)

    def blank_rest_of_line(rest: re.Match[bytes]) -> bytes:
        line_start = table.text.rfind(b"\n", 0, rest.start()) + 1
        starts_in_quotes = table.text.count(b'"', line_start, rest.start()) % 2 == 1
        # Every other part lies outside quotation marks. "" is as long as NA, so offsets stay valid.
        parts = rest[0].split(b'"')
        unquoted = slice(1 if starts_in_quotes else 0, None, 2)
        parts[unquoted] = [re.sub(bare_na, b'""', part) for part in parts[unquoted]]
        return b'"'.join(parts)

    return replace(table, text=re.sub(bare_na + rb".*\n", blank_rest_of_line, table.text))


def _is_quoted_as_by_r(table: Table, node_columns: list[int]) -> bool:
    """Whether the sample quotes every name but numbers and NA, even where CSV does not need it."""
    if table.is_sheet or not table.sample or b'"' not in table.text[: table.sample[-1].end]:
        return False
    rows = [_raw_cells(table, index) for index in range(len(table.sample))]
    names = [row[column] for row in rows for column in node_columns if column < len(row)]
    quoted = [name[1:-1] for name in names if name.startswith('"')]
    unquoted = [name for name in names if not name.startswith('"')]

    header_line = table.text[: table.start].decode().rstrip("\n").rpartition("\n")[2]
    has_needless_quotes = header_line.startswith('"') or any(
        re.fullmatch(r"[\w.-]+", name) for name in quoted
    )
    return has_needless_quotes and all(name in ("", "NA") or is_number(name) for name in unquoted)


def _raw_cells(table: Table, row_index: int) -> list[str]:
    """The cells of a row of the sample, with their quotation marks."""
    line_end = table.sample[row_index].end
    line_start = table.text.rfind(b"\n", 0, line_end - 1) + 1
    line = table.text[line_start:line_end].decode().strip(" \n")
    delimiters = r" \t" if table.delimiter == " " else re.escape(table.delimiter)
    cells = re.findall(rf' *((?:"[^"]*")*[^{delimiters}]*)[{delimiters}]?', line)
    return [cell.strip() for cell in cells]
