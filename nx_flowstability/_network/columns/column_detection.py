"""Column detection: which column of a table holds which role.

The evidence is used in this order, and each step takes only columns that are still free:

1. The caller's choices, and well-known titles such as "source" and "weight".
2. A pair of titles for the endpoints, such as gene_a and gene_b.
3. Cells that look like times. Those columns are never taken for nodes or weights.
4. Position: the remaining roles take the remaining columns from left to right, if that leaves no
   doubt.

Columns are counted from 0 here, and from 1 in the caller's choices and in messages.
"""

from typing import NamedTuple

from ..quoting import MAX_QUOTED_CHARS, quote, quote_all
from .column_titles import EDGES, find_title, find_title_pairs, normalize_title
from .number_syntax import is_number
from .table_sample import TableSample
from .time_detection import (
    are_compact_dates,
    are_mostly_dates,
    are_mostly_times_of_day,
    are_sorted_integers,
    are_time_and_two_nodes,
    are_timestamps,
    is_number_or_time,
)

_NEVER_WEIGHT_TITLES = {"id", "edgeid", "index", "key", "row", "year", "type", "label", "unnamed0"}
# These count only if no other free column has numbers. pandas calls an unnamed Series 0.
_SHORT_WEIGHT_TITLES = ("w", "wt", "n", "0")
# What pandas and Polars call the size of a group. These count only beside just the two endpoints.
_GROUP_SIZE_TITLES = ("size", "len", "proportion")
_MAX_INSPECTED_COLUMNS = 200  # bounds the time that a very wide table takes
_MAX_SHORT_ID_DIGITS = 7  # fewer than any timestamp has


class ColumnError(ValueError):
    """A role has no column, or several that it could have. The caller says of which table."""


class DetectedColumns(NamedTuple):
    """What the columns of a table hold."""

    columns: dict[str, int]  # by role, with the nodes' roles first; optional ones may be absent
    time_columns: list[int]  # those that step 3 found to hold times, whether used or not
    roles_by_position: list[str]  # the required roles that only step 4 found
    possible_weights: list[int]  # if no column has the weights for sure, those that might


def detect_columns(table: TableSample, first_column: int = 0) -> DetectedColumns:
    """Assign columns to the roles of the table's schema, or raise a ``ColumnError``.

    ``first_column`` is 1 if the first column holds row numbers, and otherwise 0.
    """
    schema = table.schema
    titles = table.descriptive_titles

    # Steps 1 and 2: choices and titles.
    columns = {}
    for role in schema.roles:
        column = _chosen_or_titled_column(role, table)
        if column is not None:
            columns[role] = column
    if schema.has_edges and columns.keys().isdisjoint(schema.node_roles):
        columns = _without_false_time_columns(table, columns)
        columns = _with_paired_node_columns(table, columns)

    # Within a header, a column without a title holds row numbers.
    free = [
        column
        for column in range(first_column, table.width)
        if column not in columns.values() and (not table.header or table.header[column])
    ]

    # Step 3: times.
    time_columns = _detect_time_columns(table, free, columns) if schema.has_edges else []
    free = [column for column in free if column not in time_columns]
    n_time_columns = len(time_columns) + len(columns.keys() & {"end", "duration"})
    has_surplus_titles = len(titles) - first_column - n_time_columns > schema.usual_width
    if schema.has_edges and "time" in schema.roles:
        _assign_time_roles(table, columns, time_columns)

    # Step 4: position.
    required_roles = schema.node_roles + schema.required_roles
    roles_by_position = [role for role in required_roles if role not in columns]
    for role in roles_by_position:
        _check_position_decides(role, table, free, has_surplus_titles)
        columns[role] = free.pop(0)
    amount_role = schema.optional_roles[0]
    is_wanted = schema.choices.get(amount_role) is not False and (schema.has_edges or not titles)
    candidates = []
    if amount_role not in columns and is_wanted and free:
        candidates = _amount_candidates(table, free, starts_with_time=first_column in time_columns)
        if len(candidates) == 1 and _surely_holds_amounts(table, candidates[0], first_column):
            columns[amount_role] = candidates.pop()

    if len(set(columns.values())) < len(columns):
        raise ColumnError(f"{', '.join(columns)} must be different columns")
    node_columns = {role: columns[role] for role in schema.node_roles}
    return DetectedColumns(node_columns | columns, time_columns, roles_by_position, candidates)


# Choices and titles


def _chosen_or_titled_column(role: str, table: TableSample) -> int | None:
    """The column that the caller chose for the role, or else one with a well-known title."""
    schema = table.schema
    header = table.header
    choice = schema.choices.get(role)
    if choice is False:
        return None
    if isinstance(choice, int):
        if not 1 <= choice <= table.width:
            raise ColumnError(
                f"{role}={choice}, but the columns are numbered from 1 to {table.width}"
            )
        return choice - 1

    column = schema.find_column(role, header)
    if choice is None:
        # A choice for another role overrules the column's title.
        chosen_columns = (_chosen_or_titled_column(other, table) for other in schema.choices)
        if column in chosen_columns or column is None:
            return None
    elif column is None:
        raise ColumnError(f"no column is called {quote(choice)}; {_describe_header(header)}")

    normalized_titles = [normalize_title(title) for title in header]
    if normalized_titles.count(normalized_titles[column]) > 1:
        fix = "rename one"
        if schema.has_edges:
            fix += f", or give its number, as in {table.choice_hint(role, column + 1)}"
        raise ColumnError(f"several columns are called {quote(header[column])}; {fix}")
    return column


def _without_false_time_columns(table: TableSample, columns: dict[str, int]) -> dict[str, int]:
    """Drop the columns that have a title such as "t" or "start", but no numbers or times.

    While no column of nodes is found, these may be the ones.
    """
    return {
        role: column
        for role, column in columns.items()
        if role == "weight"
        or role in table.schema.choices
        or any(map(is_number_or_time, table.sample_cells(column)))
    }


def _with_paired_node_columns(table: TableSample, columns: dict[str, int]) -> dict[str, int]:
    """Add the source and the target, if just one pair of titles fits and no choice conflicts."""
    pairs = find_title_pairs(table.descriptive_titles, keep_order=table.keeps_order)
    if len(pairs) != 1:
        return columns
    pair = pairs[0]
    if any(columns.get(role) in pair for role in table.schema.choices):
        return columns
    others = {role: column for role, column in columns.items() if column not in pair}
    return others | dict(zip(table.schema.node_roles, pair, strict=True))


def _has_title_of(role: str, titles: list[str], column: int) -> bool:
    """Whether the column has one of the role's well-known titles. ``titles`` may be empty."""
    return bool(titles) and find_title(role, [titles[column]]) is not None


def _has_short_weight_title(titles: list[str], column: int) -> bool:
    """Whether the column has a title such as "w". ``titles`` may be empty."""
    return bool(titles) and normalize_title(titles[column]) in _SHORT_WEIGHT_TITLES


# Times


def _detect_time_columns(
    table: TableSample, free: list[int], assigned: dict[str, int]
) -> list[int]:
    """The free columns that hold times, by their titles or their cells, in ascending order."""
    titles = table.descriptive_titles
    free = free[:_MAX_INSPECTED_COLUMNS]
    n_missing_nodes = 2 - len(assigned.keys() & {"source", "target"})

    # Find the columns of dates or times of day, and those with the title of a time.
    date_columns = set()
    times = []
    for column in free:
        cells = table.sample_cells(column)
        if are_mostly_dates(cells) or are_mostly_times_of_day(cells):
            date_columns.add(column)
            times.append(column)
        elif _has_title_of("time", titles, column) or _has_title_of("end", titles, column):
            could_hold_nodes = n_missing_nodes > 0 and not any(map(is_number_or_time, cells))
            if not could_hold_nodes:
                times.append(column)

    # If that leaves too few columns for the nodes, then the first columns are nodes after all.
    # A single column of dates among them is still a time: two endpoints would look alike.
    first_columns = free[:n_missing_nodes]
    n_left = sum(not (c in times or _has_short_weight_title(titles, c)) for c in free)
    if n_left < n_missing_nodes and len(date_columns.intersection(first_columns)) != 1:
        times = [column for column in times if column not in first_columns]

    # Find numeric timestamps. Long ids look just like them, so a column where a node is
    # expected needs more evidence.
    rest = [column for column in free if column not in times]
    could_start_with_time = n_missing_nodes == 2 and len(rest) > 2 and "time" not in assigned
    if could_start_with_time and _starts_with_time(table, rest[:3]):
        times.append(rest.pop(0))
    times += [c for c in rest[n_missing_nodes:] if are_timestamps(table.sample_cells(c))]

    if table.declared_time_column is not None and not titles and table.declared_time_column in rest:
        return [table.declared_time_column]

    # Events must have a time. Beside two columns of names, a column of numbers can only be that.
    if "time" in table.schema.roles and not (times or titles or assigned) and len(rest) == 3:
        numeric = [column for column in rest if _is_mostly_numbers(table.sample_cells(column))]
        if len(numeric) == 1:
            return numeric
    return sorted(times)


def _starts_with_time(table: TableSample, columns: list[int]) -> bool:
    """Whether three columns are a time and two nodes. Warns if that is possible but not assumed."""
    first, second, third = (table.sample_cells(column) for column in columns)
    if are_time_and_two_nodes(first, second, third):
        return True
    are_short_ids = all(cell.isdecimal() and len(cell) <= _MAX_SHORT_ID_DIGITS for cell in second)
    if not table.descriptive_titles and are_timestamps(first) and are_short_ids:
        source_hint = table.choice_hint("source", columns[1] + 1)
        fix = f"{source_hint} and {table.choice_hint('target', columns[2] + 1)}"
        table.warn(f"column {columns[0] + 1} is read as nodes. If it holds times, give {fix}.")
    return False


def _assign_time_roles(
    table: TableSample, columns: dict[str, int], time_columns: list[int]
) -> None:
    """Add the start ("time") and the "end" of events to ``columns``.

    Either may have its date in one column and its time of day in another, which then gets the
    role "time of day" or "end of day".
    """
    already_assigned = [columns[role] for role in ("time", "end") if role in columns]
    candidates = sorted({*time_columns, *already_assigned})
    clock_columns = [c for c in candidates if are_mostly_times_of_day(table.sample_cells(c))]
    end_columns = _find_end_columns(table, columns, candidates, clock_columns)
    start_columns = [column for column in candidates if column not in end_columns]

    for role, own_columns in (("time", start_columns), ("end", end_columns)):
        if table.schema.choices.get(role) is False:
            continue
        # A column that has the role already goes first.
        own_columns = sorted(own_columns, key=lambda column: column != columns.get(role))
        dates = [column for column in own_columns if column not in clock_columns]
        clocks = [column for column in own_columns if column in clock_columns]
        if dates and clocks and _are_dates_without_clock(table.sample_cells(dates[0])):
            columns[role] = dates[0]
            columns[f"{role} of day"] = clocks[0]
        elif own_columns and role not in table.schema.choices:
            columns[role] = dates[0] if dates else clocks[0]

    if "time" not in columns and "timeset" in map(normalize_title, table.descriptive_titles):
        raise ColumnError(
            "Gephi's timeset is not read; give each event a row, with a column of times"
        )


def _find_end_columns(
    table: TableSample, columns: dict[str, int], candidates: list[int], clock_columns: list[int]
) -> list[int]:
    """Those of the ``candidates`` that belong to the end of an event, and not to its start."""
    titles = table.descriptive_titles
    start_column = columns.get("time")
    ends = {c for c in candidates if _has_title_of("end", titles, c) or c == columns.get("end")}

    # Without titles, two columns of the same kind are a start and an end.
    if not titles and "end" not in columns:
        date_columns = [column for column in candidates if column not in clock_columns]
        for same_kind in (clock_columns, date_columns):
            if len(same_kind) == 2:
                left, right = same_kind
                ends.add(left if right == start_column else right)
    return [column for column in candidates if column in ends and column != start_column]


def _are_dates_without_clock(cells: list[str]) -> bool:
    """Whether the cells are dates, such as 2024-03-01 or 20240301, with no time of day."""
    if any(":" in cell for cell in cells):
        return False
    return are_mostly_dates(cells) or (are_compact_dates(cells) and len(cells[0]) == 8)


# Position


def _check_position_decides(
    role: str, table: TableSample, free: list[int], has_surplus_titles: bool
) -> None:
    """Raise unless the first free column can safely be taken for the role."""
    header = table.header
    has_edges = table.schema.has_edges
    if not free:
        cause = f"there is no column for the {role}"
        if role in EDGES.node_roles and table.width > 1:
            cause += f" that holds no times; name one, as with {table.choice_hint(role, 2)}"
        raise ColumnError(f"{cause}; {_describe_header(header)}")

    if has_surplus_titles or (role == "time" and has_edges and _is_time_ambiguous(table, free)):
        if not has_edges:
            fix = f"the title {role!r}"
        elif header:
            fix = table.choice_hint(role, header[free[0]][:MAX_QUOTED_CHARS])
        else:
            fix = table.choice_hint(role, free[0] + 1, 1)
        question = f"which column is the {role}? Name it, as with {fix}"
        raise ColumnError(f"{question}; {_describe_header(header)}")


def _is_time_ambiguous(table: TableSample, free: list[int]) -> bool:
    """Whether the first free column, which does not look like times, might hold something else."""
    if len(free) > 1 or table.descriptive_titles:
        return True
    if free != [2]:
        return False

    # The three columns are "source, target, time", unless they look like "time, source, target".
    first, second, third = (table.sample_cells(column) for column in range(3))
    if all(map(is_number, first)) and not any(map(is_number_or_time, third)):
        return True
    last_two_share_more = _jaccard_index(second, third) > _jaccard_index(second, first)
    return last_two_share_more and are_sorted_integers(first) and not are_sorted_integers(third)


def _jaccard_index(cells: list[str], other_cells: list[str]) -> float:
    """The share of the distinct values of two columns that are in both."""
    n_shared = len(set(cells).intersection(other_cells))
    n_distinct = len(set(cells).union(other_cells))
    return n_shared / max(n_distinct, 1)


def _amount_candidates(table: TableSample, free: list[int], starts_with_time: bool) -> list[int]:
    """The free columns that could hold the first optional role, such as the weight."""
    schema = table.schema
    if table.descriptive_titles:
        return [column for column in free if _could_hold_weights(table, column)]
    if len(free) > 1 and not schema.has_edges:
        fix = f"add a header, such as {','.join(schema.roles)}"
        raise ColumnError(f"there are too many columns; {fix}")
    if starts_with_time and len(free) == 2:
        return []  # after a time and two people, SocioPatterns gives the class of each
    return free


def _surely_holds_amounts(table: TableSample, column: int, first_column: int) -> bool:
    """Whether the only candidate has no title, or one that means weights where it has no rival."""
    titles = table.descriptive_titles
    if not titles or _has_short_weight_title(titles, column):
        return True
    has_only_endpoints_beside = table.width - first_column == 3
    return has_only_endpoints_beside and normalize_title(titles[column]) in _GROUP_SIZE_TITLES


def _could_hold_weights(table: TableSample, column: int) -> bool:
    """Whether a titled column is mostly numbers, and its title does not rule weights out."""
    if normalize_title(table.header[column]) in _NEVER_WEIGHT_TITLES:
        return False
    return _is_mostly_numbers([cell for cell in table.sample_cells(column) if cell != "NA"])


def _is_mostly_numbers(cells: list[str]) -> bool:
    """Whether over half of the cells are numbers."""
    return 2 * sum(map(is_number, cells)) > len(cells)


def _describe_header(header: list[str]) -> str:
    """The titles, for a message about a column that was not found."""
    return f"the columns are {quote_all(header)}" if header else "no header was found"
