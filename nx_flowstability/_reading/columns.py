"""Which column holds what."""

import re
from dataclasses import dataclass

from .amounts import is_number
from .options import Options
from .problems import Ambiguous, BadFile, setting, shown

_SUFFIXES = ("", "id", "node", "nodeid", "name", "label", "user")


def _spellings(words: str, suffixes: tuple[str, ...] = ("",)) -> tuple[str, ...]:
    return tuple(word + suffix for suffix in suffixes for word in words.split())


_KNOWN = {
    "source": _spellings("source from src sender origin citing node1 id1 vertex1", _SUFFIXES),
    "target": _spellings(
        "target to dst dest tgt trg destination receiver recipient cited node2 id2 vertex2",
        _SUFFIXES,
    ),
    "weight": _spellings("weight weights edgeweight count counts value strength frequency freq"),
    "node": _spellings("node vertex id name label", _SUFFIXES),
    "error": _spellings("error errors outerror epsilon eps"),
    "in_error": _spellings("inerror inerrors errorin"),
}
_NEVER_WEIGHTS = _spellings("id edgeid index key row time timestamp date year type label")


def plain(title: str) -> str:
    """A column's title without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", title.casefold())


def known_titles(role: str) -> tuple[str, ...]:
    """The plain titles that a column goes by, likeliest first."""
    return _KNOWN[role]


@dataclass(frozen=True)
class Schema:
    """A kind of table: its columns of names and of amounts, and any that the caller chose."""

    names: tuple[str, ...]
    amounts: tuple[str, ...]
    chosen: dict[str, str | int | bool]
    needs_first_amount: bool

    @property
    def roles(self) -> tuple[str, ...]:
        return self.names + self.amounts

    def is_header(self, cells: list[str]) -> bool:
        """Whether the cells hold the titles of the first two roles."""
        found = {self.titled(role, cells) for role in self.roles[:2]}
        return None not in found and len(found) == 2

    def has_title(self, cells: list[str]) -> bool:
        """Whether any cell is the title of some role."""
        return any(self.titled(role, cells) is not None for role in self.roles)

    def titled(self, role: str, cells: list[str]) -> int | None:
        """The column that has the role's chosen title or, failing a choice, a known one."""
        choice = self.chosen.get(role)
        if isinstance(choice, str) and choice in cells:
            return cells.index(choice)
        titles = [plain(cell) for cell in cells]
        wanted = (plain(choice),) if isinstance(choice, str) else _KNOWN[role]
        return next((titles.index(title) for title in wanted if title and title in titles), None)


def edge_schema(options: Options) -> Schema:
    given = {"source": options.source, "target": options.target, "weight": options.weight}
    # The command line gives a column's number as text.
    chosen = {
        role: int(choice) if isinstance(choice, str) and choice.isdecimal() else choice
        for role, choice in given.items()
        if choice is not None
    }
    return Schema(("source", "target"), ("weight",), chosen, needs_first_amount=False)


ERROR_SCHEMA = Schema(("node",), ("error", "in_error"), {}, needs_first_amount=True)


def find_columns(
    schema: Schema, header: list[str], rows: list[list[str]], width: int
) -> dict[str, int]:
    """Map each role that the table has to its column, counted from 0."""
    columns = {}
    for role in schema.roles:
        if (column := _stated_column(schema, role, header, width)) is not None:
            columns[role] = column
    free = [column for column in range(width) if column not in columns.values()]
    if header:
        free = [column for column in free if header[column]]  # an untitled one numbers the rows
    for role in schema.roles[:2]:
        if role not in columns:
            columns[role] = _next_column(schema, role, header, free)
    last = schema.roles[2]
    if last not in columns and schema.chosen.get(last) is not False and free:
        columns |= _unstated_amount(schema, header, rows, free)
    if len(set(columns.values())) < len(columns):
        raise BadFile(f"{', '.join(columns)} must be different columns")
    return {role: columns[role] for role in schema.roles if role in columns}


def _stated_column(schema: Schema, role: str, header: list[str], width: int) -> int | None:
    choice = schema.chosen.get(role)
    if choice is False:
        return None
    if isinstance(choice, int):
        if not 1 <= choice <= width:
            raise BadFile(f"{role}={choice}, but the columns are numbered from 1 to {width}")
        return choice - 1
    column = schema.titled(role, header)
    if column is None and choice is not None:
        raise BadFile(f"no column is called {shown(choice)}; {_listing(header)}")
    if column is not None and [plain(x) for x in header].count(plain(header[column])) > 1:
        cause = f"several columns are called {shown(header[column])}; rename one"
        if not schema.needs_first_amount:
            cause += f", or give its number, as in {setting(role, column + 1)}"
        raise BadFile(cause)
    return column


def _next_column(schema: Schema, role: str, header: list[str], free: list[int]) -> int:
    if not free:
        raise BadFile(f"there is no column for the {role}; {_listing(header)}")
    if header and len(header) > len(schema.roles):
        fix = setting(role, header[free[0]][:60])
        if schema.needs_first_amount:
            fix = f"the title {role!r}"
        raise BadFile(f"which column is the {role}? Name it, as with {fix}; {_listing(header)}")
    return free.pop(0)


def _unstated_amount(
    schema: Schema, header: list[str], rows: list[list[str]], free: list[int]
) -> dict[str, int]:
    role = schema.roles[2]
    if not header and len(free) == 1:
        return {role: free[0]}
    if schema.needs_first_amount:
        if header:
            return {}
        raise BadFile("there are over three columns and no header; add one, such as node,error")
    if header:
        free = [c for c in free if plain(header[c]) not in _NEVER_WEIGHTS and _is_numeric(rows, c)]
        if not free:
            return {}
    choice = header[free[0]][:60] if header else free[0] + 1
    raise Ambiguous(
        role,
        f"column {choice!r} may or may not hold the weights; give {setting(role, choice)}, "
        f"or {setting(role, False)} to count each row once",
    )


def _is_numeric(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _listing(header: list[str]) -> str:
    if not header:
        return "no header was found"
    return "the columns are " + ", ".join(map(shown, header[:20]))
