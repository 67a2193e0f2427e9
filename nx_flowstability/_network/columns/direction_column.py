"""A column that gives each edge's direction, as Gephi's "Type" does."""

from .column_titles import find_title, normalize_title
from .table_sample import TableSample

# Gephi writes an edge's type in the language of its menus. These are in normalized form.
_UNDIRECTED_WORDS = """undirected mutual nonorienté nonorientée ungerichtet nodirigida nodirigido
    nãodirigido nãodirecionado nondiretto nonorientato неориентированное 无向 無向"""
_UNDIRECTED_TYPES = set(_UNDIRECTED_WORDS.split())
_FALSE_WORDS = ("false", "f", "no", "0")
_TRUE_WORDS = ("true", "t", "yes", "1")


def find_direction_column(table: TableSample) -> int | None:
    """The column that has such a title, and says of some edge whether it is directed."""
    column = find_title("direction", table.header)
    if column is None:
        return None
    title = table.header[column]
    if any(parse_is_undirected(cell, title) is not None for cell in table.sample_cells(column)):
        return column
    return None


def parse_is_undirected(cell: str, title: str) -> bool | None:
    """Whether a cell under this title calls its edge undirected, or None if it does not say."""
    word = normalize_title(cell)
    if normalize_title(title) == "directed":
        if word in _FALSE_WORDS:
            return True
        if word in _TRUE_WORDS:
            return False
    if word in _UNDIRECTED_TYPES:
        return True
    if word == "directed":
        return False
    return None
