"""Which columns of a table hold the nodes and their labels: one rule for files and DataFrames.

Titles decide, in the vocabulary of the file readers. The cells only rule out a column that names
no node, or one that has a name for each node in place of a label.
"""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from .._analysis.partition_tables import OWN_PREFIX
from .._network.columns.column_titles import EDGES, find_title, normalize_title
from .._network.quoting import quote, quote_all
from .label_marks import whole_number
from .vertices import NAME_ATTRIBUTES

# In order of preference. Gephi writes modularity_class.
_LABEL_TITLES = (
    "label",
    f"{OWN_PREFIX}community",
    "community",
    "group",
    "class",
    "cluster",
    "membership",
    "partition",
    "modularity_class",
    "block",
    "module",
)
_TITLE_SUFFIXES = ("", "s", "id")  # as in labels and community_id


class TitledColumns(NamedTuple):
    """A table of nodes. A column without a title is an index, which may be just row numbers."""

    titles: Sequence[str]
    cells: Callable[[int], Sequence[Any]]  # of a column, with None for a blank


class LabelChoice(NamedTuple):
    """The column of labels, and a warning for the user if another might have been meant."""

    column: int
    doubt: str = ""


class UnclearColumnsError(ValueError):
    """A table does not show which column holds the labels."""


def label_title_columns(titles: Sequence[str]) -> list[int]:
    """The columns whose titles say that they hold labels, the likeliest first."""
    normalized = [normalize_title(title) for title in titles]
    wanted = [
        normalize_title(title + suffix) for title in _LABEL_TITLES for suffix in _TITLE_SUFFIXES
    ]
    return [normalized.index(title) for title in wanted if title in normalized]


def find_node_column(table: TitledColumns, is_node: Callable[[Any], bool], n_nodes: int) -> int:
    """The first likely column that names one of the ``n_nodes`` nodes, or else the likeliest.

    The likeliest have titles such as node, id or name. Then come the first other column if it
    could hold names, and the index. A column titled label is the last resort, unless the table
    starts with it, as one from GML may.
    """
    titles = table.titles
    label_columns = label_title_columns(titles)
    titled = _node_title_columns(titles)
    # A table that was read from a file may have the file's index after its own.
    index = list(takewhile(lambda column: not titles[column], range(len(titles))))[-1:]
    others = [column for column, title in enumerate(titles) if title]
    first = [column for column in others if column not in label_columns][:1]

    # The numbers in an attribute, and those of the rows, can be nodes by chance.
    if index and first and (len(others) == 1 or not _could_be_names(table.cells(first[0]))):
        first = []
    if index and set(titled + first) - set(label_columns):
        has_ids = any(normalize_title(titles[column]) in ("node", "id") for column in titled)
        numbers = list(map(whole_number, table.cells(index[0])))
        if None not in numbers and (has_ids or _are_row_numbers(numbers, n_nodes)):
            index = []

    candidates = [*titled, *first, *index] or [0]
    starts_with_names = 0 in titled and _could_be_names(table.cells(0))
    last_resorts = set(label_columns) - ({0} if starts_with_names else set())
    candidates.sort(key=lambda column: column in last_resorts)
    with_nodes = (column for column in candidates if any(map(is_node, table.cells(column))))
    return next(with_nodes, candidates[0])


def _node_title_columns(titles: Sequence[str]) -> list[int]:
    """The columns whose titles say that they hold nodes, the likeliest first."""
    remaining = list(titles)
    columns = []
    while (column := find_title("node", remaining)) is not None:
        columns.append(column)
        remaining[column] = ""
    return columns + [column for column, title in enumerate(remaining) if title in NAME_ATTRIBUTES]


def _are_row_numbers(numbers: Sequence[Any], n_nodes: int) -> bool:
    """Whether they count from 0 or 1, in a table that has no row for each node."""
    counts = [list(range(start, start + len(numbers))) for start in (0, 1)]
    return len(numbers) != n_nodes and list(numbers) in counts


def _could_be_names(cells: Sequence[Any]) -> bool:
    """Whether most cells are distinct, and none is a fraction."""
    has_fractions = any(isinstance(cell, float) and not cell.is_integer() for cell in cells)
    return 2 * _count_distinct(cells) > len(cells) and not has_fractions


def find_label_column(
    table: TitledColumns, node_column: int, n_nodes: int, is_earlier_result: bool
) -> LabelChoice:
    """The column with a title such as label or community, or else the only other one.

    ``n_nodes`` is the size of the network. Raises an UnclearColumnsError if there is neither.
    """
    titles = table.titles
    others = [column for column, title in enumerate(titles) if title and column != node_column]
    titled = [column for column in label_title_columns(titles) if column != node_column]
    if is_earlier_result and not titled and EDGES.is_header(list(titles)):
        raise UnclearColumnsError("no column is called community: this is a table of edges")
    if len(others) == 1:
        if 2 < n_nodes == _count_distinct(_filled_cells(table, others[0])):
            return LabelChoice(others[0], f"{quote(titles[others[0]])} leaves every node alone.")
        return LabelChoice(others[0])
    candidates = [column for column in titled if _filled_cells(table, column)] or titled[:1]
    rivals = candidates

    # Under "label", Gephi and GML have the name to display, and --csv has the known labels.
    if candidates and normalize_title(titles[candidates[0]]) == "label":
        cells = _filled_cells(table, candidates[0])
        n_distinct = _count_distinct(cells)
        is_name_of_id = n_distinct == len(cells) and normalize_title(titles[node_column]) == "id"
        if 2 * n_distinct > max(n_nodes, len(cells)):  # it would leave most communities one node
            candidates = rivals = candidates[1:]
        elif is_name_of_id or is_earlier_result:
            candidates = [*candidates[1:], candidates[0]]
            rivals = others
    if not candidates:
        listing = quote_all(title for title in titles if title)
        raise UnclearColumnsError(
            f"of {listing}, which are the node and its label? Title those two columns node and "
            "community, or leave out the others"
        )

    chosen = candidates[0]
    is_our_column = is_earlier_result and normalize_title(titles[chosen]).endswith("community")
    rival_titles = [titles[column] for column in rivals if column != chosen]
    if is_our_column or not rival_titles:
        return LabelChoice(chosen)
    doubt = (
        f"the labels are taken from {quote(titles[chosen])}, and not from "
        f"{quote_all(rival_titles)}. To use another column, give only that and the nodes."
    )
    return LabelChoice(chosen, doubt)


def _filled_cells(table: TitledColumns, column: int) -> list[Any]:
    return [cell for cell in table.cells(column) if cell is not None]


def _count_distinct(cells: Sequence[Any]) -> int:
    return len(set(map(str, cells)))  # a cell need not be hashable
