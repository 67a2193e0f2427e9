"""Which column holds what."""

from ..amounts import is_number
from ..problems import Ambiguous, BadFile, listed, notice, setting, shown
from .form import Form
from .habits import konect_kind
from .times import are_mostly, are_packed, are_stamps, is_figure, leads_with_time, rising
from .titles import Schema, are_default_titles, paired_titles, plain, titled

_NEVER_WEIGHTS = {"id", "edgeid", "index", "key", "row", "year", "type", "label", "unnamed0"}
_ALONE = ("w", "wt", "n")  # titles of weights, if no other column has numbers
_MOST_COLUMNS = 200  # that are judged by their looks


def find_columns(schema: Schema, form: Form, first: int) -> tuple[dict[str, int], list[int]]:
    """Each role's column, counted from 0, and the columns of times; from column `first` on."""
    stated = {role: _stated_column(schema, role, form) for role in schema.roles}
    columns = {role: column for role, column in stated.items() if column is not None}
    titles = [] if are_default_titles(form.header) else form.header
    if schema.has_edges and not columns.keys() & schema.names:
        # Until the nodes are found, a column called t or start may hold them.
        columns = {
            role: at
            for role, at in columns.items()
            if role in schema.chosen or role == "weight" or any(map(is_figure, form.cells(at)))
        }
        for pair in (pairs := paired_titles(titles, form.is_in_order))[: len(pairs) == 1]:
            if not any(columns.get(role) in pair for role in schema.chosen):
                columns = {role: at for role, at in columns.items() if at not in pair}
                columns |= dict(zip(schema.names, pair, strict=True))
    # A column without a title, among those that have one, numbers the rows.
    free = [c for c in range(first, form.width) if not form.header or form.header[c]]
    free = [column for column in free if column not in columns.values()]
    times = _time_columns(form, titles, free, columns) if schema.has_edges else []
    timing = len(times) + len(columns.keys() & {"end", "duration"})
    is_crowded = bool(titles) and len(titles) - first - timing > schema.usual_width
    free = [column for column in free if column not in times]
    if "time" in schema.roles and schema.has_edges:
        _place_times(schema, form, columns, times, titles)
    for role in schema.names + schema.needed:
        if role not in columns:
            columns[role] = _next_column(schema, role, form, free, is_crowded)
    last = schema.optional[0]
    if last not in columns and schema.chosen.get(last) is not False and free:
        columns |= _unstated(schema, form, titles, free, is_timed=first in times)
    if len(set(columns.values())) < len(columns):
        raise BadFile(f"{', '.join(columns)} must be different columns")
    return {role: columns[role] for role in schema.names} | columns, times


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
    if choice is None and column in (_stated_column(schema, r, form) for r in schema.chosen):
        return None  # a choice overrules a title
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
    free, unplaced = free[:_MOST_COLUMNS], 2 - len(taken.keys() & {"source", "target"})
    dates = [c for c in free if any(are_mostly(kind, form.cells(c)) for kind in ("date", "clock"))]
    times = [
        column
        for column in free
        if column in dates
        or (
            any(titled(role, titles[column : column + 1]) == 0 for role in ("time", "end"))
            and (not unplaced or any(map(is_figure, form.cells(column))))
        )
    ]
    left = [c for c in free if c not in times and not (titles and plain(titles[c]) in _ALONE)]
    if len(left) < unplaced and len(set(dates) & set(free[:unplaced])) != 1:
        times = [column for column in times if column not in free[:unplaced]]
    # Long ids look like Unix times, so the places of the nodes are judged apart.
    rest = [column for column in free if column not in times]
    if unplaced == 2 and len(rest) > 2 and "time" not in taken:
        first, second, third = map(form.cells, rest[:3])
        if leads_with_time(first, second, third):
            times.append(rest.pop(0))
        elif not titles and are_stamps(first) and all(len(x) < 8 and x.isdecimal() for x in second):
            ends = f"{setting('source', rest[1] + 1)} and {setting('target', rest[2] + 1)}"
            notice(f"column {rest[0] + 1} is read as nodes. If it holds times, give {ends}.")
    times += [column for column in rest[unplaced:] if are_stamps(form.cells(column))]
    return [3] if konect_kind(form.source) and not titles and 3 in rest else sorted(times)


def _place_times(
    schema: Schema, form: Form, columns: dict[str, int], times: list[int], titles: list[str]
) -> None:
    """A beginning and an end may each have a date in one column, and a time of day in another."""
    every = sorted({*times, *(at for role, at in columns.items() if role in ("time", "end"))})
    clocks = [column for column in every if are_mostly("clock", form.cells(column))]
    ends = {c for c in every if titled("end", titles[c : c + 1]) == 0 or c == columns.get("end")}
    for kind in (clocks, [column for column in every if column not in clocks]):
        if not titles and len(kind) == 2 and "end" not in columns:
            ends.add(kind[kind[1] != columns.get("time")])
    ends.discard(columns.get("time", -1))
    for role in ("time", "end"):
        side = [column for column in every if (column in ends) == (role == "end")]
        side.sort(key=lambda column: column != columns.get(role))
        days, hours = [c for c in side if c not in clocks], [c for c in side if c in clocks]
        cells = form.cells(days[0]) if days else []
        is_dated = are_mostly("date", cells) or (are_packed(cells) and len(cells[0]) == 8)
        if hours and is_dated and not any(":" in cell for cell in cells):
            columns |= {role: days[0], f"{role} of day": hours[0]}
        elif side and role not in schema.chosen:
            columns[role] = (days or hours)[0]
    if "timeset" in map(plain, titles) and "time" not in columns:
        raise BadFile(
            "Gephi's timeset column is not read; give each event a row of its own, with its time "
            f"in a column that {setting('time', 'start')} names"
        )


def _next_column(schema: Schema, role: str, form: Form, free: list[int], is_crowded: bool) -> int:
    header = form.header
    if not free:
        hint = f" that holds no times; name one, as with {setting(role, 2)}"
        hint = hint if role in ("source", "target") else ""
        raise BadFile(f"there is no column for the {role}{hint}; {_listing(header)}")
    is_open = role == "time" and schema.has_edges and _is_time_in_doubt(form, free)
    if is_crowded or is_open:
        fix = setting(role, header[free[0]][:60] if header else free[0] + 1)
        fix += f" or {setting(role, 1)}" * (not header)
        if not schema.has_edges:
            fix = f"the title {role!r}"
        raise BadFile(f"which column is the {role}? Name it, as with {fix}; {_listing(header)}")
    return free.pop(0)


def _is_time_in_doubt(form: Form, free: list[int]) -> bool:
    """Whether small numbers in the third column could be something other than the times."""
    if len(free) > 1 or (form.header and not are_default_titles(form.header)):
        return True
    first, second, third = (form.cells(column) for column in range(3))
    before, after = (
        len({*second} & {*other}) / max(len({*second, *other}), 1) for other in (first, third)
    )
    is_text = all(map(is_number, first)) and not any(map(is_figure, third))
    return free == [2] and (
        is_text or (after > before and bool(rising(first)) and not rising(third))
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
        if len(free) == 1 and plain(titles[free[0]]) in _ALONE:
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
