"""Which column holds what."""

from ..amounts import is_number
from ..problems import Ambiguous, BadFile, listed, setting, shown
from .form import Form
from .habits import konect_kind
from .times import are_clocks, are_dates, are_stamps, are_ticks, rising
from .titles import Schema, are_default_titles, known_titles, paired_titles, plain

_NEVER_WEIGHTS = {"id", "edgeid", "index", "key", "row", "year", "type", "label", "unnamed0"}
_WEIGHTS_IF_ALONE = ("w", "wt", "n")
_MOST_COLUMNS = 200  # that are judged by their looks


def find_columns(schema: Schema, form: Form, first: int) -> tuple[dict[str, int], list[int]]:
    """Each role's column, counted from 0, and the columns of times; from column `first` on."""
    columns = {}
    for role in schema.roles:
        if (column := _stated_column(schema, role, form)) is not None:
            columns[role] = column
    titles = [] if are_default_titles(form.header) else form.header
    if schema.has_edges and not columns.keys() & schema.names:
        for pair in (pairs := paired_titles(titles))[: len(pairs) == 1]:
            columns = {role: at for role, at in columns.items() if at not in pair}
            columns |= dict(zip(schema.names, pair, strict=True))
    # A column without a title, among those that have one, numbers the rows.
    free = [c for c in range(first, form.width) if not form.header or form.header[c]]
    free = [column for column in free if column not in columns.values()]
    times = _time_columns(form, titles, free, columns) if schema.has_edges else []
    is_crowded = bool(titles) and len(titles) - first - len(times) > schema.usual_width
    free = [column for column in free if column not in times]
    if "time" in schema.roles and schema.has_edges:
        _place_times(form, columns, times, titles)
    for role in schema.names + schema.needed:
        if role not in columns:
            columns[role] = _next_column(schema, role, form, free, is_crowded)
    last = schema.optional[0]
    if last not in columns and schema.chosen.get(last) is not False and free:
        columns |= _unstated(schema, form, titles, free, is_timed=first in times)
    if len(set(columns.values())) < len(columns):
        raise BadFile(f"{', '.join(columns)} must be different columns")
    return {role: columns[role] for role in (*schema.roles, "clock") if role in columns}, times


def _stated_column(schema: Schema, role: str, form: Form) -> int | None:
    choice, header = schema.chosen.get(role), form.header
    if choice is False:
        return None
    if isinstance(choice, int):
        if not 1 <= choice <= form.width:
            raise BadFile(f"{role}={choice}, but the columns are numbered from 1 to {form.width}")
        return choice - 1
    column = schema.titled(role, header)
    if column is None and choice is not None:
        raise BadFile(f"no column is called {shown(choice)}; {_listing(header)}")
    if column is not None and [plain(x) for x in header].count(plain(header[column])) > 1:
        cause = f"several columns are called {shown(header[column])}; rename one"
        if schema.has_edges:
            cause += f", or give its number, as in {setting(role, column + 1)}"
        raise BadFile(cause)
    return column


def _time_columns(
    form: Form, titles: list[str], free: list[int], taken: dict[str, int]
) -> list[int]:
    """The free columns that hold times, by their titles or their looks."""
    known = known_titles("time") + known_titles("end")
    times = [
        column
        for column in free[:_MOST_COLUMNS]
        if (titles and plain(titles[column]) in known)
        or are_dates(form.cells(column))
        or are_clocks(form.cells(column))
    ]
    # Long ids look like Unix times, so the places of the nodes are judged apart.
    rest = [column for column in free[:_MOST_COLUMNS] if column not in times]
    unplaced = 2 - len(taken.keys() & {"source", "target"})
    if unplaced == 2 and len(rest) > 2 and _leads_with_time(*map(form.cells, rest[:3])):
        times.append(rest.pop(0))
    times += [column for column in rest[unplaced:] if are_stamps(form.cells(column))]
    if konect_kind(form.source) and not titles and 3 in rest:
        times = [3]
    return sorted(times)


def _leads_with_time(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether three columns are a time and two nodes, and not two nodes and a weight."""
    if not set(first).isdisjoint(second) and not are_ticks(first):
        return False
    if are_stamps(first):
        alike = all(map(is_number, second)) == all(map(is_number, third))
        has_long_ids = any(cell.isdecimal() and len(cell) > 7 for cell in second)
        return alike and not (has_long_ids and set(second).isdisjoint(third))
    is_on_grid = all(cell.endswith("0") for cell in second)
    return are_ticks(first) and not is_on_grid and not set(second).isdisjoint(third)


def _place_times(form: Form, columns: dict[str, int], times: list[int], titles: list[str]) -> None:
    """The first column of times is the beginning and, without titles, the second is the end."""
    candidates = sorted([*times, *(at for role, at in columns.items() if role == "time")])
    clocks = [column for column in candidates if are_clocks(form.cells(column))]
    whole = [column for column in candidates if column not in clocks]
    if not whole:
        return
    if columns.get("time") not in whole:
        columns["time"] = whole[0]
    # A space between a date and its time of day makes two columns of them.
    if clocks and are_dates(dates := form.cells(columns["time"])) and ":" not in dates[0]:
        columns["clock"] = clocks[0]
    if not titles and len(whole) == 2 and not clocks:
        columns.setdefault("end", next(c for c in whole if c != columns["time"]))


def _next_column(schema: Schema, role: str, form: Form, free: list[int], is_crowded: bool) -> int:
    header = form.header
    if not free:
        hint = "" if role == "time" else " that holds no times"
        raise BadFile(f"there is no column for the {role}{hint}; {_listing(header)}")
    is_open = role == "time" and schema.has_edges and _is_time_in_doubt(form, free)
    if is_crowded or is_open:
        fix = setting(role, header[free[0]][:60] if header else free[0] + 1)
        if not schema.has_edges:
            fix = f"the title {role!r}"
        raise BadFile(f"which column is the {role}? Name it, as with {fix}; {_listing(header)}")
    return free.pop(0)


def _is_time_in_doubt(form: Form, free: list[int]) -> bool:
    """Whether small numbers in the third column could be something other than the times."""
    if len(free) > 1 or (form.header and not are_default_titles(form.header)):
        return True
    first, second, third = (form.cells(column) for column in range(3))
    shared_before, shared_after = (len(set(second) & set(other)) for other in (first, third))
    return (
        free == [2] and bool(rising(first)) and not rising(third) and shared_after > shared_before
    )


def _unstated(
    schema: Schema, form: Form, titles: list[str], free: list[int], is_timed: bool
) -> dict[str, int]:
    """The column of the first optional role, where no title or keyword has named it."""
    role = schema.optional[0]
    if not titles and len(free) == 1:
        return {role: free[0]}
    if not schema.has_edges:
        if titles:
            return {}
        usual = ",".join(schema.roles)
        raise BadFile(f"there are too many columns and no header; add one, such as {usual}")
    if titles:
        free = [c for c in free if plain(titles[c]) not in _NEVER_WEIGHTS and _is_numeric(form, c)]
        if len(free) == 1 and plain(titles[free[0]]) in _WEIGHTS_IF_ALONE:
            return {role: free[0]}
    # After a time and two nodes, SocioPatterns gives the class of each.
    if not free or (is_timed and not titles and len(free) == 2):
        return {}
    choice = titles[free[0]][:60] if titles else free[0] + 1
    is_wide = not titles and len(free) > 3
    raise Ambiguous(
        role,
        f"column {choice!r} may or may not hold the weights; give {setting(role, choice)}, "
        f"or {setting(role, False)} to count each row once"
        + f". For a matrix, give {setting('format', 'matrix')}"
        * is_wide,
    )


def _is_numeric(form: Form, column: int) -> bool:
    cells = [cell for cell in form.cells(column) if cell != "NA"]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _listing(header: list[str]) -> str:
    return f"the columns are {listed(header)}" if header else "no header was found"
