"""Finding what separates a table's cells."""

import io
import re
from itertools import accumulate, islice

from ..amounts import is_number
from ..options import DELIMITER_NAMES
from ..problems import BadFile, setting
from .rows import SAMPLE_BYTES, SAMPLE_ROWS, split_line
from .titles import Schema

EXCEL_HINT = re.compile(rb'"?sep=([\t -~])"?\n')


def find_delimiter(text: bytes, schema: Schema, marks: str) -> str:
    """Prefer the delimiter that reveals a header, then the rarest in names that splits the rows."""
    if (hint := EXCEL_HINT.match(text)) and hint[1] != b'"':
        return hint[1].decode()
    lines = _sample(text, marks) or _sample(text, "")
    tables = {mark: [split_line(line, mark) for line in lines] for mark in DELIMITER_NAMES}
    tables = {mark: [cells for cells in rows if cells] for mark, rows in tables.items()}
    splitting = [mark for mark, rows in tables.items() if _splits(rows, mark)]
    for mark in splitting:
        at = schema.find_header(tables[mark])
        # Words such as "from" and "to" within a cell of another delimiter are no titles.
        if at is not None and (mark != " " or not set(splitting) & set("".join(tables[mark][at]))):
            return mark
    if not splitting:
        # Titles or short rows outnumber the good ones; the row checks will say which.
        return max(tables, key=lambda mark: sum(len(cells) > 1 for cells in tables[mark]))
    best, *others = splitting
    for other in others:
        if _is_rival(other, tables[other], best, tables[best], schema):
            names = DELIMITER_NAMES[best], DELIMITER_NAMES[other]
            raise BadFile(f"the rows split in two ways; give {setting('delimiter', *names)}")
    return best


def _sample(text: bytes, marks: str) -> list[str]:
    lines = (raw.decode().rstrip("\n").lstrip(" ") for raw in io.BytesIO(text))
    sample = list(islice((x for x in lines if x.strip() and x[0] not in marks), SAMPLE_ROWS))
    return sample[: 1 + sum(size <= SAMPLE_BYTES for size in accumulate(map(len, sample)))]


def _splits(rows: list[list[str]], mark: str) -> bool:
    split = [cells for cells in rows if len(cells) > 1]
    if mark == "\t" and all(cells[0].endswith((",", ";")) for cells in split):
        return False  # the tabs only line the columns up
    return 2 * len(split) > len(rows)


def _is_rival(
    mark: str, rows: list[list[str]], best: str, best_rows: list[list[str]], schema: Schema
) -> bool:
    """Whether a less likely delimiter makes a table as good as the likeliest does."""
    if _has_amounts(best_rows, schema):
        return False
    if any(cell[:1] == best or cell[-1:] == best for cells in rows for cell in cells):
        return False  # it only pads the other
    pairs = mark != " " and best != "\t" and all(len(cells) == 2 for cells in rows)
    return pairs or _has_amounts(rows, schema)


def _has_amounts(rows: list[list[str]], schema: Schema) -> bool:
    at = len(schema.names)
    return all(at < len(cells) <= schema.usual_width and is_number(cells[at]) for cells in rows)
