"""Which column holds what."""

from ..problems import BadFile, listed, notice, setting, shown
from ..weight_text import is_number
from .form import Form
from .habits import konect_kind
from .times import are_mostly, are_packed, are_stamps, is_figure, leads_with_time, rising
from .titles import EDGES, paired_titles, plain, titled

_NEVER_WEIGHTS = {"id", "edgeid", "index", "key", "row", "year", "type", "label", "unnamed0"}
_ALONE = ("w", "wt", "n")  # titles of weights, if no other column has numbers
_MOST_COLUMNS = 200  # that are judged by their looks


def find_columns(form: Form, first: int) -> tuple[dict[str, int], list[int]]:
    """Each role's column, counted from 0, and the columns of times; from column `first` on."""
    schema, titles = form.schema, form.titles
    columns = {role: at for role in schema.roles if (at := _stated_column(role, form)) is not None}
    if schema.has_edges and not columns.keys() & schema.names:
        # Until the nodes are found, a column called t or start may hold them.
        for role in columns.keys() - schema.chosen.keys() - {"weight"}:
            if not any(map(is_figure, form.cells(columns[role]))):
                del columns[role]
        for pair in (pairs := paired_titles(titles, bool(form.options.header)))[: len(pairs) == 1]:
            if not any(columns.get(role) in pair for role in schema.chosen):
                columns = {role: at for role, at in columns.items() if at not in pair}
                columns |= dict(zip(schema.names, pair, strict=True))
    # A column without a title, among those that have one, numbers the rows.
    free = [c for c in range(first, form.width) if not form.header or form.header[c]]
    free = [column for column in free if column not in columns.values()]
    times = _time_columns(form, free, columns) if schema.has_edges else []
    timing = len(times) + len(columns.keys() & {"end", "duration"})
    is_crowded = bool(titles) and len(titles) - first - timing > schema.usual_width
    free = [column for column in free if column not in times]
    if "time" in schema.roles and schema.has_edges:
        _place_times(form, columns, times)
    for role in schema.names + schema.needed:
        if role not in columns:
            columns[role] = _next_column(role, form, free, is_crowded)
    last = schema.optional[0]
    is_wanted = schema.chosen.get(last) is not False and (schema.has_edges or not titles)
    if last not in columns and is_wanted and free:
        columns |= _unstated(form, free, is_timed=first in times)
    if len(set(columns.values())) < len(columns):
        raise BadFile(f"{', '.join(columns)} must be different columns")
    return {role: columns[role] for role in schema.names} | columns, times


def _stated_column(role: str, form: Form) -> int | None:
    schema, header, choice = form.schema, form.header, form.schema.chosen.get(role)
    if choice is False:
        return None
    if isinstance(choice, int):
        if not 1 <= choice <= form.width:
            raise BadFile(f"{role}={choice}, but the columns are numbered from 1 to {form.width}")
        return choice - 1
    column = schema.titled(role, header)
    if column is None and choice is not None:
        raise BadFile(f"no column is called {shown(choice)}; {_listing(header)}")
    if choice is None and column in (_stated_column(r, form) for r in schema.chosen):
        return None  # a choice overrules a title
    if column is not None and [plain(x) for x in header].count(plain(header[column])) > 1:
        fix = f", or give its number, as in {setting(role, column + 1)}" * schema.has_edges
        raise BadFile(f"several columns are called {shown(header[column])}; rename one{fix}")
    return column


def _time_columns(form: Form, free: list[int], taken: dict[str, int]) -> list[int]:
    """The free columns that hold times, by their titles or their looks."""
    titles, free = form.titles, free[:_MOST_COLUMNS]
    unplaced = 2 - len(taken.keys() & {"source", "target"})
    dates = [c for c in free if any(are_mostly(kind, form.cells(c)) for kind in ("date", "clock"))]
    named = [c for c in free if any(titled(x, titles[c : c + 1]) == 0 for x in ("time", "end"))]
    named = [c for c in named if not unplaced or any(map(is_figure, form.cells(c)))]
    times = sorted({*dates, *named})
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
    return [3] if konect_kind(form) and not titles and 3 in rest else sorted(times)


def _place_times(form: Form, columns: dict[str, int], times: list[int]) -> None:
    """A beginning and an end may each have a date in one column, and a time of day in another."""
    titles = form.titles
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
        elif side and role not in form.schema.chosen:
            columns[role] = (days or hours)[0]
    if "timeset" in map(plain, titles) and "time" not in columns:
        raise BadFile("Gephi's timeset is not read; give each event a row, with a column of times")


def _next_column(role: str, form: Form, free: list[int], is_crowded: bool) -> int:
    schema, header = form.schema, form.header
    if not free:
        hint = f" that holds no times; name one, as with {setting(role, 2)}" * (role in EDGES.names)
        raise BadFile(f"there is no column for the {role}{hint}; {_listing(header)}")
    is_open = role == "time" and schema.has_edges and _is_time_in_doubt(form, free)
    if is_crowded or is_open:
        choices = [header[free[0]][:60]] if header else [free[0] + 1, 1]
        fix = setting(role, *choices) if schema.has_edges else f"the title {role!r}"
        raise BadFile(f"which column is the {role}? Name it, as with {fix}; {_listing(header)}")
    return free.pop(0)


def _is_time_in_doubt(form: Form, free: list[int]) -> bool:
    """Whether small numbers in the third column could be something other than the times."""
    if len(free) > 1 or form.titles:
        return True
    first, second, third = map(form.cells, range(3))
    before, after = (len({*second} & {*x}) / max(len({*second, *x}), 1) for x in (first, third))
    is_text = all(map(is_number, first)) and not any(map(is_figure, third))
    return free == [2] and (is_text or bool(after > before and rising(first) and not rising(third)))


def _unstated(form: Form, free: list[int], is_timed: bool) -> dict[str, int]:
    """The column of the first optional role, where no title or keyword has named it."""
    schema, titles, role = form.schema, form.titles, form.schema.optional[0]
    if not titles and len(free) == 1:
        return {role: free[0]}
    if not schema.has_edges:
        raise BadFile(f"there are too many columns; add a header, such as {','.join(schema.roles)}")
    if titles:
        given = {c: [is_number(cell) for cell in form.cells(c) if cell != "NA"] for c in free}
        free = [c for c in free if 2 * sum(given[c]) > len(given[c])]
        free = [column for column in free if plain(titles[column]) not in _NEVER_WEIGHTS]
        if len(free) == 1 and plain(titles[free[0]]) in _ALONE:
            return {role: free[0]}
    # After a time and two nodes, SocioPatterns gives the class of each.
    if not free or (is_timed and not titles and len(free) == 2):
        return {}
    choice = titles[free[0]][:60] if titles else free[0] + 1
    fix = f"give {setting(role, choice, False)}; the latter counts each row once"
    fix += f". For a matrix, give {setting('format', 'matrix')}" * (not titles and len(free) > 3)
    raise BadFile(f"column {choice!r} may or may not hold the weights; {fix}")


def _listing(header: list[str]) -> str:
    return f"the columns are {listed(header)}" if header else "no header was found"
