"""Which column of a DataFrame holds which role, by the rules that ``columns`` has for files too.

Three things differ from a file:

- The levels of a pandas index count as columns where they are needed, as after a ``groupby``.
- A column whose title is exactly that of its role, such as "time", goes before any synonym.
- A frame often has columns that are not meant for us. One that may or may not hold the weights
  gets a warning, where a file is refused.
"""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import pandas as pd

from .columns.column_detection import ColumnError, DetectedColumns, detect_columns
from .columns.column_titles import TableSchema, find_title, has_endpoint_titles
from .columns.direction_column import find_direction_column
from .columns.number_syntax import is_number
from .columns.table_sample import TableSample
from .columns.time_detection import is_number_or_time
from .frame_columns import UNNAMED_LEVEL, FrameColumns, has_row_labels
from .quoting import quote, quote_all

# The titles that are tried, in this order, if the user has not named the column of end times.
END_TITLES = ("end", "ended_at", "end_time", "time_end")
_MAX_CAPTION_ROWS = 5  # a choice: the rows that are searched for a header that pandas missed

# The user's label for the column of each of some roles. None stands for no column, and the role's
# own name, which is the default of the public functions, for the column that is detected.
Choices = Mapping[str, Any]


def find_frame_roles(
    frame: Any, schema: TableSchema, choices: Choices, warn: Callable[[str], None]
) -> tuple[FrameColumns, dict[str, int]]:
    """Return the frame's columns, and the position of each role's, or raise a ``ColumnError``.

    Beside the schema's roles there may be "time of day", "end of day" and "direction".
    """
    columns = FrameColumns(frame, with_index=_needs_index(frame, schema, choices))

    def choice_hint(role: str, column: str | int, *_: Any) -> str:
        label = columns.labels[column - 1] if isinstance(column, int) else column
        is_argument = role in choices and schema.has_edges
        return f"{role}={label!r}" if is_argument else f"rename(columns={{{label!r}: {role!r}}})"

    schema = schema._replace(choices=_chosen_columns(columns, schema, choices))
    titles = columns.titles
    sample = TableSample(schema, titles, len(titles), columns.sample_cells, choice_hint, warn)
    _refuse_misread_file(sample)
    # This is what pandas calls the row numbers in a file that it wrote itself.
    has_row_numbers = titles[:1] == ["Unnamed: 0"] and schema.has_edges
    detected = detect_columns(sample, first_column=int(has_row_numbers))
    # What a groupby gives for each edge is its weight.
    has_one_value = columns.n_levels > 1 and len(titles) == columns.n_levels + 1
    if has_one_value and detected.possible_weights == [columns.n_levels]:
        detected.columns["weight"] = detected.possible_weights.pop()
    _check_roles_by_position(sample, detected)
    _warn_of_unused_numbers(sample, detected)

    column_of_role = detected.columns
    for role in ("time", "end"):
        # Beside chosen dates, cells such as 3:45 are their times of day only under such a title.
        clock = column_of_role.get(f"{role} of day")
        if clock is None or _has_time_title(titles[clock]):
            continue
        if schema.choices.get(role) == column_of_role[role] + 1:
            del column_of_role[f"{role} of day"]
    direction = find_direction_column(sample) if schema.has_edges else None
    if direction is not None and direction not in column_of_role.values():
        column_of_role["direction"] = direction
    return columns, column_of_role


def _needs_index(frame: Any, schema: TableSchema, choices: Choices) -> bool:
    """Whether a pandas index holds nodes or times, and does not merely label the rows."""
    if not isinstance(frame, pd.DataFrame):
        return False
    titles = [str(label) for label in frame.columns]
    names = [str(name) for name in frame.index.names]

    # A level is needed if it has the title of a required or chosen role that no column has.
    for role in schema.roles:
        choice = choices.get(role, role)
        title = None if choice == role else str(choice)
        is_wanted = choice is not None and (title is not None or role not in schema.optional_roles)
        if is_wanted and find_title(role, titles, title) is None:
            has_dates = role == "time" and title is None and frame.index.dtype.kind == "M"
            if has_dates or find_title(role, names, title) is not None:
                return True

    if schema.has_edges:
        if has_endpoint_titles(titles) or choices.get("source", "source") != "source":
            return False
        return len(names) > 1 or has_endpoint_titles(names + titles)
    n_titled = sum(find_title(role, titles) is not None for role in schema.roles[1:])
    has_no_column_to_spare = len(titles) <= max(n_titled, 1)
    return find_title("node", titles) is None and (has_row_labels(frame) or has_no_column_to_spare)


def _chosen_columns(
    columns: FrameColumns, schema: TableSchema, choices: Choices
) -> dict[str, str | int | bool]:
    """The choices of a ``TableSchema``: a column's number from 1, or False for none."""
    chosen: dict[str, str | int | bool] = {}
    for role, label in choices.items():
        if label is None and role in schema.optional_roles:
            chosen[role] = False
        elif label != role:
            chosen[role] = _column_called(columns, label, role) + 1

    # While the endpoints are unknown, the title "end" may be the target's, as beside "start".
    knows_nodes = not schema.has_edges or schema.is_header(columns.titles) or "source" in chosen
    for role in (role for role in schema.roles if role not in chosen):
        exact_titles = END_TITLES if role == "end" else (role,)
        title = next((title for title in exact_titles if title in columns.labels), None)
        if title is not None:
            number = _column_called(columns, title, role) + 1
            if number not in chosen.values() and (knows_nodes or title != "end"):
                chosen[role] = number
        elif role in schema.optional_roles and _is_synonym_misleading(columns, role):
            chosen[role] = False

    # An index with a level for each node of a row has the nodes, whatever its levels are called.
    are_nodes_titled = has_endpoint_titles(columns.titles) if schema.has_edges else False
    has_time = "time" in schema.roles
    if columns.n_levels == len(schema.node_roles) and not (are_nodes_titled or has_time):
        chosen = {role: number for number, role in enumerate(schema.node_roles, 1)} | chosen
    return chosen


def _column_called(columns: FrameColumns, label: Hashable, role: str) -> int:
    """The position of the one column that has this label or, failing that, has it in any case."""
    matches = [column for column, other in enumerate(columns.labels) if other == label]
    if not matches and isinstance(label, str):
        titles = enumerate(columns.titles)
        matches = [column for column, title in titles if find_title(role, [title], label) == 0]
    if len(matches) > 1:
        raise ColumnError(f"several columns are called {label!r}; rename or drop one")
    if not matches:
        listing = quote_all(columns.titles) or "none"
        raise ColumnError(f"no column is called {label!r}, for the {role}; there are {listing}")
    return matches[0]


def _is_synonym_misleading(columns: FrameColumns, role: str) -> bool:
    """Whether the column with a title of the role holds words, as a "value" or a "stop" may."""
    column = find_title(role, columns.titles)
    cells = [] if column is None else columns.sample_cells(column)
    fits_role = is_number if role == "weight" else is_number_or_time
    return bool(cells) and not any(map(fits_role, cells))


def _has_time_title(title: str) -> bool:
    """Whether a title is that of a start or an end."""
    return any(find_title(role, [title]) is not None for role in ("time", "end"))


def _refuse_misread_file(sample: TableSample) -> None:
    """Raise if no title says where the nodes are, and the header is not what it should be."""
    schema = sample.schema._replace(choices={})
    if sample.schema.choices.keys() & schema.node_roles or schema.is_header(sample.header):
        return
    columns = range(min(sample.width, 2 * schema.usual_width))
    top = [cell for column in columns for cell in sample.sample_cells(column)[:_MAX_CAPTION_ROWS]]
    has_no_titles = not sample.descriptive_titles or "Unnamed: 1" in sample.header
    if has_no_titles and schema.is_header(top):
        raise ColumnError("the titles are in a row; read the file so that this row is the header")

    if schema.has_edges and sample.width > 1 and not has_endpoint_titles(sample.header):
        titles = sample.descriptive_titles
        if titles[1:2] and titles[1] in sample.sample_cells(0) + sample.sample_cells(1):
            raise ColumnError(
                f"the title {quote(titles[1])} is a node too. Call two columns 'source' and "
                "'target' or, for a matrix, make the nodes the index of a pandas DataFrame"
            )


def _check_roles_by_position(sample: TableSample, detected: DetectedColumns) -> None:
    """Warn of columns that were taken in order despite their titles, or raise if that is rash."""
    titles = sample.descriptive_titles
    guesses = {role: detected.columns[role] for role in detected.roles_by_position}
    if "source" in guesses and "target" in guesses and find_title("node", titles[:1]) is not None:
        cause = f"the columns {quote_all(titles)} are those of a table of nodes"
        raise ColumnError(f"{cause}. If not, call two of them 'source' and 'target'")
    if "error" in guesses and sample.width > len(detected.columns):
        fix = sample.choice_hint("error", guesses["error"] + 1)
        raise ColumnError(f"which column is the error? Name it, as with {fix}")

    taken = [
        f"{quote(titles[column])} as the {role}"
        for role, column in guesses.items()
        if titles and titles[column] != UNNAMED_LEVEL
    ]
    has_names_and_errors = sample.width == 2 and not sample.schema.has_edges
    if has_names_and_errors and "node" in guesses:
        has_names_and_errors = not all(map(is_number, sample.sample_cells(guesses["node"])))
    if taken and not has_names_and_errors:
        cause = f"the columns are read in order, with {' and '.join(taken)}"
        sample.warn(f"{cause}. Rename them to say which is which.")


def _warn_of_unused_numbers(sample: TableSample, detected: DetectedColumns) -> None:
    """Warn of columns that may hold the weights, if none was taken for them."""
    if not sample.schema.has_edges or "weight" in {*detected.columns, *sample.schema.choices}:
        return
    # Large weights can look like Unix times.
    unused = detected.possible_weights + [
        column
        for column in detected.time_columns
        if column not in detected.columns.values()
        and not _has_time_title(sample.header[column])
        and all(map(is_number, sample.sample_cells(column)))
    ]
    if unused:
        listing = quote_all(sample.header[column] for column in unused)
        sample.warn(
            f"each row counts once, and the numbers in {listing} are not used. Give "
            f"{sample.choice_hint('weight', unused[0] + 1)} to use them, or weight=None."
        )
